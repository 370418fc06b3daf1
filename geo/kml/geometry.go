package kml

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo/internal/jsonvalue"
)

// geometries returns the shapes directly in a placemark or a MultiGeometry.
func geometries(parent *element) (orb.Collection, error) {
	var all orb.Collection
	for _, e := range parent.children {
		g, err := geometry(e)
		if err != nil {
			return nil, err
		}
		if g != nil {
			all = append(all, g)
		}
	}
	return all, nil
}

// geometry returns nil for an element that is no shape.
func geometry(e *element) (orb.Geometry, error) {
	switch strings.ToLower(e.Name.Local) {
	case "point":
		points, err := coordinates(e)
		if len(points) > 1 {
			return nil, errors.New("a point has several positions")
		}
		if len(points) == 0 {
			return nil, err
		}
		return points[0], nil
	case "linestring", "linearring":
		points, err := coordinates(e)
		return orb.LineString(points), err
	case "polygon":
		return polygon(e)
	case "track":
		return track(e)
	case "model":
		at := e.child("Location")
		return position(at.child("longitude").text() + "," + at.child("latitude").text())
	case "multigeometry", "multitrack", "multipoint", "multilinestring", "multipolygon":
		return geometries(e)
	}
	return nil, nil
}

func polygon(e *element) (orb.Geometry, error) {
	outside, err := coordinates(e.child("outerBoundaryIs").child("LinearRing"))
	if len(outside) == 0 {
		return nil, err
	}
	rings := orb.Polygon{outside}
	for _, boundary := range e.children {
		if !boundary.is("innerBoundaryIs") {
			continue
		}
		for _, ring := range boundary.children { // Google Earth puts all holes in one
			hole, err := coordinates(ring)
			if err != nil {
				return nil, err
			}
			rings = append(rings, hole)
		}
	}
	return rings, nil
}

func track(e *element) (orb.Geometry, error) {
	var line orb.LineString
	for _, c := range e.children {
		if !c.is("coord") || c.text() == "" { // an empty one marks a gap in the log
			continue
		}
		p, err := position(strings.Join(strings.Fields(c.text()), ","))
		if err != nil {
			return nil, err
		}
		line = append(line, p)
	}
	return line, nil
}

// The standard forbids spaces inside a position, but Google Earth accepts them.
var spacedComma = regexp.MustCompile(`\s+,\s*|,\s+`)

func coordinates(shape *element) (points []orb.Point, err error) {
	text := shape.child("coordinates").text()
	if strings.Trim(text, ", \t\r\n") == "" {
		return nil, nil
	}
	if strings.Contains(text, ", ") || strings.Contains(text, " ,") || strings.Contains(text, ",\n") {
		text = spacedComma.ReplaceAllString(text, ",")
	}
	for tuple := range strings.FieldsSeq(text) {
		p, err := position(tuple)
		if err != nil {
			return nil, err
		}
		points = append(points, p)
	}
	return points, nil
}

// position reads longitude,latitude and ignores a height. More numbers are a sign of decimal commas.
func position(tuple string) (orb.Point, error) {
	lon, rest, _ := strings.Cut(tuple, ",")
	lat, height, _ := strings.Cut(rest, ",")
	x, errX := strconv.ParseFloat(lon, 64)
	y, errY := strconv.ParseFloat(lat, 64)
	if errX != nil || errY != nil || math.IsNaN(x+y) || math.IsInf(x+y, 0) || strings.Contains(strings.TrimRight(height, ","), ",") {
		return orb.Point{}, fmt.Errorf("the position %s is not longitude,latitude with decimal points", jsonvalue.Brief(jsonvalue.AppendText(nil, tuple)))
	}
	return orb.Point{x, y}, nil
}
