package score

import (
	"github.com/geokm/geokm/facility/internal/phrase"
	"github.com/geokm/geokm/internal/message"
)

// WarnOfUnserved counts the points that are beyond the reach, which is given in words.
func (p *Plan) WarnOfUnserved(reach string, warnings *message.Warnings) {
	if p.Unserved > 0 {
		warnings.Add("%d of %d points, with %s%% of the demand, are unserved: no site is within --max-distance %s",
			p.Unserved, len(p.Inputs.Points.Points), phrase.Rounded(100*p.UnservedDemand/p.Inputs.Demand), reach)
	}
}

// WarnOfCount speaks up when the costs alone chose an extreme number of sites.
func (p *Plan) WarnOfCount(warnings *message.Warnings) {
	const nearlyAll = 0.9
	const advice = "so the opening costs and distances are probably in units that do not match; %s --rate, or set the count with -k"
	choices := p.Inputs.Candidates
	if choices == nil {
		choices = p.Inputs.Points
	}
	open, taken, chosen := p.Inputs.Places(p.Sites), 0, 0
	for _, at := range choices.Points {
		if open[p.Inputs.Place(at)] {
			taken++
		}
	}
	for _, s := range p.Sites {
		if !s.Fixed {
			chosen++
		}
	}
	switch closed := len(choices.Points) - taken; {
	case closed > 0 && chosen == 0:
		warnings.Add("no new site pays for itself; if that is a surprise, the opening costs and distances may be in units that do not match: raise --rate, or set the count with -k")
	case closed > 0 && len(p.Sites) == 1:
		warnings.Add("the costs open only one site, "+advice, "raise")
	case chosen > 1 && float64(taken) >= nearlyAll*float64(len(choices.Points)):
		warnings.Add("the costs open %d sites, at all or nearly all of the places there are, "+advice, len(p.Sites), "lower")
	}
}
