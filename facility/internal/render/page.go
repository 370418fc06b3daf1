package render

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/internal/words"
)

// Past these the page would be slow to open, so it shows less, and says so.
const (
	mostPoints        = 100_000
	mostNamedPoints   = 5000
	mostDetailedSites = 50_000 // with their areas and their rows' properties
	mostAreaVertices  = 500_000
)

// page is the plan as the scripts read it.
type page struct {
	Headline Fact     `json:"headline"`
	Proof    string   `json:"proof"`
	Model    string   `json:"model"`
	Findings []Fact   `json:"findings,omitempty"`
	Facts    []Fact   `json:"facts,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	Bands    []Band   `json:"bands,omitempty"`
	Opening  float64  `json:"opening"`
	Service  float64  `json:"service"`

	Unit      string     `json:"unit"`
	Trip      words.Trip `json:"trip"`
	Reach     float64    `json:"reach"`
	Bounded   bool       `json:"bounded"`
	Indirect  bool       `json:"indirect"`
	Estimates bool       `json:"estimates"`
	Compared  bool       `json:"compared"`
	Muted     bool       `json:"muted"` // the existing sites
	ShowLinks bool       `json:"showLinks"`

	View          *view     `json:"view"` // nil if nothing has a place
	Backdrop      *backdrop `json:"backdrop,omitempty"`
	Roads         [][]int   `json:"roads,omitempty"`
	Routes        [][]int   `json:"routes,omitempty"`
	OpenStreetMap bool      `json:"openStreetMap"`

	Colours    []string   `json:"colours"`
	Sites      []pageSite `json:"sites"`      // the open ones, then the closed
	Omitted    bool       `json:"omitted"`    // the sites' areas and properties
	Simplified bool       `json:"simplified"` // the areas
	pagePoints
}

type pageSite struct {
	At          []int       `json:"at,omitempty"`
	ID          int         `json:"id,omitempty"` // in a comparison
	Kind        string      `json:"kind"`         // "chosen", "new", "fixed", "existing" or "closed"
	Colour      int         `json:"colour"`
	Name        string      `json:"name,omitempty"`
	Row         int         `json:"row,omitempty"`
	Figures     [6]float64  `json:"figures"` // in the order that plan.js names them
	Load        *float64    `json:"load,omitempty"`
	Capacity    *float64    `json:"capacity,omitempty"`
	ClosingCost *float64    `json:"closingCost,omitempty"`
	Before      *float64    `json:"before,omitempty"`
	Properties  [][2]string `json:"properties,omitempty"`
	Rings       [][]int     `json:"rings,omitempty"` // x and y of each vertex, as steps from the one before
}

func newPage(plan *Plan) *page {
	p := &page{
		Headline: plan.Headline, Proof: plan.Proof, Model: plan.Model, Findings: plan.Findings, Facts: plan.Facts,
		Bands: plan.Bands, Opening: plan.Opening, Service: plan.Service,
		Unit: plan.Unit, Trip: words.TripIn(plan.Unit), Reach: plan.Reach, Bounded: plan.Bounded, Indirect: plan.Indirect, Estimates: plan.Estimates,
		Compared: plan.Compared, Muted: plan.mutesExisting(), ShowLinks: plan.ShowLinks,
		View: newView(plan), OpenStreetMap: plan.OpenStreetMap, Omitted: len(plan.Sites) > mostDetailedSites,
	}
	for _, warning := range plan.Warnings {
		p.Warnings = append(p.Warnings, withoutFolders(warning, plan.Paths))
	}
	p.addSites(plan)
	p.pagePoints = newPagePoints(plan, p.View)
	if p.View == nil {
		return p
	}
	if !p.Omitted {
		p.addAreas(plan.Areas)
	}
	if !plan.Planar {
		p.Backdrop = newBackdrop(p.View.window())
	}
	p.Roads, p.Routes = p.View.roads(plan.Roads), p.View.routes(plan.Routes)
	return p
}

func (p *page) addSites(plan *Plan) {
	kinds := map[Status]string{Chosen: "chosen", Fixed: "fixed", Existing: "existing"}
	if plan.changes() {
		kinds[Chosen] = "new"
	}
	var colourOf []int
	p.Colours, colourOf = plan.colourTable()
	p.Sites = []pageSite{}
	for i, s := range slices.Concat(plan.Sites, plan.Closed) {
		site := pageSite{
			ID: s.ID, Kind: "closed", Name: s.name(), Row: s.Row,
			Figures: [6]float64{float64(s.Points), s.Demand, s.MeanDistance, s.MaxDistance, s.Opening, s.Service},
			Load:    shown(s.Load), Capacity: shown(s.Capacity), ClosingCost: shown(s.ClosingCost), Before: shown(s.DemandBefore),
		}
		for k, x := range site.Figures {
			site.Figures[k] = rounded(x)
		}
		if i < len(plan.Sites) {
			site.Kind, site.Colour = kinds[s.Status], colourOf[i]
		}
		if placed(s.At) {
			site.At = p.View.onGrid(nil, s.At, s.At[0] < 0)
		}
		if !p.Omitted {
			site.Properties = properties(s.Properties)
		}
		p.Sites = append(p.Sites, site)
	}
}

// addAreas drops ever longer steps of the outlines until they fit the page.
func (p *page) addAreas(areas []orb.MultiPolygon) {
	const firstStep, lastStep = gridSteps >> 14, gridSteps >> 7 // from unseen until zoomed in sixteenfold, to 8 pixels
	vertices := 0
	for i, area := range areas {
		p.Sites[i].Rings = p.View.rings(area)
		vertices += countVertices(p.Sites[i].Rings)
	}
	for step := firstStep; vertices > mostAreaVertices && step <= lastStep; step *= 2 {
		p.Simplified, vertices = true, 0
		for i := range areas {
			rings := p.Sites[i].Rings
			for k, ring := range rings {
				rings[k] = thinned(ring, step)
			}
			p.Sites[i].Rings = slices.DeleteFunc(rings, func(ring []int) bool { return len(ring) < 6 }) // no inside is left
			vertices += countVertices(p.Sites[i].Rings)
		}
	}
	for i := range areas {
		for _, ring := range p.Sites[i].Rings {
			toSteps(ring)
		}
	}
}

func countVertices(rings [][]int) (n int) {
	for _, ring := range rings {
		n += len(ring) / 2
	}
	return n
}

// thinned drops, in place, each vertex that is within a step of the last one kept.
func thinned(line []int, step int) []int {
	kept := line[:2]
	for k := 2; k < len(line); k += 2 {
		dx, dy := line[k]-kept[len(kept)-2], line[k+1]-kept[len(kept)-1]
		if max(dx, -dx, dy, -dy) > step {
			kept = append(kept, line[k], line[k+1])
		}
	}
	return kept
}

// toSteps replaces each x and y after the first by its difference from the one before, which is shorter to write.
func toSteps(coords []int) []int {
	for k := len(coords) - 1; k >= 2; k-- {
		coords[k] -= coords[k-2]
	}
	return coords
}
