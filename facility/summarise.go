package facility

import (
	"fmt"
	"path/filepath"

	"github.com/geokm/geokm/facility/internal/phrase"
	"github.com/geokm/geokm/facility/internal/score"
	"github.com/geokm/geokm/facility/report"
)

// This file copies the stages' figures into the released types of summary.go.

func outcomeOf(p *score.Plan, proof score.Proof) Outcome {
	return Outcome{
		Unserved: p.Unserved, UnservedDemand: p.UnservedDemand,
		Cost:       Cost{Total: p.Total(), Opening: p.Opening, Service: p.All.Service},
		LowerBound: proof.LowerBound, Gap: proof.Gap, WhyNoBound: proof.WhyNot, Stop: string(proof.Stop),
	}
}

func distancesOf(d score.Distances) Distances {
	bands := make([]Band, len(d.Bands))
	for i, band := range d.Bands {
		bands[i] = Band(band)
	}
	return Distances{Mean: d.Mean, Median: d.Median, P95: d.P95, Max: d.Max, Bands: bands}
}

func savingOf(planned, before *score.Plan) *Saving {
	saved := planned.ServiceSaved(before)
	return &Saving{
		Sites: len(before.Sites), Cost: before.Total(), MeanDistance: before.All.MeanDistance(), Unserved: before.Unserved,
		ServiceSaved: saved, Saved: saved - planned.Opening,
	}
}

// setting takes the longest distance served, up to which it gives the distortion.
func (j *job) setting(longest float64) Setting {
	points := j.inputs.Points
	s := Setting{
		Points: len(points.Points), Skipped: points.Layer.Skipped + points.Invalid, Demand: j.inputs.Demand,
		Seed: j.solve.Search.Seed, Power: j.tariff.Power, Rate: j.tariff.Rate, Unit: j.travel.Unit.Name, Warnings: j.warnings.Texts(),
	}
	s.Projection.Name, s.Projection.MaxDistortion = j.model.Describe(longest)
	return s
}

func (j *job) title() string { return filepath.Base(j.inputs.Points.Layer.Name) }

func (s *Summary) facts() []report.Fact {
	var facts []report.Fact
	add := func(label, value string) { facts = append(facts, report.Fact{Label: label, Value: value}) }
	add("Mean distance", phrase.Length(s.Distance.Mean, s.Unit))
	add("Median distance", phrase.Length(s.Distance.Median, s.Unit))
	add("95% of demand within", phrase.Length(s.Distance.P95, s.Unit))
	add("Largest distance", phrase.Length(s.Distance.Max, s.Unit))
	if s.Existing != nil {
		add("Cost with the existing sites alone", phrase.Rounded(s.Existing.Cost))
		add("New sites save", phrase.Rounded(s.Existing.Saved))
		if reached := s.Existing.Unserved - s.Unserved; reached > 0 {
			add("New sites also reach", phrase.Count(reached, "point"))
		}
	}
	add("Power and rate", fmt.Sprintf("%g and %g", s.Power, s.Rate))
	return facts
}
