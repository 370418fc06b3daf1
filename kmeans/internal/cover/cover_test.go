package cover

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// towns has n uneven points, each a candidate, and one fixed site.
func towns(seed uint64, dim, n, count int) *model.Instance {
	rng := rand.New(rand.NewPCG(seed, 0))
	in := &model.Instance{Metric: model.Metric{Power: 1}, MinSites: count, MaxSites: count}
	var rows []float64
	for range n {
		town := rand.New(rand.NewPCG(seed, uint64(12*rng.Float64()*rng.Float64())))
		for range dim {
			rows = append(rows, 4*town.NormFloat64()+rng.NormFloat64())
		}
		in.Demand = append(in.Demand, float64(rng.IntN(5)))
	}
	in.Clients, _ = space.NewTree(dim, rows)
	in.Candidates, in.Opening, in.Fixed = in.Clients, make([]float64, n), make([]bool, n)
	in.Fixed[n/3] = true
	return in
}

// lines gives an instance's straight distances as if they came from a router.
type lines struct{ space.Set }

func (l lines) Size() (int, int) { return l.Len(), l.Len() }

func (l lines) between(i int, j int32) float64 {
	dx, dy := l.Set[0][i]-l.Set[0][j], l.Set[1][i]-l.Set[1][j]
	return math.Sqrt(dx*dx + dy*dy)
}

func (l lines) Nearest(sites, nearest []int32, distances []float64) {
	for i := range nearest {
		distances[i] = math.Inf(1)
		for n, j := range sites {
			if d := l.between(i, j); d < distances[i] {
				nearest[i], distances[i] = int32(n), d
			}
		}
	}
}

func (l lines) Within(limits []float64) func([]int32, func(int32, int, []float64)) {
	return func(candidates []int32, visit func(int32, int, []float64)) {
		d := make([]float64, len(candidates))
		for i, limit := range limits {
			if limit >= 0 {
				for n, j := range candidates {
					d[n] = l.between(i, j)
				}
				visit(int32(i), 0, d)
			}
		}
	}
}

func solverFor(in *model.Instance, reach float64, pairs, threads int) *Solver {
	settings := search.Settings{Epsilon: 0.002, Threads: threads, Report: func(_, _ float64) {}}
	s := New(in, in.Demand, reach, Truth{}, settings, rand.New(rand.NewPCG(1, 1)))
	s.MostPairs = pairs
	return s
}

func TestColumnsAndSumsMatchEveryPair(t *testing.T) {
	for dim := 1; dim <= 4; dim++ {
		in := towns(uint64(dim), dim, 900, 1)
		for _, reach := range []float64{0.2, 3, 15} {
			s := solverFor(in, reach, storedPairs, 2)
			values := space.Gather(nil, s.demand, s.clients)
			sums := s.sums(t.Context(), s.clients, values, s.reach, 0)
			s.finder(s.clients, s.reach)(space.Count(nil, len(sums)), func(j int, c *column) {
				var rows []int32
				sum, loosest, x := 0.0, 0.0, in.Candidates.Points.Append(nil, j)
				for row, i := range s.clients {
					distance := math.Sqrt(in.Clients.Points.Square(int(i), x))
					if distance <= reach {
						rows, sum = append(rows, int32(row)), sum+values[row]
					}
					if distance <= reach*(1+2*finestBox) {
						loosest += values[row]
					}
				}
				if !slices.Equal(rows, c.rows) || sums[j] < sum || sums[j] > loosest+1e-6 {
					t.Fatalf("dim %d, reach %g: %d rows sum to %g, want %d and %g", dim, reach, len(c.rows), sums[j], len(rows), sum)
				}
			})
		}
	}
}

