package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokm/geokm/facility"
	"github.com/geokm/geokm/internal/words"
)

const column = 14

// paragraph is a labelled line of a summary that wraps between words.
func paragraph(label, text string) string {
	return hanging("  "+label, column, strings.Fields(plain(text)))
}

// entry is a labelled line of a summary. It wraps only between parts.
func entry(label string, parts ...string) string {
	for i := range parts {
		if parts[i] = plain(parts[i]); i < len(parts)-1 {
			parts[i] += ","
		}
	}
	return hanging("  "+label, column, parts)
}

// headline wraps like a paragraph.
func headline(text string) string {
	return strings.ReplaceAll("\n"+hanging("", 1, strings.Fields(plain(text))), "\n ", "\n")[1:]
}

func describePlan(s facility.Summary, command facility.Command) string {
	var cost, distance string
	if cost = entry("Cost", costSplit(s.Cost)); s.Objective.Name != "cost" && s.Gap != nil {
		cost = entry("Cost", costSplit(s.Cost), "within "+words.PercentUp(*s.Gap)+" of the least for such a plan")
	}
	if d := s.Distance; s.Unserved < s.Points || d.Max > 0 {
		distance = entry(capitalised(words.TripIn(s.Unit).Noun), "mean "+words.Length(d.Mean, s.Unit), "median "+words.Length(d.Median, s.Unit),
			"95% within "+words.Length(d.P95, s.Unit), "largest "+words.Length(d.Max, s.Unit))
		distance += bands(d.Bands, s.Unit)
	}
	text := headline(s.Headline)
	if s.Cost.Opening > 0 || s.Rate != 1 {
		text += cost + entry("Model", s.Model) + distance
	} else {
		text += distance + cost + entry("Model", s.Model)
	}
	text += loads(s.Loads) + unserved(s.Outcome) + closed(s.Closed)
	if s.Existing != nil {
		text += saving(s)
	}
	if s.Objective.Gap == nil && s.WhyNoBound != "" && (command != facility.Assign || s.Loads != nil) {
		text += paragraph("No proof", s.WhyNoBound)
	}
	if command == facility.Cluster && s.Loads != nil && s.Gap != nil && s.Stop != "proven" {
		text += paragraph("Proof", "the bound ignores the limits on load, so the plan may be much nearer the best")
	}
	if s.Estimates != nil {
		text += entry("Estimates", s.Estimates...)
	}
	return text + circumstances(s.Stop, s.Setting)
}

func describeSweep(s facility.SweepSummary) string {
	text := headline(s.Headline)
	// With no opening costs, the most sites are always the cheapest.
	if best := s.Rows[slices.IndexFunc(s.Rows, func(r facility.SweepRow) bool { return r.K == s.Cheapest })]; best.Cost.Opening > 0 {
		text += entry("Cheapest", words.Count(best.K, "site")+": "+costSplit(best.Cost))
	}
	return text + entry("Model", s.Model) + circumstances(s.Stop, s.Setting)
}

func capitalised(word string) string { return strings.ToUpper(word[:1]) + word[1:] }

func costSplit(c facility.Cost) string {
	if c.Opening == 0 {
		return words.Amount(c.Total)
	}
	return fmt.Sprintf("%s = %s opening + %s service", words.Amount(c.Total), words.Amount(c.Opening), words.Amount(c.Service))
}

func bands(bands []facility.Band, unit string) string {
	var parts []string
	for _, band := range bands {
		parts = append(parts, words.PercentDown(band.Share)+" within "+words.Length(band.Within, unit))
	}
	if parts == nil {
		return ""
	}
	return entry("Demand", parts...)
}

func loads(sites []facility.SiteLoad) string {
	if sites == nil {
		return ""
	}
	var amounts, shares []float64
	for _, site := range sites {
		if amounts = append(amounts, site.Load); site.Utilisation != nil {
			shares = append(shares, *site.Utilisation)
		}
	}
	parts := []string{extremes(amounts, words.Amount) + " a site"}
	if shares != nil {
		parts = append(parts, extremes(shares, words.PercentDown)+" of its limit")
	}
	return entry("Load", parts...)
}

