package method

import "math"

// tilt turns a direction seen from an origin at some latitude of a sphere into the sphere's longitude and latitude.
type tilt struct{ sin, cos float64 }

func (t tilt) place(east, north, up float64) (lon, lat float64) {
	outward := t.cos*up - t.sin*north
	return math.Atan2(east, outward), math.Atan2(t.sin*up+t.cos*north, math.Hypot(east, outward))
}

// conformalSphere is an image of the ellipsoid with true scale at an origin.
// Its longitude and isometric latitude are n times the ellipsoid's, the latter plus a shift.
type conformalSphere struct {
	el               ellipsoid
	origin           tilt
	n, shift, radius float64
}

// gaussSphere is the one whose scale varies least about the origin.
func gaussSphere(el ellipsoid, p Parameters) conformalSphere {
	sin, cos := math.Sincos(p.origin())
	n := math.Sqrt(1 + el.e2/(1-el.e2)*cos*cos*cos*cos)
	origin := tilt{sin / n, cos * math.Sqrt(1+el.e2/(1-el.e2)*cos*cos) / n}
	return conformalSphere{
		el: el, origin: origin, n: n,
		shift:  math.Asinh(origin.sin/origin.cos) - n*el.isometric(p.origin()),
		radius: p.scale() * el.a * math.Sqrt(1-el.e2) / (1 - el.e2*sin*sin),
	}
}

func (s conformalSphere) place(east, north, up float64) (lon, lat float64) {
	lon, lat = s.origin.place(east, north, up)
	return lon / s.n, s.el.fromIsometric((math.Asinh(math.Tan(lat)) - s.shift) / s.n)
}

func (s conformalSphere) stereographic(x, y float64) (lon, lat float64) {
	x, y = x/s.radius, y/s.radius
	if x*x+y*y > 50*50 { // within 5 degrees of the antipode, which is infinitely distant
		return outside()
	}
	return s.place(x, y, 1-(x*x+y*y)/4)
}

// doubleStereographic is EPSG's oblique stereographic, which goes through Gauss's sphere.
func doubleStereographic(el ellipsoid, p Parameters) (Inverse, error) {
	if isPole(p.origin()) {
		return polarStereographic(el, p)
	}
	return gaussSphere(el, p).stereographic, nil
}

// stereographic is Snyder's, which goes through the conformal latitude.
func stereographic(el ellipsoid, p Parameters) (Inverse, error) {
	if isPole(p.origin()) {
		return polarStereographic(el, p)
	}
	psi := el.isometric(p.origin())
	return conformalSphere{
		el: el, origin: tilt{math.Tanh(psi), 1 / math.Cosh(psi)}, n: 1,
		radius: p.scale() * el.parallelRadius(p.origin()) * math.Cosh(psi),
	}.stereographic, nil
}

// hotineFromCentre is variant B, whose coordinates count from the projection's centre.
func hotineFromCentre(el ellipsoid, p Parameters) (Inverse, error) { return hotine(el, p, false) }

// hotineFromEquator is variant A, whose coordinates count from where the central line meets the sphere's equator.
func hotineFromEquator(el ellipsoid, p Parameters) (Inverse, error) { return hotine(el, p, true) }

func swissCylinder(el ellipsoid, p Parameters) (Inverse, error) {
	return hotine(el, Parameters{OriginLatitude: p.origin(), Scale: p.scale(), Azimuth: math.Pi / 2}, false)
}

// hotine is Mercator's map of Gauss's sphere about the great circle that leaves the centre at an azimuth.
func hotine(el ellipsoid, p Parameters, fromEquator bool) (Inverse, error) {
	if _, ok := p[Azimuth]; !ok || isPole(p.origin()) {
		return nil, errDegenerate
	}
	s := gaussSphere(el, p)
	sinAzimuth, cosAzimuth := math.Sincos(p[Azimuth])
	cosAzimuth = math.Abs(cosAzimuth) // the published formulas know only the northward branch
	sinGrid, cosGrid := math.Sincos(p.Or(GridRotation, p[Azimuth]))
	var centre float64
	if fromEquator {
		centre = math.Atan2(s.origin.sin, s.origin.cos*cosAzimuth)
	}
	return func(x, y float64) (lon, lat float64) {
		along := (y*cosGrid + x*sinGrid) / s.radius
		across := (x*cosGrid - y*sinGrid) / s.radius
		if math.Abs(along) > math.Pi || math.Abs(across) > math.Pi {
			return outside()
		}
		ahead, up := math.Sincos(along - centre)
		right := math.Sinh(across)
		return s.place(ahead*sinAzimuth+right*cosAzimuth, ahead*cosAzimuth-right*sinAzimuth, up)
	}, nil
}

// krovak is a conformal cone on Gauss's sphere, its apex on the central meridian and at the grid's origin.
func krovak(el ellipsoid, p Parameters) (Inverse, error) {
	parallel := p.Or(Parallel1, 78.5*degree)
	if parallel < tiny || isPole(parallel) || isPole(p.origin()) {
		return nil, errDegenerate
	}
	s := gaussSphere(el, p)
	s.origin.cos, s.origin.sin = math.Sincos(p.Or(Azimuth, 30.2881397527778*degree)) // from here on, the apex
	sphere := newEllipsoid(s.radius, 0)
	n := math.Sin(parallel)
	aboutApex := conformalCone(sphere, cone{n: n}, s.radius/math.Tan(parallel)*math.Exp(n*sphere.isometric(parallel)))
	return func(x, y float64) (lon, lat float64) {
		if y > 0 { // the whole grid lies south of the apex, so these numbers have the other variant's signs
			return outside()
		}
		lon, lat = aboutApex(x, y)
		east, south := math.Sincos(lon)
		return s.place(east, -south, math.Tan(lat))
	}, nil
}

func lambertAzimuthal(el ellipsoid, p Parameters) (Inverse, error) {
	hemisphere := el.zoneArea(math.Pi / 2)
	radius := el.a * math.Sqrt(hemisphere/2)
	origin, stretch := tilt{math.Copysign(1, p.origin()), 0}, 1.0
	if !isPole(p.origin()) {
		origin.sin = el.zoneArea(p.origin()) / hemisphere
		origin.cos = math.Sqrt(1 - origin.sin*origin.sin)
		stretch = el.parallelRadius(p.origin()) / (radius * origin.cos)
	}
	radius *= p.scale()
	return func(x, y float64) (lon, lat float64) {
		x, y = x/(radius*stretch), y*stretch/radius
		chord2 := x*x + y*y
		shrink := math.Sqrt(1 - chord2/4) // NaN beyond the antipode
		lon, lat = origin.place(x*shrink, y*shrink, 1-chord2/2)
		return lon, el.fromAuthalic(lat)
	}, nil
}

// sphericalLambertAzimuthal applies the formulas of the sphere of equal area to the ellipsoid's latitudes.
func sphericalLambertAzimuthal(el ellipsoid, p Parameters) (Inverse, error) {
	return lambertAzimuthal(newEllipsoid(el.a*math.Sqrt(el.zoneArea(math.Pi/2)/2), 0), p)
}
