package method

import "math"

const (
	degree = math.Pi / 180
	tiny   = 1e-9 // radians, 6 mm: more than the rounding of any written angle, less than any meant difference
)

func isPole(lat float64) bool { return math.Abs(lat) > math.Pi/2-tiny }

type ellipsoid struct {
	a     float64 // semi-major axis
	e, e2 float64 // eccentricity and its square
	n     float64 // third flattening
}

func newEllipsoid(a, flattening float64) ellipsoid {
	e2 := flattening * (2 - flattening)
	return ellipsoid{a: a, e: math.Sqrt(e2), e2: e2, n: flattening / (2 - flattening)}
}

// primeVertical is the east-west radius of curvature.
func (el ellipsoid) primeVertical(lat float64) float64 {
	sin := math.Sin(lat)
	return el.a / math.Sqrt(1-el.e2*sin*sin)
}

// meridional is the north-south radius of curvature.
func (el ellipsoid) meridional(lat float64) float64 {
	return (1 - el.e2) * math.Pow(el.primeVertical(lat), 3) / (el.a * el.a)
}

// parallelRadius is the distance from the polar axis.
func (el ellipsoid) parallelRadius(lat float64) float64 { return el.primeVertical(lat) * math.Cos(lat) }

// rectifyingRadius is that of the circle as long as a meridian.
func (el ellipsoid) rectifyingRadius() float64 {
	n2 := el.n * el.n
	return el.a / (1 + el.n) * (1 + n2/4 + n2*n2/64)
}

// meridianArc is the distance from the equator, by Helmert's series (good to a micrometre).
func (el ellipsoid) meridianArc(lat float64) float64 {
	n, n2 := el.n, el.n*el.n
	return el.rectifyingRadius() * (lat -
		n*(3.0/2-9.0/16*n2)*math.Sin(2*lat) + n2*(15.0/16-15.0/32*n2)*math.Sin(4*lat) -
		35.0/48*n*n2*math.Sin(6*lat) + 315.0/512*n2*n2*math.Sin(8*lat))
}

// isometric is the isometric latitude: the northing of Mercator's map of unit radius.
func (el ellipsoid) isometric(lat float64) float64 {
	if isPole(lat) {
		return math.Copysign(math.Inf(1), lat)
	}
	return math.Asinh(math.Tan(lat)) - el.e*math.Atanh(el.e*math.Sin(lat))
}

func (el ellipsoid) fromIsometric(psi float64) float64 {
	return el.fromConformal(math.Atan(math.Sinh(psi)))
}

// fromConformal is the latitude whose conformal latitude is chi, by the series in n (good to 0.01 mm).
func (el ellipsoid) fromConformal(chi float64) float64 {
	n := el.n
	return chi + sineSeries(2*chi,
		n*(2+n*(-2.0/3+n*(-2+n*116.0/45))),
		n*n*(7.0/3+n*(-8.0/5-n*227.0/45)),
		n*n*n*(56.0/15-n*136.0/35),
		n*n*n*n*4279.0/630)
}

// zoneArea is the area from the equator to a latitude, in units of pi*a*a: Snyder's q.
func (el ellipsoid) zoneArea(lat float64) float64 {
	sin := math.Sin(lat)
	if el.e == 0 {
		return 2 * sin
	}
	return (1 - el.e2) * (sin/(1-el.e2*sin*sin) + math.Atanh(el.e*sin)/el.e)
}

// fromAuthalic is the latitude whose equal-area latitude is beta, by the series in n (good to 0.01 mm).
func (el ellipsoid) fromAuthalic(beta float64) float64 {
	n := el.n
	return beta + sineSeries(2*beta,
		n*(4.0/3+n*(4.0/45+n*(-16.0/35-n*2582.0/14175))),
		n*n*(46.0/45+n*(152.0/945-n*11966.0/14175)),
		n*n*n*(3044.0/2835+n*3802.0/14175),
		n*n*n*n*6059.0/4725)
}

// sineSeries sums c[0]*sin(x) + c[1]*sin(2x) + ... by Clenshaw's recurrence.
func sineSeries(x float64, c ...float64) float64 {
	sin, cos := math.Sincos(x)
	var b1, b2 float64
	for i := len(c) - 1; i >= 0; i-- {
		b1, b2 = c[i]+2*cos*b1-b2, b1
	}
	return b1 * sin
}
