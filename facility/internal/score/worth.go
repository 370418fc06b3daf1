package score

import (
	"math"

	"github.com/geokm/geokm/facility/internal/travel"
)

// fallback returns a trip's cost at the nearest site but its own, if that is in
// reach. With limits on load a nearer site is full, and so is taken to save nothing.
func (p *Plan) fallback(trip int, demand float64) (cost float64, ok bool) {
	if d := p.Other.Distance[trip]; d <= travel.Limit(p.Reach) {
		return p.Tariff.Cost(demand, max(d, p.Distance[trip])), true
	}
	return 0, false
}

// ClosingCosts returns, for each site, the rise in the total if it alone closed,
// or NaN where its demand could not all be served. With capacities, which may be
// nil, it is an estimate: the other sites need only have the room between them.
func (p *Plan) ClosingCosts(capacities []float64) []float64 {
	rises := make([]float64, len(p.Sites))
	for trip, site := range p.Site {
		demand := p.DemandOf(trip)
		if site == travel.Unserved || demand == 0 {
			continue
		}
		cost, ok := p.fallback(trip, demand)
		if !ok {
			cost = math.NaN()
		}
		rises[site] += cost - p.Tariff.Cost(demand, p.Distance[trip])
	}
	room, unlimited := -p.All.Load, 0
	for _, capacity := range capacities {
		if math.IsInf(capacity, 1) {
			unlimited++
		} else {
			room += capacity
		}
	}
	for site := range rises {
		rises[site] -= p.Sites[site].Opening
		if capacities == nil {
			continue
		}
		lost, othersUnlimited := capacities[site], unlimited
		if math.IsInf(lost, 1) {
			lost, othersUnlimited = 0, unlimited-1
		}
		if othersUnlimited == 0 && lost > room+1e-9*p.All.Load {
			rises[site] = math.NaN()
		}
	}
	return rises
}
