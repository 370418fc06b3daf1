package output

import (
	"context"
	"io"
	"math"

	"github.com/geokm/geokm/facility/internal/compare"
	"github.com/geokm/geokm/facility/internal/render"
	"github.com/geokm/geokm/geo/file"
)

// Comparison is two plans, with what their map says.
type Comparison struct {
	*compare.Comparison
	Words Words
}

// Write writes the figures and the map to a folder, if there is one. It returns their paths.
func (c *Comparison) Write(ctx context.Context, d *Destination, figures any) ([]string, error) {
	if d.kind == toStream {
		return []string{}, nil
	}
	return d.deliver(ctx, nil, []file.Output{
		{Path: d.inFolder(comparisonFile), Write: func(w io.Writer) error { return writeJSON(w, figures) }},
		{Path: d.inFolder(mapFile), Write: c.writeMap},
	}, Summaries{})
}

func (c *Comparison) writeMap(w io.Writer) error {
	before, after := c.Before, c.After
	picture := &render.Plan{
		Words: c.Words.rendered(), Planar: after.Trips.Layer.Planar, Unit: c.Unit, Compared: true, Indirect: true,
		Unserved: after.Totals().Unserved, OpenStreetMap: c.Words.Credit != "", Paths: []string{string(before.Name), string(after.Name)},
	}
	picture.Sites = comparedSites(after)
	shownAs := make([]int, len(before.Sites)) // a position in the picture's Sites and then Closed
	for i, site := range comparedSites(before) {
		if now := before.Sites[i].Counterpart; before.Sites[i].InBoth {
			shownAs[i] = now
			picture.Sites[now].Status, picture.Sites[now].DemandBefore = render.Existing, &site.Demand
		} else {
			shownAs[i] = len(picture.Sites) + len(picture.Closed)
			site.DemandBefore = new(site.Demand)
			picture.Closed = append(picture.Closed, site)
		}
	}
	for _, point := range after.Points {
		site, _ := leadingTrip(point)
		picture.Points = append(picture.Points, point.At)
		picture.SiteOf = append(picture.SiteOf, int32(site))
	}
	picture.Describe = func(i int) render.Point {
		point := render.Point{Row: after.Points[i].Row, Demand: after.Points[i].Demand}
		_, point.Distance = leadingTrip(after.Points[i])
		if point.Other, point.OtherDistance = leadingTrip(before.Points[i]); point.Other >= 0 {
			point.Other = shownAs[point.Other]
		}
		return point
	}
	return render.WriteMap(w, picture)
}

// leadingTrip returns a point's first site and its mean distance, or -1 and NaN.
func leadingTrip(point compare.Point) (site int, distance float64) {
	if len(point.Trips) == 0 {
		return -1, math.NaN()
	}
	_, distance = point.Served()
	return point.Trips[0].Site, distance
}

// comparedSites works out the sites' distances from the trips, which are in the comparison's unit.
func comparedSites(plan *compare.Plan) []render.Site {
	sites := make([]render.Site, len(plan.Sites))
	for i, site := range plan.Sites {
		sites[i] = render.Site{At: site.At, ID: site.ID, Name: site.Name(), Demand: site.Demand}
	}
	for _, point := range plan.Points {
		for _, trip := range point.Trips {
			site := &sites[trip.Site]
			site.Points++
			site.MaxDistance = max(site.MaxDistance, trip.Distance)
			if site.Demand > 0 {
				site.MeanDistance += trip.Share * point.Demand * trip.Distance / site.Demand
			}
		}
	}
	return sites
}
