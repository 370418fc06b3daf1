// Package render draws a plan: a map that is one offline HTML file, QGIS styles
// for the plan's layers, and a chart of a sweep over the number of sites.
package render

import (
	"math"

	"github.com/paulmach/orb"
)

// Plan is what a map shows. A point or a site with no place is at NaN, NaN.
type Plan struct {
	Words
	Planar bool   // coordinates are plain x, y; otherwise WGS84 longitude and latitude
	Unit   string // of all distances: a length, a time, or "" for planar data

	Sites   []Site             // the open ones
	Closed  []Site             // those that the plan closes
	Colours []string           // one a site, from [Colours]; nil computes them on each call
	Areas   []orb.MultiPolygon // one a site, or nil

	Points   []orb.Point
	SiteOf   []int32            // each point's position in Sites; -1 is unserved
	Describe func(i int) Point  // called for the points that are shown; may be nil
	NameOf   func(i int) string // of a point, likewise
	Unserved int                // points
	Bands    []Band

	Opening, Service float64
	Reach            float64 // the limit on distance, or 0
	Bounded          bool    // the areas fill the user's boundary
	Indirect         bool    // distances are not straight lines, so a reach is no circle
	Estimates        bool    // the closing costs are estimates
	Compared         bool    // the plan is the second of two, and its Before figures are set
	ShowLinks        bool    // start with the lines from points to sites switched on

	Roads         []Road
	Routes        []Route // drawn in place of straight links
	OpenStreetMap bool    // the roads or the distances are from it, and it must be credited

	Paths []string // that the warnings may name; the map leaves out their folders

	Renamed map[string]string // those of our fields that the layers have under another name
}

// Words are what is said of a plan, alike in the terminal and on the map.
type Words struct {
	Title    string
	Headline Fact   // the figure that was asked for
	Proof    string // a sentence on how far that is from the best possible
	Model    string // what is minimised, and how distances are measured
	Findings []Fact // shown with the headline, such as what new sites save
	Facts    []Fact // shown last
	Warnings []string
}

// Fact is a line beside the map.
type Fact struct{ Label, Value string }

// Band says that Share of the demand, from 0 to 1, is at most Within from its site.
type Band struct{ Within, Share float64 }

// Status says why a site is open.
type Status int

// Beside existing sites, a chosen one is shown as new. In a comparison, a kept site is Existing.
const (
	Chosen Status = iota
	Fixed
	Existing
)

// Site is a site and its figures.
type Site struct {
	At         orb.Point
	ID         int    // 0 is its position plus 1
	Name       string // "" takes it from Properties
	Status     Status
	Row        int    // in the file it came from; 0 for a free centre
	Properties []byte // that row's own, as a JSON object, or nil
	Points     int

	Demand, Opening, Service, MeanDistance, MaxDistance float64

	Load, Capacity, ClosingCost, DemandBefore *float64 // nil where there is none
}

// Point is what a click on a point shows. A distance is NaN where there is none.
type Point struct {
	Row      int
	Demand   float64
	Distance float64

	// Other is the next nearest site or, in a comparison, the point's site before:
	// a position in Sites and then Closed, or -1.
	Other         int
	OtherDistance float64

	Parts []Part // only if the point is shared among sites
}

// Part is a share of a point, from 0 to 1, and its site as in SiteOf.
type Part struct {
	Site  int
	Share float64
}

// Road is a stretch of road. Its Rank runs from 0, a motorway, to 5, a path.
type Road struct {
	Line orb.LineString
	Rank int
}

// Route is a stretch of road that leads to a site, given by its position.
type Route struct {
	Site int
	Line orb.LineString
}

func placed(at orb.Point) bool { return !math.IsNaN(at[0]) }

func (s *Site) name() string {
	if s.Name != "" {
		return shortened(s.Name, longestText)
	}
	return nameIn(properties(s.Properties))
}

// changes reports whether the plan opens or closes sites beside ones that it keeps.
func (p *Plan) changes() bool {
	existing := p.count(Existing)
	return p.Compared || len(p.Closed) > 0 || existing > 0 && p.count(Chosen) > 0
}

func (p *Plan) count(status Status) (n int) {
	for i := range p.Sites {
		if p.Sites[i].Status == status {
			n++
		}
	}
	return n
}

// mutesExisting reports whether existing sites are drawn in grey, because in
// colour so many would drown the plan's changes.
func (p *Plan) mutesExisting() bool {
	const mostColoured = 12
	return p.changes() && p.count(Existing) > mostColoured
}
