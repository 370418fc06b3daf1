package kmeans

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestClusterMatchesBruteForce(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 3))
		p := Problem{Dim: 1 + int(seed%3), Power: []float64{1, 1.2, 2, 3, 4}[seed%5], K: 1 + int(seed%2)}
		p.Points = scatter(rng, p.Dim, 6, false)
		for range 6 {
			p.Demand = append(p.Demand, math.Exp(rng.NormFloat64()))
		}
		want := p.bestPartition()
		result := mustSolve(t, Cluster, p, Options{Seed: seed, NoBound: true})
		if _, cost := p.service(result.Centres); !agree(cost, result.Cost) || cost > want*1.001 {
			t.Errorf("seed %d, power %g: cost %g, reported as %g, want %g", seed, p.Power, cost, result.Cost, want)
		}
	}
}

func TestWeberCentreLandsOnTheHeavyPoint(t *testing.T) {
	p := Problem{Dim: 2, Points: []float64{0, 0, 4, 0, 0, 3}, Demand: []float64{1, 2.1, 1}, K: 1, Power: 1}
	if got := mustSolve(t, Cluster, p, Options{}); !slices.Equal(got.Centres, []float64{4, 0}) || got.Cost != 9 {
		t.Errorf("centre %v at cost %g, want [4 0] at 9", got.Centres, got.Cost)
	}
}

func TestCentreOnABallFollowsTheArc(t *testing.T) {
	// With demands 1 and 2 a right angle apart, the centre is 60 degrees round.
	p := Problem{Dim: 3, Points: []float64{1, 0, 0, 0, 1, 0}, Demand: []float64{1, 2}, K: 1, Radius: 1}
	if got := mustSolve(t, Cluster, p, Options{}).Centres; p.distance(got, []float64{0.5, math.Sqrt(0.75), 0}) > 1e-6 {
		t.Errorf("centre %v", got)
	}
}

func freeProblems() map[string]Problem {
	return map[string]Problem{
		"few centres":  {Dim: 2, Points: towns(1, 6000), K: 5, Power: 2},
		"many centres": {Dim: 2, Points: towns(2, 900), K: 300, Power: 1},
		"costs decide": {Dim: 2, Points: towns(3, 3000), OpenCost: 15, Power: 2},
		"at most":      {Dim: 2, Points: towns(4, 1000), MaxK: 40, OpenCost: 0.1, Power: 3},
		"existing":     {Dim: 2, Points: towns(5, 1500), Candidates: towns(6, 30), K: 60, Power: 2},
		"globe":        {Dim: 3, Points: scatter(rand.New(rand.NewPCG(1, 0)), 3, 800, true), Radius: 1, K: 30, Power: 1},
	}
}

// Free centres can do all that sites on the points can.
func TestClusterIsNoWorseThanSelect(t *testing.T) {
	for name, p := range freeProblems() {
		result := mustSolve(t, Cluster, p, Options{Seed: 1})
		_, service := p.service(result.Centres)
		opened := (len(result.Centres) - len(p.Candidates)) / p.Dim
		if !agree(result.Cost, service+p.OpenCost*float64(opened)) || !p.allows(make([]int, len(result.Centres)/p.Dim)) ||
			!slices.Equal(result.Centres[:len(p.Candidates)], p.Candidates) {
			t.Errorf("%s: %d new centres serve for %g, reported cost %g", name, opened, service, result.Cost)
		}
		for c := range len(p.Candidates) / p.Dim {
			p.Fixed = append(p.Fixed, c)
		}
		if gap := result.Cost/result.LowerBound - 1; gap < 0 || gap > 0.015 {
			t.Errorf("%s: gap %.5f", name, gap)
		}
		p.Candidates = slices.Concat(p.Candidates, p.Points)
		if sites := mustSolve(t, Select, p, Options{Seed: 1}); result.Cost > sites.Cost {
			t.Errorf("%s: free centres cost %g, sites %g", name, result.Cost, sites.Cost)
		}
	}
}

func TestClusterIsTheSameOnAnyThreadsAndInstructions(t *testing.T) {
	for name, p := range freeProblems() {
		p.Points = p.Points[:len(p.Points)/p.Dim/2*p.Dim] // half will do, as plain Go is slow
		t.Run(name, func(t *testing.T) { sameEverywhere(t, Cluster, p) })
	}
}

func TestEveryCentreHasAPlaceOfItsOwn(t *testing.T) {
	p := Problem{Dim: 1, Points: []float64{3, 1, 1, 2, 4}, Demand: []float64{0, 1, 1, 0, 5}, K: 4}
	if got := mustSolve(t, Cluster, p, Options{}).Centres; !slices.Equal(slices.Sorted(slices.Values(got)), []float64{1, 2, 3, 4}) {
		t.Errorf("centres %v, want one on each place", got)
	}
	p.K = 5
	if _, err := Cluster(t.Context(), p, Options{}); err == nil {
		t.Error("five centres were put on four places")
	}
}
