package bound

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/parallel"
)

// walker is one goroutine's memory for walking pairs of a client and a candidate.
type walker struct {
	model.Walker
	blocks []kernel.Block
}

// tileJob is the number of nodes of the candidates' tree in one parallel job.
const tileJob = 32

// eachTile calls do, in parallel, for each leaf of the candidates' tree.
func (b *Prover) eachTile(ctx context.Context, do func(w *walker, at int32)) {
	nodes := b.in.Candidates.Nodes
	jobs := (len(nodes) + tileJob - 1) / tileJob
	parallel.For(b.threads, jobs, func(worker, job int) {
		for at := job * tileJob; at < min(len(nodes), (job+1)*tileJob) && ctx.Err() == nil; at++ {
			if nodes[at].Right == 0 {
				do(&b.walkers[worker], int32(at))
			}
		}
		if worker == 0 {
			b.Advance(0.5 / float64(jobs))
		}
	})
}

// setReducedCosts computes them from the real clients, in float64. Unless all are
// wanted, it takes a sample and the tiles that are partly open; the rest get +Inf.
func (b *Prover) setReducedCosts(ctx context.Context, all bool) {
	for j := range b.reducedCosts {
		b.reducedCosts[j] = math.Inf(1)
	}
	sampled := b.sample()
	b.eachTile(ctx, func(w *walker, at int32) {
		tile := b.in.Candidates.Nodes[at]
		whole := all || slices.Max(b.fractions[tile.Lo:tile.Hi]) > 0
		if !whole && !slices.Contains(sampled[tile.Lo:tile.Hi], true) {
			return
		}
		w.Gather(at)
		surplus := 0.0
		add := func(lo int, costs []float64) { surplus += kernel.Surplus(costs, b.demand[lo:], b.multipliers[lo:]) }
		for j := tile.Lo; j < tile.Hi; j++ {
			if whole || sampled[j] {
				surplus = 0
				w.Each(j, add)
				b.reducedCosts[j] = b.in.Opening[j] - surplus
			}
		}
	})
}

// sample marks the cheapest of each run of candidates.
func (b *Prover) sample() []bool {
	const stride = 7919 // a prime, so that ties fall on others each round
	sampled := make([]bool, len(b.reducedCosts))
	for lo, hi := range b.runs(sampledPerSite) {
		sampled[lo+cheapestOf(b.in.Opening[lo:hi], b.steps/roundSteps*stride%(hi-lo))] = true
	}
	return sampled
}

// cheapestOf returns the position of the least cost: the given one, in a tie.
func cheapestOf(costs []float64, best int) int {
	for n, cost := range costs {
		if cost < costs[best] {
			best = n
		}
	}
	return best
}

// Work estimates how many pairs of a client and a candidate one certificate measures, and counts the clients.
func (b *Prover) Work() (pairs float64, clients int) { return b.pairs.Count(), len(b.in.Demand) }
