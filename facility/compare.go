package facility

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/geokm/geokm/facility/internal/compare"
	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/output"
	"github.com/geokm/geokm/facility/internal/render"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/internal/words"
)

// Comparison is what changes from one stored plan to another. docs/output.md describes each figure.
type Comparison struct {
	Format   int    `json:"format"`
	Headline string `json:"headline"`
	Unit     string `json:"unit"`

	Before Totals `json:"before"`
	After  Totals `json:"after"`

	Opened []ComparedSite `json:"opened"`
	Closed []ComparedSite `json:"closed"`
	Kept   []ComparedSite `json:"kept"`

	CostChange         *float64     `json:"cost_change"`          // nil if the plans have different models
	MeanDistanceChange float64      `json:"mean_distance_change"` // of the demand that both serve
	Demand             DemandChange `json:"demand"`
	Warnings           []string     `json:"warnings"`

	content     *output.Comparison
	destination *output.Destination
}

// Totals are the figures of one of two compared plans.
type Totals struct {
	Sites          int     `json:"sites"`
	Cost           float64 `json:"cost"`
	MeanDistance   float64 `json:"mean_distance"`
	MaxDistance    float64 `json:"max_distance"`
	Unserved       int     `json:"unserved"`
	UnservedDemand float64 `json:"unserved_demand"`
}

// ComparedSite has its id in the later plan, or if it is closed in the earlier one.
type ComparedSite struct {
	SiteID int       `json:"site_id"`
	Name   string    `json:"name,omitempty"`
	At     []float64 `json:"at"` // nil without coordinates
}

// DemandChange is how much demand a change touches.
type DemandChange struct {
	Total          float64 `json:"total"`
	Moved          float64 `json:"moved"` // to another site
	BetterOff      float64 `json:"better_off"`
	WorseOff       float64 `json:"worse_off"`
	NewlyServed    float64 `json:"newly_served"`
	NoLongerServed float64 `json:"no_longer_served"`
}

// Compare reads two results for the same points. Of the options it takes
// Demand, Planar, Title and Output, which is a folder.
func Compare(ctx context.Context, before, after Source, o Options) (*Comparison, error) {
	if err := check(compareCommand, &o, checkCommand); err != nil {
		return nil, err
	}
	if !before.given() || !after.given() || before.Path == "-" || after.Path == "-" || o.Input.given() {
		return nil, usagef("compare needs two results, the earlier and the later: files or folders that geokm wrote")
	}
	var warnings message.Warnings
	destination := &output.Destination{Path: o.Output, Compared: true}
	if err := destination.Settle(); err != nil {
		return nil, &UsageError{err}
	}
	if err := destination.Check(ctx, load.ResultPaths(load.Source(before), load.Source(after)), nil, &warnings); err != nil {
		return nil, err
	}
	var plans [2]*compare.Plan
	for i, source := range []Source{before, after} {
		result, err := o.reader().ReadResult(ctx, load.Source(source))
		if err != nil {
			return nil, err
		}
		if plans[i], err = compare.NewPlan(result, o.Demand); err != nil {
			return nil, err
		}
	}
	changes, err := compare.New(plans[0], plans[1], &warnings)
	if err != nil {
		return nil, err
	}
	c := comparisonOf(changes)
	c.Warnings, c.destination = warnings.Texts(), destination
	c.content = &output.Comparison{Comparison: changes, Words: c.words(changes)}
	c.content.Words.Title = cmp.Or(o.Title, filepath.Base(before.Path)+" to "+filepath.Base(after.Path))
	c.Headline = c.content.Words.Headline
	return c, nil
}

func comparisonOf(changes *compare.Comparison) *Comparison {
	sites := func(plan *compare.Plan, inBoth bool) []ComparedSite {
		list := []ComparedSite{}
		for _, site := range plan.Sites {
			if site.InBoth != inBoth {
				continue
			}
			if list = append(list, ComparedSite{SiteID: site.ID, Name: site.Name()}); load.Placed(site.At) {
				list[len(list)-1].At = slices.Clone(site.At[:])
			}
		}
		return list
	}
	c := &Comparison{
		Format: summaryFormat, Unit: changes.Unit, Before: Totals(changes.Before.Totals()), After: Totals(changes.After.Totals()),
		Opened: sites(changes.After, false), Closed: sites(changes.Before, false), Kept: sites(changes.After, true),
		MeanDistanceChange: changes.MeanAfter - changes.MeanBefore, Demand: DemandChange(changes.Demand),
	}
	if changes.SameModel {
		c.CostChange = new(c.After.Cost - c.Before.Cost)
	}
	return c
}

func (c *Comparison) words(changes *compare.Comparison) output.Words {
	w := output.Words{Label: words.TripIn(c.Unit).Mean, Warnings: c.Warnings}
	w.Figure = words.Length(changes.MeanBefore, c.Unit) + " to " + words.Length(changes.MeanAfter, c.Unit)
	d := c.Demand
	if d.NewlyServed+d.NoLongerServed > 0 {
		w.Label += " of those served by both"
	}
	w.Headline = fmt.Sprintf("%s opened, %s closed and %s kept; the m%s goes from %s", words.Count(len(c.Opened), "site"),
		words.Amount(float64(len(c.Closed))), words.Amount(float64(len(c.Kept))), w.Label[1:], w.Figure)
	if s := changes.After.Summary; s != nil {
		w.Model, w.Credit = s.Model, s.Credit
	}
	if c.CostChange != nil {
		w.Findings = append(w.Findings, render.Fact{Label: "Cost", Value: words.Amount(c.Before.Cost) + " to " + words.Amount(c.After.Cost)})
	}
	for _, part := range []struct {
		label  string
		demand float64
	}{{"Demand that moves", d.Moved}, {"Better off", d.BetterOff}, {"Worse off", d.WorseOff}, {"Newly served", d.NewlyServed}, {"No longer served", d.NoLongerServed}} {
		if part.demand > 0 {
			w.Findings = append(w.Findings, render.Fact{Label: part.label, Value: words.Share(part.demand/d.Total) + " (" + words.Amount(part.demand) + ")"})
		}
	}
	return w
}

// Write writes comparison.json and map.html to the folder Options.Output, if
// there is one, and returns their paths.
func (c *Comparison) Write(ctx context.Context) (paths []string, err error) {
	return c.content.Write(ctx, c.destination, c)
}
