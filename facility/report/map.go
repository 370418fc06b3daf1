package report

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"iter"
	"math/rand/v2"
	"strings"
)

// Past these the page would be slow to open, so it shows less, and says so.
const (
	mostPoints        = 100_000
	mostDetailedSites = 50_000 // with their areas and their rows' properties
)

var (
	//go:embed page/map.html
	pageHTML string
	//go:embed page/map.css
	pageCSS string
	//go:embed page/draw.js
	drawJS string
	//go:embed page/panel.js
	panelJS string
	//go:embed page/map.js
	mapJS string
	//go:embed third_party/leaflet/leaflet.js
	leafletJS string
	//go:embed third_party/leaflet/leaflet.css
	leafletCSS string
	//go:embed third_party/leaflet/LICENSE
	leafletLicence string
)

// page is the plan as the scripts read it.
type page struct {
	Title      string     `json:"title"`
	Unit       string     `json:"unit"`
	View       *view      `json:"view"`
	Colours    []string   `json:"colours"`
	Sites      []pageSite `json:"sites"`
	Points     []int      `json:"points"` // x, y and site of each
	PointCount int        `json:"pointCount"`
	ShowLinks  bool       `json:"showLinks"`
	Opening    float64    `json:"opening"`
	Service    float64    `json:"service"`
	LowerBound *float64   `json:"lowerBound"`
	Gap        *float64   `json:"gap"`
	Unserved   int        `json:"unserved"`
	Bands      []Band     `json:"bands,omitempty"`
	Facts      []Fact     `json:"facts,omitempty"`
	Warnings   []string   `json:"warnings,omitempty"`
	Omitted    bool       `json:"omitted"` // the sites' areas and properties
}

type pageSite struct {
	At         []int       `json:"at"`
	Colour     int         `json:"colour"`
	Name       string      `json:"name,omitempty"`
	Row        int         `json:"row,omitempty"`
	Fixed      bool        `json:"fixed,omitempty"`
	Figures    [6]float64  `json:"figures"` // in the order that map.js names them
	Properties [][2]string `json:"properties,omitempty"`
	Rings      [][]int     `json:"rings,omitempty"`
}

// WriteMap writes the plan as one HTML file that needs no network.
func WriteMap(w io.Writer, plan *Plan) error {
	if len(plan.SiteOf) != len(plan.Points) || plan.Areas != nil && len(plan.Areas) != len(plan.Sites) {
		return fmt.Errorf("report: a plan needs one SiteOf a point, and one area a site or none")
	}
	// Marshal escapes <, > and &, so no text in the data can end its script element.
	data, err := json.Marshal(newPage(plan))
	if err != nil {
		return fmt.Errorf("report: %w", err)
	}
	library, _, _ := strings.Cut(leafletJS, "//# sourceMappingURL")
	_, err = strings.NewReplacer(
		"{{title}}", html.EscapeString(plan.Title),
		"/*{{styles}}*/", leafletCSS+pageCSS,
		"{{plan}}", string(data),
		"/*{{leaflet}}*/", "/*\n"+leafletLicence+"*/\n"+library,
		"/*{{scripts}}*/", drawJS+panelJS+mapJS,
	).WriteString(w, pageHTML)
	return err
}

func newPage(plan *Plan) *page {
	colours, colourOf := plan.colourTable()
	p := &page{
		Title: plan.Title, Unit: plan.Unit, View: newView(plan), Colours: colours,
		Sites: make([]pageSite, len(plan.Sites)), Points: []int{}, PointCount: len(plan.Points), ShowLinks: plan.ShowLinks,
		Opening: plan.Opening, Service: plan.Service, LowerBound: plan.LowerBound, Gap: plan.Gap, Unserved: plan.Unserved,
		Bands: plan.Bands, Facts: plan.Facts, Warnings: plan.Warnings, Omitted: len(plan.Sites) > mostDetailedSites,
	}
	for i, s := range plan.Sites {
		list := properties(s.Properties)
		p.Sites[i] = pageSite{
			At: p.View.onGrid(nil, s.At, s.At[0] < 0), Colour: colourOf[i], Name: nameIn(list), Row: s.Row, Fixed: s.Fixed,
			Figures: [6]float64{float64(s.Points), s.Demand, s.MeanDistance, s.MaxDistance, s.Opening, s.Service},
		}
		if !p.Omitted {
			p.Sites[i].Properties = list
			if plan.Areas != nil {
				p.Sites[i].Rings = p.View.rings(plan.Areas[i])
			}
		}
	}
	add := func(i int) {
		p.Points = append(p.View.onGrid(p.Points, plan.Points[i], plan.Points[i][0] < 0), int(plan.SiteOf[i]))
	}
	// Unserved points are what a planner looks for, so they are sampled apart.
	var unserved []int
	for i, site := range plan.SiteOf {
		if site < 0 {
			unserved = append(unserved, i)
		}
	}
	for i := range sample(len(plan.Points)) {
		if plan.SiteOf[i] >= 0 {
			add(i)
		}
	}
	for k := range sample(len(unserved)) {
		add(unserved[k])
	}
	return p
}

// sample yields at most mostPoints positions below n: one at random from each
// equal stretch, since a fixed stride would draw stripes on gridded data.
func sample(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		random := rand.New(rand.NewPCG(1, 1))
		count := int64(min(n, mostPoints))
		for k := range count {
			from, to := k*int64(n)/count, (k+1)*int64(n)/count
			if !yield(int(from + random.Int64N(to-from))) {
				return
			}
		}
	}
}
