package geojson

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo/internal/jsonvalue"
	"github.com/geokm/geokm/internal/message"
)

// A shape is a geometry, or none. A point is kept out of the interface, where
// it would be allocated.
type shape struct {
	isPoint bool
	point   orb.Point
	other   orb.Geometry
}

func (p *parser) geometries(o *object) error {
	parts, err := array[orb.Collection](p, func() (orb.Geometry, bool, error) {
		var part object
		if err := p.object(&part, false); err != nil || !part.shape.isPoint {
			return part.shape.other, part.shape.other != nil, err
		}
		return part.shape.point, true, nil
	})
	o.shape = shape{other: parts}
	return err
}

func (p *parser) coordinates(k kind) (s shape, err error) {
	present := false
	switch k {
	case point:
		s.point, s.isPoint, err = p.position()
	case multiPoint:
		var points orb.MultiPoint
		points, err = array[orb.MultiPoint](p, p.position)
		s.other, present = points, points != nil
	case lineString:
		s.other, present, err = p.line()
	case multiLineString:
		var lines orb.MultiLineString
		lines, err = array[orb.MultiLineString](p, p.line)
		s.other, present = lines, lines != nil
	case polygon:
		s.other, present, err = p.polygon()
	case multiPolygon:
		var polygons orb.MultiPolygon
		polygons, err = array[orb.MultiPolygon](p, p.polygon)
		s.other, present = polygons, polygons != nil
	}
	if !present {
		s.other = nil
	}
	return s, err
}

func (p *parser) line() (orb.LineString, bool, error) {
	line, err := array[orb.LineString](p, func() (orb.Point, bool, error) {
		vertex, present, err := p.position()
		if err == nil && !present {
			err = p.spoil(errors.New("a line or ring has a vertex with no coordinates"))
		}
		return vertex, true, err
	})
	return line, line != nil, err
}

func (p *parser) polygon() (orb.Polygon, bool, error) {
	rings, err := array[orb.Polygon](p, func() (orb.Ring, bool, error) {
		line, present, err := p.line()
		return orb.Ring(line), present, err
	})
	return rings, rings != nil, err
}

// array reads an array, leaving out the elements that are empty.
func array[S ~[]E, E any](p *parser, element func() (E, bool, error)) (S, error) {
	if present, err := p.enter('[', "an array"); !present {
		return nil, err
	}
	var all S
	for p.json.PeekKind() != ']' {
		e, present, err := element()
		if err != nil {
			return nil, err
		}
		if present {
			all = append(all, e)
		}
	}
	return all, p.leave()
}

// position reads [x, y] and ignores any more. It returns false for the ways of
// writing no position: null, [], and nulls, NaNs or empty strings for both.
func (p *parser) position() (at orb.Point, present bool, err error) {
	if present, err := p.enter('[', "a position such as [4.8, 45.7]"); !present {
		return at, false, err
	}
	var fault error
	count, blanks := 0, 0
	for ; p.json.PeekKind() != ']'; count++ {
		value, err := p.json.ReadValue()
		if err != nil {
			return at, false, err
		}
		if value[0] == '[' {
			return at, false, errors.New("the coordinates are nested too deeply for the type of the geometry")
		}
		if count >= 2 {
			continue
		}
		if at[count], err = ordinate(value); err != nil {
			fault = err
		} else if math.IsNaN(at[count]) {
			blanks++
		}
	}
	if fault == nil && min(count, 2)-blanks == 1 {
		fault = errors.New("a position has only one of its two coordinates")
	}
	if fault != nil {
		return at, false, cmp.Or(p.spoil(fault), p.leave())
	}
	return at, count > 0 && blanks == 0, p.leave()
}

// spoil gives up the row's geometry if invalid rows are skipped, and otherwise fails.
func (p *parser) spoil(fault error) error {
	if p.spoiled = true; p.skipInvalid {
		return nil
	}
	return message.Errorf("%w; correct it or give --skip-invalid", fault)
}

// ordinate reads one coordinate, which may be quoted. It is NaN if there is none.
func ordinate(value []byte) (x float64, err error) {
	if value[0] != '"' && value[0] != 'n' {
		x, err = strconv.ParseFloat(string(value), 64)
	} else if text := strings.TrimSpace(jsonvalue.Text(value)); text == "" {
		return math.NaN(), nil
	} else {
		x, err = strconv.ParseFloat(text, 64)
	}
	if err != nil || math.IsInf(x, 0) {
		return 0, fmt.Errorf("the coordinate %s is not a finite number", jsonvalue.Brief(restoreNonFinite(value)))
	}
	return x, nil
}
