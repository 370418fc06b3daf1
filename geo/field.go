package geo

import (
	"math"
	"strconv"

	"github.com/geokm/geokm/geo/internal/fieldname"
)

// A Type is the kind of value that a field or column holds. Any may hold nulls too.
type Type string

// The types. A field that mixes kinds, or has only nulls, is Text.
const (
	Text    Type = "text"
	Integer Type = "integer" // fits in 64 bits
	Real    Type = "real"
	Boolean Type = "boolean"
	JSON    Type = "json" // arrays and objects
)

// A Column is a named, typed field.
type Column struct {
	Name string
	Type Type
}

// kinds is the set of the kinds of value seen in a field.
type kinds uint8

const (
	sawText kinds = 1 << iota
	sawInteger
	sawLongInteger // one that a float64 may round
	sawReal
	sawBoolean
	sawNested
)

type field struct {
	name string
	saw  kinds
}

func (f *field) note(value []byte) {
	switch value[0] {
	case 'n', 'N', 'I':
	case '"':
		f.saw |= sawText
	case 't', 'f':
		f.saw |= sawBoolean
	case '[', '{':
		f.saw |= sawNested
	default:
		f.saw |= numberKind(value)
	}
}

func numberKind(number []byte) kinds {
	for _, c := range number {
		if c == '.' || c > '9' { // a fraction, an exponent or -Infinity
			return sawReal
		}
	}
	if len(number) <= 15 {
		return sawInteger
	}
	n, err := strconv.ParseInt(string(number), 10, 64)
	switch {
	case err != nil:
		return sawText // no number column would keep its digits
	case math.Abs(float64(n)) >= 1<<53:
		return sawLongInteger
	}
	return sawInteger
}

// narrowest returns the type that holds all these kinds without loss.
func (k kinds) narrowest() Type {
	switch {
	case k == 0:
		return Text
	case k&^(sawInteger|sawLongInteger) == 0:
		return Integer
	case k&^(sawInteger|sawReal) == 0:
		return Real
	case k == sawBoolean:
		return Boolean
	case k == sawNested:
		return JSON
	}
	return Text
}

// Fields returns the layer's fields in order of first appearance.
func (l *Layer) Fields() []Column {
	columns := make([]Column, len(l.fields))
	for i, f := range l.fields {
		columns[i] = Column{f.name, f.saw.narrowest()}
	}
	return columns
}

// Field returns the index in Fields of the field with this name. Failing an
// exact match, case and outer spaces are ignored if that leaves one field.
// The error lists the fields there are.
func (l *Layer) Field(name string) (int, error) {
	names := make([]string, len(l.fields))
	for i, f := range l.fields {
		names[i] = f.name
	}
	return fieldname.Find(l.Name, names, name)
}
