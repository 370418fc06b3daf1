package kmeans

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// tally counts the runs that miss the optimum, which a search may do now and then.
type tally struct {
	runs   int
	missed []string
}

func (m *tally) note(t *testing.T, hit bool, got, best outcome) {
	if m.runs++; !hit {
		m.missed = append(m.missed, fmt.Sprintf("%s: %+v, not %+v", t.Name(), got, best))
	}
}

func (m *tally) require(t *testing.T, share float64) {
	t.Helper()
	if t.Logf("%d of %d missed: %q", len(m.missed), m.runs, m.missed); float64(len(m.missed)) > share*float64(m.runs) || m.runs == 0 {
		t.Error("too many runs missed the optimum")
	}
}

func eachSmallLimited(t *testing.T, count uint64, test func(*testing.T, Problem, *rand.Rand)) {
	for seed := range count {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 14))
			test(t, smallLimitedProblem(rng), rng)
		})
	}
}

// solveSmall returns nil if the limits were refused, which must then be for a true reason.
func solveSmall(t *testing.T, p Problem, feasible bool, misses *tally) *Result {
	t.Helper()
	r, err := Select(context.Background(), p, Options{Threads: 1})
	var fault *LoadError
	switch {
	case err == nil:
		return r
	case !errors.As(err, &fault):
		t.Fatal(err)
	case fault.Kind == PointTooLarge:
		if fault.Load != p.load(fault.Point) || fault.Load <= fault.Limit {
			t.Fatal(err)
		}
	case fault.Kind == NoPlanFound:
		misses.note(t, !feasible, outcome{}, outcome{})
	case feasible:
		t.Fatalf("there is a plan, but: %v", err)
	}
	return nil
}

func (p Problem) sameCost(got, best outcome) bool {
	return got.cost <= best.cost*(1+0.001+7*p.Distortion)+1e-9
}

func TestLimitedSelectMatchesBruteForce(t *testing.T) {
	var misses tally
	eachSmallLimited(t, 600, func(t *testing.T, p Problem, _ *rand.Rand) {
		best := p.bestWholePlan()
		r := solveSmall(t, p, best.served >= 0, &misses)
		if r == nil {
			return
		}
		got := p.audit(t, r)
		if best.served < 0 { // a balance among the served alone
			return
		}
		misses.note(t, got.served == best.served && p.sameCost(got, best), got, best)
		if r.Bounded && (r.LowerBound > best.cost*(1+1e-9) || got.served < best.served) {
			t.Errorf("the bound is %g, but the best plan is %+v", r.LowerBound, best)
		}
		if a := r.Objective; (a.Bounded || got.served < best.served) && (a.Value != got.served || a.Bound < best.served*(1-1e-9)) {
			t.Errorf("%+v was attained, but %g is served and %g can be", a, got.served, best.served)
		}
	})
	misses.require(t, 0.02)
}

// The flow to given sites has its own plain twin, in package transport.
func TestSplitSelectMatchesEverySetOfSites(t *testing.T) {
	var misses tally
	eachSmallLimited(t, 300, func(t *testing.T, p Problem, _ *rand.Rand) {
		p.Capacity.Split = true
		best := outcome{served: -1}
		p.eachSiteSet(func(sites []int) {
			given := p
			given.Fixed, given.K, given.MaxK = sites, len(sites), 0
			if r, err := Select(context.Background(), given, Options{Threads: 1, NoBound: true}); err == nil {
				if o := p.audit(t, r); o.served > best.served+1e-9 || o.served > best.served-1e-9 && o.cost < best.cost {
					best = o
				}
			}
		})
		r := solveSmall(t, p, best.served >= 0, &misses)
		if r == nil {
			return
		}
		got := p.audit(t, r)
		misses.note(t, got.served > best.served-1e-9 && p.sameCost(got, best), got, best)
		if r.Bounded && r.LowerBound > best.cost*(1+1e-9) || r.Objective.Bounded && r.Objective.Bound < best.served*(1-1e-9) {
			t.Errorf("the bounds are %g and %+v, but the best plan is %+v", r.LowerBound, r.Objective, best)
		}
	})
	misses.require(t, 0.02)
}

