package output

import (
	"context"
	"encoding/json"
	"io"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/areas"
	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/score"
	"github.com/geokm/geokm/facility/report"
	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/file"
	"github.com/geokm/geokm/geo/geojson"
	"github.com/geokm/geokm/geo/geopackage"
	"github.com/geokm/geokm/geo/table"
)

// Plan is a scored plan, with what the map says of it.
type Plan struct {
	*score.Plan
	Proof score.Proof
	Bands []score.Band

	Title, Unit string
	Facts       []report.Fact
	Warnings    []string

	Threads int
}

// Write draws the service areas and writes the plan. It returns the paths of the files.
func (p *Plan) Write(ctx context.Context, d *Destination, stream io.Writer, summaries Summaries) ([]string, error) {
	var cells []orb.MultiPolygon
	if in := p.Inputs; d.HasAreas() {
		var err error
		cells, err = areas.Voronoi(ctx, load.PointsOf(p.Sites), in.Points.Points, in.Planar, in.Boundary.Polygons, p.Threads)
		if err != nil {
			return nil, in.Boundary.Explain(err)
		}
	}
	summary, err := json.Marshal(summaries.Plain)
	if err != nil {
		return nil, err
	}

	tables := p.tables(d, cells)
	outputs := []file.Output{{Path: d.Path}}
	switch d.kind {
	case toFolder:
		outputs = append(p.folder(ctx, d, tables, cells), file.Output{Path: d.inFolder(summaryFile), Write: summaries.writePlain})
	case toGeoPackage:
		outputs[0].Write = func(w io.Writer) error { return geopackage.Write(ctx, w, tables...) }
	case toCSV:
		outputs[0].Write = func(w io.Writer) error { return table.WriteCSV(ctx, w, tables[0]) }
	default:
		outputs[0].Write = func(w io.Writer) error { return geojson.Write(ctx, w, map[string][]byte{"geokm": summary}, tables...) }
	}
	return d.deliver(ctx, stream, outputs, summaries)
}

func (p *Plan) folder(ctx context.Context, d *Destination, tables []*geo.Table, cells []orb.MultiPolygon) []file.Output {
	picture := p.picture(d, cells)
	var outputs []file.Output
	for _, layer := range tables {
		outputs = append(outputs,
			file.Output{Path: d.inFolder(layer.Name + ".geojson"), Write: func(w io.Writer) error { return geojson.Write(ctx, w, nil, layer) }},
			file.Output{Path: d.inFolder(layer.Name + ".qml"), Write: func(w io.Writer) error { return report.WriteStyle(w, layer.Name, picture) }},
		)
	}
	return append(outputs, file.Output{Path: d.inFolder(mapFile), Write: func(w io.Writer) error { return report.WriteMap(w, picture) }})
}
