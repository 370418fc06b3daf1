package projection

import "math"

const (
	// Up to this chord, in metres, a circular arc is within 0.02 mm of the geodesic.
	shortChord = 150e3
	// Past this chord, about 170 degrees of arc, Vincenty's iteration slows down and then fails.
	antipodalChord = 12660e3
)

// Distance returns the length in metres of the shortest path from a to b on the WGS84 ellipsoid.
// It is right to 0.2 mm everywhere, antipodes included, and is symmetric to the bit.
func Distance(a, b LonLat) float64 {
	if a[1] > b[1] {
		a, b = b, a
	}
	lon := math.Abs(wrapLongitude(b[0]-a[0])) * degree
	sin1, cos1 := math.Sincos(a[1] * degree)
	sin2, cos2 := math.Sincos(b[1] * degree)
	n1, n2 := primeVertical(sin1), primeVertical(sin2)

	// The conversions forbid fused multiply-adds, which would leave a residue between equal places.
	r1, r2 := float64(n1*cos1), float64(n2*cos2)
	dz := (1 - ecc2) * (float64(n2*sin2) - float64(n1*sin1))
	across := 2 * math.Sin(lon/2)
	chord2 := (r1-r2)*(r1-r2) + r1*r2*across*across + dz*dz
	if chord2 == 0 {
		return 0
	}
	if chord2 <= shortChord*shortChord {
		// Euler's curvature in the chord's direction, then the series of the arcsine.
		curvature := 2 * (1 + secondEcc2*dz*dz/chord2) / (n1 + n2)
		x := chord2 * curvature * curvature
		return math.Sqrt(chord2) * (1 + x*(1.0/24+x*3.0/640))
	}

	from := angle{n1 * sin1 * (1 - flattening) / semiMajor, r1 / semiMajor}
	to := angle{n2 * sin2 * (1 - flattening) / semiMajor, r2 / semiMajor}
	if chord2 <= antipodalChord*antipodalChord {
		return iterateLongitude(from, to, lon)
	}
	return bisectAzimuth(from, to, lon)
}

type angle struct{ sin, cos float64 }

// greatArc is a geodesic's image on the auxiliary sphere of reduced latitudes.
// Its series are those of Vincenty, Survey Review 23 (1975).
type greatArc struct {
	angle
	radians    float64
	sinAzimuth float64 // where it crosses the equator
	cosMiddle  float64 // of twice the arc from that crossing to the midpoint
}

// lag is how much less longitude the geodesic spans than the arc.
func (g greatArc) lag() float64 {
	cos2 := 1 - g.sinAzimuth*g.sinAzimuth
	c := flattening / 16 * cos2 * (4 + flattening*(4-3*cos2))
	m := g.cosMiddle
	return (1 - c) * flattening * g.sinAzimuth * (g.radians + c*g.sin*(m+c*g.cos*(2*m*m-1)))
}

// metres is the length of the geodesic, lengthened along its last parallel by a small missing longitude.
// That correction is exact to first order (Clairaut's relation), so the searches may stop early.
func (g greatArc) metres(missing float64) float64 {
	u := (1 - g.sinAzimuth*g.sinAzimuth) * secondEcc2
	a := 1 + u/16384*(4096+u*(-768+u*(320-175*u)))
	b := u / 1024 * (256 + u*(-128+u*(74-47*u)))
	m := g.cosMiddle
	shortening := b * g.sin * (m + b/4*(g.cos*(2*m*m-1)-b/6*m*(4*g.sin*g.sin-3)*(4*m*m-3)))
	return semiMinor*a*(g.radians-shortening) + semiMajor*g.sinAzimuth*missing
}

// iterateLongitude is Vincenty's inverse method between two reduced latitudes, lon radians apart.
func iterateLongitude(from, to angle, lon float64) float64 {
	var g greatArc
	onSphere, missing := lon, 0.0
	for range 30 {
		sinLon, cosLon := math.Sincos(onSphere)
		east, north := to.cos*sinLon, from.cos*to.sin-from.sin*to.cos*cosLon
		g.sin = math.Sqrt(east*east + north*north)
		g.cos = from.sin*to.sin + from.cos*to.cos*cosLon
		g.radians = math.Atan2(g.sin, g.cos)
		g.sinAzimuth = from.cos * east / g.sin
		g.cosMiddle = 0
		if cos2 := 1 - g.sinAzimuth*g.sinAzimuth; cos2 > 1e-14 {
			g.cosMiddle = g.cos - 2*from.sin*to.sin/cos2
		}
		missing = lon + g.lag() - onSphere
		if math.Abs(missing) < 1e-8 {
			break
		}
		onSphere += missing
	}
	return g.metres(missing)
}

// bisectAzimuth serves near antipodes. From the southern end, when that is the one farther from the equator,
// the longitude reached grows with the azimuth (Karney, Journal of Geodesy 87, 2013), so bisection cannot fail.
func bisectAzimuth(from, to angle, lon float64) float64 {
	if math.Abs(from.sin)*to.cos < math.Abs(to.sin)*from.cos { // tangents, as sines cannot tell places near a pole apart
		from, to = to, from
	}
	if from.sin > 0 {
		from.sin, to.sin = -from.sin, -to.sin
	}
	if from.sin > -1e-13 { // within a micrometre of the equator
		if lon <= (1-flattening)*math.Pi {
			return semiMajor * lon
		}
		from.sin, to.sin = -1e-13, 0
	}
	// The difference of the squared cosines, in the form that keeps its digits.
	widening := (from.sin - to.sin) * (from.sin + to.sin)
	if from.cos < -from.sin {
		widening = (to.cos - from.cos) * (to.cos + from.cos)
	}

	var g greatArc
	var missing float64
	low, high := -math.Pi/2, math.Pi/2 // counted from due east, where the longitude is most sensitive
	for range 100 {
		middle := (low + high) / 2
		south, east := math.Sincos(middle)
		north1 := -south * from.cos
		north2 := math.Sqrt(max(0, north1*north1+widening))
		start, end := math.Atan2(from.sin, north1), math.Atan2(to.sin, north2)
		g.radians = end - start
		g.sin, g.cos = math.Sincos(g.radians)
		g.sinAzimuth = east * from.cos
		g.cosMiddle = math.Cos(start + end)
		onSphere := math.Atan2(g.sinAzimuth*to.sin, north2) - math.Atan2(g.sinAzimuth*from.sin, north1)
		missing = lon + g.lag() - onSphere
		switch {
		case math.Abs(missing) < 1e-12:
			return g.metres(missing)
		case missing > 0:
			low = middle
		default:
			high = middle
		}
	}
	return g.metres(missing)
}