func TestLimitedFewestMatchesBruteForce(t *testing.T) {
	var misses tally
	eachSmallLimited(t, 300, func(t *testing.T, p Problem, rng *rand.Rand) {
		p.Objective, p.K, p.MaxK, p.Capacity.Balance = Fewest, 0, 0, nil
		points, _, _ := p.size()
		wanted := 0.0
		for point := range points {
			wanted += p.demand(point)
		}
		if rng.IntN(2) == 0 {
			p.Cover = 0.3 + 0.6*rng.Float64()
			wanted *= p.Cover
		}
		var plans []outcome
		best := outcome{served: -1}
		p.eachWholePlan(func(o outcome) {
			plans = append(plans, o)
			if a, b := min(o.served, wanted), min(best.served, wanted); a > b || a == b && o.price < best.price {
				best = o
			}
		})
		r := solveSmall(t, p, best.served >= 0, &misses)
		if r == nil {
			return
		}
		got := p.audit(t, r)
		misses.note(t, got.served >= min(best.served, wanted) && got.price == best.price, got, best)
		beaten := func(o outcome) bool { return o.served >= min(got.served, wanted) && o.price < r.Objective.Bound-1e-9 }
		if r.Objective.Value != got.price || !r.Objective.Bounded || slices.ContainsFunc(plans, beaten) {
			t.Errorf("%+v was attained by %+v, but the best plan is %+v", r.Objective, got, best)
		}
	})
	misses.require(t, 0.02)
}

func TestLimitedFarthestMatchesBruteForce(t *testing.T) {
	var misses tally
	eachSmallLimited(t, 200, func(t *testing.T, p Problem, _ *rand.Rand) {
		if p.Objective = Farthest; p.K == 0 && p.MaxK == 0 {
			p.MaxK = max(2, len(p.Fixed))
		}
		best := outcome{served: -1}
		p.eachWholePlan(func(o outcome) {
			if o.served > best.served || o.served == best.served && o.farthest < best.farthest {
				best = o
			}
		})
		r := solveSmall(t, p, best.served >= 0, &misses)
		if r == nil || best.served < 0 {
			return
		}
		got := p.audit(t, r)
		misses.note(t, got.served == best.served && got.farthest <= best.farthest*1.002, got, best)
		if math.Abs(r.Objective.Value-got.farthest) > 1e-9 || got.served == best.served && r.Objective.Bound > best.farthest*(1+1e-9) {
			t.Errorf("%+v was attained by %+v, but the best plan is %+v", r.Objective, got, best)
		}
	})
	misses.require(t, 0.02)
}

func TestLimitsThatCannotBeMetSayWhy(t *testing.T) {
	line := Problem{Dim: 1, Points: []float64{0, 1, 2, 3}, Demand: []float64{3, 9, 3, 4}, K: 2}
	for name, c := range map[string]struct {
		limits Capacity
		want   LoadError
	}{
		"large point": {Capacity{MaxLoad: 8}, LoadError{PointTooLarge, 1, -1, 9, 8, 2}},
		"least loads": {Capacity{MinLoad: 10}, LoadError{LeastAboveTotal, -1, -1, 19, 20, 2}},
		"crossed":     {Capacity{MinLoad: 12, MaxLoad: 11}, LoadError{LimitsCross, -1, -1, 12, 11, 2}},
		"lumpy":       {Capacity{Load: []float64{4, 4, 4, 7}, MinLoad: 9}, LoadError{NoPlanFound, -1, -1, 19, 0, 2}},
	} {
		line.Capacity = &c.limits
		for _, solve := range []solver{Select, Cluster} {
			var got *LoadError
			if _, err := solve(context.Background(), line, Options{}); !errors.As(err, &got) || *got != c.want {
				t.Errorf("%s: the error is %#v, not %+v", name, err, c.want)
			}
		}
	}
}
