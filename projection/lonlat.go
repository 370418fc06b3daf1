package projection

import "math"

// LonLat is a WGS84 longitude and latitude, in degrees.
type LonLat [2]float64

const degree = math.Pi / 180

// The WGS84 ellipsoid; lengths are in metres.
const (
	semiMajor  = 6378137.0
	flattening = 1 / 298.257223563
	semiMinor  = semiMajor * (1 - flattening)
	ecc2       = flattening * (2 - flattening) // the first eccentricity, squared
	secondEcc2 = ecc2 / (1 - ecc2)

	// The extreme radii of curvature: along the meridian at the equator, and at the poles.
	smallestRadius = semiMinor * semiMinor / semiMajor
	largestRadius  = semiMajor * semiMajor / semiMinor

	// No two places are farther apart than the poles.
	longestGeodesic = 20003931.46
)

// wrapLongitude brings degrees into -180..180 and leaves those within it untouched.
func wrapLongitude(lon float64) float64 {
	if math.Abs(lon) <= 180 {
		return lon
	}
	return math.Remainder(lon, 360)
}

// primeVertical is the east-west radius of curvature at a latitude.
func primeVertical(sinLat float64) float64 {
	return semiMajor / math.Sqrt(1-ecc2*sinLat*sinLat)
}

// direction is the upward unit vector at p.
func direction(p LonLat) (x, y, z float64) {
	sinLon, cosLon := math.Sincos(wrapLongitude(p[0]) * degree)
	sinLat, cosLat := math.Sincos(p[1] * degree)
	return cosLat * cosLon, cosLat * sinLon, sinLat
}

// earthCentred is the position of p in metres from the centre of the Earth.
func earthCentred(p LonLat) (x, y, z float64) {
	x, y, z = direction(p)
	n := primeVertical(z)
	return n * x, n * y, n * (1 - ecc2) * z
}

// surfaceAbove is the place whose vertical passes through an Earth-centred position, at any depth.
func surfaceAbove(x, y, z float64) LonLat {
	r := math.Hypot(x, y)
	lat := math.Atan2(z, r*(1-ecc2))
	// Each round shrinks the error by 43 km over the distance from the centre: 150 times near the surface.
	for range 50 {
		previous, sinLat := lat, math.Sin(lat)
		lat = math.Atan2(z+ecc2*primeVertical(sinLat)*sinLat, r)
		if math.Abs(lat-previous) < 1e-15 {
			break
		}
	}
	return LonLat{math.Atan2(y, x) / degree, lat / degree}
}
