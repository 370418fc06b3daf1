package geo

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo/internal/centroid"
	"github.com/geokm/geokm/geo/internal/jsonvalue"
	"github.com/geokm/geokm/geo/internal/limit"
	"github.com/geokm/geokm/internal/message"
)

// A Builder makes a Layer row by row. Give a row its properties with Set,
// SetText and SetID, then end it with Add or AddPoint. Coordinates go in as
// the file has them; Finish converts them.
type Builder struct {
	// Format and Encoding are copied to the layer. CRS is what the file
	// declares, as EPSG:n or WKT, or empty. All may be set until Finish.
	Format, Encoding, CRS string

	layer   *Layer
	options ReadOptions
	numbers map[string]int // of the fields, by name
	setIn   []int          // for the id and then each field, the last row that set it
	record  []byte
	quoted  []byte
	wrapped []wrappedCentroid
	err     error
}

// A wrappedCentroid replaces Points[index] if the coordinates prove to be
// degrees, which a GeoJSON file may say only at its end.
type wrappedCentroid struct {
	index int
	point orb.Point
}

// NewBuilder starts a layer that messages will call name.
func NewBuilder(name string, options ReadOptions) *Builder {
	return &Builder{
		layer:   &Layer{Name: name, Planar: options.Planar, decimal: options.Decimal, notes: map[string]error{}},
		options: options,
		numbers: map[string]int{},
		setIn:   []int{0},
	}
}

// Row returns the number of the row being built, from 1.
func (b *Builder) Row() int { return len(b.layer.Points) + b.layer.Skipped + 1 }

// Field returns the number of the field with exactly this name, adding it if it is new.
func (b *Builder) Field(name string) int {
	number, known := b.numbers[name]
	if known {
		return number
	}
	if len(b.layer.fields) == limit.Fields {
		b.err = fmt.Errorf("more than %d different fields, which is the limit", limit.Fields)
		return 0
	}
	number = len(b.layer.fields)
	b.numbers[name] = number
	b.layer.fields = append(b.layer.fields, field{name: name})
	b.setIn = append(b.setIn, 0)
	return number
}

// Set gives the current row a property, replacing an earlier one of that field.
// The value, which is copied, must be valid compact JSON, or else NaN, Infinity
// or -Infinity, which come out of Layer.Properties as null.
func (b *Builder) Set(field int, value []byte) {
	if row := b.Row(); b.setIn[field-idField] != row {
		b.setIn[field-idField] = row
	} else {
		b.unset(field)
	}
	b.record = appendMember(b.record, field, value)
	if field != idField {
		b.layer.fields[field].note(value)
	}
}

// SetText gives the current row a property that is text.
func (b *Builder) SetText(field int, text string) {
	b.quoted = jsonvalue.AppendText(b.quoted[:0], text)
	b.Set(field, b.quoted)
}

// SetID gives the current row a feature id: a JSON string or number.
func (b *Builder) SetID(value []byte) { b.Set(idField, value) }

func (b *Builder) unset(unwanted int) {
	for rest := b.record; len(rest) > 0; {
		field, _, after := nextMember(rest)
		if field == unwanted {
			b.record = append(b.record[:len(b.record)-len(rest)], after...)
			return
		}
		rest = after
	}
}

// AddPoint ends the current row at p. Errors name the file and the row.
func (b *Builder) AddPoint(p orb.Point) error {
	if b.err == nil && (math.IsNaN(p[0]-p[0]) || math.IsNaN(p[1]-p[1])) {
		b.err = fmt.Errorf("the coordinates (%v, %v) are not finite numbers", p[0], p[1])
	}
	return b.endRow(p)
}

func (b *Builder) endRow(p orb.Point) error {
	if b.err == nil && len(b.record) > limit.Record {
		b.err = fmt.Errorf("its properties take more than %d MiB, which is the limit", limit.Record>>20)
	}
	if b.err != nil {
		return message.Errorf("%v: %v: %w", message.Layer(b.layer.Name), message.Row(b.Row()), b.err)
	}
	b.layer.Points = append(roomFor(b.layer.Points, 1), p)
	b.layer.rows.add(b.record)
	b.record = b.record[:0]
	return nil
}

// Add ends the current row at the centroid of g. If g is nil or empty the row
// is skipped, or on request kept unplaced. The first ring of a polygon is its outside, whichever
// way it turns. Nothing of g is retained.
func (b *Builder) Add(g orb.Geometry) error {
	flat, ok := centroid.Planar(g)
	if !ok {
		return b.addUnplaced()
	}
	if round, differs := centroid.Wrapped(g); differs && !b.options.Planar {
		b.wrapped = append(b.wrapped, wrappedCentroid{len(b.layer.Points), round})
	}
	if b.options.KeepPolygons {
		b.keepPolygons(g)
	}
	if b.options.KeepLines {
		b.keepLines(g)
	}
	return b.AddPoint(flat)
}

// Skip leaves the current row out, and counts it.
func (b *Builder) Skip() {
	l := b.layer
	l.Skipped++
	if last := len(l.gaps) - 1; last >= 0 && l.gaps[last].index == len(l.Points) {
		l.gaps = l.gaps[:last]
	}
	l.gaps = append(l.gaps, gap{len(l.Points), l.Skipped})
	b.record = b.record[:0]
}

func (b *Builder) keepPolygons(g orb.Geometry) {
	switch g := g.(type) {
	case orb.Polygon:
		var kept orb.Polygon
		for i, ring := range g {
			if len(ring) >= 3 {
				if ring = ring.Clone(); ring[0] != ring[len(ring)-1] {
					ring = append(ring, ring[0])
				}
				kept = append(kept, ring)
			} else if i == 0 {
				return
			}
		}
		if kept != nil {
			b.layer.Polygons = append(b.layer.Polygons, kept)
		}
	case orb.MultiPolygon:
		for _, polygon := range g {
			b.keepPolygons(polygon)
		}
	case orb.Collection:
		for _, part := range g {
			b.keepPolygons(part)
		}
	}
}

// Warn adds a warning to the layer, after the file's name.
func (b *Builder) Warn(format string, args ...any) {
	note := message.Errorf("%v: %w", message.Layer(b.layer.Name), message.Errorf(format, args...))
	b.layer.Warnings = append(b.layer.Warnings, note.Error())
	b.layer.notes[note.Error()] = note
}

// Finish converts the coordinates to WGS84, unless they are planar, and
// returns the layer, which may have no points. Rows without a geometry get a
// warning. The builder cannot be used again.
func (b *Builder) Finish() (*Layer, error) {
	l := b.layer
	if b.err != nil {
		return nil, message.Errorf("%v: %w", message.Layer(l.Name), b.err)
	}
	l.Format, l.Encoding = b.Format, b.Encoding
	if l.Skipped == 1 {
		b.Warn("%v has no location and was skipped", message.Row(l.gaps[0].index+1))
	} else if l.Skipped > 1 {
		b.Warn("%d rows have no location and were skipped; the first is %v", l.Skipped, message.Row(l.gaps[0].index+1))
	}
	if err := b.settlePlaces(); err != nil {
		return nil, err
	}
	if err := b.finishLines(); err != nil {
		return nil, message.Errorf("%v: %w", message.Layer(l.Name), err)
	}
	return l, nil
}
