package geopackage

import (
	"database/sql/driver"
	"encoding/binary"
	"math"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkb"
	"github.com/paulmach/orb/planar"
	"modernc.org/sqlite"

	"github.com/geokm/geokm/geo/internal/centroid"
)

// A shape is a geometry that is not empty, as an SQL function gets it.
type shape struct {
	orb.Geometry
	box  orb.Bound
	srs  int32
	kind string
}

// measures are the functions of one geometry that GDAL and QGIS offer to a view. All work in the plane.
var measures = map[string]func(shape) driver.Value{
	"ST_MinX":         func(s shape) driver.Value { return s.box.Min[0] },
	"ST_MinY":         func(s shape) driver.Value { return s.box.Min[1] },
	"ST_MaxX":         func(s shape) driver.Value { return s.box.Max[0] },
	"ST_MaxY":         func(s shape) driver.Value { return s.box.Max[1] },
	"ST_X":            func(s shape) driver.Value { return s.ordinate(0) },
	"ST_Y":            func(s shape) driver.Value { return s.ordinate(1) },
	"ST_SRID":         func(s shape) driver.Value { return int64(s.srs) },
	"ST_GeometryType": func(s shape) driver.Value { return s.kind },
	"ST_Area":         func(s shape) driver.Value { return area(s.Geometry) },
	"ST_Centroid": func(s shape) driver.Value {
		p, _ := centroid.Planar(s.Geometry)
		return pointBlob(p, s.srs)
	},
}

// newDriver returns SQLite with those functions. It is our own, so that a
// program that uses this package does not find them in its databases.
func newDriver() *sqlite.Driver {
	d := &sqlite.Driver{}
	add := func(name string, count int32, f func([]driver.Value) driver.Value) {
		d.MustRegisterDeterministicScalarFunction(name, count, func(_ *sqlite.FunctionContext, args []driver.Value) (driver.Value, error) {
			return f(args), nil
		})
	}
	for name, measure := range measures {
		add(name, 1, func(args []driver.Value) driver.Value {
			if s, ok := shapeOf(args[0]); ok {
				return measure(s)
			}
			return nil
		})
	}
	add("ST_IsEmpty", 1, func(args []driver.Value) driver.Value {
		if args[0] == nil {
			return nil
		}
		_, filled := shapeOf(args[0])
		return !filled
	})
	add("AsGPB", 1, func(args []driver.Value) driver.Value { return args[0] }) // every geometry here is one already
	for _, name := range []string{"MakePoint", "ST_Point", "gpkgMakePoint"} {
		add(name, -1, makePoint)
	}
	return d
}

var typeNames = strings.Fields(`GEOMETRY POINT LINESTRING POLYGON MULTIPOINT MULTILINESTRING MULTIPOLYGON GEOMETRYCOLLECTION
	CIRCULARSTRING COMPOUNDCURVE CURVEPOLYGON MULTICURVE MULTISURFACE CURVE SURFACE POLYHEDRALSURFACE TIN TRIANGLE`)

func shapeOf(value driver.Value) (shape, bool) {
	blob, _ := value.([]byte)
	g, err := decodeGeometry(blob)
	if err != nil {
		return shape{}, false
	}
	box, filled := centroid.Bound(g)
	if !filled {
		return shape{}, false
	}
	body := blob[headerSize(blob):]
	code := byteOrder(body[0]).Uint32(body[1:]) & math.MaxUint16 % 1000 // without the marks of Z and M
	return shape{g, box, int32(byteOrder(blob[3]).Uint32(blob[4:])), typeNames[code]}, true
}

func byteOrder(flags byte) binary.ByteOrder {
	if flags&littleEndianFlag != 0 {
		return binary.LittleEndian
	}
	return binary.BigEndian
}

func (s shape) ordinate(axis int) driver.Value {
	if s.box.Min != s.box.Max {
		return nil
	}
	return s.box.Min[axis]
}

func area(g orb.Geometry) (sum float64) {
	switch g := g.(type) {
	case orb.Polygon:
		return math.Abs(planar.Area(g))
	case orb.Collection:
		for _, part := range g {
			sum += area(part)
		}
	}
	return sum
}

// makePoint takes x, y and perhaps an SRID.
func makePoint(args []driver.Value) driver.Value {
	var numbers [3]float64
	if len(args) < 2 || len(args) > len(numbers) {
		return nil
	}
	for i, arg := range args {
		switch arg := arg.(type) {
		case float64:
			numbers[i] = arg
		case int64:
			numbers[i] = float64(arg)
		default:
			return nil
		}
	}
	return pointBlob(orb.Point{numbers[0], numbers[1]}, int32(numbers[2]))
}

func pointBlob(p orb.Point, srs int32) []byte {
	return append(appendHeader(nil, srs), wkb.MustMarshal(p)...)
}