// questions return a plan's first objective and its bound, both made less by better ones.
var questions = map[string]func(ctx context.Context, s *Solver) (value, bound float64){
	"most": func(ctx context.Context, s *Solver) (float64, float64) {
		plan, bound := s.Most(ctx)
		return 1 / plan.Served, 1 / bound
	},
	"fewest": func(ctx context.Context, s *Solver) (float64, float64) {
		plan, bound := s.Fewest(ctx, 0)
		if !plan.Complete() {
			return math.Inf(1), bound
		}
		return s.Outlay(plan), bound
	},
	"fewest for most": func(ctx context.Context, s *Solver) (float64, float64) {
		plan, bound := s.Fewest(ctx, 0.8)
		if plan.Served < 0.8*s.Ceiling() {
			return math.Inf(1), bound
		}
		return s.Outlay(plan), bound
	},
	"farthest": func(ctx context.Context, s *Solver) (float64, float64) {
		_, largest, bound := s.Farthest(ctx, nil)
		return largest, bound
	},
}

func TestMergedSketchesComeCloseAndKeepTheirBounds(t *testing.T) {
	for name, ask := range questions {
		in, reach := towns(5, 2, 1500, 12), 1.2
		if name == "farthest" {
			reach = math.Inf(1)
		}
		given, all := *in, space.Count(nil, len(in.Demand))
		given.SetGiven(lines{in.Clients.Points}, all, all, 100)
		best, least := ask(t.Context(), solverFor(in, reach, storedPairs, 1))
		for _, in := range []*model.Instance{in, &given} {
			const pairs = 40_000
			if s := solverFor(in, reach, pairs, 1); s.outline(s.clients, s.free, s.reach, nil).exact {
				t.Fatalf("%s: nothing is merged", name)
			}
			value, bound := ask(t.Context(), solverFor(in, reach, pairs, 1))
			if bound > best || value < least || value > 1.2*best || bound < 0.5*least {
				t.Errorf("%s, given %t: %g with the bound %g; unmerged, %g with %g", name, in.Given != nil, value, bound, best, least)
			}
			if again, same := ask(t.Context(), solverFor(in, reach, pairs, 3)); again != value || same != bound {
				t.Errorf("%s: three threads give %g and %g, and one %g and %g", name, again, same, value, bound)
			}
		}
		for asked := 0; asked < 3000; asked += 1 + 3*asked {
			if value, bound := ask(&countdown{t.Context(), asked}, solverFor(in, reach, 40_000, 1)); bound > best || value < least || math.IsInf(value, 1) {
				t.Errorf("%s, ended after %d: %g with the bound %g; unmerged, %g", name, asked, value, bound, best)
			}
		}
	}
}

// countdown is a context, for one thread, that ends once it has been asked often enough.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestANarrowReachIsSolvedOnTheStrongCandidatesAlone(t *testing.T) {
	in := towns(6, 2, 6000, 6)
	best, _ := solverFor(in, 0.25, storedPairs, 1).Most(t.Context())
	plan, bound := solverFor(in, 0.25, 40_000, 1).Most(t.Context())
	if plan.Served < best.Served || bound < best.Served || bound > 1.02*best.Served {
		t.Errorf("serves %g with the bound %g, and with all pairs %g", plan.Served, bound, best.Served)
	}
}

func TestPolishEndsWhereNoExchangePays(t *testing.T) {
	for seed := range uint64(20) {
		in := towns(seed, 2, 90, 8)
		s := solverFor(in, 2, storedPairs, 1)
		polished := s.Measure(s.polish(t.Context(), s.pad(s.fixed), s.thrift(s.reach), 100))
		for _, j := range s.free {
			for n := 1; n < 8 && !slices.Contains(polished.Sites, j); n++ {
				sites := slices.Clone(polished.Sites)
				sites[n] = j
				other := s.Measure(sites)
				if other.Service += 1e-6; other.Beats(polished) {
					t.Fatalf("seed %d: an exchange serves %g for %g, against %g for %g", seed, other.Served, other.Service, polished.Served, polished.Service)
				}
			}
		}
	}
}
