package kmeans

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// bestCentre is the least cost of serving the points from one place, found by
// a shrinking pattern search from each point; the cost is convex.
func (p Problem) bestCentre() float64 {
	least := math.Inf(1)
	for i := 0; i < len(p.Points); i += p.Dim {
		x := slices.Clone(p.Points[i:][:p.Dim])
		_, cost := p.service(x)
		for step := 1.0; step > 1e-5; {
			before := cost
			for way := range 2 * p.Dim {
				y := slices.Clone(x)
				y[way/2] += step * float64(1-way%2*2)
				if _, c := p.service(y); c < cost {
					x, cost = y, c
				}
			}
			if cost == before {
				step /= 2
			}
		}
		least = min(least, cost)
	}
	return least
}

// bestSplit is the least cost of serving the points from two places.
func (p Problem) bestSplit() float64 {
	least, n := math.Inf(1), len(p.Demand)
	for set := 1; set < 1<<(n-1); set++ {
		halves := [2]Problem{{Dim: p.Dim, Power: p.Power}, {Dim: p.Dim, Power: p.Power}}
		for i := range n {
			half := &halves[set>>i&1]
			half.Points, half.Demand = append(half.Points, p.Points[i*p.Dim:][:p.Dim]...), append(half.Demand, p.Demand[i])
		}
		least = min(least, halves[0].bestCentre()+halves[1].bestCentre())
	}
	return least
}

func TestClusterMatchesBruteForce(t *testing.T) {
	for seed := range uint64(120) {
		rng := rand.New(rand.NewPCG(seed, 3))
		p := Problem{Dim: 1 + int(seed%3), Power: []float64{1, 1.2, 2, 3, 4}[seed%5], K: 1 + int(seed%2)}
		p.Points = scatter(rng, p.Dim, 6, false)
		for range 6 {
			p.Demand = append(p.Demand, math.Exp(rng.NormFloat64()))
		}
		want := p.bestCentre()
		if p.K == 2 {
			want = p.bestSplit()
		}
		result := mustSolve(t, Cluster, p, Options{Seed: seed})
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
		p.Candidates = slices.Concat(p.Candidates, p.Points)
		if sites := mustSolve(t, Select, p, Options{NoBound: true}); result.Cost > sites.Cost*1.002 {
			t.Errorf("%s: free centres cost %g, sites %g", name, result.Cost, sites.Cost)
		}
	}
}

func TestClusterIsTheSameOnAnyThreadsAndInstructions(t *testing.T) {
	for name, p := range freeProblems() {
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
