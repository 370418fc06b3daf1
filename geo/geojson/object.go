package geojson

import (
	"errors"
	"fmt"
	"strings"

	"github.com/geokm/geokm/geo/internal/jsonvalue"
)

// A kind is the type of a GeoJSON object.
type kind int

const (
	unknown kind = iota
	feature
	point
	featureCollection
	multiPoint
	lineString
	multiLineString
	polygon
	multiPolygon
	geometryCollection
)

var kindNames = [...]string{"", "Feature", "Point", "FeatureCollection", "MultiPoint",
	"LineString", "MultiLineString", "Polygon", "MultiPolygon", "GeometryCollection"}

// A member is a name whose meaning depends on the type of its object.
type member int

const (
	idMember member = iota
	propertiesMember
	coordinatesMember
)

// An object is what is known of a GeoJSON object while its members, which may
// come in any order, are read.
type object struct {
	kind     kind
	shape    shape
	geometry bool                          // it has that member
	shaped   bool                          // it has coordinates
	empty    bool                          // it has no members
	hasCRS   bool                          // it has a crs
	esri     bool                          // it has a member of an Esri JSON geometry
	early    [coordinatesMember + 1][2]int // spans of parser.saved
	named    uint8                         // a bit for each of standardMembers that it has
	recased  []recased
}

// object reads a geometry or, if it is a row, any GeoJSON object. Null is an empty one.
func (p *parser) object(o *object, isRow bool) error {
	if present, err := p.enter('{', "a GeoJSON object"); !present {
		return err
	}
	saved, undeclared := len(p.saved), p.crs.undeclared
	for o.empty = true; p.json.PeekKind() != '}'; o.empty = false {
		name, err := p.json.ReadValue()
		if err != nil {
			return err
		}
		if err := p.member(o, name, isRow); err != nil {
			return err
		}
	}
	if err := p.leave(); err != nil {
		return err
	}
	if len(o.recased) > 0 {
		if err := p.readRecased(o, isRow); err != nil {
			return err
		}
	}
	if err := p.settleKind(o, isRow); err != nil {
		return err
	}
	for m, span := range o.early {
		if span[1] > 0 {
			if err := p.replay(o, member(m), p.saved[span[0]:span[1]]); err != nil {
				return err
			}
		}
	}
	p.saved = p.saved[:saved]
	if o.hasCRS {
		p.crs.undeclared = undeclared
	} else if o.shaped {
		p.crs.undeclared++
	}
	return nil
}

func (p *parser) member(o *object, quoted []byte, isRow bool) error {
	if i := standardIndex(string(quoted)); i >= 0 {
		o.named |= 1 << i
	}
	switch string(quoted) {
	case `"type"`:
		return p.kind(o)
	case `"id"`:
		return p.readOrSave(o, idMember)
	case `"properties"`:
		return p.readOrSave(o, propertiesMember)
	case `"coordinates"`:
		return p.readOrSave(o, coordinatesMember)
	case `"geometry"`:
		if isRow && (o.kind == feature || o.kind == unknown) {
			var geometry object
			err := p.object(&geometry, false)
			o.shape, o.geometry = geometry.shape, true
			return err
		}
	case `"geometries"`:
		if o.kind == geometryCollection || o.kind == unknown && !o.geometry {
			return p.geometries(o)
		}
	case `"features"`:
		if isRow && (o.kind == featureCollection || o.kind == unknown) {
			o.kind = featureCollection
			return p.features()
		}
	case `"crs"`:
		value, err := p.json.ReadValue()
		if err != nil || value[0] == 'n' {
			return err
		}
		o.hasCRS = true
		return p.crs.declare(value)
	case `"x"`, `"points"`, `"paths"`, `"rings"`:
		o.esri = !isRow
	default:
		return p.otherMember(o, jsonvalue.Text(quoted), isRow)
	}
	return p.json.SkipValue()
}

func (p *parser) kind(o *object) error {
	value, err := p.json.ReadValue()
	if err != nil {
		return err
	}
	var name []byte
	if value[0] == '"' {
		name = value[1 : len(value)-1]
	}
	if k := kindNamed(name); k != unknown {
		if o.kind != unknown && o.kind != k {
			return fmt.Errorf("an object of type %s has the members of a %s", value, kindNames[o.kind])
		}
		o.kind = k
		p.declared = p.declared || k == feature || k == featureCollection
		return nil
	}
	if string(name) == "Topology" {
		return p.foreign("TopoJSON")
	}
	return fmt.Errorf("%s is not a GeoJSON type", jsonvalue.Brief(value))
}

func kindNamed(name []byte) kind {
	for k := feature; k <= geometryCollection; k++ {
		if len(name) == len(kindNames[k]) && strings.EqualFold(string(name), kindNames[k]) {
			return k
		}
	}
	return unknown
}

// settleKind gives an object that named no type the one that its members imply.
func (p *parser) settleKind(o *object, isRow bool) error {
	switch {
	case o.kind == unknown && o.geometry:
		o.kind = feature
	case o.kind == unknown && o.empty && !isRow:
	case o.kind == unknown && o.esri:
		return p.foreign("Esri JSON")
	case o.kind == unknown:
		return errors.New(`an object has no "type", so this is not GeoJSON`)
	case !isRow && (o.kind == feature || o.kind == featureCollection):
		return fmt.Errorf("found a %s where a geometry should be", kindNames[o.kind])
	}
	if o.geometry && o.kind != feature && !o.shaped {
		o.shape = shape{} // it came from a foreign member
	}
	return nil
}

func (p *parser) foreign(format string) error {
	p.declared = true
	return worded{fmt.Errorf("%s is %s, not GeoJSON; convert it with: ogr2ogr OUTPUT.gpkg INPUT", p.name, format)}
}

func (p *parser) readOrSave(o *object, m member) error {
	if o.kind != unknown {
		o.early[m] = [2]int{}
		return p.read(o, m)
	}
	value, err := p.json.ReadValue()
	o.early[m] = [2]int{len(p.saved), len(p.saved) + len(value)}
	p.saved = append(p.saved, value...)
	return err
}

func (p *parser) replay(o *object, m member, value []byte) error {
	p.replayed.Reset()
	p.replayed.Write(value)
	p.spare.Reset(&p.replayed, tolerant...)
	p.json, p.spare = p.spare, p.json
	err := p.read(o, m)
	p.json, p.spare = p.spare, p.json
	return err
}

func (p *parser) read(o *object, m member) (err error) {
	switch {
	case m == idMember && o.kind == feature:
		return p.id()
	case m == propertiesMember && o.kind == feature:
		return p.properties()
	case m == propertiesMember && o.kind == featureCollection:
		value, err := p.json.ReadValue()
		if err == nil {
			p.paging.note("properties", value)
		}
		return err
	case m != coordinatesMember || o.kind == feature || o.kind == featureCollection || o.kind == geometryCollection:
		return p.json.SkipValue()
	}
	p.declared = true
	o.shape, err = p.coordinates(o.kind)
	o.shaped = o.shape.isPoint || o.shape.other != nil
	return err
}
