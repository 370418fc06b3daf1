package kmeans

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
)

// These tests guard steps whose loss would give a false bound or a silently weaker search.

// fuse is a context that ends when it has been asked so many times.
type fuse struct {
	context.Context
	left atomic.Int64
}

func newFuse(ctx context.Context, length int64) *fuse {
	f := &fuse{Context: ctx}
	f.left.Store(length)
	return f
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// A run that ends among the reduced costs has skipped candidates, and must prove nothing from the rest.
func TestBoundHoldsWheneverTheRunEnds(t *testing.T) {
	const n = 150 // several tiles
	straight := Problem{Dim: 2, Points: towns(3, n), K: 2, Power: 1}
	given := straight
	given.Distances = matrixOf(n, n, func(i, j int) float64 { return straight.distance(straight.Points[2*i:], straight.Points[2*j:]) })
	optimum := math.Inf(1)
	for a := range n {
		for b := range a {
			_, cost := given.matrixCost([]int{a, b})
			optimum = min(optimum, cost)
		}
	}
	options := Options{Threads: 1, Epsilon: 1e-4}
	for name, p := range map[string]Problem{"straight": straight, "given": given} {
		whole := newFuse(t.Context(), math.MaxInt64)
		if _, err := Select(whole, p, options); err != nil {
			t.Fatal(err)
		}
		checks, bounded := math.MaxInt64-whole.left.Load(), 0
		for length := checks; length >= 0; length -= 1 + checks/60 {
			result, err := Select(newFuse(t.Context(), length), p, options)
			if err != nil {
				t.Fatal(err)
			}
			if result.LowerBound > optimum {
				t.Fatalf("%s, ended at check %d: the bound %g is above the optimum %g", name, length, result.LowerBound, optimum)
			}
			if result.Bounded && result.Stop == Interrupted {
				bounded++
			}
		}
		if bounded == 0 {
			t.Errorf("%s: no run ended with a bound", name)
		}
	}
}

// True distances may be shorter than the given ones, and then bring cheaper plans within reach.
func TestBoundAllowsThePlansThatDistortionBringsInReach(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 5))
		p := Problem{Dim: 2, Points: scatter(rng, 2, 10, false), OpenCost: 100, Power: 1, Reach: 1, Distortion: 0.1}
		s, err := newSelection(p, Options{Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		result, err := s.solveMedian(t.Context(), 0, 1)
		if err != nil {
			t.Fatal(err)
		}
		truth := p
		truth.Points = slices.Clone(p.Points)
		for i := range truth.Points {
			truth.Points[i] *= 1 - p.Distortion
		}
		if _, optimum := truth.optimum(); !result.Bounded || result.LowerBound > optimum {
			t.Errorf("seed %d: the bound %g is missing, or above the true optimum %g", seed, result.LowerBound, optimum)
		}
	}
}

// Only the merge moves sites between regions. Here the first plan has too few in one of two far towns.
func TestTheMergeMovesSitesBetweenRegions(t *testing.T) {
	p := Problem{Dim: 2, Points: scatter(rand.New(rand.NewPCG(1, 0)), 2, 1000, false), K: 80, Power: 2}
	for i := range 500 {
		p.Points[2*i] += 1000
	}
	inFirstTown := func(options Options) (count int) {
		s, err := newSelection(p, options)
		if err != nil {
			t.Fatal(err)
		}
		s.start = slices.Concat(s.placeOf[:20], s.placeOf[500:560])
		result, err := s.solve(t.Context(), 0, 1)
		if err != nil {
			t.Fatal(err)
		}
		count, _ = slices.BinarySearch(result.Sites, 500)
		return count
	}
	if got := inFirstTown(Options{NoBound: true}); got < 36 || got > 44 {
		t.Errorf("one of two like towns has %d of the 80 sites", got)
	}
	if got := inFirstTown(Options{NoBound: true, NoMerge: true}); got != 20 {
		t.Errorf("with no merge the town has %d sites, not the 20 that it began with", got)
	}
}

// With many candidates the ascent sees only a shortlist, whose own value is no bound.
func TestBoundHoldsForCandidatesOffTheShortlist(t *testing.T) {
	const points, candidates = 100, 900
	for seed := range uint64(6) {
		rng := rand.New(rand.NewPCG(seed, 6))
		m := matrixOf(points, candidates, func(int, int) float64 { return rng.Float64() })
		optimum := math.Inf(1)
		for a := range candidates {
			for b := range a {
				cost := 0.0
				for i := 0; i < points && cost < optimum; i++ {
					cost += min(m[i][a], m[i][b])
				}
				optimum = min(optimum, cost)
			}
		}
		for _, ctx := range []context.Context{t.Context(), newFuse(t.Context(), 300+150*int64(seed))} {
			result, err := Select(ctx, Problem{Distances: m, K: 2, Power: 1}, Options{Threads: 1})
			if err != nil {
				t.Fatal(err)
			}
			if result.LowerBound > optimum || ctx.Err() == nil && (result.Cost > 1.03*optimum || result.LowerBound < 0.7*optimum) {
				t.Errorf("seed %d: bound %g and cost %g around the optimum %g", seed, result.LowerBound, result.Cost, optimum)
			}
		}
	}
}
