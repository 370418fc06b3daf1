package solve

import (
	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/kmeans"
)

// problem states the question for the solver, with the existing sites as its first candidates.
func (s *Spec) problem(in *load.Inputs, model travel.Model) kmeans.Problem {
	p := kmeans.Problem{Demand: in.Points.Demand, Power: s.Power, OpenCost: in.OpenCost, K: s.K, MaxK: s.MaxSites}
	model.State(&p)
	if s.Rate != 1 {
		p.Demand = make([]float64, len(in.Points.Points))
		for i := range p.Demand {
			p.Demand[i] = s.Rate * in.Points.DemandOf(i)
		}
	}
	if in.Candidates == nil {
		return p
	}
	p.Opening = in.Candidates.Opening
	if in.Existing != nil {
		p.Opening = make([]float64, in.SiteCount())
		for number := range p.Opening {
			p.Opening[number] = in.Site(number).Opening
		}
	}
	for _, site := range in.FixedSites() {
		p.Fixed = append(p.Fixed, int(site.Number))
	}
	return p
}
