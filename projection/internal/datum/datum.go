// Package datum moves longitudes and latitudes from a geodetic datum to WGS84.
package datum

import "math"

const (
	degree    = math.Pi / 180
	arcSecond = degree / 3600
)

// Ellipsoid is a figure of the Earth. A flattening of 0 is a sphere.
type Ellipsoid struct{ SemiMajor, Flattening float64 }

// WGS84 is the ellipsoid that every shift leads to.
var WGS84 = Ellipsoid{6378137, 1 / 298.257223563}

// Within reports whether both axes are within some metres of the other ellipsoid's.
func (e Ellipsoid) Within(metres float64, other Ellipsoid) bool {
	return math.Abs(e.SemiMajor-other.SemiMajor) <= metres &&
		math.Abs(e.SemiMajor*(1-e.Flattening)-other.SemiMajor*(1-other.Flattening)) <= metres
}

// Helmert is a similarity of Earth-centred coordinates, as TOWGS84 lists it: three translations in metres,
// three rotations of the position vector in arc seconds, and a change of scale in parts per million.
type Helmert [7]float64

// Apply transforms Earth-centred coordinates.
func (h Helmert) Apply(x, y, z float64) (float64, float64, float64) {
	rx, ry, rz, scale := h[3]*arcSecond, h[4]*arcSecond, h[5]*arcSecond, 1+h[6]*1e-6
	return h[0] + scale*(x-rz*y+ry*z), h[1] + scale*(y+rz*x-rx*z), h[2] + scale*(z-ry*x+rx*y)
}

// Area is a box in degrees. West is greater than East if it crosses the antimeridian.
type Area struct{ West, South, East, North float64 }

// Width is the span of longitude.
func (a Area) Width() float64 {
	if a.East < a.West {
		return a.East - a.West + 360
	}
	return a.East - a.West
}

// gap is roughly how many degrees a place lies outside the box, and 0 inside it.
func (a Area) gap(lon, lat float64) float64 {
	east := lon - a.West
	east -= 360 * math.Floor(east/360)
	return max(0, a.South-lat, lat-a.North, min(east-a.Width(), 360-east))
}

// Shift is a transformation to WGS84 and the area that it was made for.
type Shift struct {
	Helmert Helmert
	Area    Area
	// Offset, unless zero, is first added to longitude and latitude, in arc seconds.
	// It leads to a datum of the satellite age, so Helmert then starts from WGS84's ellipsoid.
	Offset [2]float64
}

// Datum is an ellipsoid and its shifts, best first. With no shift, coordinates are taken as they are.
type Datum struct {
	Ellipsoid Ellipsoid
	Shifts    []Shift
}

// ToWGS84 converts degrees by the first shift whose area holds the place, or else by the nearest one.
// The place is taken to lie on the ellipsoid: 1 km of height would move the result by a few centimetres.
func (d *Datum) ToWGS84(lon, lat float64) (float64, float64) {
	var shift Shift
	nearest := math.Inf(1)
	for i := 0; i < len(d.Shifts) && nearest > 0; i++ {
		if gap := d.Shifts[i].Area.gap(lon, lat); gap < nearest {
			shift, nearest = d.Shifts[i], gap
		}
	}
	h, on := shift.Helmert, d.Ellipsoid
	if shift.Offset != [2]float64{} {
		lon += shift.Offset[0] / 3600
		lat = max(-90, min(90, lat+shift.Offset[1]/3600))
		on = WGS84
	}
	if len(d.Shifts) == 0 || h == (Helmert{}) && on.Within(0.001, WGS84) {
		return lon, lat
	}
	sinLon, cosLon := math.Sincos(lon * degree)
	sinLat, cosLat := math.Sincos(lat * degree)
	e2 := on.Flattening * (2 - on.Flattening)
	n := on.SemiMajor / math.Sqrt(1-e2*sinLat*sinLat)
	x, y, z := h.Apply(n*cosLat*cosLon, n*cosLat*sinLon, n*(1-e2)*sinLat)

	// Bowring's formula, good to a micrometre within 10 km of the surface.
	a, f := WGS84.SemiMajor, WGS84.Flattening
	e2 = f * (2 - f)
	r := math.Sqrt(x*x + y*y)
	length := math.Hypot(z, r*(1-f))
	sin, cos := z/length, r*(1-f)/length
	return math.Atan2(y, x) / degree, math.Atan2(z+e2*a/(1-f)*sin*sin*sin, r-e2*a*cos*cos*cos) / degree
}
