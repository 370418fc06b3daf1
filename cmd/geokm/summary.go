package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokm/geokm/facility"
)

// entry is a labelled line of a summary. It wraps only between parts.
func entry(label string, parts ...string) string {
	const column = 14
	for i := range parts {
		if parts[i] = plain(parts[i]); i < len(parts)-1 {
			parts[i] += ","
		}
	}
	return hanging("  "+label, column, parts)
}

func describePlan(s facility.Summary, command facility.Command) string {
	text := fmt.Sprintf("%s for %s%s\n", count(s.Sites, "site"), count(s.Points, "point"), proof(s.Gap))
	text += entry("Cost", costSplit(s.Cost))
	if s.Unserved < s.Points {
		d := s.Distance
		text += entry("Distance", "mean "+length(d.Mean, s.Unit), "median "+length(d.Median, s.Unit),
			"95% within "+length(d.P95, s.Unit), "largest "+length(d.Max, s.Unit))
		text += bands(d.Bands, s.Unit)
	}
	if s.Unserved > 0 {
		text += entry("Unserved", count(s.Unserved, "point"), "with a demand of "+amount(s.UnservedDemand))
	}
	if s.Existing != nil {
		text += saving(*s.Existing, s.Unserved, s.Unit)
	}
	if s.WhyNoBound != "" && command == facility.SiteSelect {
		text += entry("No proof", s.WhyNoBound)
	}
	return text + circumstances(s.Stop, s.Setting)
}

func describeSweep(s facility.SweepSummary) string {
	first, last := s.Rows[0], s.Rows[len(s.Rows)-1]
	best := s.Rows[slices.IndexFunc(s.Rows, func(r facility.SweepRow) bool { return r.K == s.Cheapest })]
	text := fmt.Sprintf("%d to %s for %s%s\n", first.K, count(last.K, "site"), count(s.Points, "point"), proof(widestGap(s.Rows)))
	text += entry("Cheapest", count(best.K, "site")+": "+costSplit(best.Cost))
	return text + circumstances(s.Stop, s.Setting)
}

// widestGap is nil unless every row has a gap.
func widestGap(rows []facility.SweepRow) *float64 {
	widest := 0.0
	for _, row := range rows {
		if row.Gap == nil {
			return nil
		}
		widest = max(widest, *row.Gap)
	}
	return &widest
}

func proof(gap *float64) string {
	if gap == nil {
		return ""
	}
	return ", proven within " + percentUp(*gap) + " of the best possible"
}

func costSplit(c facility.Cost) string {
	return fmt.Sprintf("%s = %s opening + %s service", amount(c.Total), amount(c.Opening), amount(c.Service))
}

func bands(bands []facility.Band, unit string) string {
	var parts []string
	for _, band := range bands {
		parts = append(parts, percentDown(band.Share)+" within "+length(band.Within, unit))
	}
	if parts == nil {
		return ""
	}
	return entry("Demand", parts...)
}

func saving(s facility.Saving, unserved int, unit string) string {
	alone := []string{count(s.Sites, "site") + " alone: cost " + amount(s.Cost), "mean distance " + length(s.MeanDistance, unit)}
	saved := []string{amount(s.ServiceSaved) + " in service"}
	if s.Saved != s.ServiceSaved {
		saved = append(saved, amount(s.Saved)+" after the new sites' opening costs")
	}
	if s.Unserved > 0 {
		alone = append(alone, count(s.Unserved, "point")+" unserved")
	}
	// Reaching more points has no price, so a net figure would show it as a loss.
	if reached := s.Unserved - unserved; reached > 0 {
		saved = []string{count(reached, "more point") + " in reach", amount(s.ServiceSaved) + " in service of those already served"}
	}
	return entry("Existing", alone...) + entry("Saving", saved...)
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
		text += entry("Skipped", count(s.Skipped, "row"))
	}
	projection := []string{s.Projection.Name}
	if s.Projection.MaxDistortion > 0 {
		projection = append(projection, "distortion at most "+percentUp(s.Projection.MaxDistortion))
	}
	return text + entry("Projection", projection...)
}

// describePaths leaves out the styles, which only go with their layers.
func describePaths(paths []string) string {
	paths = slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return strings.EqualFold(filepath.Ext(path), ".qml") })
	if len(paths) == 0 {
		return ""
	}
	return entry("Wrote", paths...)
}
