package report

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/geokm/geokm/facility/internal/render"
	"github.com/geokm/geokm/internal/words"
)

// SweepRow is the best plan found for one number of sites.
type SweepRow struct {
	K                int
	Opening, Service float64
	LowerBound       *float64 // nil where nothing is proven
	UnservedDemand   float64  // out of reach, and so not in Service
}

// WriteMap writes the plan as one HTML file that needs no network.
func WriteMap(w io.Writer, plan *Plan) error { return render.WriteMap(w, plan.rendered()) }

// WriteStyle writes a QGIS style (.qml) for the layer "sites", "assignments",
// "areas" or "links". A site has one colour in all four.
func WriteStyle(w io.Writer, layer string, plan *Plan) error {
	return render.WriteStyle(w, layer, plan.rendered())
}

// Colours gives each site a colour, as #rrggbb, that differs from its neighbours'.
func Colours(sites []Site, planar bool) []string { return render.Colours(renderedSites(sites), planar) }

// WriteSweep draws cost against the number of sites as SVG. With opening costs it marks
// the cheapest count among those that leave the least demand unserved. Rows rise by K.
func WriteSweep(w io.Writer, title string, rows []SweepRow) error {
	sweep := &render.Sweep{Title: title, Lead: render.Cost, CostOnly: true}
	for _, r := range rows {
		sweep.Rows = append(sweep.Rows, render.SweepRow{K: r.K, Opening: r.Opening, Service: r.Service, Bound: r.LowerBound, UnservedDemand: r.UnservedDemand})
	}
	return render.WriteSweep(w, sweep)
}

func (p *Plan) rendered() *render.Plan {
	plan := &render.Plan{
		Words: render.Words{
			Title: p.Title, Proof: p.proof(), Warnings: p.Warnings,
			Headline: render.Fact{Label: "Total cost", Value: words.Rounded(p.Opening+p.Service, 6)},
		},
		Planar: p.Planar, Unit: p.Unit, Sites: renderedSites(p.Sites), Colours: p.Colours, Areas: p.Areas,
		Points: p.Points, SiteOf: p.SiteOf, Unserved: p.Unserved, ShowLinks: p.ShowLinks, Opening: p.Opening, Service: p.Service,
	}
	for _, band := range p.Bands {
		plan.Bands = append(plan.Bands, render.Band(band))
	}
	for _, fact := range p.Facts {
		plan.Facts = append(plan.Facts, render.Fact(fact))
	}
	return plan
}

func renderedSites(sites []Site) []render.Site {
	list := make([]render.Site, len(sites))
	for i, s := range sites {
		list[i] = render.Site{
			At: s.At, Row: s.Row, Properties: s.Properties, Points: s.Points,
			Demand: s.Demand, Opening: s.Opening, Service: s.Service, MeanDistance: s.MeanDistance, MaxDistance: s.MaxDistance,
		}
		if s.Fixed {
			list[i].Status = render.Fixed
		}
	}
	return list
}

// proof rounds the gap up, so that the claim stays true.
func (p *Plan) proof() string {
	if p.Gap == nil {
		return "No lower bound was computed for this plan."
	}
	claim := "Proven the best possible"
	if percent := 100 * *p.Gap; percent > 0 {
		step := math.Pow(10, max(-4, math.Floor(math.Log10(percent))-1))
		within := max(1, math.Ceil(percent/step-1e-9)) * step
		claim = "Proven within " + strconv.FormatFloat(within, 'g', 6, 64) + "% of the best possible"
	}
	if p.LowerBound == nil {
		return claim + "."
	}
	return fmt.Sprintf("%s (lower bound %s).", claim, words.Rounded(*p.LowerBound, 6))
}
