package facility

import (
	"strings"

	"github.com/geokm/geokm/facility/internal/render"
	"github.com/geokm/geokm/internal/words"
)

// facts are the further lines beside a map, less the one that leads.
func (s *Summary) facts(leading string) (facts []render.Fact) {
	add := func(label, value string) {
		if label != leading {
			facts = append(facts, render.Fact{Label: label, Value: value})
		}
	}
	if s.Unserved < s.Points {
		add(words.TripIn(s.Unit).Mean, words.Length(s.Distance.Mean, s.Unit))
		add("Median "+words.TripIn(s.Unit).Noun, words.Length(s.Distance.Median, s.Unit))
		add("95% of served demand within", words.Length(s.Distance.P95, s.Unit))
		add(words.TripIn(s.Unit).Largest, words.Length(s.Distance.Max, s.Unit))
	}
	if s.Cost.Opening > 0 || s.Rate != 1 {
		add("Total cost", words.Amount(s.Cost.Total))
	}
	return facts
}

// findings are what a board asks next: who is left out, and what changes from today.
func (s *Summary) findings(leading string) (facts []render.Fact) {
	add := func(label, value string) { facts = append(facts, render.Fact{Label: label, Value: value}) }
	if s.UnservedDemand > 0 && !strings.HasPrefix(leading, "Demand served") {
		add("Unserved", words.Count(s.Unserved, "point")+", with "+words.Share(s.UnservedDemand/s.Demand)+" of the demand")
	}
	if len(s.Loads) > 0 {
		add("Load of a site", loadsInWords(s.Loads))
	}
	e := s.Existing
	if e == nil {
		return facts
	}
	change := words.Length(e.MeanDistance, s.Unit) + " to " + words.Length(e.MeanDistanceAfter, s.Unit)
	switch {
	case s.Closed != nil && s.Unserved > e.Unserved:
		add("No longer served", words.Count(s.Unserved-e.Unserved, "point"))
	case e.NewlyServed > 0:
		add("Newly served", words.Count(e.NewlyServed, "point")+", with "+words.Share(e.NewlyServedDemand/s.Demand)+" of the demand")
		add(words.TripIn(s.Unit).Mean+" of those served today", change)
	default:
		add(words.TripIn(s.Unit).Mean+", today to planned", change)
		if s.Cost.Opening > 0 && e.Saved >= 0 {
			add("Saved, after opening costs", words.Amount(e.Saved))
		} else if s.Cost.Opening > 0 {
			add("Added cost, after savings", words.Amount(-e.Saved))
		}
	}
	return facts
}

// loadsInWords gives the range of the loads, and how many sites are full.
func loadsInWords(loads []SiteLoad) string {
	least, most, full := loads[0].Load, loads[0].Load, 0
	for _, site := range loads {
		least, most = min(least, site.Load), max(most, site.Load)
		if site.Utilisation != nil && *site.Utilisation >= 1-1e-9 {
			full++
		}
	}
	text := words.Amount(least)
	if most > least {
		text += " to " + words.Amount(most)
	}
	if full > 0 {
		text += "; " + words.Count(full, "site") + " full"
	}
	return text
}
