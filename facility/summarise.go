package facility

import (
	"math"

	"github.com/geokm/geokm/facility/internal/output"
	"github.com/geokm/geokm/facility/internal/score"
)

// This file copies the stages' figures into the released types of summary.go.

func outcomeOf(p *output.Plan) Outcome {
	return Outcome{
		Unserved: p.Unserved, UnservedDemand: p.UnservedDemand, Unreachable: p.Result.Unreachable,
		Objective:  Objective(p.Proof.Objective),
		Cost:       Cost{Total: p.Total(), Opening: p.Opening, Service: p.All.Service},
		LowerBound: p.Proof.LowerBound, Gap: p.Proof.Gap, WhyNoBound: p.Proof.WhyNot, Stop: string(p.Proof.Stop),
	}
}

func distancesOf(d score.Distances) Distances {
	bands := make([]Band, len(d.Bands))
	for i, band := range d.Bands {
		bands[i] = Band(band)
	}
	return Distances{Mean: d.Mean, Median: d.Median, P95: d.P95, Max: d.Max, Bands: bands}
}

func savingOf(planned, today *score.Plan) *Saving {
	change := planned.ChangeFrom(today)
	return &Saving{
		Sites: len(today.Sites), Cost: today.Total(), MeanDistance: today.All.MeanDistance(), Unserved: today.Unserved,
		ServiceSaved: change.ServiceSaved, Saved: change.ServiceSaved - planned.Opening,
		MeanDistanceAfter: change.MeanDistanceAfter, NewlyServed: change.NewlyServed, NewlyServedDemand: change.NewlyServedDemand,
	}
}

func closedOf(p *output.Plan) (closed []ClosedSite) {
	for _, site := range p.Closed() {
		closed = append(closed, ClosedSite{Row: site.Row(), Name: site.Name()})
	}
	return closed
}

func loadsOf(p *output.Plan) (loads []SiteLoad) {
	for i, capacity := range p.Capacity {
		loads = append(loads, SiteLoad{SiteID: i + 1, Load: p.Served[i].Load, Capacity: ifFinite(capacity), Utilisation: ifFinite(p.Utilisation(i))})
	}
	return loads
}

func ifFinite(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}

// setting takes the longest distance served, up to which it gives the distortion.
func (j *job) setting(longest float64) Setting {
	points, about := j.inputs.Points, j.model.About(longest)
	return Setting{
		Points: len(points.Points), Skipped: points.Layer.Skipped + points.Invalid, Demand: j.inputs.Demand,
		Seed: j.solve.Search.Seed, Power: j.tariff.Power, Rate: j.tariff.Rate, Unit: j.travel.Unit.Name,
		Model: j.modelInWords(), Credit: about.Credit,
		Projection: Projection{Name: about.Space, MaxDistortion: about.Distortion}, Warnings: j.warnings.Texts(),
	}
}
