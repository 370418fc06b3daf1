package boxes

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// scene is some clients with multipliers that are far from the best.
type scene struct {
	Setting
	multipliers []float64
	draw        func() []float64 // a place for a site
}

func newScene(seed uint64, clients int) scene {
	rng := rand.New(rand.NewPCG(seed, 0))
	s := scene{Setting: Setting{Sites: 1 + rng.IntN(6), Accuracy: 0.001, Threads: 1}}
	s.Metric.Power = []float64{1, 2, 2, 1.5, 4}[seed%5]
	dim, spread := 1+int(seed/5%3), 1.0
	if seed/15%2 == 1 { // patches that are flattened, measured by chords, and neither
		dim, spread, s.Metric.Radius = 3, []float64{0.005, 0.04, 1}[dim-1], 1
	}
	s.draw = func() []float64 {
		x := make([]float64, dim)
		for a := range x {
			x[a] = spread*rng.NormFloat64() + s.Metric.Radius/2
		}
		space.Rescale(x, s.Metric.Radius)
		return x
	}
	var rows []float64
	for range clients {
		rows = append(rows, s.draw()...)
	}
	s.Clients, _ = space.NewTree(dim, rows)
	for range clients {
		square, demand := spread*spread*(0.1+0.4*rng.Float64()), float64(rng.IntN(5))
		s.Squares, s.Demand = append(s.Squares, square), append(s.Demand, demand)
		s.multipliers = append(s.multipliers, demand*s.Metric.Travel(square))
	}
	return s
}

func (s *scene) surplus(x []float64) (sum float64) {
	for i, multiplier := range s.multipliers {
		sum += max(0, multiplier-s.Demand[i]*s.Metric.Travel(s.Clients.Points.Square(i, x)))
	}
	return sum
}

// peak climbs from the best of many places.
func (s *scene) peak() (most float64) {
	best := s.draw()
	for i := range s.Demand {
		if x := s.Clients.Points.Append(nil, i); s.surplus(x) > most {
			best, most = x, s.surplus(x)
		}
	}
	for try := range 900 {
		x := s.draw()
		if try > 300 {
			for a, v := range s.draw() {
				x[a] = best[a] + (x[a]-v)*math.Pow(0.985, float64(try-300))
			}
			space.Rescale(x, s.Metric.Radius)
		}
		if surplus := s.surplus(x); surplus > most {
			best, most = x, surplus
		}
	}
	return most
}

func (s *scene) sum() (sum float64) {
	for _, multiplier := range s.multipliers {
		sum += multiplier
	}
	return sum
}

// Under the true peak the multipliers must fall by the difference; a little over it they must not fall.
func TestThePeakOfSpaceIsFound(t *testing.T) {
	for seed := range uint64(90) {
		s := newScene(seed, []int{7, 60, 200}[seed/30])
		peak, c := s.peak(), New(s.Setting, Places{})
		task := Task{Multipliers: s.multipliers, Ceiling: 0.998 * peak, Tolerance: 1e-4 * peak, Effort: 1 << 20}
		if got := c.Certify(t.Context(), task); s.sum()-got.Sum < 0.00199*peak || got.Ceiling != task.Ceiling || len(got.Peaks) == 0 {
			t.Errorf("seed %d: the multipliers fell by %.5f of the peak", seed, (s.sum()-got.Sum)/peak)
		}
		task.Ceiling = 1.1 * peak
		if got := c.Certify(t.Context(), task); s.sum()-got.Sum > 0.05*peak {
			t.Errorf("seed %d: above the peak, the multipliers fell by %.5f of it", seed, (s.sum()-got.Sum)/peak)
		}
	}
}

func TestTheBestCandidateIsFound(t *testing.T) {
	for seed := range uint64(31) {
		s := newScene(seed, 300)
		if seed == 30 {
			s = newScene(6, 2*longList)
		}
		var rows []float64
		for range 500 {
			rows = append(rows, s.draw()...)
		}
		var places Places
		places.Candidates, _ = space.NewTree(len(s.Clients.Points), rows)
		best := 0.0
		for j := range 500 {
			surplus := s.surplus(places.Candidates.Points.Append(nil, j))
			places.Opening = append(places.Opening, float64(j%3)*surplus/10)
			best = max(best, surplus-places.Opening[j])
		}
		c := New(s.Setting, places)
		for _, share := range []float64{0.999, 1.003} {
			got := c.Certify(t.Context(), Task{Multipliers: s.multipliers, Ceiling: share * best, Tolerance: 1e-6 * best, Effort: 1 << 20})
			if fall := (s.sum() - got.Sum + got.Excess) / best; fall < 0.9999-share || share > 1 && fall > 1e-9 {
				t.Errorf("seed %d: under a ceiling of %g the multipliers fell by %g", seed, share, fall)
			}
		}
	}
}

func TestCertificatesAreTheSameOnAnyThreadsAndInstructions(t *testing.T) {
	defer func(vector bool) { kernel.Vector = vector }(kernel.Vector)
	vector := kernel.Vector
	for seed := range uint64(30) {
		s := newScene(seed, 300)
		peak := s.peak()
		task := Task{Multipliers: slices.Clone(s.multipliers), Ceiling: 0.9 * peak, Tolerance: 0.01 * peak, Effort: 50}
		kernel.Vector = vector
		want := New(s.Setting, Places{}).Certify(t.Context(), task)
		kernel.Vector, s.Threads = false, 3
		if got := New(s.Setting, Places{}).Certify(t.Context(), task); !reflect.DeepEqual(got, want) {
			t.Errorf("seed %d: sum %v after %d of work, want %v after %d", seed, got.Sum, got.Work, want.Sum, want.Work)
		}
	}
}

func TestLinesStayJustUnderTheCost(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for _, metric := range []model.Metric{{Power: 1.2}, {Power: 4}, {Power: 1, Radius: 1}, {Power: 3, Radius: 1}} {
		l := newLines(metric, 4)
		for range 2000 {
			square := 4 * math.Pow(rng.Float64(), 3)
			line := l.tangent[rng.IntN(len(l.tangent))]
			if under := line.atZero + line.slope*math.Sqrt(square); under > metric.Travel(square)*(1+1e-12) {
				t.Fatalf("%+v: a tangent gives %g at a square of %g, above the cost", metric, under, square)
			}
		}
	}
}
