package capacity

import (
	"cmp"

	"github.com/geokm/geokm/kmeans/internal/space"
)

const (
	// With warmFrom clients for each site, the first rounds run on warmGroups groups for each.
	warmFrom        = 96
	warmGroups      = 32
	warmRate        = 0.012 // of the first round on the real clients
	warmFall        = 0.75
	leastWarmGroups = 1500
)

// coarse is the problem on merged clients, which may be shared.
type coarse struct {
	*Solver
	merger  *merger
	centres []float64 // of the cells that shaped the groups
}

// coarsen starts a solver on merged clients from the plan's sites. It returns
// nil unless the clients are many and in straight lines, and sites are chosen.
func (s *Solver) coarsen() *coarse {
	groups := max(leastWarmGroups, warmGroups*len(s.plan.Sites))
	if s.merged || s.In.Given != nil || s.In.Metric.ReachSquare > 0 || s.Most == len(s.In.FixedSites()) || warmGroups*len(s.Load) < warmFrom*groups {
		return nil
	}
	c := &coarse{centres: s.In.Candidates.Points.Rows(nil, s.plan.Sites)}
	c.merger = merge(s.In.Clients, s.Clients, c.centres, groups)
	in, merged, settings := *s.In, *s.Problem, s.settings
	in.Clients, in.Demand = c.merger.places, c.merger.Weight
	merged.In, merged.Clients, merged.Split = &in, c.merger.Clients, true
	settings.Report = func(fraction, _ float64) { s.settings.Report(fraction, s.plan.Paid) }
	c.Solver = New(&merged, s.plan.Sites, settings, s.rng)
	c.merged, c.Settled = true, s.Settled
	return c
}

// inherit starts from the multipliers of the merged clients. Any multipliers give a bound.
func (b *Prover) inherit(from *coarse) {
	a, warm, m, centres := &b.ascent, from.prover, from.merger, from.centres
	b.fractions = warm.fractions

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
