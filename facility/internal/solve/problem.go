package solve

import (
	"math"
	"slices"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/internal/words"
	"github.com/geokm/geokm/kmeans"
)

// problem states the question for the solver, with the existing sites as its first candidates.
func (s *Spec) problem(in *load.Inputs, model travel.Model) kmeans.Problem {
	p := kmeans.Problem{
		Demand: in.Points.Demand, Power: s.Power, OpenCost: in.OpenCost,
		Reach: s.Reach, Objective: s.Objective, Cover: s.Cover,
	}
	model.State(&p)
	points := len(in.Points.Points)
	if s.Rate != 1 {
		p.Demand = tabulate(points, func(i int) float64 { return s.Rate * in.Points.DemandOf(i) })
	}
	if in.Limited {
		p.Capacity = &kmeans.Capacity{Load: tabulate(points, in.Points.LoadOf), MinLoad: in.MinLoad, Balance: s.Balance, Split: s.Split}
		if !math.IsInf(in.Capacity, 1) {
			p.Capacity.MaxLoad = in.Capacity
		}
		if in.Candidates != nil {
			p.Capacity.Max = tabulate(in.SiteCount(), func(number int) float64 { return in.Site(number).Capacity })
			p.Capacity.Min = tabulate(in.SiteCount(), func(number int) float64 { return in.Site(number).MinLoad })
		}
	}
	if in.Candidates == nil {
		return p
	}
	p.Opening = in.Candidates.Opening
	if in.Existing != nil {
		p.Opening = tabulate(in.SiteCount(), func(number int) float64 { return in.Site(number).Opening })
	}
	for _, site := range in.FixedSites() {
		p.Fixed = append(p.Fixed, int(site.Number))
	}
	return p
}

func tabulate(n int, value func(int) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = value(i)
	}
	return values
}

// setCount turns --add and --close into the count of all sites.
func (s *Spec) setCount(p *kmeans.Problem, in *load.Inputs) error {
	p.K, p.MaxK = s.K, s.MaxSites
	switch {
	case s.Add > 0:
		p.K = fixedCount(p, in) + s.Add
	case s.Close > 0:
		p.K = in.SiteCount() - s.Close
		if least := max(1, fixedCount(p, in)); p.K < least {
			return message.Errorf("--close %d is too many: %v has %s, and %d must stay open",
				s.Close, in.Candidates.Name(), words.Count(in.SiteCount(), "site"), least)
		}
	}
	return nil
}

// fixedCount counts the fixed sites as the solver does: by place, where nothing else tells them apart.
func fixedCount(p *kmeans.Problem, in *load.Inputs) int {
	fixed := in.FixedSites()
	if p.Distances != nil || p.Capacity != nil {
		return len(fixed)
	}
	return len(in.Places(fixed))
}

// keepFirst leaves a problem with limits only its first candidates, which are
// the sites given, with their capacities alone.
func keepFirst(p *kmeans.Problem, sites []load.Site) {
	count := len(sites)
	if p.Candidates == nil {
		p.Candidates = p.Points
	}
	if p.Dim > 0 {
		p.Candidates = p.Candidates[:count*p.Dim]
	}
	if p.Distances != nil {
		p.Distances = firstCandidates{p.Distances, count}
	}
	p.Opening, p.OpenCost = nil, 0
	p.Capacity.Min, p.Capacity.MinLoad = nil, 0
	p.Capacity.Max = tabulate(count, func(i int) float64 { return sites[i].Capacity })
}

// setAsideTooLarge takes the demand and the load from the points that no site of
// a problem could hold, and returns them.
func setAsideTooLarge(p *kmeans.Problem) (aside []int) {
	largest, loads := slices.Max(p.Capacity.Max), p.Capacity.Load
	demand := slices.Clone(p.Demand)
	if demand == nil {
		demand = slices.Repeat([]float64{1}, len(loads))
	}
	for i, load := range loads {
		if load > largest && !p.Capacity.Split {
			aside, loads[i], demand[i] = append(aside, i), 0, 0
		}
	}
	p.Demand = demand
	return aside
}

type firstCandidates struct {
	kmeans.Distances
	count int
}

func (d firstCandidates) Size() (points, candidates int) {
	points, _ = d.Distances.Size()
	return points, d.count
}
