package facility

import (
	"context"
	"encoding/json"
	"io"
	"slices"
	"time"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/areas"
	"github.com/geokm/geokm/facility/report"
	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/file"
	"github.com/geokm/geokm/geo/geojson"
	"github.com/geokm/geokm/geo/geopackage"
	"github.com/geokm/geokm/geo/table"
)

// seconds is what --summary adds. Write counts all that follows the solve.
type seconds struct {
	Read   float64 `json:"read"`
	Search float64 `json:"search"`
	Bound  float64 `json:"bound"`
	Write  float64 `json:"write"`
}

// Write draws the service areas and writes the plan to Options.Output, or as
// GeoJSON to stream if that is "" or "-", and then writes Options.Summary.
// It returns the paths of the files, which appear whole or not at all.
//
// To write an interrupted plan, pass another context than the one that Run had.
func (p *Plan) Write(ctx context.Context, stream io.Writer) (paths []string, err error) {
	q, start := p.question, time.Now()
	var cells []orb.MultiPolygon
	if q.wants("areas") {
		cells, err = areas.Voronoi(ctx, pointsOf(p.network.sites), q.input.points, q.Planar, q.boundary, q.Threads)
		if err != nil {
			return nil, q.explainBoundary(err)
		}
	}
	summary, err := json.Marshal(p.Summary)
	if err != nil {
		return nil, err
	}

	tables := p.tables(cells)
	outputs := []file.Output{{Path: q.Output}}
	switch q.target {
	case toFolder:
		outputs = p.folder(ctx, tables, cells)
	case toGeoPackage:
		outputs[0].Write = func(w io.Writer) error { return geopackage.Write(ctx, w, tables...) }
	case toCSV:
		outputs[0].Write = func(w io.Writer) error { return table.WriteCSV(ctx, w, tables[0]) }
	default:
		outputs[0].Write = func(w io.Writer) error { return geojson.Write(ctx, w, map[string][]byte{"geokm": summary}, tables...) }
	}
	return q.deliver(ctx, stream, outputs, func(w io.Writer) error {
		return writeJSON(w, struct {
			Summary
			Seconds seconds `json:"seconds"`
		}{p.Summary, p.seconds.since(start)})
	})
}

func (s seconds) since(writeStart time.Time) seconds {
	s.Write += time.Since(writeStart).Seconds()
	return s
}

func (p *Plan) folder(ctx context.Context, tables []*geo.Table, cells []orb.MultiPolygon) []file.Output {
	q, picture := p.question, p.picture(cells)
	var outputs []file.Output
	for _, layer := range tables {
		outputs = append(outputs,
			file.Output{Path: q.inFolder(layer.Name + ".geojson"), Write: func(w io.Writer) error { return geojson.Write(ctx, w, nil, layer) }},
			file.Output{Path: q.inFolder(layer.Name + ".qml"), Write: func(w io.Writer) error { return report.WriteStyle(w, layer.Name, picture) }},
		)
	}
	return append(outputs,
		file.Output{Path: q.inFolder(mapFile), Write: func(w io.Writer) error { return report.WriteMap(w, picture) }},
		file.Output{Path: q.inFolder(summaryFile), Write: func(w io.Writer) error { return writeJSON(w, p.Summary) }},
	)
}

// deliver sends a result where -o says, and then the summary with timings where --summary says.
func (q *question) deliver(ctx context.Context, stream io.Writer, outputs []file.Output, summary func(io.Writer) error) ([]string, error) {
	var err error
	switch {
	case q.target == toStream:
		outputs, err = nil, outputs[0].Write(stream)
	case q.summaryInFolder():
		outputs = slices.DeleteFunc(outputs, func(o file.Output) bool { return samePath(o.Path, q.Summary) })
	}
	paths := []string{}
	for _, output := range outputs {
		paths = append(paths, output.Path)
	}
	if q.toDevice { // file.Write would leave it until after the summary, whose timings must include it
		outputs, err = nil, file.Write(ctx, q.inputs, outputs...)
	}
	if q.Summary != "" && q.Summary != "-" {
		outputs, paths = append(outputs, file.Output{Path: q.Summary, Write: summary}), append(paths, q.Summary)
	}
	if err == nil && len(outputs) > 0 {
		err = file.Write(ctx, q.inputs, outputs...)
	}
	if err == nil && q.Summary == "-" {
		err = summary(stream)
	}
	if err != nil {
		return nil, err
	}
	return paths, nil
}

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
