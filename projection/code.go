package projection

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/projection/internal/datum"
	"github.com/geokm/geokm/projection/internal/epsg"
	"github.com/geokm/geokm/projection/internal/method"
)

const webMercatorCode = 3857

// codeForms match, in lower case, an authority and its code. A second code is a vertical CRS.
var codeForms = []*regexp.Regexp{
	regexp.MustCompile(`^(?:\+init=)?(?:(epsg|esri|ogc|osgeo)[: _]*)?(\d+|crs:?\d\dh?|wgs[ _-]?(?:19)?84)(?:\+(?:epsg:)?\d+)?$`),
	regexp.MustCompile(`^urn:(?:x-)?(?:ogc|opengis):(?:def:)?(?:crs,)?crs:(\w+):(?:[\d.]*:)?(\w+)(?:,crs:[\w:.]+)?$`),
	regexp.MustCompile(`^https?://[\w.]+/def/crs/(\w+)/[\d.]+/(\w+)/?$`),
	regexp.MustCompile(`^https?://[\w.]+/gml/srs/(epsg)\.xml#(\d+)$`),
}

// otherCodes are common names, whoever issued them, for CRSs that EPSG has under another code.
var otherCodes = map[string]int{
	"crs84": 4326, "crs:84": 4326, "crs84h": 4326, "wgs84": 4326, "wgs1984": 4326,
	"crs83": 4269, "crs:83": 4269, "crs27": 4267, "crs:27": 4267,
	"900913": webMercatorCode, "102100": webMercatorCode, "102113": webMercatorCode, "3785": webMercatorCode,
}

func readCode(text string) (*CRS, error) {
	for _, form := range codeForms {
		match := form.FindStringSubmatch(strings.ToLower(text))
		if match == nil {
			continue
		}
		authority, name := match[1], strings.NewReplacer(" ", "", "_", "", "-", "").Replace(match[2])
		if code, ok := otherCodes[name]; ok {
			return fromEPSG(code)
		}
		if code, err := strconv.Atoi(name); err == nil && (authority == "epsg" || authority == "") {
			return fromEPSG(code)
		}
		return nil, message.Errorf("CRS %.60q is not an EPSG code; give --crs its well-known text or .prj file", text)
	}
	return nil, message.Errorf("%.60q is neither a CRS code nor well-known text; "+giveCRS, text)
}

func fromEPSG(code int) (*CRS, error) {
	entry, ok := epsg.FindCRS(code)
	if !ok {
		return nil, message.Errorf("EPSG:%d is not a horizontal CRS in the built-in table (%s); "+
			"check the code, or give --crs its well-known text or .prj file", code, epsg.Version())
	}
	refuse := func(what string) error { return unsupported(entry.Name, what, fmt.Sprintf("-s_srs EPSG:%d ", code)) }
	c := &CRS{name: entry.Name, primeMeridian: entry.Datum.PrimeMeridian}
	c.useDatum(entry.Datum)
	if c.axes, ok = newAxes(entry.Directions[0], entry.Directions[1], entry.Unit); !ok {
		return nil, refuse(geocentric)
	}
	if entry.Method == "" {
		return c, nil
	}
	m := method.Find(entry.Method, entry.MethodCode)
	if m == nil {
		return nil, refuse(projectionMethod(entry.Method))
	}
	parameters := method.Parameters{}
	for parameterCode, value := range entry.Parameters {
		parameter, ok := method.FindParameter("", parameterCode)
		if !ok {
			return nil, refuse(fmt.Sprintf("the parameter EPSG:%d", parameterCode))
		}
		if parameter.IsAngle() {
			value *= degree
		}
		parameters[parameter] = value
	}
	return c.project(m, entry.Datum.Ellipsoid, parameters)
}

const geocentric = "a geocentric coordinate system"

func projectionMethod(name string) string { return fmt.Sprintf("the projection method %.80q", name) }

func (c *CRS) project(m *method.Method, on datum.Ellipsoid, parameters method.Parameters) (*CRS, error) {
	var err error
	if c.unproject, err = m.New(on.SemiMajor, on.Flattening, parameters); err != nil {
		return nil, message.Errorf("CRS %q cannot be used: %w; "+giveCRS, c.name, err)
	}
	return c, nil
}

// useDatum adopts a datum of the table. The frames of the satellite age, known by their ellipsoid, need no shift.
func (c *CRS) useDatum(d epsg.Datum) {
	c.datum = d.Datum
	modern := d.Ellipsoid.Within(1.5, datum.WGS84) && !strings.HasPrefix(d.Name, "Not specified")
	if len(d.Shifts) == 0 && !modern {
		c.warnOfDatum(d.Name)
	}
}

func (c *CRS) warnOfDatum(name string) {
	c.warnings = append(c.warnings, fmt.Sprintf("datum %.80q has no known shift to WGS84, so none is applied: "+
		"places may be off by some hundred metres, though distances between them hardly change", name))
}
