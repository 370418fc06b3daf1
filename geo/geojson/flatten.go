package geojson

import (
	"bytes"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/jsonvalue"
)

// setRecord gives a row the fields of a record, or the id and properties of a Feature.
func setRecord(b *geo.Builder, record []byte) {
	if kindOf(record) != feature {
		setFields(b, "", record, deepest)
		return
	}
	for name, value := range members(record) {
		if name == "properties" {
			setFields(b, "", value, 0)
		} else if name == "id" && value[0] != 'n' {
			b.SetID(compact(value))
		}
	}
}

// setFields names the members of an inner object as in location.lat. A geometry stays whole.
func setFields(b *geo.Builder, path string, object []byte, levels int) {
	for name, value := range members(object) {
		if levels > 0 && isObject(value) && kindOf(value) == unknown {
			setFields(b, join(path, name), value, levels-1)
		} else {
			b.Set(b.Field(join(path, name)), restoreNonFinite(compact(value)))
		}
	}
}

func kindOf(object []byte) kind {
	if !bytes.Contains(object, []byte(`"type"`)) {
		return unknown
	}
	for name, value := range members(object) {
		if name == "type" {
			return kindNamed([]byte(jsonvalue.Text(value)))
		}
	}
	return unknown
}

func compact(value jsontext.Value) []byte {
	if value[0] == '{' || value[0] == '[' {
		value = value.Clone()
		_ = value.Compact() // it has been read as valid
	}
	return value
}