// extremes words the least and the most of some values, once if they read alike.
func extremes(values []float64, word func(float64) string) string {
	return strings.Join(slices.Compact([]string{word(slices.Min(values)), word(slices.Max(values))}), " to ")
}

func unserved(o facility.Outcome) string {
	if o.Unserved == 0 {
		return ""
	}
	parts := []string{words.Count(o.Unserved, "point"), "with a demand of " + words.Amount(o.UnservedDemand)}
	if o.Unreachable > 0 {
		parts = append(parts, "no candidate can reach "+words.Amount(float64(o.Unreachable))+" of them")
	}
	return entry("Unserved", parts...)
}

func closed(sites []facility.ClosedSite) string {
	return nameList("Closed", len(sites), func(i int) (name, number string) { return sites[i].Name, fmt.Sprintf("row %d", sites[i].Row) })
}

// nameList names the first of some sites, each by its number too.
func nameList(label string, count int, site func(int) (name, number string)) string {
	const most = 10
	if count == 0 {
		return ""
	}
	var names []string
	for i := range min(most, count) {
		if name, number := site(i); name == "" {
			names = append(names, number)
		} else {
			names = append(names, name+" ("+number+")")
		}
	}
	return paragraph(label, words.Few(names, count))
}

// saving compares the plan with today's sites, over the points that both serve.
func saving(s facility.Summary) string {
	e := s.Existing
	mean := "mean " + words.TripIn(s.Unit).Noun + " "
	alone := []string{words.Count(e.Sites, "site") + " alone: cost " + words.Amount(e.Cost), mean + words.Length(e.MeanDistance, s.Unit)}
	if e.Unserved > 0 {
		alone = append(alone, words.Count(e.Unserved, "point")+" unserved")
	}
	text := entry("Existing", alone...)
	switch {
	case e.NewlyServed > 0: // reaching more points has no price, so a net figure would show it as a loss
		return text + entry("Gain", words.Count(e.NewlyServed, "more point")+" served", "with a demand of "+words.Amount(e.NewlyServedDemand),
			"and a "+mean+"of "+words.Length(e.MeanDistanceAfter, s.Unit)+" for those served today")
	case e.ServiceSaved < 0:
		return text + entry("Rise", words.Amount(-e.ServiceSaved)+" in the service cost of those still served")
	case e.Saved < 0:
		return text + entry("Saving", words.Amount(e.ServiceSaved)+" in service", words.Amount(-e.Saved)+" less than the new sites' opening costs")
	case e.Saved != e.ServiceSaved:
		return text + entry("Saving", words.Amount(e.ServiceSaved)+" in service", words.Amount(e.Saved)+" after the new sites' opening costs")
	}
	return text + entry("Saving", words.Amount(e.ServiceSaved)+" in service")
}

func circumstances(stop string, s facility.Setting) string {
	var text string
	switch stop {
	case "time_limit":
		text += entry("Stopped", "at the time limit, with the best found by then")
	case "interrupted":
		text += entry("Stopped", "by an interrupt, with the best found by then")
	}
	if s.Skipped > 0 {
		text += entry("Skipped", words.Count(s.Skipped, "row"))
	}
	if s.Credit != "" {
		text += entry("Roads", s.Credit)
	}
	if strings.HasPrefix(s.Projection.Name, "none") {
		return text
	}
	projection := []string{s.Projection.Name}
	if s.Projection.MaxDistortion > 0 {
		projection = append(projection, "distortion at most "+words.PercentUp(s.Projection.MaxDistortion))
	}
	return text + entry("Projection", projection...)
}

// describePaths leaves out the styles, which only go with their layers.
func describePaths(paths []string) string {
	paths = slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return strings.EqualFold(filepath.Ext(path), ".qml") })
	const most = 12 // a sweep's folder has a file for each count
	if len(paths) > most {
		paths = append(paths[:4], fmt.Sprintf("and %d more", len(paths)-4))
	}
	if len(paths) == 0 {
		return ""
	}
	return entry("Wrote", paths...)
}
