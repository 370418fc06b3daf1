package paper

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

func uniformPoints(rng *rand.Rand, dim, n int) *space.Tree {
	rows := make([]float64, dim*n)
	for i := range rows {
		rows[i] = rng.Float64()
	}
	tree, _ := space.NewTree(dim, rows)
	return tree
}

// clumpedPoints come in groups of all widths, so that regions have many sizes.
func clumpedPoints(rng *rand.Rand, dim, n int) *space.Tree {
	var rows []float64
	for i := range n {
		from, spread := rng.IntN(i+1), math.Pow(0.03, rng.Float64())
		for a := range dim {
			if from == i || i%2 == 0 {
				rows = append(rows, rng.Float64())
			} else {
				rows = append(rows, rows[from*dim+a]+spread*(rng.Float64()-0.5))
			}
		}
	}
	tree, _ := space.NewTree(dim, rows)
	return tree
}

// meansInstance is plain k-means with centres among the points.
func meansInstance(points *space.Tree, k int) *model.Instance {
	n := points.Points.Len()
	return &model.Instance{
		Metric: model.Metric{Power: 2}, Clients: points, Demand: slices.Repeat([]float64{1}, n),
		Candidates: points, Opening: make([]float64, n), Fixed: make([]bool, n), MinSites: k, MaxSites: k,
	}
}

// randomInstance mixes dimensions, powers, count rules, weights, separate clients, fixed sites and reach.
func randomInstance(rng *rand.Rand, candidates int) *model.Instance {
	dim := 1 + rng.IntN(3)
	in := meansInstance(clumpedPoints(rng, dim, candidates), 1+rng.IntN(candidates/2))
	in.Metric.Power = []float64{1, 1.5, 2, 2, 3, 4}[rng.IntN(6)]
	if rng.IntN(2) == 0 {
		in.Clients = clumpedPoints(rng, dim, 1+rng.IntN(3*candidates))
	}
	in.Demand = make([]float64, in.Clients.Points.Len())
	for i := range in.Demand {
		in.Demand[i] = float64(rng.IntN(8))
	}
	rule := rng.IntN(4)
	if rule > 0 {
		for j := range in.Opening {
			in.Opening[j] = 4 * rng.Float64() * math.Pow(0.3, in.Metric.Power)
		}
	}
	if rule > 1 {
		in.MinSites = 1
	}
	if rule > 2 {
		in.MaxSites = candidates
	}
	in.Fixed[rng.IntN(candidates)] = rng.IntN(4) == 0
	if rng.IntN(5) == 0 {
		in.Metric.ReachSquare, in.Metric.Penalty = 0.1, 1e6
	}
	return in
}

func randomSites(rng *rand.Rand, in *model.Instance) []int32 {
	sites, count := in.FixedSites(), in.MinSites+rng.IntN(in.MaxSites-in.MinSites+1)
	for _, j := range rng.Perm(len(in.Opening)) {
		if len(sites) < count && !in.Fixed[j] {
			sites = append(sites, int32(j))
		}
	}
	return sites
}

// plainCost is a plan's cost from the definition, or +Inf if the plan is not allowed.
func plainCost(in *model.Instance, sites []int32) float64 {
	if len(sites) < in.MinSites || len(sites) > in.MaxSites ||
		slices.ContainsFunc(in.FixedSites(), func(j int32) bool { return !slices.Contains(sites, j) }) {
		return math.Inf(1)
	}
	total, rows, dim := in.OpeningCost(sites), in.Candidates.Points.Rows(nil, sites), in.Dim()
	for i, demand := range in.Demand {
		nearest := math.Inf(1)
		for s := range sites {
			nearest = min(nearest, in.Clients.Points.Square(i, rows[s*dim:]))
		}
		total += demand * in.Metric.Cost(nearest)
	}
	return total
}

func swapped(sites, swap []int32) []int32 {
	after := slices.DeleteFunc(slices.Clone(sites), func(j int32) bool { return slices.Contains(swap, j) })
	for _, j := range swap {
		if !slices.Contains(sites, j) {
			after = append(after, j)
		}
	}
	return after
}

// bestCloseCost tries every swap of up to delta of the movers.
func bestCloseCost(in *model.Instance, sites, movers []int32, delta int) float64 {
	best := plainCost(in, sites)
	for i := 0; i < len(movers) && delta > 0; i++ {
		best = min(best, bestCloseCost(in, swapped(sites, movers[i:i+1]), movers[i+1:], delta-1))
	}
	return best
}

func optimum(in *model.Instance) float64 {
	best := math.Inf(1)
	for set := range uint(1) << len(in.Opening) {
		var sites []int32
		for rest := set; rest != 0; rest &= rest - 1 {
			sites = append(sites, int32(bits.TrailingZeros(rest)))
		}
		best = min(best, plainCost(in, sites))
	}
	return best
}
