package projection

import (
	"fmt"
	"math"
	"strings"
)

// CRS is a coordinate reference system. It is safe for concurrent use.
type CRS struct{ name string }

// ParseCRS reads a CRS from its code or its well-known text.
func ParseCRS(text string) (*CRS, error) {
	t := strings.ToUpper(strings.TrimSpace(strings.TrimPrefix(text, "\ufeff")))
	wgs84 := strings.HasPrefix(t, "GEOG") && (strings.Contains(t, "WGS_1984") || strings.Contains(t, "WGS 84"))
	if wgs84 || strings.HasSuffix(t, "CRS84") || strings.HasSuffix(t, ":4326") {
		return &CRS{name: "WGS 84"}, nil
	}
	return nil, fmt.Errorf("CRS %.60q is not supported; convert with: ogr2ogr -t_srs EPSG:4326 OUTPUT.gpkg INPUT", text)
}

// Name returns the name of the CRS.
func (c *CRS) Name() string { return c.name }

// Geographic reports whether coordinates are longitude and latitude.
func (c *CRS) Geographic() bool { return true }

// Warnings returns what had to be assumed about the CRS.
func (c *CRS) Warnings() []string { return nil }

// ToLonLat converts a file's x and y to WGS84, with the longitude in -180..180.
func (c *CRS) ToLonLat(x, y float64) (LonLat, error) {
	if !(math.Abs(x) <= 360 && math.Abs(y) <= 90) {
		return LonLat{}, fmt.Errorf("(%v, %v) is not a longitude and latitude", x, y)
	}
	return LonLat{wrapLongitude(x), y}, nil
}
