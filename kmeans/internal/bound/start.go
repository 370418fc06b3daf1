package bound

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// Start guesses prices from a good plan. They are level around each site, and
// high enough to make it worth the threshold.
func (b *Prover) Start(sites []int32, nearest *space.Assignment) {
	b.Bound, b.certified, b.steps, b.pace = 0, false, 0, firstPace
	costs, service := b.caps[:len(nearest.Square)], 0.0
	for i, square := range nearest.Square {
		costs[i] = b.metric.Travel(square)
		service += b.demand[i] * costs[i]
	}
	// On a surface, service cost falls as the count to the power -Power/2.
	saving := service / float64(len(sites)) * b.metric.Power / float64(min(2, b.in.Dim()))
	// What a fixed site costs is spent anyway, and says nothing about prices.
	chosen := slices.DeleteFunc(slices.Clone(sites), func(j int32) bool { return b.in.Fixed[j] })
	opening := b.in.OpeningCost(chosen) / float64(max(1, len(chosen)))
	b.threshold = saving - opening
	if len(sites) < b.in.MaxSites {
		b.threshold = min(b.threshold, 0)
	}
	if len(sites) > b.in.MinSites {
		b.threshold = max(b.threshold, 0)
	}
	surpluses := make([]float64, len(sites))
	for site, j := range sites {
		if surpluses[site] = opening + b.threshold; !b.in.Fixed[j] {
			surpluses[site] = b.in.Opening[j] + b.threshold
		}
		surpluses[site] = max(surpluses[site], saving/8, opening/64)
	}
	levels := b.levels(surpluses, costs, nearest.Owner)
	for i, site := range nearest.Owner {
		if b.demand[i] > 0 {
			b.prices[i] = b.demand[i] * max(costs[i], levels[site])
			b.scales[i] = b.prices[i]
		}
	}
	clear(b.shares)
	for _, j := range sites {
		b.shares[j] = 1
	}
	b.follow(sites, nearest)
	b.setCaps()
}

// levels returns, for each site, the price for a unit of demand at which its
// clients' prices exceed their costs by its surplus.
func (b *Prover) levels(surpluses, costs []float64, siteOf []int32) []float64 {
	levels := slices.Repeat([]float64{math.Inf(1)}, len(surpluses))
	sums, weights := make([]float64, len(levels)), make([]float64, len(levels))
	for range 4 { // Newton's method, from above
		clear(sums)
		clear(weights)
		for i, site := range siteOf {
			if costs[i] <= levels[site] {
				sums[site], weights[site] = sums[site]+b.demand[i]*costs[i], weights[site]+b.demand[i]
			}
		}
		for site, surplus := range surpluses {
			if weights[site] > 0 {
				levels[site] = (surplus + sums[site]) / weights[site]
			}
		}
	}
	return levels
}

// Resume keeps the prices for a changed count, and forgets the bound.
func (b *Prover) Resume(sites []int32, nearest *space.Assignment) {
	b.Bound, b.certified = 0, false
	b.Refresh()
	b.follow(sites, nearest)
}

// Refresh gives the steps back their size, for prices that have far to go.
func (b *Prover) Refresh() {
	b.steps, b.pace = min(b.steps, epochSteps), firstPace
	for i, price := range b.prices {
		b.scales[i] = max(price, b.scales[i]/2)
	}
}

// Calm halves the pace of the shares, for an ascent that swings.
func (b *Prover) Calm() { b.pace /= 2 }
