package geopackage

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/jsonvalue"
)

// The columns that every written table starts with.
const (
	keyColumn      = "fid"
	geometryColumn = "geom"
)

// An encoder turns the features of one table into rows.
type encoder struct {
	table   *geo.Table
	columns []geo.Column // after the key and the geometry
	place   map[*geo.Layer][]int
	idPlace int // the column of feature ids, which need not be unique as the key must; or -1
	srs     int32
	extent  *orb.Bound

	feature geo.Feature
	cells   []any
	blob    bytes.Buffer
	wkb     *wkb.Encoder
}

func newEncoder(table *geo.Table) *encoder {
	e := &encoder{table: table, idPlace: -1, srs: wgs84SRS}
	if table.Planar {
		e.srs = planarSRS
	}
	e.columns, e.place = table.Schema()
	if kind := idType(table.Sources); kind != "" {
		e.idPlace = len(e.columns)
		e.columns = append(e.columns, geo.Column{Name: "feature_id", Type: kind})
	}
	// SQLite ignores case in names.
	taken := map[string]bool{keyColumn: true, geometryColumn: true, "": true}
	for i, c := range e.columns {
		name := strings.ReplaceAll(c.Name, "\x00", "")
		for taken[strings.ToLower(name)] {
			name = "input_" + name
		}
		e.columns[i].Name, taken[strings.ToLower(name)] = name, true
	}
	e.cells = make([]any, 1+len(e.columns))
	e.wkb = wkb.NewEncoder(&e.blob)
	return e
}

// idType returns the type that holds the feature ids of all sources, or "" if there are none.
func idType(sources []*geo.Layer) (kind geo.Type) {
	for _, source := range sources {
		for i := range source.Points {
			if id := source.ID(i); id != nil {
				if _, err := strconv.ParseInt(string(id), 10, 64); err != nil {
					return geo.Text
				}
				kind = geo.Integer
			}
		}
	}
	return kind
}

// row returns the geometry and the columns of feature i, valid until the next call.
func (e *encoder) row(i int) (_ []any, err error) {
	f := &e.feature
	e.table.Load(i, f)
	clear(e.cells)
	cells := e.cells[1:]
	for i, value := range f.Values {
		cells[i] = ownCell(value)
	}
	if f.Source != nil {
		place := e.place[f.Source]
		for field, value := range f.Source.Properties(f.Index) {
			cells[place[field]] = sourceCell(value, e.columns[place[field]].Type)
		}
		if id := f.Source.ID(f.Index); id != nil {
			cells[e.idPlace] = sourceCell(id, e.columns[e.idPlace].Type)
		}
	}
	if e.table.Geometry == "Point" && !f.Unplaced() {
		f.Geometry = f.Point
	}
	e.cells[0], err = e.geometry(f.Geometry)
	return e.cells, err
}

func ownCell(value geo.Value) any {
	switch {
	case value.Type == geo.Text:
		return value.Text
	case value.Type == "" || math.IsNaN(value.Number) || math.IsInf(value.Number, 0):
		return nil
	case value.Type == geo.Real:
		return value.Number
	}
	return int64(value.Number)
}

// sourceCell converts a property, which fits the type of its column.
func sourceCell(value []byte, kind geo.Type) any {
	switch {
	case value[0] == 'n':
		return nil
	case kind == geo.Integer:
		n, _ := strconv.ParseInt(string(value), 10, 64)
		return n
	case kind == geo.Real:
		x, _ := strconv.ParseFloat(string(value), 64)
		return x
	case kind == geo.Boolean:
		return value[0] == 't'
	}
	return jsonvalue.Text(value)
}

// geometry returns g as a GeoPackage blob of the table's type, or nil if it is empty.
func (e *encoder) geometry(g orb.Geometry) (any, error) {
	if g == nil {
		return nil, nil
	}
	box := g.Bound()
	if box.IsEmpty() {
		return nil, nil
	}
	if sum := box.Min[0] + box.Min[1] + box.Max[0] + box.Max[1]; math.IsNaN(sum - sum) {
		return nil, fmt.Errorf("the coordinates %v are not finite", box.Min)
	}
	if line, ok := g.(orb.LineString); ok && e.table.Geometry == "MultiLineString" {
		g = orb.MultiLineString{line}
	} else if polygon, ok := g.(orb.Polygon); ok && e.table.Geometry == "MultiPolygon" {
		g = orb.MultiPolygon{polygon}
	}
	if g.GeoJSONType() != e.table.Geometry {
		return nil, fmt.Errorf("a %s table cannot hold a %s", e.table.Geometry, g.GeoJSONType())
	}
	if e.extent == nil {
		e.extent = new(box)
	}
	*e.extent = e.extent.Union(box)

	e.blob.Reset()
	header := appendHeader(e.blob.AvailableBuffer(), e.srs)
	if g.Dimensions() > 0 {
		header[3] |= 1 << envelopeShift
		for _, edge := range [...]float64{box.Min[0], box.Max[0], box.Min[1], box.Max[1]} {
			header = binary.LittleEndian.AppendUint64(header, math.Float64bits(edge))
		}
	}
	e.blob.Write(header)
	err := e.wkb.Encode(g)
	return e.blob.Bytes(), err
}
