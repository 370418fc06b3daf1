package bound

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// firstPrice scales the first guess at what a site saves.
const firstPrice = 1.25

// Start guesses multipliers from a good plan. They are level around each site, and
// high enough to open it.
func (b *Prover) Start(sites []int32, nearest *space.Assignment) {
	b.bound, b.certified = 0, false
	b.steps = 0
	b.ascent.gains = nil
	b.pace = firstPace
	costs := b.caps[:len(nearest.Square)] // scratch, until setCaps
	service := 0.0
	for i, square := range nearest.Square {
		costs[i] = 0
		if b.demand[i] > 0 { // the others may have no route
			costs[i] = b.metric.Travel(square)
		}
		service += b.demand[i] * costs[i]
	}
	// On a surface, service cost falls as the count to the power -Power/2.
	// Multipliers fall faster than they rise, so the guess errs on the high side.
	saving := firstPrice * service / float64(len(sites)) * b.metric.Power / float64(min(2, b.in.Dim()))
	// What a fixed site costs is spent anyway, and says nothing about multipliers.
	chosen := slices.DeleteFunc(slices.Clone(sites), func(j int32) bool { return b.in.Fixed[j] })
	opening := b.in.OpeningCost(chosen) / float64(max(1, len(chosen)))
	b.price = saving - opening
	// With nearly a site for each client that is far too low: one more would save all that the dearest client costs.
	for i, cost := range costs {
		if b.anywhere {
			b.price = max(b.price, b.demand[i]*cost-opening)
		} else if b.in.Candidates == b.in.Clients && b.in.Given == nil {
			b.price = max(b.price, b.demand[i]*cost-b.in.Opening[i])
		}
	}
	if len(sites) < b.in.MaxSites {
		b.price = min(b.price, 0)
	}
	if len(sites) > b.in.MinSites {
		b.price = max(b.price, 0)
	}
	surpluses := make([]float64, len(sites))
	for site, j := range sites {
		surpluses[site] = opening + b.price
		if !b.in.Fixed[j] {
			surpluses[site] = b.in.Opening[j] + b.price
		}
		// Steps are in proportion to a multiplier, so none may start near 0.
		surpluses[site] = max(surpluses[site], saving/8, opening/64)
	}
	levels := b.levels(surpluses, costs, nearest.Owner)
	for i, site := range nearest.Owner {
		if b.demand[i] > 0 {
			b.multipliers[i] = b.demand[i] * max(costs[i], levels[site])
			b.scales[i] = b.multipliers[i]
		}
	}
	clear(b.fractions)
	for _, j := range sites {
		b.fractions[j] = 1
	}
	b.follow(sites, nearest)
	b.setCaps()
}

// levels returns, for each site, the multiplier for a unit of demand at which its
// clients' multipliers exceed their costs by its surplus.
func (b *Prover) levels(surpluses, costs []float64, siteOf []int32) []float64 {
	levels := slices.Repeat([]float64{math.Inf(1)}, len(surpluses))
	sums, weights := make([]float64, len(levels)), make([]float64, len(levels))
	for range 4 { // Newton's method, from above
		clear(sums)
		clear(weights)
		for i, site := range siteOf {
			if costs[i] <= levels[site] {
				sums[site] += b.demand[i] * costs[i]
				weights[site] += b.demand[i]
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

// Resume keeps the multipliers for a changed count, and forgets the bound.
func (b *Prover) Resume(sites []int32, nearest *space.Assignment) {
	b.bound, b.certified = 0, false
	b.Restart()
	b.follow(sites, nearest)
}

// Restart gives the steps back their size, for multipliers that have far to go.
func (b *Prover) Restart() {
	b.steps = min(b.steps, roundSteps)
	b.ascent.gains = nil
	b.pace = firstPace
	for i, multiplier := range b.multipliers {
		b.scales[i] = max(multiplier, b.scales[i]/2)
	}
}

// Damp halves the pace of the fractions, for an ascent that swings.
func (b *Prover) Damp() { b.pace /= 2 }
