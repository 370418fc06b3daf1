package paper

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/geokm/geokm/kmeans/internal/model"
)

// start is the constant-factor solution of Algorithm 1's line 2: sampled sites,
// then single openings, closings and exchanges while one gains much.
func start(ctx context.Context, in *model.Instance, rng *rand.Rand) *plan {
	p := newPlan(in, in.FixedSites(), 2)
	for len(p.sites) < in.MinSites {
		p.apply([]int32{p.sample(rng)})
	}
	order := rng.Perm(len(in.Opening))
	loss := make([]float64, len(in.Opening))
	for i, idle := 0, 0; idle < len(order) && ctx.Err() == nil; i++ {
		// The analysis of local search adds up about one move for each site of this plan and of
		// the best, so the moves that this passes over add up to a fixed share of the cost.
		enough := p.cost.paid / float64(4*(len(p.sites)+in.MaxSites))
		idle++
		if swap, gain := p.bestMove(int32(order[i%len(order)]), loss); gain > enough && p.gain(swap) > enough {
			p.apply(swap)
			idle = 0
		}
	}
	return p
}

// sample draws a client in proportion to its cost and returns the nearest closed candidate.
func (p *plan) sample(rng *rand.Rand) int32 {
	drawn, total := 0, 0.0
	for client, weight := range p.in.Demand {
		if len(p.sites) > 0 {
			weight *= p.in.Metric.Travel(p.neighbours(client)[0].square)
		}
		if total += weight; rng.Float64()*total < weight {
			drawn = client
		}
	}
	nearest := nobody
	for j, open := range p.open {
		if square := p.square(drawn, int32(j)); !open && square <= nearest.square {
			nearest = neighbour{int32(j), square}
		}
	}
	return nearest.site
}

// bestMove returns the best way to close j, or to open it alone or in exchange
// for one site. loss is scratch space, one a candidate.
func (p *plan) bestMove(j int32, loss []float64) (swap []int32, gain float64) {
	in := p.in
	if p.open[j] {
		if in.Fixed[j] || len(p.sites) == in.MinSites {
			return nil, 0
		}
		return []int32{j}, p.gain([]int32{j})
	}
	for _, site := range p.sites {
		loss[site] = -in.Opening[site]
	}
	opened := -in.Opening[j]
	for client, demand := range in.Demand {
		near, square := p.neighbours(client), p.square(client, j)
		change := demand * (in.Metric.Cost(min(square, near[1].square)) - in.Metric.Cost(near[0].square))
		if change < 0 {
			opened -= change
		} else {
			loss[near[0].site] += change
		}
	}
	gain = math.Inf(-1)
	if len(p.sites) < in.MaxSites {
		swap, gain = []int32{j}, opened
	}
	for _, site := range p.sites {
		if !in.Fixed[site] && opened-loss[site] > gain {
			swap, gain = []int32{j, site}, opened-loss[site]
		}
	}
	return swap, gain
}
