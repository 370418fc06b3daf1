package output

import (
	"context"
	"encoding/json"
	"io"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/areas"
	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/render"
	"github.com/geokm/geokm/facility/internal/score"
	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/facility/internal/travel/road"
	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/file"
	"github.com/geokm/geokm/geo/geojson"
	"github.com/geokm/geokm/geo/table"
)

// Plan is a scored plan, with all that its layers and its map show.
type Plan struct {
	*score.Plan
	Proof score.Proof
	Bands []score.Band
	Words Words
	Unit  string

	ClosingCost []float64    // one a site; NaN where it cannot close
	Capacity    []float64    // one a site; nil without limits on load
	Swaps       []score.Swap // only for the layer of candidates
	Split       bool
	Renamed     map[string]string // see Renamed

	Straight bool          // distances are straight lines
	Roads    *travel.Roads // nil unless they are along roads
	Threads  int
}

// drawing is the geometry that is worked out only for writing.
type drawing struct {
	areas  []orb.MultiPolygon // one a site, or nil
	routes *road.Routes       // one a trip; nil unless links go along roads
}

// Write draws the service areas and writes the plan. It returns the paths of the files.
func (p *Plan) Write(ctx context.Context, d *Destination, stream io.Writer, summaries Summaries) ([]string, error) {
	drawn, err := p.draw(ctx, d)
	if err != nil {
		return nil, err
	}
	summary, err := json.Marshal(summaries.Plain)
	if err != nil {
		return nil, err
	}

	tables := p.tables(d, drawn)
	outputs := []file.Output{{Path: d.Path}}
	switch d.kind {
	case toFolder:
		outputs = append(p.folder(ctx, d, tables, drawn), file.Output{Path: d.inFolder(summaryFile), Write: summaries.writePlain})
	case toGeoPackage:
		outputs[0] = file.GeoPackage(ctx, d.Path, LayerNames, tables...)
	case toCSV:
		outputs[0].Write = func(w io.Writer) error { return table.WriteCSV(ctx, w, tables[0]) }
	default:
		outputs[0].Write = func(w io.Writer) error { return geojson.Write(ctx, w, map[string][]byte{"geokm": summary}, tables...) }
	}
	return d.deliver(ctx, stream, outputs, summaries)
}

func (p *Plan) draw(ctx context.Context, d *Destination) (drawn *drawing, err error) {
	drawn = new(drawing)
	if d.Wants("areas") && p.Inputs.AllPlaced() {
		if drawn.areas, err = p.areas(ctx); err != nil {
			return nil, p.Inputs.Boundary.Explain(err)
		}
	}
	onMap := d.kind == toFolder && len(p.Site) <= render.MostRoutedPoints
	if p.Roads != nil && (d.Wants("links") || onMap) {
		drawn.routes, err = p.Roads.Routes(ctx, p.Sites, &p.Allocation)
	}
	return drawn, err
}

// areas are the sites' Voronoi cells where each point goes to the nearest in a
// straight line, and otherwise follow the allocation.
func (p *Plan) areas(ctx context.Context) ([]orb.MultiPolygon, error) {
	in, sites := p.Inputs, load.PointsOf(p.Sites)
	points := in.Points.Points
	if p.Straight && !in.Limited {
		return areas.Voronoi(ctx, sites, points, in.Planar, in.Boundary.Polygons, p.Threads)
	}
	if p.Point != nil {
		points = make([]orb.Point, len(p.Point))
		for trip, point := range p.Point {
			points[trip] = in.Points.Points[point]
		}
	}
	return areas.OfAllocation(ctx, areas.Allocation{Sites: sites, Points: points, SiteOf: p.Site}, in.Planar, in.Boundary.Polygons, p.Threads)
}

func (p *Plan) folder(ctx context.Context, d *Destination, tables []*geo.Table, drawn *drawing) []file.Output {
	picture := p.picture(d, drawn)
	var outputs []file.Output
	for _, layer := range tables {
		outputs = append(outputs,
			layerFile(ctx, d.inFolder(layer.Name+".geojson"), layer),
			file.Output{Path: d.inFolder(layer.Name + ".qml"), Write: func(w io.Writer) error { return render.WriteStyle(w, layer.Name, picture) }},
		)
	}
	return append(outputs, file.Output{Path: d.inFolder(mapFile), Write: func(w io.Writer) error { return render.WriteMap(w, picture) }})
}

// layerFile is one layer as GeoJSON, with its credit if it has one.
func layerFile(ctx context.Context, path string, layer *geo.Table) file.Output {
	members := map[string][]byte{}
	if layer.Description != "" {
		members["attribution"], _ = json.Marshal(layer.Description) // a string cannot fail
	}
	return file.Output{Path: path, Write: func(w io.Writer) error { return geojson.Write(ctx, w, members, layer) }}
}
