// Package wkb reads well-known binary. The readers of orb and go-geom allocate
// what a count claims and know no curves, which data from Esri's geodatabases often has.
package wkb

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo/internal/limit"
)

// The types of well-known binary (WKB).
const (
	wkbPoint = iota + 1
	wkbLineString
	wkbPolygon
	wkbMultiPoint
	wkbMultiLineString
	wkbMultiPolygon
	wkbCollection
	wkbCircularString
	wkbCompoundCurve
	wkbCurvePolygon
	wkbMultiCurve
	wkbMultiSurface
	wkbPolyhedralSurface = iota + 3
	wkbTIN
	wkbTriangle
)

// sridFlag marks the type of a geometry that PostGIS follows with its SRID.
const sridFlag = 1 << 29

// ErrDamaged is the error for bytes that are no geometry.
var ErrDamaged = errors.New("the geometry is damaged")

// Decode reads ISO's or PostGIS's WKB, without Z and M. The geometry is nil if
// empty, and the SRID is 0 if none is stated.
func Decode(data []byte) (g orb.Geometry, srid int, err error) {
	d := decoder{rest: data}
	g = d.geometry(0)
	return g, d.srid, d.err
}

// A decoder reads WKB. After an error it yields zeros.
type decoder struct {
	rest      []byte
	order     binary.ByteOrder
	pointSize int
	added     int // vertices that stand in for arcs
	srid      int
	err       error
}

func (d *decoder) fail(err error) {
	if d.rest = nil; d.err == nil {
		d.err = err
	}
}

var zeros [32]byte

func (d *decoder) take(n int) []byte {
	if len(d.rest) < n {
		d.fail(ErrDamaged)
		return zeros[:n]
	}
	taken := d.rest[:n]
	d.rest = d.rest[n:]
	return taken
}

// count reads how many elements follow, each of at least this size.
func (d *decoder) count(size int) int {
	n := uint64(d.order.Uint32(d.take(4)))
	if n*uint64(size) > uint64(len(d.rest)) {
		d.fail(ErrDamaged)
		return 0
	}
	return int(n)
}

func (d *decoder) point() orb.Point {
	xy := d.take(d.pointSize)
	return orb.Point{math.Float64frombits(d.order.Uint64(xy)), math.Float64frombits(d.order.Uint64(xy[8:]))}
}

func (d *decoder) line() orb.LineString {
	line := make(orb.LineString, d.count(d.pointSize))
	for i := range line {
		line[i] = d.point()
	}
	return line
}

// header reads the byte order and the type, whose Z and M are marked as by ISO or by PostGIS.
func (d *decoder) header() uint32 {
	switch d.order = binary.LittleEndian; d.take(1)[0] {
	case 0:
		d.order = binary.BigEndian
	case 1:
	default:
		d.fail(ErrDamaged)
	}
	code := d.order.Uint32(d.take(4))
	if code&sridFlag != 0 {
		d.srid = int(int32(d.order.Uint32(d.take(4))))
	}
	iso := code & (sridFlag - 1)
	z, m := code>>31|iso/1000&1, code>>30&1|iso/2000&1
	if d.pointSize = 8 * int(2+z+m); iso >= 4000 {
		d.fail(ErrDamaged)
	}
	return iso % 1000
}

func (d *decoder) geometry(depth int) orb.Geometry {
	if depth > limit.Nesting {
		d.fail(fmt.Errorf("geometries are nested more than %d deep, which is the limit", limit.Nesting))
	}
	kind := d.header()
	switch kind {
	case wkbPoint:
		if p := d.point(); !math.IsNaN(p[0]) || !math.IsNaN(p[1]) {
			return p
		}
	case wkbLineString:
		return d.line()
	case wkbCircularString:
		controls := d.line()
		line := straighten(controls)
		if d.added += len(line); d.added > limit.Record/16 {
			d.fail(errors.New("the geometry has too many arcs"))
		}
		return line
	case wkbPolygon, wkbTriangle:
		var polygon orb.Polygon
		for n := d.count(4); n > 0 && d.err == nil; n-- {
			if ring := d.line(); len(ring) > 0 {
				polygon = append(polygon, orb.Ring(ring))
			}
		}
		return polygon
	case wkbCompoundCurve, wkbCurvePolygon:
		return d.joined(kind, d.parts(depth))
	case wkbMultiPoint, wkbMultiLineString, wkbMultiPolygon, wkbCollection,
		wkbMultiCurve, wkbMultiSurface, wkbPolyhedralSurface, wkbTIN:
		return d.parts(depth)
	default:
		d.fail(fmt.Errorf("geometry type %d is unknown", kind))
	}
	return nil
}

func (d *decoder) parts(depth int) orb.Collection {
	var parts orb.Collection
	for n := d.count(9); n > 0 && d.err == nil; n-- {
		if part := d.geometry(depth + 1); part != nil {
			parts = append(parts, part)
		}
	}
	return parts
}

// joined makes one line of the pieces of a compound curve, or one polygon of curved rings.
func (d *decoder) joined(kind uint32, parts orb.Collection) orb.Geometry {
	var whole orb.LineString
	var polygon orb.Polygon
	for _, part := range parts {
		line, ok := part.(orb.LineString)
		if !ok {
			d.fail(ErrDamaged)
		} else if kind == wkbCompoundCurve {
			whole = append(whole, line...)
		} else {
			polygon = append(polygon, orb.Ring(line))
		}
	}
	if kind == wkbCompoundCurve {
		return whole
	}
	return polygon
}
