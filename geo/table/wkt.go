package table

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/wkt"
)

var wktStart = regexp.MustCompile(`(?i)^\s*(SRID=\d+;\s*)?((MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*Z?M?\s*(\(\s*[-+.\d(]|\(\s*[A-Z]+\s*Z?M?\s*\(|EMPTY)`)

func isWKT(text []byte) bool { return wktStart.Match(text) }

// parseWKT reads a geometry, and its EPSG code if it has one in PostGIS's manner.
func parseWKT(cell []byte) (g orb.Geometry, epsg string, err error) {
	if p, ok := plainPoint(cell); ok {
		return p, "", nil
	}
	text := strings.ToUpper(string(bytes.TrimSpace(cell)))
	if rest, ok := strings.CutPrefix(text, "SRID="); ok {
		epsg, text, _ = strings.Cut(rest, ";")
	}
	if err := checkNesting(cell, "(", ")"); err != nil {
		return nil, "", err
	}
	parsed, err := wkt.Unmarshal(text)
	if err != nil {
		return nil, "", errors.New("is not valid WKT for a point, line or polygon")
	}
	return toOrb(parsed), epsg, nil
}

// plainPoint reads the commonest form many times faster than the general parser.
func plainPoint(cell []byte) (orb.Point, bool) {
	rest, named := bytes.CutPrefix(cell, []byte("POINT"))
	rest, opened := bytes.CutPrefix(bytes.TrimLeft(rest, " "), []byte("("))
	rest, closed := bytes.CutSuffix(rest, []byte(")"))
	if !named || !opened || !closed || len(bytes.Trim(rest, "0123456789.- ")) > 0 {
		return orb.Point{}, false
	}
	first, second, _ := bytes.Cut(rest, []byte(" "))
	x, errX := strconv.ParseFloat(string(first), 64)
	y, errY := strconv.ParseFloat(string(second), 64)
	return orb.Point{x, y}, errX == nil && errY == nil
}

// toOrb drops Z and M.
func toOrb(g geom.T) orb.Geometry {
	var parts orb.Collection
	switch g := g.(type) {
	case *geom.Point, *geom.MultiPoint:
		return orb.MultiPoint(pointsOf(g))
	case *geom.LineString:
		return orb.LineString(pointsOf(g))
	case *geom.Polygon:
		polygon := make(orb.Polygon, g.NumLinearRings())
		for i := range polygon {
			polygon[i] = pointsOf(g.LinearRing(i))
		}
		return polygon
	case *geom.MultiLineString:
		for i := range g.NumLineStrings() {
			parts = append(parts, toOrb(g.LineString(i)))
		}
	case *geom.MultiPolygon:
		for i := range g.NumPolygons() {
			parts = append(parts, toOrb(g.Polygon(i)))
		}
	case *geom.GeometryCollection:
		for _, part := range g.Geoms() {
			parts = append(parts, toOrb(part))
		}
	}
	return parts
}

func pointsOf(g geom.T) (points []orb.Point) {
	for flat := g.FlatCoords(); len(flat) > 0 && g.Stride() >= 2; flat = flat[g.Stride():] {
		points = append(points, orb.Point{flat[0], flat[1]})
	}
	return points
}
