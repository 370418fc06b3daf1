package facility

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/geokm/geokm/facility/internal/output"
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
	word := map[string]func(*Summary, *output.Words) string{score.Coverage: j.wordCoverage, score.Fewest: j.wordFewest, score.Farthest: j.wordFarthest}[s.Objective.Name]
	if word == nil {
		word = j.wordCost
	}
	claim := word(s, &w)
	w.Headline, w.Findings, w.Facts = join(claim, w.Proof), s.findings(w.Label), s.facts(w.Label)
	return w
}

// Each of the next four sets the label, the figure and the proof of one objective, and returns its claim.

func (j *job) wordCoverage(s *Summary, w *output.Words) string {
	verb, within := j.service()
	w.Label, w.Figure = "Demand served"+within, words.Share(1-s.UnservedDemand/s.Demand)
	if goal := s.Objective; goal.Bound != nil && s.UnservedDemand > 0 {
		rivals, count := j.rivals(s)
		w.Proof = fmt.Sprintf("no %s %s more", rivals, agree(count, verb))
		if *goal.Bound > goal.Value {
			w.Proof += " than " + words.ShareUp(*goal.Bound/s.Demand)
		}
	} else if s.Gap != nil {
		w.Proof = "their cost is " + provenWithin(*s.Gap)
	}
	return s.claim(verb, within)
}

func (j *job) wordFewest(s *Summary, w *output.Words) string {
	verb, within := j.service()
	goal := s.Objective
	w.Label, w.Figure = "Sites to "+verb+" "+s.servedInWords()+within, words.Amount(float64(s.Sites))
	if byCost := goal.Value == s.Cost.Opening && s.Cost.Opening > 0; byCost {
		if goal.Bound != nil {
			w.Proof = "no plan does it for less than " + words.Amount(words.Down(*goal.Bound, 5))
		}
		return s.claim(verb, within) + ", for an opening cost of " + words.Amount(goal.Value)
	}
	if goal.Bound != nil {
		w.Proof = "no plan does it with fewer than " + words.Amount(*goal.Bound)
	}
	return s.claim(verb, within)
}

func (j *job) wordFarthest(s *Summary, w *output.Words) string {
	length := func(x float64) string { return strings.TrimSpace(words.Rounded(x, 4) + " " + s.Unit) }
	w.Label, w.Figure = words.TripIn(s.Unit).Largest, length(words.Up(s.Objective.Value, 4))
	if bound := s.Objective.Bound; bound != nil {
		rivals, _ := j.rivals(s)
		w.Proof = fmt.Sprintf("no %s can do it in less than %s", rivals, length(words.Down(*bound, 4)))
	}
	return s.claim("reach", " within "+w.Figure)
}

func (j *job) wordCost(s *Summary, w *output.Words) string {
	claim := s.sitesInWords() + " for " + words.Count(s.Points, "point")
	w.Label, w.Figure = "Total cost", words.Amount(s.Cost.Total)
	if s.Gap != nil {
		w.Proof = provenWithin(*s.Gap)
	}
	if j.priced() || s.Unserved == s.Points {
		return claim
	}
	w.Label, w.Figure = words.TripIn(s.Unit).Mean, words.Length(s.Distance.Mean, s.Unit)
	if s.Gap != nil && s.Power != 1 { // the proof is then not about the mean
		w.Proof = "their cost is " + w.Proof
	}
	return claim + " at a " + strings.ToLower(w.Label) + " of " + w.Figure
}

// service words what sites do for demand, and within what.
func (j *job) service() (verb, within string) {
	if reach := j.reachInWords(); reach != "" {
		return "reach", " within " + reach
	}
	return "serve", ""
}

func (s *Summary) claim(verb, within string) string {
	return s.sitesInWords() + " " + agree(s.Sites, verb) + " " + s.servedInWords() + within
}

func (s *Summary) sitesInWords() string {
	if s.Existing != nil && s.NewSites > 0 {
		return fmt.Sprintf("%s (%s new)", words.Count(s.Sites, "site"), words.Amount(float64(s.NewSites)))
	}
	return words.Count(s.Sites, "site")
}

func (s *Summary) servedInWords() string {
	if s.UnservedDemand == 0 {
		return "all the demand"
	}
	return words.Share(1-s.UnservedDemand/s.Demand) + " of the demand"
}

// priced reports whether the cost is money, and so worth leading with.
func (j *job) priced() bool { return j.hasOpeningCosts || j.tariff.Rate != 1 }

// rivals names the plans that a bound covers, with the number that a verb must agree with.
func (j *job) rivals(s *Summary) (name string, count int) {
	counted := j.solve.K+j.solve.Add+j.solve.Close > 0 || j.solve.MaxSites == s.Sites
	switch {
	case !counted || s.Sites == 1:
		return "plan", 1
	case j.inputs.Closing || j.inputs.Existing != nil && s.NewSites < 2 || j.load.Fixed != "":
		return "other choice", 1
	case j.inputs.Existing != nil:
		return "other " + words.Count(s.NewSites, "new site"), s.NewSites
	}
	return words.Count(s.Sites, "site"), s.Sites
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

// sweepWords says how the figure that was asked for changes over a sweep.
func (j *job) sweepWords(s *SweepSummary) output.Words {
	w := j.baseWords(&s.Setting)
	first, last := s.Rows[0], s.Rows[len(s.Rows)-1]
	claim := fmt.Sprintf("%d to %s for %s", first.K, words.Count(last.K, "site"), words.Count(s.Points, "point"))
	switch {
	case first.Objective.Name == score.Coverage:
		w.Label, w.Figure = "Demand served", words.Share(first.ServedShare)+" to "+words.Share(last.ServedShare)
	case first.Objective.Name == score.Farthest:
		w.Label, w.Figure = words.TripIn(s.Unit).Largest, words.Length(first.Objective.Value, s.Unit)+" to "+words.Length(last.Objective.Value, s.Unit)
	case !j.priced():
		w.Label, w.Figure = words.TripIn(s.Unit).Mean, words.Length(first.MeanDistance, s.Unit)+" to "+words.Length(last.MeanDistance, s.Unit)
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
