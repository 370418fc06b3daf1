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
	Unserved       int // points, in whole or in part
	UnservedDemand float64
	FarthestDemand float64 // the longest trip that has demand
}

// Served is what a site serves.
type Served struct {
	Points       int
	Demand, Load float64
	Service      float64 // the cost
	Farthest     float64
	travel       float64 // demand times distance
}

func (s *Served) add(other Served) {
	s.Points += other.Points
	s.Demand += other.Demand
	s.Load += other.Load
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
	lastUnserved := -1
	for trip, site := range p.Site {
		demand, d, point := p.DemandOf(trip), p.Distance[trip], p.PointOf(trip)
		if site == travel.Unserved {
			if point != lastUnserved {
				p.Unserved++
			}
			lastUnserved = point
			p.UnservedDemand += demand
			continue
		}
		if demand > 0 {
			p.FarthestDemand = max(p.FarthestDemand, d)
		}
		p.Served[site].add(p.served(trip))
	}
	for i, served := range p.Served {
		p.All.add(served)
		p.Opening += p.Sites[i].Opening
	}
	return p
}

func (p *Plan) served(trip int) Served {
	demand, d := p.DemandOf(trip), p.Distance[trip]
	return Served{
		Points: 1, Demand: demand, Load: float64(p.ShareOf(trip) * p.Inputs.Points.LoadOf(p.PointOf(trip))),
		Service: p.Tariff.Cost(demand, d), travel: float64(demand * d), Farthest: d,
	}
}

// DemandOf is the demand of one trip.
func (p *Plan) DemandOf(trip int) float64 {
	return float64(p.ShareOf(trip) * p.Inputs.Points.DemandOf(p.PointOf(trip)))
}

// Total is the opening cost plus the service cost.
func (p *Plan) Total() float64 { return p.Opening + p.All.Service }

// ServedShare is the share of all demand that is served.
func (p *Plan) ServedShare() float64 {
	if p.UnservedDemand == 0 {
		return 1
	}
	return p.All.Demand / p.Inputs.Demand
}

// NewSites counts the sites that are neither existing nor fixed.
func (p *Plan) NewSites() (count int) {
	for _, site := range p.Sites {
		if !site.Fixed && !site.Existing {
			count++
		}
	}
	return count
}

// Closed lists the existing sites that the plan closes.
func (p *Plan) Closed() (closed []load.Site) {
	if !p.Inputs.Closing {
		return nil
	}
	for _, number := range p.Inputs.Unopened(p.Sites) {
		closed = append(closed, p.Inputs.Site(int(number)))
	}
	return closed
}

// Capacities returns each site's upper limit, or +Inf. A balance sets one as package kmeans does.
func (p *Plan) Capacities(balance *float64) []float64 {
	most := math.Inf(1)
	if points := p.Inputs.Points; balance != nil {
		total, whole := 0.0, true
		for i := range points.Points {
			total += points.LoadOf(i)
			whole = whole && points.LoadOf(i) == math.Trunc(points.LoadOf(i))
		}
		if most = total / float64(len(p.Sites)) * (1 + *balance); whole {
			most = math.Ceil(most * (1 - 1e-14))
		}
	}
	capacities := make([]float64, len(p.Sites))
	for i, site := range p.Sites {
		capacities[i] = min(site.Capacity, most)
	}
	return capacities
}
