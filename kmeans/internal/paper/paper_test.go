package paper

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

func solve(t *testing.T, in *model.Instance, s Settings) []int32 {
	t.Helper()
	sites, err := Solve(t.Context(), in, s, func(float64, float64) {})
	if err != nil {
		t.Fatal(err)
	}
	return sites
}

// The main theorem promises half of the runs. The start alone would pass
// that, so the runs that it leaves short are counted apart.
func TestWithinEpsilonOfTheOptimum(t *testing.T) {
	const runs, epsilon = 400, 0.001
	within, short, mended := 0, 0, 0
	for seed := range uint64(runs) {
		in := randomInstance(rand.New(rand.NewPCG(seed, 11)), 8+int(seed%5))
		// The default delta would reach nearly every plan of so few candidates in one swap.
		s := Settings{Epsilon: epsilon, Delta: 4, Grid: 16, Seed: seed, Threads: 1}
		cost, goal := plainCost(in, solve(t, in, s)), (1+epsilon)*optimum(in)
		first := plainCost(in, start(t.Context(), in, rand.New(rand.NewPCG(seed, 0))).sites)
		if math.IsInf(cost, 1) {
			t.Errorf("seed %d: the plan breaks the count rule or closes a fixed site", seed)
		}
		if in.Metric.ReachSquare == 0 && first > 2*goal {
			t.Errorf("seed %d: the start costs %g, the optimum %g", seed, first, goal)
		}
		if cost <= goal {
			within++
		}
		if first > goal {
			short++
			if cost <= goal {
				mended++
			}
		}
	}
	t.Logf("%d of %d runs are within epsilon, and %d of the %d whose start was not", within, runs, mended, short)
	if within < runs*95/100 || short < 20 || 2*mended < short {
		t.Fail()
	}
}

func TestSameSitesOnAnyThreads(t *testing.T) {
	for seed := range uint64(4) {
		in := randomInstance(rand.New(rand.NewPCG(seed, 13)), 60)
		s := Settings{Epsilon: 0.001, Delta: 2, Grid: 4, Seed: seed, Threads: 1}
		one := solve(t, in, s)
		s.Threads = 5
		if many := solve(t, in, s); !slices.Equal(one, many) {
			t.Errorf("seed %d: %v on one thread, %v on five", seed, one, many)
		}
	}
}

// countdown is a context that ends after it has been asked a number of times.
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

func TestCancellingAnywhereLeavesAnAllowedPlan(t *testing.T) {
	in := meansInstance(uniformPoints(rand.New(rand.NewPCG(1, 1)), 2, 150), 10)
	for _, left := range []int{0, 100, 400, 700, 1500, 3000} {
		ctx := &countdown{t.Context(), left}
		sites, err := Solve(ctx, in, Settings{Epsilon: 0.001, Delta: 2, Threads: 1}, func(float64, float64) {})
		if err != nil || len(sites) != 10 || ctx.left >= 0 {
			t.Errorf("after %d checks: %d sites, error %v, %d checks left", left, len(sites), err, ctx.left)
		}
	}
}

func TestRefusals(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	small, large := meansInstance(uniformPoints(rng, 2, 500), 5), meansInstance(uniformPoints(rng, 2, 50_000), 50)
	for _, c := range []struct {
		in   *model.Instance
		s    Settings
		want string
	}{
		{large, Settings{}, "table entries at delta 2 and grid 32"},
		{small, Settings{Delta: 8}, "too large for the paper method: an estimated"},
		{small, Settings{Delta: 1}, "delta is 1"},
		{small, Settings{Delta: 9}, "delta is 9"},
		{small, Settings{Grid: 1}, "grid is 1"},
	} {
		// A context that is never asked shows that no search began.
		ctx := &countdown{t.Context(), 0}
		if _, err := Solve(ctx, c.in, c.s, nil); err == nil || !strings.Contains(err.Error(), c.want) || ctx.left != 0 {
			t.Errorf("%+v: error %v after %d checks, want %q at once", c.s, err, -ctx.left, c.want)
		}
	}
	if _, err := Candidates(large.Clients.Points, large.Demand, 50, Settings{}); err == nil {
		t.Error("candidates were made for an input that is too large")
	}
}

// Few sites make the largest tables, so the least count must not stand in for an unknown one.
func TestAnUnknownCountIsNotRefusedForItsWorstCase(t *testing.T) {
	z := size{dim: 2, clients: 1200, candidates: 1200, sites: 1, minSites: 1, maxSites: 1200}
	if _, err := z.choose(Settings{}); err == nil || z.admit(Settings{}) != nil {
		t.Errorf("with one site: %v; with any number: %v", err, z.admit(Settings{}))
	}
}

func TestRoundWeights(t *testing.T) {
	got := roundWeights([]float64{0, 0.1, 2.9, 3.1, 10}, 0.5, 2)
	for i, want := range []float64{0, 2, 3, 4.5, 10.125} {
		if math.Abs(got[i]-want) > 1e-12 {
			t.Errorf("weight %d became %g, want %g", i, got[i], want)
		}
	}
}

// The best centre of any Voronoi cell is its centroid, so some candidate must be nearly as good.
func TestCandidatesApproximateCentroids(t *testing.T) {
	const k = 4
	for dim := 1; dim <= 3; dim++ {
		rng := rand.New(rand.NewPCG(uint64(dim), 17))
		in := meansInstance(clumpedPoints(rng, dim, 80), k)
		points := in.Clients.Points
		rows, err := Candidates(points, in.Demand, k, Settings{})
		if err != nil || len(rows) > 8*dim*points.Len() {
			t.Fatalf("%d dimensions: %d coordinates, error %v", dim, len(rows), err)
		}
		var spread, byCandidates, byClients float64
		for range 30 {
			p, cells := newPlan(in, randomSites(rng, in), 1), make([][]int32, points.Len())
			for i, n := range p.near {
				cells[n.site] = append(cells[n.site], int32(i))
			}
			for _, site := range p.sites {
				cell := points.Pick(nil, cells[site])
				centroid := appendCentroid(nil, cell, in.Demand[:cell.Len()])
				for i := range cell.Len() {
					spread += cell.Square(i, centroid)
				}
				byCandidates += float64(cell.Len()) * leastSquare(rows, centroid)
				byClients += float64(cell.Len()) * leastSquare(p.rows, centroid)
			}
		}
		if byCandidates > 0.07*spread || byCandidates > 0.7*byClients {
			t.Errorf("%d dimensions: the candidates add %g to the cost, the clients alone %g", dim, byCandidates/spread, byClients/spread)
		}
	}
}

func leastSquare(rows, x []float64) float64 {
	least := math.Inf(1)
	for row := range slices.Chunk(rows, len(x)) {
		least = min(least, space.Square(row, x))
	}
	return least
}
