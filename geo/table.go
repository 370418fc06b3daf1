package geo

import "github.com/paulmach/orb"

// A Table is a layer to be written. Its features are made on demand, so a
// table of any length takes no memory.
type Table struct {
	Name        string // of the layer in a GeoPackage
	Description string // of that layer; may be empty
	Geometry    string // "Point", "LineString", "MultiLineString", "Polygon" or "MultiPolygon"; a Multi table may hold singles
	Planar      bool   // plain x, y rather than WGS84

	// Columns are the table's own. They are followed by the fields of Sources.
	Columns []Column
	// Trailing is how many of the last Columns a CSV file has after all its others,
	// so that adding one moves no column that a program reads by position.
	Trailing int
	// Sources are the layers whose rows the features carry.
	Sources []*Layer
	// Reserved are further names that a field of a source may not take,
	// such as the columns of other tables in the same file.
	Reserved []string

	Len int
	// Feature fills f with feature i. Each time, f arrives cleared, with one
	// null in Values for each of Columns. It may be called more than once for an i.
	Feature func(i int, f *Feature)
}

// A Feature is one row of a Table.
type Feature struct {
	Point    orb.Point    // the geometry in a Point table
	Geometry orb.Geometry // the geometry in any other; may be nil or empty
	Values   []Value      // one for each of Table.Columns

	// Source, unless nil, is the one of Table.Sources whose point Index lends
	// its id and properties.
	Source *Layer
	Index  int
}

// A Value is a cell of one of a table's own columns. The zero Value is null.
type Value struct {
	Type   Type    // Text, Integer, Real or Boolean; empty for null
	Number float64 // 1 or 0 for a Boolean; NaN and infinities are written as null
	Text   string
}

// TextValue returns s as a Value.
func TextValue(s string) Value { return Value{Type: Text, Text: s} }

// IntegerValue returns n as a Value.
func IntegerValue(n int) Value { return Value{Type: Integer, Number: float64(n)} }

// RealValue returns x as a Value.
func RealValue(x float64) Value { return Value{Type: Real, Number: x} }

// BooleanValue returns b as a Value.
func BooleanValue(b bool) Value {
	if b {
		return Value{Type: Boolean, Number: 1}
	}
	return Value{Type: Boolean}
}

// Load clears f and fills it with feature i. Reusing f allocates nothing.
func (t *Table) Load(i int, f *Feature) {
	values := f.Values
	if len(values) != len(t.Columns) {
		values = make([]Value, len(t.Columns))
	}
	clear(values)
	*f = Feature{Values: values}
	t.Feature(i, f)
}

// Schema returns all the columns to write: the table's own, then the fields of
// its sources. A field with the name of an own or reserved column becomes
// input_<name>. For each source, place maps its fields to those columns.
func (t *Table) Schema() (columns []Column, place map[*Layer][]int) {
	ours, theirs := map[string]bool{}, map[string]bool{}
	for _, c := range t.Columns {
		ours[c.Name] = true
	}
	for _, name := range t.Reserved {
		ours[name] = true
	}
	for _, source := range t.Sources {
		for _, f := range source.fields {
			theirs[f.name] = true
		}
	}

	columns = append(columns, t.Columns...)
	place = map[*Layer][]int{}
	position, saw := map[string]int{}, map[string]kinds{}
	for _, source := range t.Sources {
		places := make([]int, len(source.fields))
		for i, f := range source.fields {
			if _, known := position[f.name]; !known {
				name := f.name
				for ours[name] || name != f.name && theirs[name] {
					name = "input_" + name
				}
				ours[name] = true
				position[f.name] = len(columns)
				columns = append(columns, Column{Name: name})
			}
			saw[f.name] |= f.saw
			places[i] = position[f.name]
			columns[places[i]].Type = saw[f.name].narrowest()
		}
		place[source] = places
	}
	return columns, place
}
