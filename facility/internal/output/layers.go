package output

import (
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/geo"
)

var (
	siteColumns = []geo.Column{
		{Name: "site_id", Type: geo.Integer}, {Name: "row", Type: geo.Integer},
		{Name: "opening_cost", Type: geo.Real}, {Name: "service_cost", Type: geo.Real},
		{Name: "points", Type: geo.Integer}, {Name: "demand_served", Type: geo.Real},
		{Name: "mean_distance", Type: geo.Real}, {Name: "max_distance", Type: geo.Real},
		{Name: "fixed", Type: geo.Boolean},
	}
	existingColumn = geo.Column{Name: "existing", Type: geo.Boolean}
	pointColumns   = []geo.Column{{Name: "row", Type: geo.Integer}, {Name: "site_id", Type: geo.Integer}, {Name: "distance", Type: geo.Real}}
	areaColumns    = []geo.Column{{Name: "site_id", Type: geo.Integer}}
)

// tables returns the layers that were asked for. Their features are made as they are written.
func (p *Plan) tables(d *Destination, cells []orb.MultiPolygon) []*geo.Table {
	// An input field gives way to a name of ours in any layer, so that it has one name in all of them.
	reserved := []string{"role"}
	for _, column := range slices.Concat(p.siteColumns(), pointColumns) {
		reserved = append(reserved, column.Name)
	}
	var tables []*geo.Table
	for _, name := range d.Layers {
		var table *geo.Table
		switch name {
		case "sites":
			table = p.siteTable()
		case "assignments":
			table = p.assignmentTable()
		case "areas":
			table = areaTable(cells)
		case "links":
			table = p.linkTable()
		}
		table.Name, table.Planar, table.Reserved = name, p.Inputs.Planar, reserved
		if d.kind != toCSV {
			addRole(table, strings.TrimSuffix(name, "s"))
		}
		tables = append(tables, table)
	}
	return tables
}

func addRole(table *geo.Table, role string) {
	table.Columns = append([]geo.Column{{Name: "role", Type: geo.Text}}, table.Columns...)
	fill := table.Feature
	table.Feature = func(i int, f *geo.Feature) {
		all := f.Values
		all[0], f.Values = geo.TextValue(role), all[1:]
		fill(i, f)
		f.Values = all
	}
}

func (p *Plan) siteColumns() []geo.Column {
	if p.Inputs.Existing == nil {
		return siteColumns
	}
	return append(slices.Clip(siteColumns), existingColumn)
}

func (p *Plan) siteTable() *geo.Table {
	table := &geo.Table{Geometry: "Point", Columns: p.siteColumns(), Len: len(p.Sites)}
	for _, from := range []*load.Rows{p.Inputs.Candidates, p.Inputs.Existing} {
		if from != nil {
			table.Sources = append(table.Sources, from.Layer)
		}
	}
	table.Feature = func(i int, f *geo.Feature) {
		s, l := &p.Sites[i], &p.Served[i]
		f.Point = s.At
		var row geo.Value
		if s.From != nil {
			row, f.Source, f.Index = geo.IntegerValue(s.Row()), s.From.Layer, s.From.Index(s.Index)
		}
		copy(f.Values, []geo.Value{
			geo.IntegerValue(i + 1), row, geo.RealValue(s.Opening), geo.RealValue(l.Service),
			geo.IntegerValue(l.Points), geo.RealValue(l.Demand), geo.RealValue(l.MeanDistance()), geo.RealValue(l.Farthest),
			geo.BooleanValue(s.Fixed), geo.BooleanValue(s.Existing),
		})
	}
	return table
}

func (p *Plan) assignmentTable() *geo.Table {
	input := p.Inputs.Points
	return &geo.Table{
		Geometry: "Point", Columns: pointColumns, Sources: []*geo.Layer{input.Layer}, Len: len(input.Points),
		Feature: func(i int, f *geo.Feature) {
			f.Point, f.Source, f.Index = input.Points[i], input.Layer, input.Index(i)
			p.fillPointValues(i, f.Values)
		},
	}
}

func (p *Plan) fillPointValues(i int, values []geo.Value) {
	input := p.Inputs.Points
	values[0] = geo.IntegerValue(input.Row(i))
	if s := p.Site[i]; s != travel.Unserved {
		values[1], values[2] = geo.IntegerValue(int(s)+1), geo.RealValue(p.Distance[i])
	}
}

// areaTable leaves out the sites that a boundary has left with no area.
func areaTable(cells []orb.MultiPolygon) *geo.Table {
	table := &geo.Table{Geometry: "Polygon", Columns: areaColumns}
	var sites []int
	for i, cell := range cells {
		if len(cell) > 0 {
			sites = append(sites, i)
		}
		if len(cell) > 1 {
			table.Geometry = "MultiPolygon"
		}
	}
	table.Len = len(sites)
	table.Feature = func(i int, f *geo.Feature) {
		cell := cells[sites[i]]
		f.Values[0], f.Geometry = geo.IntegerValue(sites[i]+1), cell
		if len(cell) == 1 {
			f.Geometry = cell[0]
		}
	}
	return table
}

func (p *Plan) linkTable() *geo.Table {
	table := &geo.Table{Geometry: "LineString", Columns: pointColumns, Len: p.All.Points}
	crosses := func(point int) bool {
		return !p.Inputs.Planar && math.Abs(p.Inputs.Points.Points[point][0]-p.Sites[p.Site[point]].At[0]) > 180
	}
	served := make([]int32, 0, table.Len)
	for i, s := range p.Site {
		if s == travel.Unserved {
			continue
		}
		if served = append(served, int32(i)); crosses(i) {
			table.Geometry = "MultiLineString"
		}
	}
	// One line serves every feature, since a writer is done with each before it loads the next.
	line := make(orb.LineString, 2)
	var whole orb.Geometry = line
	table.Feature = func(i int, f *geo.Feature) {
		point := int(served[i])
		p.fillPointValues(point, f.Values)
		line[0], line[1], f.Geometry = p.Inputs.Points.Points[point], p.Sites[p.Site[point]].At, whole
		if crosses(point) {
			f.Geometry = cutAtAntimeridian(line[0], line[1])
		}
	}
	return table
}

// cutAtAntimeridian joins two places whose short way round passes longitude 180.
func cutAtAntimeridian(a, b orb.Point) orb.Geometry {
	edge := math.Copysign(180, a[0])
	switch {
	case a[0] == edge:
		return orb.LineString{{-edge, a[1]}, b}
	case b[0] == -edge:
		return orb.LineString{a, {edge, b[1]}}
	}
	share := (edge - a[0]) / (b[0] + 2*edge - a[0])
	lat := a[1] + share*(b[1]-a[1])
	return orb.MultiLineString{{a, {edge, lat}}, {{-edge, lat}, b}}
}
