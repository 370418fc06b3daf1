package kmeans

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"sync/atomic"
	"testing"

	"github.com/geokm/geokm/kmeans/internal/prove"
)

var objectives = []Objective{"", Fewest, Farthest}

func TestCoveringMatchesBruteForce(t *testing.T) {
	dearer, loose := 0, 0
	const runs = 1200
	for seed := range uint64(runs) {
		w := twinOf(smallCoverProblem(rand.New(rand.NewPCG(seed, 5)), objectives[seed%3]))
		result := mustSolve(t, Select, w.Problem, Options{Seed: seed, Epsilon: 1e-4, Threads: 1})
		value, bound, err := w.audit(result)
		best, cheapest := w.optimum()
		switch {
		case err != nil:
			t.Errorf("seed %d: %v", seed, err)
		case math.IsInf(best, 1): // no plan gives every point a route
		case !alike(value, best) && math.Abs(value/best-1) > 1e-4:
			t.Errorf("seed %d: %q is %g, want %g", seed, w.Objective, value, best)
		case bound > best && !alike(bound, best):
			t.Errorf("seed %d: the bound %g on %q is beyond the optimum %g", seed, bound, w.Objective, best)
		case result.LowerBound > cheapest*(1+1e-12) && w.Cover == 0 && w.Reach > 0:
			t.Errorf("seed %d: the cost's bound %g is above the optimum %g", seed, result.LowerBound, cheapest)
		case result.Cost > cheapest*1.001 && w.Cover == 0 && (w.Objective != Farthest || w.inReach(value)):
			dearer++
		case result.Objective.Bounded && math.Abs(bound/best-1) > 0.01:
			loose++
		}
	}
	if dearer > runs/100 || loose > runs/30 {
		t.Errorf("of %d plans, %d are not the cheapest of the best and %d have a loose bound", runs, dearer, loose)
	}
}

func TestCoveringIsDecidedOnTrueDistances(t *testing.T) {
	for seed := range uint64(400) {
		p := smallCoverProblem(rand.New(rand.NewPCG(seed, 6)), objectives[seed%3])
		if p.Distances != nil {
			continue
		}
		w := twinOf(warped(p))
		best, _ := w.optimum()
		blind := w.Problem
		blind.Exact = nil
		for _, p := range []Problem{w.Problem, blind} {
			result := mustSolve(t, Select, p, Options{Seed: seed, Threads: 1})
			value, bound, _ := w.audit(result)
			if bound > best && !alike(bound, best) {
				t.Errorf("seed %d, exact %t: the bound %g on %q is beyond the optimum %g", seed, p.Exact != nil, bound, p.Objective, best)
			}
			if p.Exact != nil && !alike(value, best) && math.Abs(value/best-1) > 1e-3 {
				t.Errorf("seed %d: %q is %g, want %g", seed, p.Objective, value, best)
			}
			for i, site := range result.Assignment {
				if site >= 0 && !w.inReach(w.table[i][result.Sites[site]]) {
					t.Errorf("seed %d: point %d is served from beyond the reach", seed, i)
				}
			}
		}
	}
}

// unevenProblems have thousands of points in towns, so that the search for cost would merge them.
func unevenProblems() map[string]Problem {
	rng := rand.New(rand.NewPCG(8, 0))
	const n = 3000
	demand, opening := make([]float64, n), make([]float64, 600)
	for i := range demand {
		demand[i] = math.Exp(1.5 * rng.NormFloat64())
		opening[i/5] = 1 + 3*rng.Float64()
	}
	points, sites := towns(31, n), towns(31, 600)
	straight := Problem{Dim: 2, Points: points, Candidates: sites}
	oneWay := matrixOf(n, 600, func(i, j int) float64 {
		if (i+j)%7 == 0 {
			return math.Inf(1)
		}
		return straight.distance(points[2*i:], sites[2*j:]) + max(0, points[2*i]-sites[2*j])
	})
	return map[string]Problem{
		"one site":     {Dim: 2, Points: points, Demand: demand, K: 1, Reach: 0.3, Power: 1},
		"narrow":       {Dim: 2, Points: points, Demand: demand, K: 10, Reach: 0.3, Power: 2},
		"wide, fixed":  {Dim: 2, Points: points, MaxK: 30, Fixed: []int{1, 2, 3}, Reach: 1.2, Power: 1},
		"candidates":   {Dim: 2, Points: points, Candidates: sites, Demand: demand, K: 40, Reach: 0.6, Power: 1},
		"matrix":       {Distances: oneWay, Demand: demand, K: 25, Reach: 1, Power: 1},
		"fewest":       {Dim: 2, Points: points, Objective: Fewest, Reach: 1.5, Power: 2},
		"fewest, 80%":  {Dim: 2, Points: points, Demand: demand, Objective: Fewest, Cover: 0.8, Reach: 0.5, Power: 1},
		"cheapest":     {Dim: 2, Points: points, Candidates: sites, Opening: opening, Objective: Fewest, Reach: 1.5, Power: 1},
		"cheapest 90%": {Dim: 2, Points: points, Candidates: sites, Opening: opening, Objective: Fewest, Cover: 0.9, Reach: 1, Power: 1},
		"farthest":     {Dim: 2, Points: points, Objective: Farthest, K: 25, Fixed: []int{9}, Power: 1},
	}
}

