package areas

import (
	"math"

	"github.com/paulmach/orb"
)

// vector is a place on a surface, or a half-space: the places v with dot(v) >= 0.
// Places on the sphere have length 1; those on the plane are (x, y, 1), scaled
// to |x|, |y| <= 1. So on both, rounding errors are a few times 1e-16.
type vector struct{ x, y, z float64 } // not an array, which Go would keep out of registers

func (a vector) plus(b vector) vector   { return vector{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a vector) minus(b vector) vector  { return vector{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a vector) times(t float64) vector { return vector{a.x * t, a.y * t, a.z * t} }
func (a vector) dot(b vector) float64   { return a.x*b.x + a.y*b.y + a.z*b.z }
func (a vector) length() float64        { return math.Sqrt(a.dot(a)) }
func (a vector) cross(b vector) vector {
	return vector{a.y*b.z - a.z*b.y, a.z*b.x - a.x*b.z, a.x*b.y - a.y*b.x}
}
func (a vector) unit() vector { return a.times(1 / a.length()) }

// surface is where cells are convex and their edges straight.
type surface interface {
	place(p orb.Point) vector
	point(v vector) orb.Point
	// bisector is the half-space of places nearer to a than to b. Its product
	// with a place is that place's distance from the edge.
	bisector(a, b vector) vector
	// windows covers the extent with convex polygons, from west to east.
	windows(extent orb.Bound) []window
}

// window is a convex polygon that covers the extent between two values of x.
type window struct {
	west, east float64
	corners    []corner
}

type plane struct{ scale float64 } // a power of two, so that scaling is exact

func newPlane(extent orb.Bound, sites []orb.Point) plane {
	for _, s := range sites {
		extent = grown(extent, s)
	}
	_, exponent := math.Frexp(magnitude(extent))
	return plane{scale: math.Ldexp(1, exponent)}
}

func (s plane) place(p orb.Point) vector { return vector{p[0] / s.scale, p[1] / s.scale, 1} }
func (s plane) point(v vector) orb.Point { return orb.Point{v.x * s.scale, v.y * s.scale} }

func (plane) bisector(a, b vector) vector {
	n := a.minus(b).unit()
	n.z = -n.dot(a.plus(b)) / 2
	return n
}

func (s plane) windows(e orb.Bound) []window {
	return []window{{west: e.Min[0], east: e.Max[0], corners: []corner{
		{at: s.place(e.Min), next: capSide},
		{at: s.place(orb.Point{e.Max[0], e.Min[1]}), next: eastSide},
		{at: s.place(e.Max), next: capSide},
		{at: s.place(orb.Point{e.Min[0], e.Max[1]}), next: westSide},
	}}}
}

const (
	radians = math.Pi / 180
	// eccentricity2 is the square of WGS84's first eccentricity.
	eccentricity2 = 0.00669437999014
	// lastLatitude, a centimetre short of the pole, is where cells end, so that
	// every corner has a longitude. They are then stretched to the pole.
	lastLatitude = 90 - 1e-7
)

// sphere is a conformal image of the WGS84 ellipsoid whose scale is stationary
// at one latitude. Nearest on it is nearest by geodesic but for the change of
// scale between a place and the two sites.
type sphere struct{ sinMiddle float64 }

func newSphere(extent orb.Bound) sphere {
	return sphere{sinMiddle: (math.Sin(extent.Min[1]*radians) + math.Sin(extent.Max[1]*radians)) / 2}
}

// shift is tanh of the sphere's isometric latitude less that of a plain sphere,
// by the first two terms of each series.
func (s sphere) shift(sinLatitude float64) float64 {
	series := func(x float64) float64 { return eccentricity2 * x * (1 + eccentricity2*x*x/3) }
	d := series(s.sinMiddle) - series(sinLatitude)
	return d - d*d*d/3
}

func (s sphere) place(p orb.Point) vector {
	sinLon, cosLon := math.Sincos(p[0] * radians)
	sin, cos := math.Sincos(p[1] * radians)
	t := s.shift(sin)
	cos *= math.Sqrt(1 - t*t)
	return vector{cos * cosLon, cos * sinLon, sin + t}.unit()
}

func (s sphere) point(v vector) orb.Point {
	t := s.shift(v.z)
	for range 7 { // each round gains a factor of 150
		t = s.shift((v.z - t) / (1 - v.z*t))
	}
	cos := math.Sqrt((v.x*v.x + v.y*v.y) * (1 - t*t))
	return orb.Point{math.Atan2(v.y, v.x) / radians, math.Atan2(v.z-t, cos) / radians}
}

func (sphere) bisector(a, b vector) vector {
	n, middle := a.minus(b), a.plus(b)
	// For close sites, the rounding of their lengths would tilt the edge away
	// from their midpoint by far more than they are apart.
	if m := middle.dot(middle); m > 1 {
		n = n.minus(middle.times(n.dot(middle) / m))
	}
	return n.unit()
}

// windows cuts the extent at the antimeridian, then into at most 90 degrees each.
func (s sphere) windows(e orb.Bound) []window {
	var windows []window
	for _, turn := range []float64{-360, 0, 360} {
		west, east := max(e.Min[0]+turn, -180), min(e.Max[0]+turn, 180)
		count := math.Ceil((east - west) / 90)
		for i, from := 1.0, west; i <= count; i++ {
			to := east - (east-west)*(count-i)/count
			windows = append(windows, s.window(from, to, e.Min[1], e.Max[1]))
			from = to
		}
	}
	return windows
}

func (s sphere) window(west, east, south, north float64) window {
	// An edge between two corners bows towards the nearer pole, so they are set
	// out far enough for it to clear the parallel. Heights are tangents of latitude.
	height := func(latitude, outward float64) float64 {
		v := s.place(orb.Point{0, max(-lastLatitude, min(latitude, lastLatitude))})
		h := v.z / v.x
		if h*outward < 0 {
			h *= math.Cos((east - west) / 2 * radians)
		}
		return h + outward*1e-5*(1+math.Abs(h))
	}
	at := func(longitude, h float64) vector {
		sin, cos := math.Sincos(longitude * radians)
		return vector{cos, sin, h}.unit()
	}
	low, high := height(south, -1), height(north, 1)
	corners := []corner{{at: at(west, low), next: capSide}, {at: at(east, low), next: eastSide}}
	if low < 0 && high > 0 {
		corners = append(corners, corner{at: at(east, 0), next: eastSide})
	}
	corners = append(corners, corner{at: at(east, high), next: capSide}, corner{at: at(west, high), next: westSide})
	if low < 0 && high > 0 {
		corners = append(corners, corner{at: at(west, 0), next: westSide})
	}
	return window{west: west, east: east, corners: corners}
}

// equatorCrossing returns where the edge from p to q along the rim of half-space
// n crosses the equator. A corner there keeps every edge within 90 degrees and
// bowed one way.
func equatorCrossing(p, q, n vector) (vector, bool) {
	if p.z*q.z >= 0 || min(math.Abs(p.z), math.Abs(q.z)) < 1e-9 {
		return vector{}, false
	}
	if p.dot(q) > 0 {
		return p.times(math.Abs(q.z)).plus(q.times(math.Abs(p.z))).unit(), true
	}
	v := vector{n.y, -n.x, 0}.unit()
	if v.dot(p.plus(q)) < 0 {
		v = v.times(-1)
	}
	return v, true
}
