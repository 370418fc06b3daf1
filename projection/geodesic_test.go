package projection

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/geokm/geokm/projection/internal/projtest"
)

func anywhere(rng *rand.Rand) LonLat {
	return LonLat{rng.Float64()*360 - 180, math.Asin(2*rng.Float64()-1) / degree}
}

// jitter is a signed number whose size is spread evenly over the powers of ten from low to high.
func jitter(rng *rand.Rand, low, high float64) float64 {
	return math.Copysign(math.Pow(10, low+(high-low)*rng.Float64()), rng.Float64()-0.5)
}

func near(rng *rand.Rand, p LonLat, low, high float64) LonLat {
	return LonLat{p[0] + jitter(rng, low, high), max(-90, min(90, p[1]+jitter(rng, low, high)))}
}

func antipode(p LonLat) LonLat { return LonLat{p[0] + 180, -p[1]} }

func TestDistanceAgreesWithGeod(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	corner := func() LonLat {
		lons := []float64{0, 1, 90, 179, 179.396, 179.397, 179.5, 180, -180, 360}
		lats := []float64{0, 1e-14, 1e-9, 0.3, 45, 89.999999, 90}
		return LonLat{lons[rng.IntN(len(lons))], math.Copysign(lats[rng.IntN(len(lats))], rng.Float64()-0.5)}
	}
	kinds := []struct {
		name   string
		within float64
		pair   func(a LonLat) (LonLat, LonLat)
	}{
		{"anywhere", 2e-4, func(a LonLat) (LonLat, LonLat) { return a, anywhere(rng) }},
		{"local", 1e-8, func(a LonLat) (LonLat, LonLat) { return a, near(rng, a, -8, -1) }},
		{"regional", 2e-5, func(a LonLat) (LonLat, LonLat) { return a, near(rng, a, -1, 0.5) }},
		{"antipodes", 2e-4, func(a LonLat) (LonLat, LonLat) { return a, antipode(a) }},
		{"near antipodes", 2e-4, func(a LonLat) (LonLat, LonLat) { return a, near(rng, antipode(a), -9, 1.3) }},
		{"across the equator's antipodes", 2e-4, func(LonLat) (LonLat, LonLat) {
			return LonLat{0, jitter(rng, -15, 0)}, LonLat{180 + jitter(rng, -2, 1.3), jitter(rng, -15, 0)}
		}},
		{"along the equator", 2e-4, func(a LonLat) (LonLat, LonLat) {
			return LonLat{0, jitter(rng, -15, 0)}, LonLat{a[0], jitter(rng, -15, 0)}
		}},
		{"polar", 2e-4, func(a LonLat) (LonLat, LonLat) {
			return near(rng, LonLat{0, 90}, -9, 1), near(rng, LonLat{a[0], math.Copysign(90, a[1])}, -9, 1)
		}},
		{"corners", 2e-4, func(LonLat) (LonLat, LonLat) { return corner(), corner() }},
	}
	for _, kind := range kinds {
		t.Run(kind.name, func(t *testing.T) {
			rows := make([][]float64, 5000)
			for i := range rows {
				a, b := kind.pair(anywhere(rng))
				rows[i] = []float64{a[1], a[0], b[1], b[0]}
			}
			var worst float64
			for i, want := range projtest.Filter(t, rows, "geod", "+ellps=WGS84", "-I", "-f", "%.3f", "-F", "%.10f") {
				a, b := LonLat{rows[i][1], rows[i][0]}, LonLat{rows[i][3], rows[i][2]}
				got := Distance(a, b)
				if !(math.Abs(got-want[2]) <= kind.within) || got != Distance(b, a) {
					t.Fatalf("Distance(%v, %v) = %v and %v back, want %v", a, b, got, Distance(b, a), want[2])
				}
				worst = max(worst, math.Abs(got-want[2]))
			}
			t.Logf("worst error %.2g m", worst)
		})
	}
}

func TestDistanceKnownValues(t *testing.T) {
	for _, c := range []struct {
		a, b LonLat
		want float64
	}{
		{LonLat{12, 34}, LonLat{12, 34}, 0},
		{LonLat{-180, 34}, LonLat{180, 34}, 0},
		{LonLat{0, 0}, LonLat{1, 0}, semiMajor * degree},
		{LonLat{179.5, 0}, LonLat{-179.5, 0}, semiMajor * degree},
		{LonLat{0, 90}, LonLat{0, -90}, 20003931.4586},
		{LonLat{0, 0}, LonLat{180, 0}, 20003931.4586},
	} {
		if got := Distance(c.a, c.b); !(math.Abs(got-c.want) <= 1e-10*c.want) {
			t.Errorf("Distance(%v, %v) = %v, want %v", c.a, c.b, got, c.want)
		}
	}
}

func BenchmarkDistance(b *testing.B) {
	for name, to := range map[string]LonLat{"short": {10.1, 50.1}, "long": {80, 20}, "antipodal": {-170.2, -50.1}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Distance(LonLat{10, 50}, to)
			}
		})
	}
}