func TestCoveringNeverLosesToGreedy(t *testing.T) {
	for name, p := range unevenProblems() {
		w := twinOf(p)
		result := mustSolve(t, Select, p, Options{Seed: 1, Threads: 3})
		value, bound, err := w.audit(result)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if gap := math.Abs(bound/value - 1); bound > value && !alike(bound, value) || gap > 0.03 {
			t.Errorf("%s: %g has the bound %g", name, value, bound)
		}
		if p.Objective != Farthest {
			sites := w.greedy(max(p.K, p.MaxK, len(w.table)*len(p.Objective)))
			if greedy := w.first(sites, w.figures(sites)); value > greedy && !alike(value, greedy) {
				t.Errorf("%s: %g is worse than greedy's %g", name, value, greedy)
			}
		}
		again := mustSolve(t, Select, p, Options{Seed: 1, Threads: 1})
		again.SearchTime, again.BoundTime = result.SearchTime, result.BoundTime
		if !reflect.DeepEqual(again, result) {
			t.Errorf("%s: one thread and three differ", name)
		}
	}
}

// countdown is a context that ends once it has been asked often enough.
type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// Among so many points the cost is searched from the covering plan, and its bound leaves out the reach.
func TestAHugePlanThatReachesAllHasItsCostProven(t *testing.T) {
	free := Problem{Dim: 2, Points: towns(8, prove.HugeFrom), K: 100}
	plain := mustSolve(t, Select, free, Options{Seed: 1, NoBound: true})
	longest := func(r *Result) (longest float64) {
		for i, site := range r.Assignment {
			if site < 0 {
				return math.Inf(1)
			}
			longest = max(longest, free.distance(free.Points[2*i:], r.Centres[2*site:]))
		}
		return longest
	}
	p := free
	p.Reach = 0.85 * longest(plain)
	r := mustSolve(t, Select, p, Options{Seed: 1})
	if longest(r) > p.Reach*reachSlack || r.Objective.Value != prove.HugeFrom {
		t.Errorf("%g points are served, within %g and not %g", r.Objective.Value, longest(r), p.Reach)
	}
	if !r.Bounded || r.LowerBound > plain.Cost || r.Cost > 1.1*r.LowerBound {
		t.Errorf("the cost %g has the bound %g, and with no reach it is %g", r.Cost, r.LowerBound, plain.Cost)
	}
}

func TestCoveringHoldsWheneverTheRunEnds(t *testing.T) {
	for seed := range uint64(90) {
		w := twinOf(smallCoverProblem(rand.New(rand.NewPCG(seed, 7)), objectives[seed%3]))
		best, _ := w.optimum()
		for asked := int64(0); asked < 60; asked += 1 + asked/8 {
			ctx := &countdown{Context: t.Context()}
			ctx.left.Store(asked)
			result, err := Select(ctx, w.Problem, Options{Seed: seed, Threads: 1})
			if err != nil {
				t.Fatal(err)
			}
			value, bound, err := w.audit(result)
			if err != nil || bound > best && !alike(bound, best) || w.Objective == Fewest && math.IsInf(value, 1) {
				t.Fatalf("seed %d, ended after %d: %q is %g, bound %g, optimum %g; %v", seed, asked, w.Objective, value, bound, best, err)
			}
		}
	}
}

func TestCoveringSweepsMatchBruteForce(t *testing.T) {
	for seed := range uint64(80) {
		p := smallCoverProblem(rand.New(rand.NewPCG(seed, 8)), objectives[2*(seed%2)])
		_, candidates, _ := p.size()
		from := max(1, len(p.Fixed))
		results, err := Sweep(t.Context(), p, from, candidates, Options{Seed: seed, Epsilon: 1e-4, Threads: 1})
		if err != nil || len(results) != candidates-from+1 {
			t.Fatalf("seed %d: %d results; %v", seed, len(results), err)
		}
		for n, result := range results {
			p.K, p.MaxK = from+n, 0
			w := twinOf(p)
			best, _ := w.optimum()
			value, bound, err := w.audit(result)
			if err != nil || !alike(value, best) && math.Abs(value/best-1) > 1e-4 || bound > best && !alike(bound, best) {
				t.Errorf("seed %d, %d sites: %q is %g, bound %g, optimum %g; %v", seed, p.K, p.Objective, value, bound, best, err)
			}
		}
	}
}

func TestAnUnreachablePointLeavesTheCostsBound(t *testing.T) {
	p := Problem{Dim: 2, Points: append(towns(2, 500), 1e3, 1e3), Candidates: towns(2, 100), K: 40, Reach: 20, Power: 1}
	result := mustSolve(t, Select, p, Options{})
	if result.Unreachable != 1 || result.Objective != (Attained{500, 500, true}) || !result.Bounded || result.Cost > 1.01*result.LowerBound {
		t.Errorf("%d unreachable, %+v, cost %g with the bound %g", result.Unreachable, result.Objective, result.Cost, result.LowerBound)
	}
}

func TestSenselessObjectivesAreRefused(t *testing.T) {
	problems := []Problem{{Objective: Fewest}, {Objective: Fewest, Reach: 1, K: 2}, {Objective: Farthest}, {Reach: 1, K: 2, Cover: 0.5}}
	for _, p := range problems {
		p.Dim, p.Points = 2, towns(1, 10)
		if _, err := Select(t.Context(), p, Options{}); err == nil {
			t.Errorf("objective %q with reach %g, %d sites and cover %g was accepted", p.Objective, p.Reach, p.K, p.Cover)
		}
	}
}
