package facility

import (
	"context"
	"io"
	"iter"
	"slices"
	"time"

	"github.com/geokm/geokm/facility/internal/output"
)

// Plan is the answer of Run: the sites, who goes where, and what it costs.
type Plan struct {
	Summary Summary

	content     *output.Plan
	destination *output.Destination
	warnings    []error
	seconds     seconds
}

// Site is an open site. docs/output.md describes its figures.
type Site struct {
	ID   int        // from 1
	Row  int        // in the file it came from; 0 for a free centre
	At   [2]float64 // longitude and latitude, or x and y; NaN without coordinates
	Name string

	Fixed, Existing bool
	Points          int

	OpeningCost, ServiceCost  float64
	ClosingCost               float64 // NaN if its demand could not be served without it
	DemandServed, LoadServed  float64
	MeanDistance, MaxDistance float64
}

// Assignment sends a point, or with Options.Split a share of it, to a site.
type Assignment struct {
	Row      int // in the input
	At       [2]float64
	SiteID   int // 0 if the point is unserved
	Distance float64
	Share    float64
}

// Sites returns the open sites, in the order of their ids.
func (p *Plan) Sites() []Site {
	sites := make([]Site, len(p.content.Sites))
	for i, s := range p.content.Sites {
		served := &p.content.Served[i]
		sites[i] = Site{
			ID: i + 1, Row: s.Row(), At: s.At, Name: s.Name(), Fixed: s.Fixed, Existing: s.Existing,
			Points: served.Points, OpeningCost: s.Opening, ServiceCost: served.Service, DemandServed: served.Demand,
			MeanDistance: served.MeanDistance(), MaxDistance: served.Farthest, ClosingCost: p.content.ClosingCost[i], LoadServed: served.Load,
		}
	}
	return sites
}

// Assignments yields the assignments in the input's order.
func (p *Plan) Assignments() iter.Seq[Assignment] {
	return func(yield func(Assignment) bool) {
		c := p.content
		for trip, site := range c.Site {
			point := c.PointOf(trip)
			a := Assignment{
				Row: c.Inputs.Points.Row(point), At: c.Inputs.Points.Points[point],
				SiteID: int(site) + 1, Distance: c.Distance[trip], Share: c.ShareOf(trip),
			}
			if !yield(a) {
				return
			}
		}
	}
}

// Warnings returns Summary.Warnings as values for SubjectOf.
func (p *Plan) Warnings() []error { return slices.Clone(p.warnings) }

// Write draws the service areas and writes the plan to Options.Output, or as
// GeoJSON to stream if that is "" or "-", and then writes Options.Summary.
// It returns the paths of the files, which appear whole or not at all.
//
// To write an interrupted plan, pass another context than the one that Run had.
func (p *Plan) Write(ctx context.Context, stream io.Writer) (paths []string, err error) {
	start := time.Now()
	return p.content.Write(ctx, p.destination, stream, output.Summaries{Plain: p.Summary, Timed: func() any {
		return struct {
			Summary
			Seconds seconds `json:"seconds"`
		}{p.Summary, p.seconds.since(start)}
	}})
}

func (s seconds) since(writeStart time.Time) seconds {
	s.Write += time.Since(writeStart).Seconds()
	return s
}
