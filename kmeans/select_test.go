package kmeans

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/geokm/geokm/kmeans/internal/kernel"
)

type solver func(context.Context, Problem, Options) (*Result, error)

func mustSolve(t testing.TB, solve solver, p Problem, o Options) *Result {
	t.Helper()
	result, err := solve(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestSelectMatchesBruteForce(t *testing.T) {
	for seed := range uint64(1500) {
		p := smallProblem(rand.New(rand.NewPCG(seed, 1)))
		result := mustSolve(t, Select, p, Options{Seed: seed, Epsilon: 1e-6, NoBound: seed%3 == 0})
		leastUnserved, optimum := p.optimum()
		unserved, cost := p.planCost(result.Sites)
		switch {
		case !p.allows(result.Sites) || !agree(cost, result.Cost):
			t.Errorf("seed %d: sites %v are not allowed, or cost %g and not %g", seed, result.Sites, cost, result.Cost)
		case unserved != leastUnserved || cost > optimum*(1+1e-4):
			t.Errorf("seed %d: unserved %g at cost %g, want %g at %g", seed, unserved, cost, leastUnserved, optimum)
		case result.LowerBound > optimum:
			t.Errorf("seed %d: the bound %g is above the optimum %g", seed, result.LowerBound, optimum)
		case seed%3 != 0 && unserved == 0 && !result.Bounded:
			t.Errorf("seed %d: no bound: %s", seed, result.WhyUnbounded)
		}
	}
}

func TestBoundHoldsForDistortedDistances(t *testing.T) {
	for seed := range uint64(200) {
		p := smallProblem(rand.New(rand.NewPCG(seed, 2)))
		p.Radius, p.Reach, p.Distortion = 0, 0, 0.05
		bound := mustSolve(t, Select, p, Options{}).LowerBound
		for _, rows := range [][]float64{p.Points, p.Candidates} {
			for i := range rows {
				rows[i] *= 0.95
			}
		}
		if _, optimum := p.optimum(); bound > optimum {
			t.Errorf("seed %d: the bound %g is above the optimum %g of the shrunken problem", seed, bound, optimum)
		}
	}
}

// largerProblems take the paths that small ones never reach: many regions,
// merged clients, thinned candidates and sampled prices.
func largerProblems() map[string]Problem {
	rng := rand.New(rand.NewPCG(7, 0))
	uneven := func(n int, spread float64) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = math.Exp(spread * rng.NormFloat64())
		}
		return values
	}
	huge := uneven(1500, 0.5)
	huge[3] = 1e15
	sparse := uneven(4000, 1)
	clear(sparse[:1000])
	return map[string]Problem{
		"few sites":     {Dim: 2, Points: towns(1, 5000), K: 4, Power: 1},
		"dense, costs":  {Dim: 2, Points: towns(12, 4000), Opening: uneven(4000, 1), Demand: sparse, K: 8, Fixed: []int{5, 6}, Power: 2},
		"dense, any k":  {Dim: 2, Points: towns(13, 4000), OpenCost: 2e4, Power: 1},
		"very many":     {Dim: 2, Points: towns(14, 33000), Candidates: towns(14, 300), K: 20, Power: 1},
		"many sites":    {Dim: 2, Points: towns(2, 1500), K: 500, Power: 2},
		"costs decide":  {Dim: 2, Points: towns(3, 2000), Opening: uneven(2000, 1), Demand: uneven(2000, 2), Power: 2},
		"at most":       {Dim: 2, Points: towns(4, 1500), MaxK: 60, OpenCost: 1, Power: 1.5},
		"one huge cost": {Dim: 2, Points: towns(5, 1500), Opening: huge, Power: 1},
		"far outlier":   {Dim: 2, Points: append(towns(6, 1500), 1e7, 1e7), K: 50, Power: 2},
		"fixed":         {Dim: 2, Points: towns(7, 1500), K: 50, Fixed: rng.Perm(1500)[:40], Power: 1},
		"candidates":    {Dim: 2, Points: towns(8, 6000), Candidates: towns(8, 80), K: 30, Power: 2},
		"reach":         {Dim: 2, Points: towns(9, 1500), OpenCost: 30, Reach: 3, Power: 1},
		"globe":         {Dim: 3, Points: scatter(rng, 3, 1000, true), Radius: 1, K: 30, Power: 1},
		"power four":    {Dim: 2, Points: towns(10, 1500), K: 40, Power: 4},
		"line":          {Dim: 1, Points: towns(11, 500), K: 40, Power: 2},
	}
}

