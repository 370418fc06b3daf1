package projection

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/projection/internal/datum"
	"github.com/geokm/geokm/projection/internal/method"
	"github.com/geokm/geokm/projection/internal/wkt"
)

// CRS is a coordinate reference system, as returned by [ParseCRS]. It is safe for concurrent use.
type CRS struct {
	name          string
	axes          axes
	unproject     method.Inverse // nil for longitude and latitude
	primeMeridian float64        // degrees east of Greenwich
	datum         datum.Datum
	warnings      []string
}

// ParseCRS reads a CRS from a code (EPSG:27700, its URN or URL, CRS84) or from well-known text in ESRI's, OGC's or
// the WKT2 dialect. Of a compound CRS it keeps the horizontal part. What it cannot convert, it refuses by name.
func ParseCRS(text string) (*CRS, error) {
	if len(text) > wkt.MaxBytes {
		return nil, fmt.Errorf("the CRS is longer than the limit of %d bytes", wkt.MaxBytes)
	}
	switch text = plainText(text); {
	case text == "":
		return nil, message.Errorf("the CRS is empty; " + giveCRS)
	case strings.ContainsAny(text, "[("):
		return readWKT(text)
	default:
		return readCode(text)
	}
}

const giveCRS = "give --crs a code such as EPSG:32631, well-known text or a .prj file"

// plainText drops byte-order marks and padding. Dropping zero bytes also decodes UTF-16 wherever it matters,
// since only names can be other than ASCII.
func plainText(text string) string {
	for _, mark := range []string{"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"} {
		text = strings.TrimPrefix(text, mark)
	}
	return strings.Trim(strings.ReplaceAll(text, "\x00", ""), " \t\r\n\x1a")
}

// unsupported refuses a well-formed CRS. The options are those that ogr2ogr needs to know it.
func unsupported(name, what, options string) error {
	return fmt.Errorf("CRS %q uses %s, which is not supported; convert the file with: "+
		"ogr2ogr %s-t_srs EPSG:4326 converted.gpkg INPUT", name, what, options)
}

// Name returns the name that the definition or the EPSG dataset gives.
func (c *CRS) Name() string { return c.name }

// Geographic reports whether coordinates are longitude and latitude. They may still need a change of datum or unit.
func (c *CRS) Geographic() bool { return c.unproject == nil }

// Warnings returns what had to be assumed, such as that an unknown datum is WGS84.
func (c *CRS) Warnings() []string { return slices.Clone(c.warnings) }

// ToLonLat converts a file's x and y to WGS84, with the longitude in -180..180.
// As in every GIS format, x is the longitude or easting even where the CRS lists latitude or northing first.
// Coordinates that are no place in this CRS are an error.
func (c *CRS) ToLonLat(x, y float64) (LonLat, error) {
	lon, lat := c.axes.eastNorth(x, y)
	if c.unproject != nil {
		lon, lat = c.unproject(lon, lat)
		lon, lat = lon/degree, lat/degree
		if sum := lon + lat + x + y; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return LonLat{}, message.Errorf("(%.12g, %.12g) is outside the map of CRS %q; name the right CRS with --crs", x, y, c.name)
		}
	} else if !isLonLat(lon, lat) {
		advice := "name its CRS with --crs, or use --planar"
		if math.Abs(lat) <= 180 && isLonLat(lat, lon) {
			advice = "the two look swapped: longitude comes first"
		}
		return LonLat{}, fmt.Errorf("(%.12g, %.12g) is not a longitude and latitude; %s", x, y, advice)
	}
	lon, lat = c.datum.ToWGS84(lon+c.primeMeridian, max(-90, min(90, lat)))
	if math.Abs(lon) <= 180+edgeSlack {
		lon = max(-180, min(180, lon))
	}
	return LonLat{wrapLongitude(lon), lat}, nil
}

// edgeSlack, in degrees, lets a coordinate that was rounded past the edge of the world stay on that edge.
const edgeSlack = 1e-6

func isLonLat(lon, lat float64) bool {
	return math.Abs(lon) <= 360+edgeSlack && math.Abs(lat) <= 90+edgeSlack
}
