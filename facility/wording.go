package facility

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/geokm/geokm/facility/internal/output"
	"github.com/geokm/geokm/facility/internal/render"
	"github.com/geokm/geokm/facility/internal/score"
	"github.com/geokm/geokm/internal/words"
)

// This file words a summary once, for the terminal, the map and QGIS alike.

// modelInWords says what is being paid for, as in "demand x km squared, in straight lines".
func (j *job) modelInWords() string {
	text := "demand x " + cmp.Or(j.travel.Unit.Name, "distance")
	switch power := j.tariff.Power; power {
	case 1:
	case 2:
		text += " squared"
	default:
		text += fmt.Sprintf(" to the power %g", power)
	}
	if j.tariff.Rate != 1 {
		text = words.Rounded(j.tariff.Rate, 12) + " x " + text
	}
	if j.hasOpeningCosts {
		text = "opening costs + " + text
	}
	return text + ", " + j.model.About(0).Words
}

func (j *job) baseWords(setting *Setting) output.Words {
	title := cmp.Or(j.title, filepath.Base(j.inputs.Points.Layer.Name))
	return output.Words{Title: title, Model: setting.Model, Credit: setting.Credit, Warnings: setting.Warnings}
}

// wordsFor leads with the figure that was asked for.
func (j *job) wordsFor(s *Summary) output.Words {
	w := j.baseWords(&s.Setting)
	sites, goal := words.Count(s.Sites, "site"), s.Objective
	if s.Existing != nil && s.NewSites > 0 {
		sites += fmt.Sprintf(" (%s new)", words.Amount(float64(s.NewSites)))
	}
	served, within := words.Share(1-s.UnservedDemand/s.Demand)+" of the demand", ""
	if s.UnservedDemand == 0 {
		served = "all the demand"
	}
	verb := "serve"
	if reach := j.reachInWords(); reach != "" {
		verb, within = "reach", " within "+reach
	}
	claim := fmt.Sprintf("%s %s %s%s", sites, agree(s.Sites, verb), served, within)
	switch goal.Name {
	case score.Coverage:
		w.Label, w.Figure = "Demand served"+within, words.Share(1-s.UnservedDemand/s.Demand)
		if goal.Bound != nil && s.UnservedDemand > 0 {
			w.Proof = fmt.Sprintf("no %s %s more", j.rivals(s.Sites), agree(j.rivalCount(s.Sites), verb))
			if *goal.Bound > goal.Value {
				w.Proof += " than " + words.ShareUp(*goal.Bound/s.Demand)
			}
		} else if s.Gap != nil {
			w.Proof = "their cost is " + provenWithin(*s.Gap)
		}
	case score.Fewest:
		w.Label, w.Figure = "Sites to "+verb+" "+served+within, words.Amount(float64(s.Sites))
		byCost := goal.Value == s.Cost.Opening && s.Cost.Opening > 0
		if byCost {
			claim += ", for an opening cost of " + words.Amount(goal.Value)
		}
		if goal.Bound != nil && byCost {
			w.Proof = "no plan does it for less than " + words.Amount(words.Down(*goal.Bound, 5))
		} else if goal.Bound != nil {
			w.Proof = "no plan does it with fewer than " + words.Amount(*goal.Bound)
		}
	case score.Farthest:
		w.Label, w.Figure = "Largest distance", strings.TrimSpace(words.Rounded(words.Up(goal.Value, 4), 4)+" "+s.Unit)
		claim = fmt.Sprintf("%s %s %s within %s", sites, agree(s.Sites, "reach"), served, w.Figure)
		if goal.Bound != nil {
			w.Proof = strings.TrimSpace(fmt.Sprintf("no %s can do it in less than %s %s", j.rivals(s.Sites), words.Rounded(words.Down(*goal.Bound, 4), 4), s.Unit))
		}
	default:
		w.Label, w.Figure = "Total cost", words.Amount(s.Cost.Total)
		claim = fmt.Sprintf("%s for %s", sites, words.Count(s.Points, "point"))
		if s.Gap != nil {
			w.Proof = provenWithin(*s.Gap)
		}
		if !j.priced() && s.Unserved < s.Points {
			w.Label, w.Figure = "Mean distance", words.Length(s.Distance.Mean, s.Unit)
			claim += " at a mean distance of " + w.Figure
			if s.Gap != nil && s.Power != 1 { // the proof is then not about the mean
				w.Proof = "their cost is " + w.Proof
			}
		}
	}
	w.Headline, w.Findings, w.Facts = join(claim, w.Proof), s.findings(w.Label), s.facts(w.Label)
	return w
}

