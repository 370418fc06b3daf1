package capacity

import (
	"cmp"
	"context"

	"github.com/geokm/geokm/kmeans/internal/space"
)

const (
	// With warmFrom clients for each site, the first rounds run on warmGroups groups for each.
	warmFrom        = 96
	warmGroups      = 32
	warmRate        = 0.012 // of the first round on the real clients
	warmFall        = 0.7
	leastWarmGroups = 1500
)

// WarmStart runs the first rounds on merged clients, if they are many and in
// straight lines, and reports whether it did. Any multipliers give a bound.
func (b *Prover) WarmStart(ctx context.Context, sites []int32, goal, share float64, rounds int) bool {
	groups := max(leastWarmGroups, warmGroups*b.sites)
	fixed := b.Most == len(b.In.FixedSites()) // the flow's duals are then right already
	if b.In.Given != nil || b.In.Metric.ReachSquare > 0 || fixed || warmGroups*len(b.Load) < warmFrom*groups {
		return false
	}
	centres := b.In.Candidates.Points.Rows(nil, sites)
	m := merge(b.In.Clients, b.Clients, centres, groups)
	in, merged := *b.In, *b.Problem
	in.Clients, in.Demand = m.places, m.Weight
	merged.In, merged.Clients = &in, m.Clients
	a := &b.ascent
	warm := newProver(&merged, duals{m.sum(a.multiplier), m.sum(a.scale), a.price}, b.sites, b.threads)
	warm.fractions = b.fractions
	warm.Ascend(ctx, goal, share, rounds)

	// The part of a group's multiplier that its sites' limits explain is shared
	// by load, and the rest by weight.
	rates, opened := make([]float64, len(m.Load)), make([]float64, len(m.Load))
	for _, c := range warm.ascent.columns {
		for _, group := range c.taken {
			rates[group] += c.fraction * c.critical
			opened[group] += c.fraction
		}
	}
	hidden := b.hiddenCosts(m, centres)
	for i, group := range m.groupOf {
		if b.Claim[i] > 0 {
			rate := rates[group] / cmp.Or(opened[group], 1)
			level := (warm.ascent.multiplier[group] + hidden[group] - rate*m.Load[group]) / m.Weight[group]
			a.multiplier[i] = min(level*b.Weight[i]+rate*b.Load[i], b.penalty[i])
		}
	}
	a.price, b.rate, b.warmed = warm.ascent.price, warmRate, true
	return true
}

// hiddenCosts is how much more each group's clients cost than their centroid, at its nearest centre.
func (b *Prover) hiddenCosts(m *merger, centres []float64) []float64 {
	var nearest space.Assignment
	m.places.Assign(&nearest, centres, b.threads)
	metric, hidden := &b.In.Metric, make([]float64, len(m.Load))
	for i, group := range m.groupOf {
		square := b.In.Clients.Points.Square(i, centres[int(nearest.Owner[group])*b.In.Dim():])
		hidden[group] += b.Weight[i] * (metric.Travel(square) - metric.Travel(nearest.Square[group]))
	}
	return hidden
}
