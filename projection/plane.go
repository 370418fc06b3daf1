package projection

import "math"

// plane is a conformal map of the ellipsoid, made in two conformal steps.
//
// The first goes to the sphere that touches the ellipsoid along the centre's parallel. It keeps longitude and
// isometric latitude, the latter up to a constant, so unlike Gauss's sphere it has no seam and is regular at the poles.
// The second is that sphere's stereographic projection. Each has scale 1 at the centre and more everywhere else.
type plane struct {
	centre LonLat
	lat    angle
	radius float64 // of the sphere
	excess float64 // isometricExcess at the centre
}

func newPlane(centre LonLat) *plane {
	sin, cos := math.Sincos(centre[1] * degree)
	return &plane{centre: centre, lat: angle{sin, cos}, radius: primeVertical(sin), excess: isometricExcess(sin)}
}

// isometricExcess is a sphere's isometric latitude less the ellipsoid's, e*atanh(e*sinLat), as its series.
func isometricExcess(sinLat float64) float64 {
	x := ecc2 * sinLat * sinLat
	return ecc2 * sinLat * (1 + x*(1.0/3+x*(1.0/5+x*(1.0/7+x*(1.0/9+x/11)))))
}

// shiftIsometric adds d, at most 0.014 either way, to the isometric latitude of a point on a sphere.
func shiftIsometric(lat angle, d float64) angle {
	d2 := d * d
	sinh := d * (1 + d2*(1.0/6+d2/120))
	cosh := 1 + d2*(0.5+d2*(1.0/24+d2/720))
	scale := 1 / (cosh + lat.sin*sinh)
	return angle{(lat.sin*cosh + sinh) * scale, lat.cos * scale}
}

func (pl *plane) forward(p LonLat) (x, y float64) {
	sinLat, cosLat := math.Sincos(p[1] * degree)
	lat := shiftIsometric(angle{sinLat, cosLat}, pl.excess-isometricExcess(sinLat))
	sinLon, cosLon := math.Sincos(wrapLongitude(p[0]-pl.centre[0]) * degree)
	up := pl.lat.sin*lat.sin + pl.lat.cos*lat.cos*cosLon
	north := pl.lat.cos*lat.sin - pl.lat.sin*lat.cos*cosLon
	if up <= -1+1e-12 {
		return math.Inf(1), math.Inf(1) // the point of projection has no image
	}
	scale := 2 * pl.radius / (1 + up)
	return scale * lat.cos * sinLon, scale * north
}

func (pl *plane) inverse(x, y float64) LonLat {
	x, y = x/(2*pl.radius), y/(2*pl.radius)
	scale := 2 / (1 + x*x + y*y)
	east, north, up := scale*x, scale*y, scale-1
	outward := pl.lat.cos*up - pl.lat.sin*north
	onSphere := angle{pl.lat.sin*up + pl.lat.cos*north, math.Hypot(east, outward)}
	lat := onSphere
	for range 7 { // each round shrinks the error 150 times
		lat = shiftIsometric(onSphere, isometricExcess(lat.sin)-pl.excess)
	}
	lon := pl.centre[0] + math.Atan2(east, outward)/degree
	return LonLat{wrapLongitude(lon), math.Atan2(lat.sin, lat.cos) / degree}
}

// scaleError limits the plane's scale, less 1, along every geodesic between places whose images lie within
// reach metres of the origin. The scale is never below 1, so plane distance / geodesic is in [1, 1+scaleError].
//
// No such place is farther than reach from the centre on the ground. A ball of less than a quarter turn of radius
// semiMinor (the greatest Gaussian curvature is 1/semiMinor²) is convex, so their geodesics stay in that ball.
func (pl *plane) scaleError(reach float64) float64 {
	if !(reach < semiMinor*math.Pi/2) {
		return math.Inf(1)
	}
	// At t radians of latitude from the centre, the first step shifts isometric latitude by d <= secondEcc2*t, and the
	// logarithm of its scale grows at a rate of at most tanh(d)/(1-tanh(d)) <= secondEcc2*t/0.986. Integrate over t.
	t := reach / smallestRadius
	toSphere := math.Exp(secondEcc2 / 0.986 * t * t / 2)
	cos := math.Cos(toSphere * reach / (2 * pl.radius))
	return toSphere/(cos*cos) - 1
}