// A grid's relaxation is loose, so a fine accuracy goes on to round it at random.
func TestFineAccuracyGivesCheaperPlansOnAGrid(t *testing.T) {
	p := Problem{Dim: 2, K: 37, Power: 1}
	for i := range 400 {
		p.Points = append(p.Points, float64(i/20), float64(i%20))
	}
	usual := mustSolve(t, Select, p, Options{Seed: 1})
	fine := mustSolve(t, Select, p, Options{Seed: 1, Epsilon: 1e-5, Threads: 1})
	if _, cost := p.planCost(fine.Sites); !p.allows(fine.Sites) || cost > usual.Cost || cost < fine.LowerBound {
		t.Errorf("%d sites cost %g, against %g as usual and a bound of %g", len(fine.Sites), cost, usual.Cost, fine.LowerBound)
	}
	if again := mustSolve(t, Select, p, Options{Seed: 1, Epsilon: 1e-5, Threads: 3}); !slices.Equal(again.Sites, fine.Sites) {
		t.Errorf("three threads chose %v and one %v", again.Sites, fine.Sites)
	}
}

func TestLargerPlansAreProvenClose(t *testing.T) {
	for name, p := range largerProblems() {
		result := mustSolve(t, Select, p, Options{Seed: 1})
		unserved, cost := p.planCost(result.Sites)
		if !p.allows(result.Sites) || unserved > 0 || !agree(cost, result.Cost) {
			t.Errorf("%s: %d sites leave %g unserved at cost %g, reported as %g", name, len(result.Sites), unserved, cost, result.Cost)
		}
		limit := 0.01
		if p.Reach > 0 { // covering has a weaker relaxation
			limit = 0.03
		}
		if gap := cost/result.LowerBound - 1; gap < 0 || gap > limit || (result.Stop == Proven) != (gap <= 0.001) {
			t.Errorf("%s: gap %.5f with stop %q", name, gap, result.Stop)
		}
	}
}

// Prices start far from their best here: costs span many orders, some are forced, and few points may have demand.
func TestLopsidedPlansAreProvenClose(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 1))
		p := Problem{Dim: 2, Points: towns(seed, 700), Demand: make([]float64, 700), K: 2 + rng.IntN(9), Power: float64(1 + rng.IntN(2))}
		for i := range p.Demand {
			p.Opening = append(p.Opening, 1000*math.Exp(3*rng.NormFloat64()))
			if seed%2 == 0 || i < 7 {
				p.Demand[i] = math.Exp(rng.NormFloat64())
			}
		}
		if seed%3 == 0 {
			p.Fixed = rng.Perm(700)[:1+rng.IntN(p.K)]
		}
		result := mustSolve(t, Select, p, Options{Seed: 1})
		if gap := result.Cost/result.LowerBound - 1; gap < 0 || gap > 0.02 {
			t.Errorf("seed %d: gap %.5f", seed, gap)
		}
	}
}

// sameEverywhere solves with one thread, with many, and without AVX2.
func sameEverywhere(t *testing.T, solve solver, p Problem) {
	t.Helper()
	defer func(vector bool) { kernel.Vector = vector }(kernel.Vector)
	var want *Result
	for _, threads := range []int{1, 5, 2} {
		kernel.Vector = kernel.Vector && threads != 2
		got := mustSolve(t, solve, p, Options{Seed: 3, Threads: threads, Epsilon: 0.003})
		if got.SearchTime, got.BoundTime = 0, 0; want == nil {
			want = got
		} else if !reflect.DeepEqual(got, want) {
			t.Errorf("%d threads, AVX2 %t: cost %v and bound %v, want %v and %v",
				threads, kernel.Vector, got.Cost, got.LowerBound, want.Cost, want.LowerBound)
		}
	}
}

func TestSelectIsTheSameOnAnyThreadsAndInstructions(t *testing.T) {
	for name, p := range largerProblems() {
		t.Run(name, func(t *testing.T) { sameEverywhere(t, Select, p) })
	}
}

func TestRepeatedPlacesOpenTheirCheapestRow(t *testing.T) {
	p := Problem{Dim: 1, Points: []float64{0, 0, 0, 9, 9}, Opening: []float64{5, 2, 2, 4, 7}, K: 2}
	if got := mustSolve(t, Select, p, Options{}); !slices.Equal(got.Sites, []int{1, 3}) || !slices.Equal(got.Assignment, []int32{0, 0, 0, 1, 1}) {
		t.Errorf("sites %v and assignment %v", got.Sites, got.Assignment)
	}
	p.Fixed = []int{4}
	if got := mustSolve(t, Select, p, Options{}); !slices.Equal(got.Sites, []int{1, 4}) || got.Cost != 9 {
		t.Errorf("with a fixed row: sites %v at cost %g", got.Sites, got.Cost)
	}
	p.K = 3
	var count *CountError
	if _, err := Select(t.Context(), p, Options{}); !errors.As(err, &count) || *count != (CountError{3, 2, 1}) {
		t.Errorf("three sites on two places: %v", err)
	}
}

