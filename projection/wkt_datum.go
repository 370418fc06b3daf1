package projection

import (
	"math"
	"slices"
	"strings"

	"github.com/geokm/geokm/projection/internal/datum"
	"github.com/geokm/geokm/projection/internal/epsg"
	"github.com/geokm/geokm/projection/internal/wkt"
)

var datumKeywords = []string{"DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE"}

// readGeodetic reads a geographic CRS's datum and prime meridian, and returns its ellipsoid.
// A shift stated in the text comes before the table's.
func (r *wktReader) readGeodetic(geographic, bound *wkt.Node) datum.Ellipsoid {
	node := geographic.Child(datumKeywords...)
	ellipsoid := r.readEllipsoid(node.Child("SPHEROID", "ELLIPSOID"))
	r.readPrimeMeridian(geographic)
	listed, isListed := findDatum(geographic, ellipsoid, r.primeMeridian)
	stated, isStated := r.statedShift(node.Child("TOWGS84"), bound)
	// Zeros on another ellipsoid than WGS84's are a writer's placeholder. Applied to a sphere, they would cost 21 km.
	if stated == (datum.Helmert{}) && !ellipsoid.Within(1.5, datum.WGS84) && (isListed || ellipsoid.Flattening == 0) {
		isStated = false
	}
	webSphere := datum.Ellipsoid{SemiMajor: datum.WGS84.SemiMajor}
	switch {
	case isStated:
		r.datum = datum.Datum{Ellipsoid: ellipsoid, Shifts: []datum.Shift{{Helmert: stated}}}
	case ellipsoid == webSphere: // its latitudes are WGS84's by definition
	case isListed:
		r.useDatum(listed)
	default:
		r.warnOfDatum(node.Text(0))
	}
	return ellipsoid
}

func (r *wktReader) readEllipsoid(node *wkt.Node) datum.Ellipsoid {
	if node == nil {
		r.fail("it names no ellipsoid")
		return datum.WGS84
	}
	e := datum.Ellipsoid{SemiMajor: r.number(node, 1) * r.unit(node, 1)}
	if inverse := r.number(node, 2); inverse != 0 {
		e.Flattening = 1 / inverse
	}
	return r.earth(e)
}

// earth checks that an ellipsoid is a figure of the Earth. Those in use lie well inside these limits.
func (r *wktReader) earth(e datum.Ellipsoid) datum.Ellipsoid {
	if !(e.SemiMajor > 6.3e6 && e.SemiMajor < 6.45e6 && e.Flattening >= 0 && e.Flattening < 1.0/180) {
		r.fail("an ellipsoid of radius %.9g m and flattening %.3g is not the Earth", e.SemiMajor, e.Flattening)
	}
	return e
}

func (r *wktReader) readPrimeMeridian(geographic *wkt.Node) {
	node := geographic.Child("PRIMEM", "PRIMEMERIDIAN")
	if node == nil {
		return
	}
	value, unit := r.number(node, 1), r.angularUnit(geographic)
	// The standards say the CRS's unit, but GDAL and ESRI write degrees.
	// Only Paris is met with in another unit, and its value tells which was meant.
	const parisInGrads, parisInDegrees = 2.5969, 2.3372
	if math.Abs(value-parisInDegrees) < 1e-3 || geographic.Is("GEOGCS") && math.Abs(value-parisInGrads) > 1e-3 {
		unit = 1
	}
	r.primeMeridian = value * r.unit(node, unit*degree) / degree
	if math.Abs(r.primeMeridian) > 180 {
		r.fail("a prime meridian at %.6g degrees is impossible", r.primeMeridian)
	}
}

// findDatum looks a datum up by its code or name, then by those of its CRS. The ellipsoid must fit.
func findDatum(geographic *wkt.Node, ellipsoid datum.Ellipsoid, primeMeridian float64) (epsg.Datum, bool) {
	node := geographic.Child(datumKeywords...)
	var candidates []epsg.Datum
	if d, ok := epsg.FindDatum(epsgCode(node)); ok {
		candidates = append(candidates, d)
	}
	candidates = append(candidates, epsg.DatumsNamed(node.Text(0))...)
	if crs, ok := epsg.FindCRS(epsgCode(geographic)); ok {
		candidates = append(candidates, crs.Datum)
	}
	candidates = append(candidates, epsg.DatumsNamed(geographic.Text(0))...)
	// ESRI gives MGI (Ferro) the name of MGI, whose shifts differ: the prime meridian tells them apart.
	fitting := slices.DeleteFunc(slices.Clone(candidates), func(d epsg.Datum) bool { return math.Abs(d.PrimeMeridian-primeMeridian) > 1e-3 })
	for _, d := range append(fitting, candidates...) {
		if d.Ellipsoid.Within(10, ellipsoid) { // writers disagree by metres on the older ellipsoids
			return d, true
		}
	}
	return epsg.Datum{}, false
}

// statedShift reads TOWGS84, or its WKT2 form, the transformation of a bound CRS.
func (r *wktReader) statedShift(towgs84, bound *wkt.Node) (h datum.Helmert, ok bool) {
	if towgs84 == nil {
		h, ok = r.boundShift(bound)
	} else if n := len(towgs84.Values); n != 3 && n != 6 && n != 7 {
		r.fail("TOWGS84 has %d numbers, not 3 or 7", n)
	} else {
		for i := range n {
			h[i] = r.number(towgs84, i)
		}
		ok = true
	}
	for _, v := range h {
		if math.Abs(v) > 1e4 {
			r.fail("a datum shift of %.6g is impossible", v)
		}
	}
	return h, ok
}

var helmertParameters = map[string]int{
	"xaxistranslation": 0, "yaxistranslation": 1, "zaxistranslation": 2,
	"xaxisrotation": 3, "yaxisrotation": 4, "zaxisrotation": 5, "scaledifference": 6,
}

// boundShift leaves to the table any transformation that needs a grid file or leads elsewhere than WGS84.
func (r *wktReader) boundShift(bound *wkt.Node) (h datum.Helmert, ok bool) {
	transformation := bound.Child("ABRIDGEDTRANSFORMATION")
	name := wkt.Key(transformation.Child("METHOD").Text(0))
	frame := strings.HasPrefix(name, "coordinateframe")
	if !frame && !strings.HasPrefix(name, "positionvector") && !strings.HasPrefix(name, "geocentrictranslation") {
		return h, false
	}
	target, listed := findDatum(bound.Child("TARGETCRS").First(), datum.WGS84, 0)
	if !listed || len(target.Shifts) > 0 && target.Shifts[0].Helmert != (datum.Helmert{}) {
		return h, false
	}
	for _, node := range transformation.All("PARAMETER") {
		i, known := helmertParameters[wkt.Key(node.Text(0))]
		if !known {
			return datum.Helmert{}, false
		}
		const arcSecond = degree / 3600
		switch value := r.number(node, 1); {
		case i < 3:
			h[i] = value * r.unit(node, 1)
		case i < 6 && frame:
			h[i] = -value * r.unit(node, arcSecond) / arcSecond
		case i < 6:
			h[i] = value * r.unit(node, arcSecond) / arcSecond
		case node.Child(unitKeywords...) == nil && math.Abs(value-1) < 1e-3: // the abridged form is the ratio itself
			h[i] = (value - 1) * 1e6
		default:
			h[i] = value * r.unit(node, 1e-6) * 1e6
		}
	}
	return h, true
}
