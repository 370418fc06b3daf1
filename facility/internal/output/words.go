package output

import (
	"strings"

	"github.com/geokm/geokm/facility/internal/render"
)

// Words is what a map or a chart says, in the terminal's terms.
type Words struct {
	Title         string
	Label, Figure string // what was asked for, as in "Mean distance" and "3.2 km"
	Proof         string // a clause, or ""
	Headline      string // the two in one sentence
	Model, Credit string
	Findings      []render.Fact // shown with the headline
	Facts         []render.Fact // shown last
	Warnings      []string
}

func (w *Words) rendered() render.Words {
	words := render.Words{
		Title: w.Title, Headline: render.Fact{Label: w.Label, Value: w.Figure}, Findings: w.Findings, Facts: w.Facts, Warnings: w.Warnings,
	}
	if proof := strings.Replace(w.Proof, "their cost", "the cost", 1); proof != "" { // the map has no sentence before it
		words.Proof = strings.ToUpper(proof[:1]) + proof[1:] + "."
	}
	if w.Model != "" {
		words.Model = "Cost is " + w.Model + "."
	}
	return words
}