func TestBadProblemsAreRefused(t *testing.T) {
	two := []float64{0, 1}
	for want, p := range map[string]Problem{
		"whole points":  {Dim: 3, Points: two},
		"no points":     {Dim: 2},
		"coordinate":    {Dim: 1, Points: []float64{math.NaN()}},
		"1 demands":     {Dim: 1, Points: two, Demand: []float64{1}},
		"a demand":      {Dim: 1, Points: two, Demand: []float64{1, -1}},
		"opening costs": {Dim: 1, Points: two, Opening: []float64{1}},
		"the power":     {Dim: 1, Points: two, Power: 5},
		"fixed site":    {Dim: 1, Points: two, Fixed: []int{2}},
		"are fixed":     {Dim: 1, Points: two, Fixed: []int{0, 1}, MaxK: 1},
	} {
		if _, err := Select(t.Context(), p, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestAnEndedContextGivesThePlanSoFar(t *testing.T) {
	p := Problem{Dim: 2, Points: towns(1, 3000), K: 100, Power: 2}
	for _, solve := range []solver{Select, Cluster} {
		ctx, cancel := context.WithCancel(t.Context())
		result, err := solve(ctx, p, Options{Progress: func(Progress) { cancel() }})
		if err != nil || result.Stop != Interrupted || len(result.Centres) != 200 || result.Bounded {
			t.Errorf("cancelled: %v, %v", result.Stop, err)
		}
		ctx, cancel = context.WithDeadline(t.Context(), time.Time{})
		if result, err = solve(ctx, p, Options{}); err != nil || result.Stop != TimeLimit || len(result.Centres) != 200 {
			t.Errorf("past the deadline: %v, %v", result.Stop, err)
		}
		cancel()
	}
}

func TestProgressRisesToOne(t *testing.T) {
	var reports []Progress
	result := mustSolve(t, Select, Problem{Dim: 2, Points: towns(1, 1000), K: 40}, Options{Progress: func(p Progress) { reports = append(reports, p) }})
	for n, p := range reports[1:] {
		if p.Fraction < reports[n].Fraction {
			t.Errorf("%+v follows %+v", p, reports[n])
		}
	}
	if first, last := reports[0], reports[len(reports)-1]; first.Stage != "search" || last.Stage != "bound" || last.Fraction != 1 || last.Cost != result.Cost {
		t.Errorf("from %+v to %+v", first, last)
	}
}

func TestSweepMatchesSeparateRuns(t *testing.T) {
	p := Problem{Dim: 2, Points: towns(1, 600), OpenCost: 20, Power: 1}
	results, err := Sweep(t.Context(), p, 1, 30, Options{})
	if err != nil || len(results) != 30 {
		t.Fatalf("%d results, %v", len(results), err)
	}
	for n, got := range results {
		p.K = n + 1
		alone := mustSolve(t, Select, p, Options{})
		if _, cost := p.planCost(got.Sites); len(got.Sites) != p.K || !agree(cost, got.Cost) ||
			got.Cost > alone.Cost*1.002 || got.LowerBound > alone.Cost || got.LowerBound < 0.995*alone.Cost {
			t.Errorf("k %d: %d sites at %g with bound %g; alone %g", p.K, len(got.Sites), got.Cost, got.LowerBound, alone.Cost)
		}
	}
}

func TestIndexMatchesSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	rows := make([]float64, 2*500)
	for i := range rows {
		rows[i] = float64(rng.IntN(15))
	}
	index, p := NewIndex(2, rows), Problem{Dim: 2}
	for _, m := range []int{1, 2, 7, 60, 600} {
		x, want := []float64{float64(rng.IntN(15)), 7}, make([]int, 500)
		for i := range want {
			want[i] = i
		}
		slices.SortStableFunc(want, func(a, b int) int {
			return int(math.Round(1e6 * (p.distance(x, rows[2*a:]) - p.distance(x, rows[2*b:]))))
		})
		if got := index.Nearest(x, m, nil); !slices.Equal(got, want[:min(m, 500)]) {
			t.Errorf("the %d nearest to %v are %v, want %v", m, x, got, want[:min(m, 500)])
		}
	}
}

// BenchmarkVectorRatio reports how many times longer plain Go takes than AVX2.
func BenchmarkVectorRatio(b *testing.B) {
	if !kernel.Vector {
		b.Skip("this processor has no AVX2")
	}
	defer func() { kernel.Vector = true }()
	p := Problem{Dim: 2, Points: towns(1, 10000), K: 400, Power: 1}
	for name, solve := range map[string]solver{"Select": Select, "Cluster": Cluster} {
		b.Run(name, func(b *testing.B) {
			spent := map[bool]time.Duration{}
			for b.Loop() {
				for _, kernel.Vector = range []bool{false, true} {
					spent[kernel.Vector] += mustSolve(b, solve, p, Options{NoBound: true}).SearchTime
				}
			}
			b.ReportMetric(float64(spent[false])/float64(spent[true]), "plain/AVX2")
		})
	}
}

func ExampleSelect() {
	result, err := Select(context.Background(), Problem{
		Dim:     2,
		Points:  []float64{0, 0, 1, 0, 2, 0, 10, 0, 11, 0},
		Opening: []float64{4, 5, 4, 3, 6},
	}, Options{})
	if err != nil {
		panic(err)
	}
	fmt.Println(result.Sites, result.Cost, result.Stop)
	// Output: [1 3] 11 proven
}
