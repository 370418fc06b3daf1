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

// tables returns the layers that were asked for. Their features are made as they are written.
func (p *Plan) tables(d *Destination, drawn *drawing) []*geo.Table {
	var tables []*geo.Table
	for _, name := range d.Layers {
		var table *geo.Table
		switch name {
		case "sites":
			table = p.siteTable()
		case "assignments":
			table = p.assignmentTable()
		case "areas":
			table = p.areaTable(drawn.areas)
		case "links":
			table = p.linkTable(drawn.routes)
		case "candidates":
			table = p.candidateTable()
		}
		tables = append(tables, p.finish(table, name, d.kind != toCSV))
	}
	return tables
}

// finish names a table, and keeps each name for one field in all layers.
func (p *Plan) finish(table *geo.Table, name string, withRole bool) *geo.Table {
	table.Name, table.Planar, table.Description = name, p.Inputs.Planar, p.Words.Credit
	table.Reserved = slices.Clone(firmFields)
	if p.hasExisting() {
		table.Reserved = append(table.Reserved, "existing")
	}
	for _, ours := range yieldingFields {
		if renamed, ok := p.Renamed[ours]; ok {
			ours = renamed
		}
		table.Reserved = append(table.Reserved, ours)
	}
	if withRole {
		addRole(table, strings.TrimSuffix(name, "s"))
	}
	return table
}

func (p *Plan) hasExisting() bool { return p.Inputs.Existing != nil || p.Inputs.Closing }

// withName adds the name of the site at a position, if sites have names.
func (p *Plan) withName(fields []field, siteOf func(i int) int32) []field {
	if !p.Inputs.Named() {
		return fields
	}
	names := make([]string, len(p.Sites))
	for i := range p.Sites {
		names[i] = p.Sites[i].Name()
	}
	return append(fields, text("site_name", func(i int) string {
		if site := siteOf(i); site != travel.Unserved {
			return names[site]
		}
		return ""
	}))
}

func (p *Plan) siteTable() *geo.Table {
	fields := []field{
		integer("site_id", func(i int) int { return i + 1 }),
		ordinal("row", func(i int) int { return p.Sites[i].Row() }),
		number("opening_cost", func(i int) float64 { return p.Sites[i].Opening }),
		number("service_cost", func(i int) float64 { return p.Served[i].Service }),
		integer("points", func(i int) int { return p.Served[i].Points }),
		number("demand_served", func(i int) float64 { return p.Served[i].Demand }),
		number("mean_distance", func(i int) float64 { return p.Served[i].MeanDistance() }),
		number("max_distance", func(i int) float64 { return p.Served[i].Farthest }),
		boolean("fixed", func(i int) bool { return p.Sites[i].Fixed }),
	}
	if p.hasExisting() {
		fields = append(fields, boolean("existing", func(i int) bool { return p.Sites[i].Existing }))
	}
	fields = p.withName(fields, func(i int) int32 { return int32(i) })
	if p.ClosingCost != nil {
		fields = append(fields, number("closing_cost", func(i int) float64 { return p.ClosingCost[i] }))
	}
	if p.Capacity != nil {
		fields = append(fields, number("load_served", func(i int) float64 { return p.Served[i].Load }), number("utilisation", p.Utilisation))
	}
	table := newTable("Point", len(p.Sites), fields, p.Renamed, func(i int, f *geo.Feature) { placeSite(p.Sites[i], f) })
	for _, from := range []*load.Rows{p.Inputs.Candidates, p.Inputs.Existing} {
		if from != nil {
			table.Sources = append(table.Sources, from.Layer)
		}
	}
	return table
}

// Utilisation is a site's load as a share of its capacity, or NaN if it has no limit or no room.
func (p *Plan) Utilisation(site int) float64 {
	if p.Capacity == nil || math.IsInf(p.Capacity[site], 1) || p.Capacity[site] == 0 {
		return math.NaN()
	}
	return p.Served[site].Load / p.Capacity[site]
}

func placeSite(site load.Site, f *geo.Feature) {
	if f.Point = site.At; site.From != nil {
		f.Source, f.Index = site.From.Layer, site.From.Index(site.Index)
	}
}

func (p *Plan) candidateTable() *geo.Table {
	site := func(i int) *load.Site { return new(p.Inputs.Site(int(p.Swaps[i].Candidate))) }
	fields := []field{
		integer("row", func(i int) int { return site(i).Row() }),
		number("opening_cost", func(i int) float64 { return site(i).Opening }),
	}
	if p.Inputs.Named() {
		fields = append(fields, text("site_name", func(i int) string { return site(i).Name() }))
	}
	fields = append(fields,
		ordinal("replaces", func(i int) int { return int(p.Swaps[i].Replaces) + 1 }),
		number("swap_cost", func(i int) float64 { return p.Swaps[i].Cost }),
	)
	table := newTable("Point", len(p.Swaps), fields, p.Renamed, func(i int, f *geo.Feature) { placeSite(*site(i), f) })
	table.Sources = []*geo.Layer{p.Inputs.Candidates.Layer}
	return table
}

// tripFields are those that assignments and links share.
func (p *Plan) tripFields(trip func(i int) int) []field {
	fields := p.withName([]field{
		integer("row", func(i int) int { return p.Inputs.Points.Row(p.PointOf(trip(i))) }),
		ordinal("site_id", func(i int) int { return int(p.Site[trip(i)]) + 1 }),
		number("distance", func(i int) float64 { return p.ifServed(trip(i), p.Distance) }),
	}, func(i int) int32 { return p.Site[trip(i)] })
	if p.Split {
		fields = append(fields, number("share", func(i int) float64 { return p.ShareOf(trip(i)) }))
	}
	return fields
}

func (p *Plan) ifServed(trip int, distances []float64) float64 {
	if p.Site[trip] == travel.Unserved {
		return math.NaN()
	}
	return distances[trip]
}

// SecondID is the site_id of the next nearest site for a served trip, or 0.
func (p *Plan) SecondID(trip int) int {
	if p.Site[trip] == travel.Unserved {
		return 0
	}
	return int(p.Other.Site[trip]) + 1
}

func (p *Plan) assignmentTable() *geo.Table {
	input := p.Inputs.Points
	fields := append(p.tripFields(func(i int) int { return i }),
		ordinal("second_site_id", p.SecondID),
		number("second_distance", func(trip int) float64 { return p.ifServed(trip, p.Other.Distance) }),
	)
	table := newTable("Point", len(p.Site), fields, p.Renamed, func(trip int, f *geo.Feature) {
		point := p.PointOf(trip)
		f.Point, f.Source, f.Index = input.Points[point], input.Layer, input.Index(point)
	})
	table.Sources = []*geo.Layer{input.Layer}
	return table
}

// areaTable leaves out the sites that have no area.
func (p *Plan) areaTable(cells []orb.MultiPolygon) *geo.Table {
	var sites []int32
	geometry := "Polygon"
	for i, cell := range cells {
		if len(cell) > 0 {
			sites = append(sites, int32(i))
		}
		if len(cell) > 1 {
			geometry = "MultiPolygon"
		}
	}
	fields := p.withName([]field{integer("site_id", func(i int) int { return int(sites[i]) + 1 })}, func(i int) int32 { return sites[i] })
	return newTable(geometry, len(sites), fields, p.Renamed, func(i int, f *geo.Feature) {
		cell := cells[sites[i]]
		if f.Geometry = cell; len(cell) == 1 {
			f.Geometry = cell[0]
		}
	})
}
