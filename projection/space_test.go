package projection

import (
	"math"
	"math/rand/v2"
	"testing"
)

var hardCentres = []LonLat{{0, 0}, {180, -17}, {-180, 65}, {0, 90}, {77, -90}, {30, 89.9}, {359, 45}}

func centres(rng *rand.Rand) []LonLat {
	all := append([]LonLat(nil), hardCentres...)
	for range 12 {
		all = append(all, anywhere(rng))
	}
	return all
}

// disc scatters close pairs of points up to about radius metres from a centre, many of them on the rim,
// where the scale is worst.
func disc(rng *rand.Rand, centre LonLat, radius float64, pairs int) []LonLat {
	pl := newPlane(centre)
	var points []LonLat
	for range pairs {
		r := radius * min(1, 2*rng.Float64())
		sin, cos := math.Sincos(2 * math.Pi * rng.Float64())
		x, y := r*cos, r*sin
		points = append(points, pl.inverse(x, y), pl.inverse(x+radius*jitter(rng, -4, -2), y+radius*jitter(rng, -4, -2)))
	}
	return points
}

func solverDistance(s *Space, a, b LonLat) float64 {
	var x, y [3]float64
	s.Forward(a, x[:])
	s.Forward(b, y[:])
	d := math.Hypot(math.Hypot(x[0]-y[0], x[1]-y[1]), x[2]-y[2])
	if r := s.Radius(); r > 0 {
		return 2 * r * math.Asin(d/(2*r))
	}
	return d
}

// slack covers the rounding of coordinates and the error of Distance.
func slack(metres float64) float64 { return 2e-8 + 1e-10*metres }

func TestPlaneDistortionIsATightLimit(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for _, centre := range centres(rng) {
		for _, radius := range []float64{5e3, 60e3, 390e3, 2000e3, 6000e3} {
			points := disc(rng, centre, radius, 40)
			s := Fit(points, nil, 10)
			if s.Dim() != 2 {
				t.Fatalf("%v m around %v: got %s", radius, centre, s.Name())
			}
			limit, worst := s.Distortion(math.Inf(1)), 0.0
			for i, a := range points {
				for _, b := range points[:i] {
					d, geodesic := solverDistance(s, a, b), Distance(a, b)
					if !(d >= geodesic-slack(d) && d <= geodesic*(1+limit)+slack(d)) {
						t.Fatalf("%s: %v to %v is %v for a geodesic of %v; limit %v", s.Name(), a, b, d, geodesic, limit)
					}
					worst = max(worst, d/geodesic-1)
				}
			}
			if radius < 400e3 && limit > 1.1*worst {
				t.Errorf("%s, %v m: limit %v is loose; the worst seen is %v", s.Name(), radius, limit, worst)
			}
		}
	}
}

func TestEarthCentredDistortionIsALimit(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	world := Fit([]LonLat{{0, 0}, {180, 0}, {90, 0}, {-90, 0}, {0, 90}, {0, -90}}, nil, 0.001)
	check := func(s *Space, a, b LonLat, longest float64) {
		d, geodesic := solverDistance(s, a, b), Distance(a, b)
		if limit := s.Distortion(longest); !(d <= geodesic+slack(d) && geodesic <= d*(1+limit)+slack(d)) {
			t.Fatalf("%v to %v is %v for a geodesic of %v; limit %v", a, b, d, geodesic, limit)
		}
	}
	for range 20000 {
		a := anywhere(rng)
		if rng.IntN(4) == 0 {
			a = hardCentres[rng.IntN(len(hardCentres))]
		}
		for _, b := range []LonLat{anywhere(rng), near(rng, a, -4, 1.5), near(rng, antipode(a), -4, 1.5)} {
			check(world, a, b, Distance(a, b))
			check(world, a, b, solverDistance(world, a, b))
			check(Fit([]LonLat{a, b}, nil, 0), a, b, math.Inf(1))
		}
	}
	if got := world.Distortion(1000e3); got > 3e-5 {
		t.Errorf("Distortion(1000 km) = %v, want at most 3e-5", got)
	}
	if got := world.Distortion(0); got != 0 {
		t.Errorf("Distortion(0) = %v", got)
	}
}

