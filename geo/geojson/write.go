package geojson

import (
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/jsonvalue"
)

// Write writes the tables as one FeatureCollection, a feature a line. Members
// are further members of the collection, each valid JSON; they come before the
// features, sorted by name. If feature ids would repeat, all are written as the
// property feature_id instead. Nothing is allocated for a feature.
func Write(ctx context.Context, w io.Writer, members map[string][]byte, tables ...*geo.Table) error {
	const flushAt = 128 << 10
	out := append(make([]byte, 0, 2*flushAt), `{"type":"FeatureCollection",`...)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		out = append(jsonvalue.AppendText(out, name), ':')
		out = append(append(out, members[name]...), ',')
	}
	out = append(out, `"features":[`...)
	separator := "\n"
	idName := idProperty(tables)
	for _, table := range tables {
		e := newEncoder(table, idName)
		for i := range table.Len {
			table.Load(i, &e.feature)
			if out = e.appendFeature(append(out, separator...)); e.err != nil {
				return fmt.Errorf("feature %d of %s: %w", i+1, table.Name, e.err)
			}
			if separator = ",\n"; len(out) < flushAt {
				continue
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			if _, err := w.Write(out); err != nil {
				return err
			}
			out = out[:0]
		}
	}
	_, err := w.Write(append(out, "\n]}\n"...))
	return err
}

// An encoder writes the features of one table.
type encoder struct {
	points  bool
	keys    [][]byte // for each column, "name":
	idKey   []byte   // the same for the property that holds ids, or nil
	place   map[*geo.Layer][]int
	feature geo.Feature
	err     error
}

func newEncoder(table *geo.Table, idName string) *encoder {
	columns, place := table.Schema()
	e := &encoder{points: table.Geometry == "Point", place: place}
	for _, column := range columns {
		e.keys = append(e.keys, append(jsonvalue.AppendText(nil, column.Name), ':'))
	}
	if idName != "" {
		e.idKey = append(jsonvalue.AppendText(nil, idName), ':')
	}
	return e
}

func (e *encoder) appendFeature(out []byte) []byte {
	f := &e.feature
	out = append(out, `{"type":"Feature",`...)
	var id []byte
	if f.Source != nil {
		id = f.Source.ID(f.Index)
	}
	if id != nil && e.idKey == nil {
		out = append(append(append(out, `"id":`...), id...), ',')
	}
	out = append(out, `"properties":{`...)
	for i, value := range f.Values {
		out = append(appendValue(append(out, e.keys[i]...), value), ',')
	}
	if f.Source != nil {
		place := e.place[f.Source]
		for field, value := range f.Source.Properties(f.Index) {
			out = append(append(append(out, e.keys[place[field]]...), value...), ',')
		}
	}
	if id != nil && e.idKey != nil {
		out = append(append(append(out, e.idKey...), id...), ',')
	}
	out = append(closeList(out, '}'), `,"geometry":`...)
	if e.points && !f.Unplaced() {
		return append(e.appendPoint(out, f.Point), '}')
	}
	return append(e.appendGeometry(out, f.Geometry), '}')
}

// closeList ends a list whose every element was followed by a comma.
func closeList(out []byte, bracket byte) []byte {
	if out[len(out)-1] == ',' {
		out = out[:len(out)-1]
	}
	return append(out, bracket)
}

func appendValue(out []byte, value geo.Value) []byte {
	switch value.Type {
	case geo.Text:
		return jsonvalue.AppendText(out, value.Text)
	case geo.Integer:
		return strconv.AppendInt(out, int64(value.Number), 10)
	case geo.Real:
		return jsonvalue.AppendReal(out, value.Number)
	case geo.Boolean:
		return strconv.AppendBool(out, value.Number != 0)
	}
	return append(out, "null"...)
}

func (e *encoder) appendPoint(out []byte, p orb.Point) []byte {
	return append(e.appendPosition(append(out, `{"type":"Point","coordinates":`...), p), '}')
}

func (e *encoder) appendGeometry(out []byte, g orb.Geometry) []byte {
	switch g := g.(type) {
	case orb.Point:
		return e.appendPoint(out, g)
	case orb.LineString:
		if len(g) > 0 {
			return append(e.appendPath(append(out, `{"type":"LineString","coordinates":`...), g, false), '}')
		}
	case orb.MultiLineString:
		if len(g) > 0 {
			out = append(out, `{"type":"MultiLineString","coordinates":[`...)
			for _, line := range g {
				out = append(e.appendPath(out, line, false), ',')
			}
			return append(closeList(out, ']'), '}')
		}
	case orb.Polygon:
		if len(g) > 0 {
			return append(e.appendRings(append(out, `{"type":"Polygon","coordinates":`...), g), '}')
		}
	case orb.MultiPolygon:
		if len(g) > 0 {
			out = append(out, `{"type":"MultiPolygon","coordinates":[`...)
			for _, polygon := range g {
				out = append(e.appendRings(out, polygon), ',')
			}
			return append(closeList(out, ']'), '}')
		}
	case nil:
	default:
		e.err = fmt.Errorf("a table cannot hold a %T", g)
	}
	return append(out, "null"...)
}

// appendRings turns the outside anticlockwise and holes clockwise, as RFC 7946 asks.
func (e *encoder) appendRings(out []byte, polygon orb.Polygon) []byte {
	out = append(out, '[')
	for i, ring := range polygon {
		backwards := len(ring) > 0 && (ring.Orientation() == orb.CW) == (i == 0)
		out = append(e.appendPath(out, ring, backwards), ',')
	}
	return closeList(out, ']')
}

func (e *encoder) appendPath(out []byte, path []orb.Point, backwards bool) []byte {
	out = append(out, '[')
	for i, p := range path {
		if backwards {
			p = path[len(path)-1-i]
		}
		out = append(e.appendPosition(out, p), ',')
	}
	return closeList(out, ']')
}

func (e *encoder) appendPosition(out []byte, p orb.Point) []byte {
	if math.IsNaN(p[0]-p[0]) || math.IsNaN(p[1]-p[1]) {
		e.err = fmt.Errorf("the coordinates (%v, %v) are not finite", p[0], p[1])
	}
	out = append(jsonvalue.AppendNumber(append(out, '['), p[0]), ',')
	return append(jsonvalue.AppendNumber(out, p[1]), ']')
}
