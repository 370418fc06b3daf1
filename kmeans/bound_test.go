package kmeans

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// bestCentre is the least cost of serving the points from one place, by a
// shrinking pattern search from each point. On a ball the place stays on it.
func (p Problem) bestCentre() float64 {
	least := math.Inf(1)
	for i := 0; i < len(p.Points); i += p.Dim {
		x := slices.Clone(p.Points[i:][:p.Dim])
		_, cost := p.service(x)
		for step := 0.5; step > 1e-4; {
			before := cost
			for way := range 2 * p.Dim {
				y := slices.Clone(x)
				y[way/2] += step * float64(1-way%2*2)
				space.Rescale(y, p.Radius)
				if _, c := p.service(y); c < cost {
					x, cost = y, c
				}
			}
			if cost >= before*(1-1e-6) {
				step /= 2
			}
		}
		least = min(least, cost)
	}
	return least
}

// bestPartition is the optimum of Cluster, over every partition of a few points.
func (p Problem) bestPartition() float64 {
	n, existing := len(p.Points)/p.Dim, len(p.Candidates)/p.Dim
	alone, best := make([]float64, 1<<n), make([]float64, 1<<n)
	for set := 1; set < 1<<n; set++ {
		part := Problem{Dim: p.Dim, Power: p.Power, Radius: p.Radius}
		for rest := uint(set); rest != 0; rest &= rest - 1 {
			i := bits.TrailingZeros(rest)
			part.Points, part.Demand = append(part.Points, p.Points[i*p.Dim:][:p.Dim]...), append(part.Demand, p.demand(i))
		}
		alone[set], best[set] = part.bestCentre(), math.Inf(1)
		if existing > 0 {
			_, best[set] = part.service(p.Candidates)
		}
	}
	least := math.Inf(1)
	for opened := 0; opened <= n; opened++ {
		if count := existing + opened; (p.K == 0 || count == p.K) && (p.MaxK == 0 || count <= p.MaxK) {
			least = min(least, best[1<<n-1]+p.OpenCost*float64(opened))
		}
		for set := 1<<n - 1; set > 0; set-- {
			for part := set; part > 0; part = (part - 1) & set {
				best[set] = min(best[set], best[set&^part]+alone[part])
			}
		}
	}
	return least
}

func smallFreeProblem(seed uint64) Problem {
	rng := rand.New(rand.NewPCG(seed, 5))
	p := Problem{Dim: 1 + rng.IntN(3), Power: []float64{1, 1.5, 2, 2, 4}[seed%5]}
	if p.Dim == 3 && rng.IntN(3) > 0 {
		p.Radius = 1
	}
	n, existing := 4+rng.IntN(2), max(0, rng.IntN(5)-2)
	rows := scatter(rng, p.Dim, n+existing, p.Radius > 0)
	p.Points = rows[:n*p.Dim]
	if existing > 0 {
		p.Candidates = rows[n*p.Dim:]
	}
	for i := range n {
		p.Demand = append(p.Demand, float64(rng.IntN(5)+1-min(i, 1)))
	}
	count := max(1, existing+rng.IntN(4))
	switch p.OpenCost = []float64{0, 0.3, 3}[rng.IntN(3)]; rng.IntN(3) {
	case 0:
		p.K = count
	case 1:
		p.MaxK = count
	}
	return p
}

func TestClusterBoundIsUnderEveryPartition(t *testing.T) {
	wide := 0
	const runs = 100
	for seed := range uint64(runs) {
		p := smallFreeProblem(seed)
		optimum := p.bestPartition()
		result := mustSolve(t, Cluster, p, Options{Seed: seed, Epsilon: []float64{0.001, 0.001, 0.001, 1e-5}[seed%4]})
		if !result.Bounded || result.LowerBound > optimum*(1+1e-12) || result.Cost > optimum*1.02+1e-12 {
			t.Errorf("seed %d: cost %g and bound %g (%s), with an optimum of %g", seed, result.Cost, result.LowerBound, result.WhyUnbounded, optimum)
		}
		if result.LowerBound < 0.99*optimum-1e-12 {
			wide++
		}
	}
	if wide > runs/20 {
		t.Errorf("%d of %d bounds are over 1%% under the optimum", wide, runs)
	}
}

