package projection

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geokm/geokm/projection/internal/datum"
	"github.com/geokm/geokm/projection/internal/epsg"
	"github.com/geokm/geokm/projection/internal/method"
	"github.com/geokm/geokm/projection/internal/wkt"
)

func (r *wktReader) readProjected(crs, bound *wkt.Node) {
	base := crs.Child(geographicKeywords...)
	conversion := cmp.Or(crs.Child("CONVERSION"), crs) // the first version has no node for it
	named := conversion.Child("METHOD", "PROJECTION")
	if base == nil || named == nil {
		r.fail("it names no geographic CRS or no projection")
		return
	}
	m := method.Find(named.Text(0), epsgCode(named))
	if m == nil {
		r.refuse(projectionMethod(named.Text(0)))
		return
	}
	ellipsoid := r.readGeodetic(base, bound)
	unit := r.axisUnit(crs, 0)
	if unit == 0 {
		unit = 1
		r.warnings = append(r.warnings, fmt.Sprintf("CRS %q names no unit, so metres are assumed", r.name))
	}
	parameters := r.readParameters(m, conversion, r.angularUnit(base)*degree, unit)

	// GDAL appends a PROJ string to what the first version cannot say.
	extension := strings.Fields(crs.Child("EXTENSION").Text(1))
	switch {
	case m == method.Mercator && isWebMercator(crs, extension):
		m = method.WebMercator
	case m == method.LambertAzimuthal && slices.Contains(extension, "+R_A"):
		m = method.SphericalLambertAzimuthal
	}
	// GeoTools may project from another ellipsoid than the datum's.
	if a, b := parameters.Or(method.SemiMajor, ellipsoid.SemiMajor), parameters[method.SemiMinor]; b != 0 {
		ellipsoid = r.earth(datum.Ellipsoid{SemiMajor: a, Flattening: 1 - b/a})
	}

	first, second := r.impliedAxes(crs, m, parameters)
	r.readAxes(crs, first, second, unit)
	if r.err == nil {
		_, r.err = r.project(m, ellipsoid, parameters)
	}
}

// readParameters converts to radians and metres. A parameter that names no unit has that of its CRS.
func (r *wktReader) readParameters(m *method.Method, conversion *wkt.Node, angular, linear float64) method.Parameters {
	parameters := method.Parameters{}
	for _, node := range conversion.All("PARAMETER") {
		parameter, ok := method.FindParameter(node.Text(0), epsgCode(node))
		if parameter == method.Coefficient && m == method.ModifiedKrovak {
			continue
		}
		if !ok || parameter == method.Coefficient || parameter == method.PlaneHeight && m != method.ColombiaUrban {
			r.refuse(fmt.Sprintf("the parameter %.60q", node.Text(0)))
			continue
		}
		unit := 1.0
		if parameter.IsAngle() {
			unit = angular
		} else if parameter.IsLength() {
			unit = linear
		}
		value := r.number(node, 1) * r.unit(node, unit)
		if len(node.Values) > 2 {
			r.fail("parameter %.60q has more than one value, as when a decimal comma is used", node.Text(0))
		}
		if math.Abs(value) > 1e9 || parameter.IsAngle() && math.Abs(value) > 7 {
			r.fail("parameter %.60q is impossibly large", node.Text(0))
		}
		if parameters.Or(parameter, value) != value {
			r.fail("parameter %.60q contradicts an earlier one", node.Text(0))
		}
		parameters[parameter] = value
	}
	return parameters
}

// isWebMercator recognises the many definitions that call it plain Mercator, which would be up to 21 km off.
func isWebMercator(crs *wkt.Node, extension []string) bool {
	if slices.Contains(extension, "+a=6378137") && slices.Contains(extension, "+b=6378137") ||
		slices.Contains(extension, "+proj=webmerc") {
		return true
	}
	if code := epsgCode(crs); code == webMercatorCode || otherCodes[strconv.Itoa(code)] == webMercatorCode {
		return true
	}
	name := wkt.Key(crs.Text(0))
	return slices.ContainsFunc([]string{"pseudomercator", "webmercator", "google", "popularvisuali"},
		func(part string) bool { return strings.Contains(name, part) })
}

// impliedAxes are the directions that hold when a definition lists no axes, as ESRI's never do.
func (r *wktReader) impliedAxes(crs *wkt.Node, m *method.Method, p method.Parameters) (first, second string) {
	// ESRI says with parameters what others say with axes.
	_, scaled := p[method.XScale]
	x, y := p.Or(method.XScale, 1), p.Or(method.YScale, 1)
	turn := math.Round(p[method.GridRotation] / degree)
	listed, isListed := epsg.FindCRS(epsgCode(crs))
	switch krovak := m == method.Krovak || m == method.ModifiedKrovak; {
	case p[method.Scale] < 0, krovak && x == -1 && y == 1 && turn == 90:
		return "east", "north"
	case x != 1 || y != 1 || krovak && turn != 0:
		r.refuse("a grid that is scaled or turned along its axes")
	case krovak && scaled, wkt.Key(crs.Child("PROJECTION").Text(0)) == "krovakmodified":
		return "south", "west"
	case isListed && method.Find(listed.Method, listed.MethodCode) == m:
		return listed.Directions[0], listed.Directions[1]
	case m.Reversed && !krovak:
		return "west", "south"
	}
	return "east", "north"
}
