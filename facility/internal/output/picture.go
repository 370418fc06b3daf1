package output

import (
	"math"
	"regexp"
	"slices"
	"sort"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/render"
	"github.com/geokm/geokm/geo"
)

// picture is the plan as the map and the styles take it.
func (p *Plan) picture(d *Destination, drawn *drawing) *render.Plan {
	in := p.Inputs
	picture := &render.Plan{
		Words: p.Words.rendered(), Planar: in.Planar, Unit: p.Unit, Areas: drawn.areas, Bounded: in.Boundary.Polygons != nil,
		Points: in.Points.Points, SiteOf: p.leadingSites(), Unserved: p.Unserved, Describe: p.describe, NameOf: pointNames(in.Points),
		Opening: p.Opening, Service: p.All.Service, Reach: p.Reach, Indirect: !p.Straight, Estimates: in.Limited,
		ShowLinks: d.Wants("links"), OpenStreetMap: p.Words.Credit != "", Renamed: p.Renamed,
		Paths: append(slices.Clone(d.inputs), d.Path),
	}
	fields := ownFields{}
	for i, site := range p.Sites {
		picture.Sites = append(picture.Sites, p.withFigures(fields.site(site), i))
	}
	for _, site := range p.Closed() {
		picture.Closed = append(picture.Closed, fields.site(site))
	}
	for _, band := range p.Bands {
		picture.Bands = append(picture.Bands, render.Band(band))
	}
	picture.Colours = render.Colours(picture.Sites, in.Planar)
	p.addRoads(picture, drawn)
	return picture
}

func (p *Plan) withFigures(site render.Site, i int) render.Site {
	served := &p.Served[i]
	site.Points, site.Demand = served.Points, served.Demand
	site.Opening, site.Service = p.Sites[i].Opening, served.Service
	site.MeanDistance, site.MaxDistance = served.MeanDistance(), served.Farthest
	site.ClosingCost = &p.ClosingCost[i]
	if p.Capacity != nil {
		site.Load, site.Capacity = &served.Load, &p.Capacity[i]
	}
	switch {
	case p.Sites[i].Existing || p.Inputs.Closing:
		site.Status = render.Existing
	case p.Sites[i].Fixed:
		site.Status = render.Fixed
	}
	return site
}

// leadingSites returns the site of each point's largest part.
func (p *Plan) leadingSites() []int32 {
	if p.Point == nil {
		return p.Site
	}
	var sites []int32
	for trip, site := range p.Site {
		if p.Leads(trip) {
			sites = append(sites, site)
		}
	}
	return sites
}

func (p *Plan) describe(i int) render.Point {
	first := sort.Search(len(p.Site), func(trip int) bool { return p.PointOf(trip) >= i })
	point := render.Point{
		Row: p.Inputs.Points.Row(i), Demand: p.Inputs.Points.DemandOf(i), Distance: math.NaN(),
		Other: int(p.Other.Site[first]), OtherDistance: p.Other.Distance[first],
	}
	if p.Site[first] >= 0 {
		point.Distance = p.Distance[first]
	}
	for trip := first; trip < len(p.Site) && p.PointOf(trip) == i && p.ShareOf(first) < 1; trip++ {
		point.Parts = append(point.Parts, render.Part{Site: int(p.Site[trip]), Share: p.ShareOf(trip)})
	}
	return point
}

var nameField = regexp.MustCompile(`(?i)name|^(title|label|nom|nombre|nome|naam)$`)

// pointNames names points as sites are named, or else by a text field that looks like a name.
func pointNames(points *load.Rows) func(i int) string {
	field := slices.IndexFunc(points.Layer.Fields(), func(c geo.Column) bool {
		return c.Type == geo.Text && nameField.MatchString(c.Name) && !slices.Contains(yieldingFields, c.Name)
	})
	return func(i int) string {
		name := (&load.Site{From: points, Index: i}).Name()
		if name == "" && field >= 0 {
			return load.TextOf(points.Layer, points.Index(i), field)
		}
		return name
	}
}

func (p *Plan) addRoads(picture *render.Plan, drawn *drawing) {
	if p.Roads == nil {
		return
	}
	places := slices.DeleteFunc(slices.Concat(picture.Points, load.PointsOf(p.Sites)), func(at orb.Point) bool { return !load.Placed(at) })
	box := orb.MultiPoint(places).Bound()
	const margin = 0.5 // of the longer side: the window is seldom the shape of the data
	box = box.Pad(margin * max(box.Right()-box.Left(), box.Top()-box.Bottom()))
	for _, road := range p.Roads.Network.MainRoads(box, render.MostRoadVertices) {
		picture.Roads = append(picture.Roads, render.Road{Line: road.Line, Rank: int(road.Rank)})
	}
	if drawn.routes != nil && len(p.Site) <= render.MostRoutedPoints {
		position := map[int32]int{}
		for i, site := range p.Sites {
			position[site.Number] = i
		}
		for number, line := range drawn.routes.Branches() {
			picture.Routes = append(picture.Routes, render.Route{Site: position[number], Line: slices.Clone(line)})
		}
	}
}