// endingContext ends at the given call of Err, so that a run can be ended at any point.
type endingContext struct {
	context.Context
	left atomic.Int64
}

func (c *endingContext) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// endAnywhere ends a run at many points, and compares each bound with the optimum.
func endAnywhere(t *testing.T, solve solver, p Problem, optimum float64, runs int64) {
	t.Helper()
	run := func(calls int64) (*Result, int64) {
		ctx := &endingContext{Context: t.Context()}
		ctx.left.Store(calls)
		result, err := solve(ctx, p, Options{Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		if result.LowerBound > optimum {
			t.Errorf("ended after %d checks: the bound %g is above the optimum %g", calls, result.LowerBound, optimum)
		}
		return result, calls - ctx.left.Load()
	}
	whole, calls := run(1 << 40)
	if whole.LowerBound < 0.98*optimum {
		t.Errorf("the bound %g is far under the optimum %g", whole.LowerBound, optimum)
	}
	for n := range runs {
		run(calls - calls*n*n/(runs*runs) - 2) // more often near the end, where the certificate is
	}
}

// onALine returns points whose best free centres a dynamic program finds, and their cost.
func onALine(seed uint64, n, k int) (Problem, float64) {
	xs := towns(seed, n/2)
	slices.Sort(xs)
	sums, squares := make([]float64, n+1), make([]float64, n+1)
	for i, x := range xs {
		sums[i+1], squares[i+1] = sums[i]+x, squares[i]+x*x
	}
	run := func(lo, hi int) float64 {
		return squares[hi] - squares[lo] - (sums[hi]-sums[lo])*(sums[hi]-sums[lo])/float64(max(1, hi-lo))
	}
	best := slices.Repeat([]float64{math.Inf(1)}, n+1)
	best[0] = 0
	for range k {
		for hi := n; hi > 0; hi-- {
			for lo := range hi {
				best[hi] = min(best[hi], best[lo]+run(lo, hi))
			}
		}
	}
	p := Problem{Dim: 2, K: k, Power: 2}
	for _, x := range xs {
		p.Points = append(p.Points, 0.6*x, 0.8*x)
	}
	return p, best[n]
}

func TestClusterBoundHoldsWheneverTheRunEnds(t *testing.T) {
	for _, size := range [][2]int{{60, 20}, {400, 6}, {3000, 3}} { // the last is merged
		p, optimum := onALine(1, size[0], size[1])
		endAnywhere(t, Cluster, p, optimum, 15)
	}
}

// Few candidates keep brute force cheap, while the points are many enough to be merged.
func TestPoolBoundHoldsWheneverTheRunEnds(t *testing.T) {
	for seed := range uint64(8) {
		rng := rand.New(rand.NewPCG(seed, 6))
		p := Problem{Dim: 2, Points: towns(seed, 2500), Candidates: towns(seed, 7), Power: []float64{1, 2, 3}[seed%3]}
		_, scale := p.service(p.Candidates)
		for range 7 {
			p.Opening = append(p.Opening, scale*rng.Float64()*float64(seed%4))
		}
		if p.MaxK = 3; seed%2 == 0 {
			p.K, p.Fixed = 3, rng.Perm(7)[:seed/2%4]
		}
		_, optimum := p.optimum()
		endAnywhere(t, Select, p, optimum, 8)
	}
}

// With one site the optimum is a scan, so the candidates can be many too.
func TestPoolBoundIsUnderTheBestOfManyCandidates(t *testing.T) {
	for seed := range uint64(6) {
		rng := rand.New(rand.NewPCG(seed, 7))
		p := Problem{Dim: 3, Radius: float64(seed % 2), K: 2, Fixed: []int{0}, Power: float64(1 + seed/2)}
		p.Points, p.Candidates = scatter(rng, 3, 200, p.Radius > 0), scatter(rng, 3, 1500, p.Radius > 0)
		optimum := math.Inf(1)
		for j := range 1500 {
			p.Opening = append(p.Opening, 10*rng.Float64())
			if _, cost := p.planCost([]int{0, j}); j > 0 {
				optimum = min(optimum, cost)
			}
		}
		endAnywhere(t, Select, p, optimum, 8)
	}
}

func TestClusterBoundHoldsForDistortedDistances(t *testing.T) {
	p, optimum := onALine(2, 200, 5)
	p.Distortion = 0.05
	if bound := mustSolve(t, Cluster, p, Options{}).LowerBound; bound > optimum*0.95*0.95 || bound < optimum*0.89 {
		t.Errorf("the bound is %.4f of the optimum before shrinking", bound/optimum)
	}
}

// A patch of the ball is flattened if it is small, measured by chords if its trips are short, and else by arcs.
func TestClusterBoundHoldsAlongAGreatCircle(t *testing.T) {
	line, optimum := onALine(3, 300, 12)
	for _, radius := range []float64{30, 300, 30_000} {
		p := Problem{Dim: 3, Radius: radius, K: line.K, Power: 2}
		for i := 0; i < len(line.Points); i += 2 {
			sin, cos := math.Sincos(line.Points[i] / 0.6 / radius)
			p.Points = append(p.Points, 0.6*radius*cos, radius*sin, 0.8*radius*cos)
		}
		if bound := mustSolve(t, Cluster, p, Options{}).LowerBound; bound > optimum || bound < 0.995*optimum {
			t.Errorf("radius %g: the bound is %.6f of the optimum", radius, bound/optimum)
		}
	}
}

// With few candidates to add, the price of a site changes manyfold from one count to the next.
func TestEachRowOfASweepIsProvenAsWellAsOneRun(t *testing.T) {
	for seed := range uint64(4) {
		rng := rand.New(rand.NewPCG(seed, 8))
		p := Problem{Dim: 2, Points: towns(seed, 500), Candidates: towns(seed, 60), Fixed: []int{0, 1, 2}, Power: 1 + float64(seed%2)}
		for j := range 60 {
			p.Opening = append(p.Opening, float64(min(j/3, 1))*(100+200*rng.Float64()))
		}
		results, err := Sweep(t.Context(), p, 3, 16, Options{})
		if err != nil {
			t.Fatal(err)
		}
		for n, row := range results {
			p.K = 3 + n
			alone := mustSolve(t, Select, p, Options{})
			if row.LowerBound > alone.Cost || row.Cost/row.LowerBound > max(1.001, alone.Cost/alone.LowerBound+0.0005) {
				t.Errorf("seed %d, k %d: %g over %g, but alone %g over %g", seed, p.K, row.Cost, row.LowerBound, alone.Cost, alone.LowerBound)
			}
		}
	}
}

func TestProgressShowsTheGap(t *testing.T) {
	for _, solve := range []solver{Select, Cluster} {
		var last Progress
		result := mustSolve(t, solve, Problem{Dim: 2, Points: towns(1, 1000), K: 40}, Options{Progress: func(p Progress) {
			if p.Stage == "search" && p.Gap != 0 || p.Fraction < last.Fraction {
				t.Errorf("%+v follows %+v", p, last)
			}
			last = p
		}})
		if gap := result.Cost/result.LowerBound - 1; last.Stage != "bound" || math.Abs(last.Gap-gap) > 1e-9 {
			t.Errorf("the last report is %+v, and the gap %g", last, gap)
		}
	}
}

// A site is then worth far more than the mean service cost, from which its price is first guessed.
func TestNearlyASiteForEachPointIsProven(t *testing.T) {
	for _, k := range []int{200, 280, 299} {
		if result := mustSolve(t, Select, Problem{Dim: 2, Points: towns(2, 300), K: k}, Options{}); result.Stop != Proven {
			t.Errorf("k %d: cost %g and bound %g", k, result.Cost, result.LowerBound)
		}
	}
}

// The middle of the ball is nearer to both than any place on it, and must not weaken the bound.
func TestClusterBoundKeepsToTheBall(t *testing.T) {
	p := Problem{Dim: 3, Radius: 1, Points: []float64{1, 0, 0, -0.96, 0.28, 0}, K: 1, Power: 1}
	if result := mustSolve(t, Cluster, p, Options{}); result.LowerBound > result.Cost || result.LowerBound < 0.95*result.Cost {
		t.Errorf("cost %g and bound %g", result.Cost, result.LowerBound)
	}
}
