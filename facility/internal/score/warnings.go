package score

import (
	"fmt"
	"slices"
	"strings"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/internal/words"
)

// WarnOfUnserved counts the points that have no site, and says why. reach is in words, or "".
func (p *Plan) WarnOfUnserved(reach string, warnings *message.Warnings) {
	if p.Unserved == 0 {
		return
	}
	var why error
	switch where := p.shortOfRoom(); {
	case where != "":
		why = message.Errorf("no site that they could go to has room. Most of that demand is nearest to %s", where)
	case reach != "":
		why = message.Errorf("no site is within --max-distance %s", reach)
	default:
		first := p.PointOf(slices.Index(p.Site, travel.Unserved))
		why = message.Errorf("they have no route to any open site, as for %v: %v", p.Inputs.Points.Name(), message.Row(p.Inputs.Points.Row(first)))
	}
	warnings.Add("%s of %s, with %s%% of the demand (%s), are unserved: %v", words.Amount(float64(p.Unserved)), words.Count(len(p.Inputs.Points.Points), "point"),
		words.Rounded(100*p.UnservedDemand/p.Inputs.Demand, 3), words.Amount(p.UnservedDemand), why)
}

// shortOfRoom names the full sites that are nearest to the most unserved demand, if there are any.
func (p *Plan) shortOfRoom() string {
	if !p.Inputs.Limited {
		return ""
	}
	left := make([]float64, len(p.Sites))
	for trip, site := range p.Site {
		if site == travel.Unserved && p.Other.Distance[trip] <= travel.Limit(p.Reach) {
			left[p.Other.Site[trip]] += p.DemandOf(trip)
		}
	}
	var named []string
	for range 3 {
		if site := slices.Index(left, slices.Max(left)); left[site] > 0 {
			name := strings.TrimSpace(fmt.Sprintf("site %d %s", site+1, p.Sites[site].Name()))
			named, left[site] = append(named, fmt.Sprintf("%s (%s)", name, words.Amount(left[site]))), 0
		}
	}
	return strings.Join(named, ", ")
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
	for i, at := range choices.Points {
		if open[p.Inputs.PlaceOf(load.Site{At: at, From: choices, Index: i})] {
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
