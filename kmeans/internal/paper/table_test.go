package paper

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/geokm/geokm/kmeans/internal/dissect"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// A trial is one call of FindImprovement on a random instance, with brute force's answer.
type trial struct {
	*method
	tree         *dissect.Tree
	movers       []int32
	before, best float64
}

func newTrial(seed uint64, epsilon float64, grid int) trial {
	rng := rand.New(rand.NewPCG(seed, 7))
	in, delta := randomInstance(rng, 6+rng.IntN(13)), 2+rng.IntN(3)
	sites := randomSites(rng, in)
	x := trial{method: newMethod(newPlan(in, sites, delta+1), Settings{Epsilon: epsilon, Delta: delta, Grid: grid, Threads: 1})}
	x.tree, x.before = x.Dissect(rng), plainCost(in, sites)
	for j := range int32(len(in.Opening)) {
		if !in.Fixed[j] && !x.tree.InMoat(x.plan.at(j), x.gamma, x.levels) {
			x.movers = append(x.movers, j)
		}
	}
	x.best = x.before - bestCloseCost(in, sites, x.movers, delta)
	return x
}

// Proposition "DP", at the default grids. Epsilon is large so that moats hold many centres.
func TestFindImprovementNearlyMatchesTheBestSwap(t *testing.T) {
	const epsilon = 0.2
	frozen := 0
	for seed := range uint64(600) {
		x := newTrial(seed, epsilon, ladder[int(seed)%len(ladder)].grid)
		in, before := x.plan.in, slices.Clone(x.plan.open)
		frozen += len(in.Opening) - len(in.FixedSites()) - len(x.movers)
		swap := x.FindImprovement(t.Context(), x.tree, nil)
		if swap.Apply != nil {
			swap.Apply()
		}
		gain, noise := x.before-plainCost(in, x.plan.sites), 1e-12*x.before
		if x.err != nil || gain < (1-epsilon)*x.best-noise || gain > x.best+noise || math.Abs(gain-swap.Gain) > noise {
			t.Errorf("seed %d: gained %g, claimed %g, brute force %g, error %v", seed, gain, swap.Gain, x.best, x.err)
		}
		for j, open := range x.plan.open {
			if open != before[j] && !slices.Contains(x.movers, int32(j)) {
				t.Errorf("seed %d: candidate %d is fixed or in a moat, but moved", seed, j)
			}
		}
	}
	if frozen < 600 {
		t.Errorf("only %d centres lay in moats, too few to test them", frozen)
	}
}

// With a grid as fine as the paper's, the table's own figures are right: far and hidden keys lose nothing.
func TestFineTableIsExact(t *testing.T) {
	for seed := range uint64(300) {
		x := newTrial(seed, 0.1, 1<<30)
		found, err := x.rootEntries(t.Context(), x.tree)
		if err != nil {
			t.Fatal(err)
		}
		noise := 1e-12 * (x.before + x.plan.in.Metric.Penalty)
		if math.Abs(found[0].change+x.best) > noise {
			t.Errorf("seed %d: the best entry changes the cost by %g, brute force by %g", seed, found[0].change, -x.best)
		}
		for _, e := range found[:min(len(found), 50)] {
			change := plainCost(x.plan.in, swapped(x.plan.sites, e.swap.candidates())) - x.before
			if math.Abs(e.change-change) > noise {
				t.Fatalf("seed %d: swap %v changes the cost by %g, not %g", seed, e.swap.candidates(), change, e.change)
			}
		}
	}
}

// evenMethod is a random plan of k sites among n even points in the plane.
func evenMethod(n, k, delta, grid int, seed uint64) (*method, *dissect.Tree) {
	rng := rand.New(rand.NewPCG(seed, 3))
	in := meansInstance(uniformPoints(rng, 2, n), k)
	m := newMethod(newPlan(in, randomSites(rng, in), delta+1), Settings{Epsilon: 0.001, Delta: delta, Grid: grid, Threads: 1})
	return m, m.Dissect(rng)
}

func TestCoarseTableSharesEntriesAndStillFindsTheGain(t *testing.T) {
	for seed := range uint64(2) {
		fine, tree := evenMethod(1000, 5, 2, 1<<30, seed)
		coarse, _ := evenMethod(1000, 5, 2, 8, seed)
		best, got := fine.FindImprovement(t.Context(), tree, nil).Gain, coarse.FindImprovement(t.Context(), tree, nil).Gain
		if got < 0.85*best || 2*coarse.entries > fine.entries {
			t.Errorf("seed %d: gained %g with %d entries, against %g with %d", seed, got, coarse.entries, best, fine.entries)
		}
	}
}

func TestEntriesGrowNearLinearly(t *testing.T) {
	var entries []int64
	for _, n := range []int{1000, 6000} {
		m, tree := evenMethod(n, 8, 2, 4, 1)
		m.FindImprovement(t.Context(), tree, nil)
		entries = append(entries, m.entries)
	}
	if entries[1] > 12*entries[0] {
		t.Errorf("6 times the points took the entries from %d to %d", entries[0], entries[1])
	}
}

// The moat lemma, with the factor that its proof leaves out: two sides of a line, on each of d axes.
func TestMoatProbability(t *testing.T) {
	const samples, gamma, levels = 20000, 0.004, 8
	for dim := 1; dim <= 3; dim++ {
		rng := rand.New(rand.NewPCG(uint64(dim), 5))
		points := uniformPoints(rng, dim, 5).Points
		hits := make([]float64, points.Len())
		for range samples {
			tree := dissect.New(points, dissect.Shape{Most: points.Len()}, rng)
			for i := range hits {
				if tree.InMoat(points.Append(nil, i), gamma, levels) {
					hits[i]++
				}
			}
		}
		// A level's moats cover half of the next level's, so the union is a little over half the sum.
		limit := 2 * float64(dim) * gamma * levels
		if low, high := space.Range(hits); high/samples > limit || low/samples < limit/2.5 {
			t.Errorf("%d dimensions: probabilities from %g to %g, where the limit is %g", dim, low/samples, high/samples, limit)
		}
	}
}