func TestPlaneIsConformalOnTheEllipsoid(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 1))
	for _, centre := range centres(rng) {
		pl := newPlane(centre)
		for range 50 {
			x, y := jitter(rng, 0, 6.7), jitter(rng, 0, 6.7)
			low, high := math.Inf(1), 0.0
			for turn := range 8 { // a small circle on the map must be a circle on the ground
				dy, dx := math.Sincos(float64(turn) * math.Pi / 8)
				d := Distance(pl.inverse(x-50*dx, y-50*dy), pl.inverse(x+50*dx, y+50*dy))
				low, high = min(low, d), max(high, d)
			}
			if !(high/low-1 < 1e-9) {
				t.Fatalf("centre %v, at (%v, %v): diameters from %v to %v", centre, x, y, low, high)
			}
		}
	}
}

func TestInverseUndoesForward(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 1))
	for _, centre := range centres(rng) {
		points := append(disc(rng, centre, 3000e3, 100), centre)
		for _, s := range []*Space{Fit(points, nil, 1), Fit(points, nil, 0)} {
			x := make([]float64, s.Dim())
			for _, p := range points {
				s.Forward(p, x)
				if got := s.Inverse(x); !(Distance(got, p) < 1e-7) || math.Abs(got[0]) > 180 {
					t.Fatalf("%s: %v came back as %v", s.Name(), p, got)
				}
			}
		}
	}
}

func TestInverseLiftsADeepPointAlongItsVertical(t *testing.T) {
	s, p := Fit(nil, nil, 0), LonLat{20, 50}
	x, y, z := earthCentred(p)
	upX, upY, upZ := direction(p)
	for _, depth := range []float64{1, 500e3, 6000e3} {
		if got := s.Inverse([]float64{x - depth*upX, y - depth*upY, z - depth*upZ}); !(Distance(got, p) < 1e-6) {
			t.Errorf("%v m below %v gave %v", depth, p, got)
		}
	}
	if got := s.Inverse([]float64{0, 0, 0}); got != (LonLat{}) {
		t.Errorf("the centre of the Earth gave %v", got)
	}
}

func TestFitChoosesTheSpace(t *testing.T) {
	const solid = "Earth-centred 3-D"
	pair := []LonLat{{-1, 0}, {1, 0}}
	for _, c := range []struct {
		points    []LonLat
		weights   []float64
		tolerance float64
		want      string
	}{
		{pair, nil, 0.001, "local stereographic at 0.000N 0.000E"},
		{pair, []float64{0, 0}, 0.001, "local stereographic at 0.000N 0.000E"},
		{pair, []float64{1.7e308, 1.7e308}, 0.001, "local stereographic at 0.000N 0.000E"},
		{pair, []float64{5}, 0.001, "local stereographic at 0.000N 1.000W"},
		{[]LonLat{{179, -17}, {-179.5, -17}}, nil, 0.001, "local stereographic at 17.001S 179.750E"},
		{[]LonLat{{0, 89}, {180, 89.5}}, nil, 0.001, "local stereographic at 89.750N 0.000E"},
		{nil, nil, 0.001, "local stereographic at 0.000N 0.000E"},
		{pair, nil, 0, solid},
		{pair, nil, 1e-5, solid},
		{[]LonLat{{0, 0}, {20, 0}}, []float64{1, 0}, 0.001, solid},
		{[]LonLat{{0, 0}, {180, 0}}, []float64{1, 0}, math.Inf(1), solid},
	} {
		if got := Fit(c.points, c.weights, c.tolerance).Name(); got != c.want {
			t.Errorf("Fit(%v, %v, %v) = %s, want %s", c.points, c.weights, c.tolerance, got, c.want)
		}
	}
}
