package kmeans

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// These tests are large enough for regions, merged clients, sampled flows and free starts to switch on.

func largerLimitedProblems() map[string]Problem {
	rng := rand.New(rand.NewPCG(5, 14))
	uneven := func(n int, least, spread float64) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = math.Floor(least + spread*rng.Float64())
		}
		return values
	}
	const many = 6000
	five := 0.05
	return map[string]Problem{
		"merged":  {Dim: 2, Points: towns(1, many), Demand: uneven(many, 1, 9), K: 12, Power: 1, Capacity: &Capacity{MaxLoad: 2800}},
		"unequal": {Dim: 2, Points: towns(2, many), K: 10, Power: 1, Capacity: &Capacity{Max: uneven(many, 500, 300), Split: true}},
		"balance": {Dim: 2, Points: towns(3, many), K: 8, Power: 1, Capacity: &Capacity{Balance: &five}},
		"regions": {Dim: 2, Points: towns(4, 700), Demand: uneven(700, 1, 9), K: 70, Power: 1, Capacity: &Capacity{MaxLoad: 60}},
	}
}

func TestLargerLimitedPlansKeepTheirLimitsAndAreProvenClose(t *testing.T) {
	for name, p := range largerLimitedProblems() {
		t.Run(name, func(t *testing.T) {
			r := mustSolve(t, Select, p, Options{Seed: 1})
			if p.audit(t, r); slices.Contains(r.Assignment, -1) {
				t.Error("a point is unserved")
			}
			if !r.Bounded || r.Cost > 1.07*r.LowerBound {
				t.Errorf("the cost %g has the bound %g", r.Cost, r.LowerBound)
			}
			// A bound is cut to its own plan's cost, so only another plan can show it false.
			if other := mustSolve(t, Select, p, Options{Seed: 2, NoBound: true}); other.Cost < r.LowerBound {
				t.Errorf("the bound %g is above a plan of %g", r.LowerBound, other.Cost)
			}
			p.Capacity = nil
			if free := mustSolve(t, Select, p, Options{Seed: 1}); r.LowerBound <= free.Cost {
				t.Errorf("the bound %g knows nothing of the limits, without which the cost is %g", r.LowerBound, free.Cost)
			}
		})
	}
}

func balancedClusters(n, k int) Problem {
	exactly := 0.0
	return Problem{Dim: 2, Points: towns(6, n), K: k, Capacity: &Capacity{Balance: &exactly}}
}

// With equal groups, no two points gain by changing places, and each centre is its group's mean.
func TestBalancedClustersAreALocalOptimum(t *testing.T) {
	const n, k = 12_000, 200
	p := balancedClusters(n, k)
	r := mustSolve(t, Cluster, p, Options{Seed: 1, NoBound: true})
	p.audit(t, r)
	var sums [k][2]float64
	var gains [k][k]float64 // the most that a point gains by going from one centre to another
	for a := range gains {
		copy(gains[a][:], slices.Repeat([]float64{math.Inf(-1)}, k))
	}
	for i, own := range r.Assignment {
		x := p.Points[2*i:][:2]
		sums[own][0], sums[own][1] = sums[own][0]+x[0], sums[own][1]+x[1]
		for other := range k {
			here, there := p.distance(x, r.Centres[2*own:][:2]), p.distance(x, r.Centres[2*other:][:2])
			gains[own][other] = max(gains[own][other], here*here-there*there)
		}
	}
	exchanges := 0.0
	for a := range k {
		if mean := []float64{sums[a][0] / (n / k), sums[a][1] / (n / k)}; p.distance(mean, r.Centres[2*a:][:2]) > 1e-6 {
			t.Errorf("centre %d is not at %v", a, mean)
		}
		for b := range a {
			exchanges += max(0, gains[a][b]+gains[b][a])
		}
	}
	if exchanges > 1e-4*r.Cost { // the centres' last move may leave a little
		t.Errorf("exchanges gain %g of %g", exchanges, r.Cost)
	}
}

func TestLimitedPlansAreTheSameOnAnyThreadsAndInstructions(t *testing.T) {
	problems := largerLimitedProblems()
	sameEverywhere(t, Select, problems["merged"])
	sameEverywhere(t, Select, problems["regions"])
	sameEverywhere(t, Cluster, balancedClusters(5000, 20))
}

// endLimited ends a solve at so many points, and audits each plan that it returns.
func endLimited(t *testing.T, solve solver, p Problem, runs int64, check func(*Result)) {
	t.Helper()
	whole := newFuse(t.Context(), math.MaxInt64)
	if _, err := solve(whole, p, Options{Threads: 1}); err != nil {
		return
	}
	checks := math.MaxInt64 - whole.left.Load()
	for run := range runs {
		r, err := solve(newFuse(t.Context(), checks*run*run/runs/runs), p, Options{Threads: 1})
		if fault := new(LoadError); errors.As(err, &fault) && fault.Kind == NoPlanFound && p.Capacity.hasLeastLoads() {
			continue
		} else if err != nil {
			t.Fatal(err)
		}
		p.audit(t, r)
		check(r)
	}
}

func (c *Capacity) hasLeastLoads() bool { return c.Min != nil || c.MinLoad > 0 || c.Balance != nil }

func TestLimitsAndBoundsHoldOnceTheContextHasEnded(t *testing.T) {
	eachSmallLimited(t, 60, func(t *testing.T, p Problem, _ *rand.Rand) {
		best := p.bestWholePlan()
		endLimited(t, Select, p, 8, func(r *Result) {
			if best.served >= 0 && (r.LowerBound > best.cost*(1+1e-9) || r.Objective.Bounded && r.Objective.Bound < best.served*(1-1e-9)) {
				t.Errorf("the bounds are %g and %+v, but the best plan is %+v", r.LowerBound, r.Objective, best)
			}
		})
	})
	for name, c := range map[string]struct {
		solve solver
		Problem
	}{"merged": {Select, largerLimitedProblems()["merged"]}, "clusters": {Cluster, balancedClusters(5000, 20)}} {
		best := mustSolve(t, c.solve, c.Problem, Options{}).Cost
		endLimited(t, c.solve, c.Problem, 5, func(r *Result) {
			if r.LowerBound > best || slices.Contains(r.Assignment, -1) {
				t.Errorf("%s: the bound is %g beside a plan of %g, or a point is unserved", name, r.LowerBound, best)
			}
		})
	}
}