// priced reports whether the cost is money, and so worth leading with.
func (j *job) priced() bool { return j.hasOpeningCosts || j.tariff.Rate != 1 }

// rivalCount is the number of sites in the plans that a bound covers, or 1 where that is not fixed.
func (j *job) rivalCount(sites int) int {
	if s := &j.solve; s.K+s.Add+s.Close > 0 || s.MaxSites == sites {
		return sites
	}
	return 1
}

// rivals names the plans that a bound covers.
func (j *job) rivals(sites int) string {
	switch {
	case j.rivalCount(sites) == 1:
		return "plan"
	case j.inputs.Existing != nil || j.load.Fixed != "" || j.inputs.Closing:
		return "such " + words.Count(sites, "site")
	}
	return words.Count(sites, "site")
}

func agree(count int, verb string) string {
	switch {
	case count != 1:
		return verb
	case strings.HasSuffix(verb, "h"):
		return verb + "es"
	}
	return verb + "s"
}

func provenWithin(gap float64) string {
	return "proven within " + words.PercentUp(gap) + " of the best possible"
}

func join(claim, proof string) string {
	switch {
	case proof == "":
		return claim
	case strings.HasPrefix(proof, "proven"):
		return claim + ", " + proof
	}
	return claim + "; " + proof
}

// facts are the further lines beside a map, less the one that leads.
func (s *Summary) facts(leading string) (facts []render.Fact) {
	add := func(label, value string) {
		if label != leading {
			facts = append(facts, render.Fact{Label: label, Value: value})
		}
	}
	if s.Unserved < s.Points {
		add("Mean distance", words.Length(s.Distance.Mean, s.Unit))
		add("Median distance", words.Length(s.Distance.Median, s.Unit))
		add("95% of served demand within", words.Length(s.Distance.P95, s.Unit))
		add("Largest distance", words.Length(s.Distance.Max, s.Unit))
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
		add("Mean distance of those served today", change)
	default:
		add("Mean distance, today to planned", change)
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

// sweepWords says how the figure that was asked for changes over a sweep.
func (j *job) sweepWords(s *SweepSummary) output.Words {
	w := j.baseWords(&s.Setting)
	first, last := s.Rows[0], s.Rows[len(s.Rows)-1]
	claim := fmt.Sprintf("%d to %s for %s", first.K, words.Count(last.K, "site"), words.Count(s.Points, "point"))
	switch {
	case first.Objective.Name == score.Coverage:
		w.Label, w.Figure = "Demand served", words.Share(first.ServedShare)+" to "+words.Share(last.ServedShare)
	case first.Objective.Name == score.Farthest:
		w.Label, w.Figure = "Largest distance", words.Length(first.Objective.Value, s.Unit)+" to "+words.Length(last.Objective.Value, s.Unit)
	case !j.priced():
		w.Label, w.Figure = "Mean distance", words.Length(first.MeanDistance, s.Unit)+" to "+words.Length(last.MeanDistance, s.Unit)
	}
	widest := new(0.0)
	for _, row := range s.Rows {
		if widest != nil && (row.Objective.Gap == nil || *row.Objective.Gap > *widest) {
			widest = row.Objective.Gap
		}
	}
	if widest != nil {
		w.Proof = provenWithin(*widest)
	}
	if w.Label != "" {
		claim += ": " + strings.ToLower(w.Label) + " " + w.Figure
		if widest != nil {
			w.Proof = "each plan is " + w.Proof
		}
	}
	w.Headline = join(claim, w.Proof)
	return w
}
