// Package report draws a plan: a map that is one offline HTML file, QGIS styles
// for the plan's layers, and a chart of cost against the number of sites.
package report

import "github.com/paulmach/orb"

// Plan is what a map shows.
type Plan struct {
	Title  string
	Planar bool   // coordinates are plain x, y; otherwise WGS84 longitude and latitude
	Unit   string // of all distances: "km", "m", "mi" or "ft"; "" for planar data

	Sites     []Site             // a site's id is its position plus 1
	Colours   []string           // one a site, from [Colours]; nil computes them on each call
	Areas     []orb.MultiPolygon // one a site, or nil
	Points    []orb.Point
	SiteOf    []int32 // each point's position in Sites; -1 is unserved
	ShowLinks bool    // start with the lines from points to sites switched on

	Opening, Service float64
	LowerBound, Gap  *float64 // nil where nothing is proven
	Unserved         int      // points
	Bands            []Band
	Facts            []Fact
	Warnings         []string
}

// Site is an open site and its figures.
type Site struct {
	At         orb.Point
	Row        int    // in the file it came from; 0 for a free centre
	Properties []byte // that row's own, as a JSON object, or nil
	Fixed      bool
	Points     int

	Demand, Opening, Service, MeanDistance, MaxDistance float64
}

// Band says that Share of the demand, from 0 to 1, is at most Within from its site.
type Band struct{ Within, Share float64 }

// Fact is one more line beside the map.
type Fact struct{ Label, Value string }
