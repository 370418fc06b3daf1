package kml

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo/internal/jsonvalue"
)

// A placemark is a row.
type placemark struct {
	id     string
	line   int
	folder *folder
	own    []value // its name and the like
	data   []value // its ExtendedData
	shape  orb.Collection
	fault  error // of the shape
}

// A value is a field's text, and the id of the Schema that may give its type.
type value struct{ name, text, schema string }

var ownFields = []string{"name", "description", "address", "phoneNumber"}

func newPlacemark(e *element, in *folder, line int) placemark {
	p := placemark{id: e.attribute("id"), line: line, folder: in}
	p.shape, p.fault = geometries(e)
	for _, c := range e.children {
		switch i := slices.IndexFunc(ownFields, c.is); {
		case i >= 0:
			p.own = append(p.own, value{name: ownFields[i], text: c.text()})
		case c.is("TimeStamp"):
			p.own = append(p.own, value{name: "timestamp", text: c.child("when").text()})
		case c.is("TimeSpan"):
			p.own = append(p.own, value{name: "begin", text: c.child("begin").text()}, value{name: "end", text: c.child("end").text()})
		case c.is("ExtendedData"):
			p.addData(c, "")
		}
	}
	return p
}

// addData takes all three forms: Data, SchemaData, and elements of the writer's own.
func (p *placemark) addData(parent *element, schema string) {
	for _, e := range parent.children {
		switch name := e.attribute("name"); {
		case e.is("Data") && name == "":
			p.data = append(p.data, value{name: e.child("displayName").text(), text: e.child("value").text()})
		case e.is("Data"):
			p.data = append(p.data, value{name: name, text: e.child("value").text()})
		case e.is("SimpleData"):
			p.data = append(p.data, value{name, e.text(), schema})
		case e.is("SchemaData"):
			address := e.attribute("schemaUrl")
			p.addData(e, address[strings.LastIndex(address, "#")+1:])
		case e.is("SimpleArrayData"): // a value for each vertex of a track
		case len(e.children) > 0:
			p.addData(e, schema)
		default:
			p.data = append(p.data, value{name: e.Name.Local, text: e.text()})
		}
	}
}

// schemas has the type of each field that a Schema declares, by the Schema's id and the field's name.
type schemas map[[2]string]string

func (s schemas) add(schema *element) {
	for _, field := range schema.children {
		for _, id := range []string{schema.attribute("id"), schema.attribute("name")} {
			if id != "" {
				s[[2]string{id, field.attribute("name")}] = strings.TrimPrefix(strings.ToLower(field.attribute("type")), "xsd:")
			}
		}
	}
}

// appendJSON leaves as text a value that is not of its declared type.
func (s schemas) appendJSON(dst []byte, v value) []byte {
	if v.text == "" {
		return append(dst, "null"...)
	}
	switch s[[2]string{v.schema, v.name}] {
	case "int", "uint", "short", "ushort":
		if n, err := strconv.ParseInt(v.text, 10, 64); err == nil {
			return strconv.AppendInt(dst, n, 10)
		}
	case "float", "double":
		if x, err := strconv.ParseFloat(v.text, 64); err == nil && !math.IsNaN(x-x) {
			return jsonvalue.AppendReal(dst, x)
		}
	case "bool", "boolean":
		if yes, err := strconv.ParseBool(v.text); err == nil {
			return strconv.AppendBool(dst, yes)
		}
	}
	return jsonvalue.AppendText(dst, v.text)
}
