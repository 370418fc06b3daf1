// Package score is the fourth stage: it takes an allocation to true costs, loads
// and distances, and sets the solver's bound against them.
package score

import (
	"math"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/solve"
	"github.com/geokm/geokm/facility/internal/travel"
)

// A Tariff prices a trip.
type Tariff struct{ Power, Rate float64 }

// Cost is the cost of serving a demand at a distance.
func (t Tariff) Cost(demand, distance float64) float64 {
	switch t.Power {
	case 1:
	case 2:
		distance *= distance
	default:
		distance = math.Pow(distance, t.Power)
	}
	return float64(t.Rate * demand * distance)
}

// Plan is a solution with its figures.
type Plan struct {
	*solve.Solution
	Inputs *load.Inputs
	Tariff Tariff

	Served []Served // one a site
	All    Served   // their sum

	Opening        float64
	Unserved       int // points
	UnservedDemand float64
}

// Served is what a site serves.
type Served struct {
	Points   int
	Demand   float64
	Service  float64 // the cost
	Farthest float64
	travel   float64 // demand times distance
}

func (s *Served) add(other Served) {
	s.Points += other.Points
	s.Demand += other.Demand
	s.Service += other.Service
	s.travel += other.travel
	s.Farthest = max(s.Farthest, other.Farthest)
}

// MeanDistance is weighted by demand, and 0 without any.
func (s *Served) MeanDistance() float64 {
	if s.Demand == 0 {
		return 0
	}
	return s.travel / s.Demand
}

// New adds up a solution's costs, in row order whatever the number of threads.
func New(in *load.Inputs, solution *solve.Solution, tariff Tariff) *Plan {
	p := &Plan{Solution: solution, Inputs: in, Tariff: tariff, Served: make([]Served, len(solution.Sites))}
	for trip, site := range p.Site {
		demand, d := p.DemandOf(trip), p.Distance[trip]
		if site == travel.Unserved {
			p.Unserved++
			p.UnservedDemand += demand
			continue
		}
		p.Served[site].add(Served{Points: 1, Demand: demand, Service: tariff.Cost(demand, d), travel: float64(demand * d), Farthest: d})
	}
	for i, served := range p.Served {
		p.All.add(served)
		p.Opening += p.Sites[i].Opening
	}
	return p
}

// DemandOf is the demand of one trip.
func (p *Plan) DemandOf(trip int) float64 { return p.Inputs.Points.DemandOf(trip) }

// Total is the opening cost plus the service cost.
func (p *Plan) Total() float64 { return p.Opening + p.All.Service }

// ServiceSaved is the fall in service cost, from another plan to this one, of
// the points that the other serves.
func (p *Plan) ServiceSaved(before *Plan) float64 {
	saved := 0.0
	for i, site := range before.Site {
		if site != travel.Unserved {
			saved += p.Tariff.Cost(p.DemandOf(i), before.Distance[i]) - p.Tariff.Cost(p.DemandOf(i), p.Distance[i])
		}
	}
	return saved
}
