package shapefile

import (
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"
)

// Shape types. Those with Z add 10 and those with M add 20, and keep x and y where they are.
const (
	nullShape       = 0
	pointShape      = 1
	polyLineShape   = 3
	polygonShape    = 5
	multiPointShape = 8
	multiPatchShape = 31
	withZ, withM    = 10, 20
)

// Part types of a multipatch. Inner rings (3) and rings (5) belong to the ring before.
const (
	triangleStrip = 0
	triangleFan   = 1
	outerRing     = 2
	firstRing     = 4
)

const (
	intSize   = 4
	pointSize = 16
	boxSize   = 32
)

var errShortShape = errors.New("the shape counts more points or parts than it holds")

// A shapeDecoder reuses its memory from one shape to the next.
type shapeDecoder struct {
	points []orb.Point
	parts  []orb.LineString
}

// decode returns a record's geometry, valid until the next call, or nil if it has none.
func (d *shapeDecoder) decode(content []byte) (orb.Geometry, error) {
	if len(content) < intSize {
		return nil, nil
	}
	kind, body := little.Uint32(content), content[intSize:]
	switch kind {
	case nullShape:
		return nil, nil
	case pointShape, pointShape + withZ, pointShape + withM:
		if err := d.readPoints(body, 1); err != nil || noData(d.points[0][0]) || noData(d.points[0][1]) {
			return nil, err
		}
		return d.points[0], nil
	case multiPointShape, multiPointShape + withZ, multiPointShape + withM:
		if len(body) < boxSize+intSize {
			return nil, errShortShape
		}
		err := d.readPoints(body[boxSize+intSize:], little.Uint32(body[boxSize:]))
		return orb.MultiPoint(d.points), err
	case polyLineShape, polyLineShape + withZ, polyLineShape + withM:
		_, err := d.readParts(body, false)
		return orb.MultiLineString(d.parts), err
	case polygonShape, polygonShape + withZ, polygonShape + withM:
		if _, err := d.readParts(body, false); err != nil {
			return nil, err
		}
		return nestRings(d.parts, len(d.points)), nil
	case multiPatchShape:
		types, err := d.readParts(body, true)
		if err != nil {
			return nil, err
		}
		return patches(d.parts, types), nil
	}
	return nil, fmt.Errorf("there is no shape type %d", kind)
}

// noData reports whether x is how writers mark an empty point.
func noData(x float64) bool { return math.IsNaN(x) || x < -1e38 }

func (d *shapeDecoder) readPoints(data []byte, count uint32) error {
	if int64(count) > int64(len(data)/pointSize) {
		return errShortShape
	}
	d.points = d.points[:0]
	for range count {
		d.points = append(d.points, orb.Point{math.Float64frombits(little.Uint64(data)), math.Float64frombits(little.Uint64(data[8:]))})
		data = data[pointSize:]
	}
	return nil
}

// readParts reads a box, two counts, the parts' starts, their types if typed, and the points.
func (d *shapeDecoder) readParts(body []byte, typed bool) (types []byte, err error) {
	if len(body) < boxSize+2*intSize {
		return nil, errShortShape
	}
	parts, points := int64(little.Uint32(body[boxSize:])), little.Uint32(body[boxSize+intSize:])
	body = body[boxSize+2*intSize:]
	tables := parts * intSize
	if typed {
		tables *= 2
	}
	if tables > int64(len(body)) || parts > int64(points)+1 {
		return nil, errShortShape
	}
	if err := d.readPoints(body[tables:], points); err != nil {
		return nil, err
	}
	d.parts = d.parts[:0]
	for i := range parts {
		start, end := little.Uint32(body[i*intSize:]), points
		if i+1 < parts {
			end = little.Uint32(body[(i+1)*intSize:])
		}
		if start > end || end > points {
			return nil, errors.New("the shape's parts are out of order")
		}
		d.parts = append(d.parts, d.points[start:end:end])
	}
	return body[parts*intSize : tables], nil
}

// patches returns the faces of a multipatch as seen from above.
func patches(parts []orb.LineString, types []byte) (faces orb.MultiPolygon) {
	inPolygon := false
	for i, part := range parts {
		switch kind := little.Uint32(types[i*intSize:]); {
		case kind == triangleStrip || kind == triangleFan:
			for j := 2; j < len(part); j++ {
				corner := part[j-2]
				if kind == triangleFan {
					corner = part[0]
				}
				faces = append(faces, orb.Polygon{{corner, part[j-1], part[j], corner}})
			}
			inPolygon = false
		case kind == outerRing || kind == firstRing || !inPolygon:
			faces = append(faces, orb.Polygon{orb.Ring(part)})
			inPolygon = kind == outerRing || kind == firstRing
		default:
			faces[len(faces)-1] = append(faces[len(faces)-1], orb.Ring(part))
		}
	}
	return faces
}
