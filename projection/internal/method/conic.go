package method

import "math"

// cone is a map whose parallels are circles about an apex and whose meridians are its radii.
type cone struct {
	n        float64 // turn on the map for each radian of longitude; negative if the apex is in the south
	origin   float64 // distance from the apex to the origin
	rotation float64
}

// polar returns the longitude and the distance from the apex. The longitude is NaN in the cone's gap.
func (c cone) polar(x, y float64) (lon, radius float64) {
	if c.n < 0 {
		x, y = -x, -y
	}
	radius = math.Hypot(x, c.origin-y)
	if radius < 1e-6 {
		return 0, radius // the apex has every longitude
	}
	lon = (math.Atan2(x, c.origin-y) + c.rotation) / c.n
	if math.Abs(lon) > math.Pi+1e-6 {
		return math.NaN(), radius
	}
	return lon, radius
}

// conformalCone has its equator at a distance of equator from the apex.
func conformalCone(el ellipsoid, c cone, equator float64) Inverse {
	return func(x, y float64) (lon, lat float64) {
		lon, radius := c.polar(x, y)
		psi := math.Log(equator/radius) / c.n
		// The far pole is infinitely distant: a result within 5 degrees of it comes from numbers in another CRS.
		if psi*math.Copysign(1, c.n) < -math.Pi {
			return outside()
		}
		return lon, el.fromIsometric(psi)
	}
}

// lambertConic serves one parallel or two. Michigan's enlarged ellipsoid is the same as a scale factor.
func lambertConic(el ellipsoid, p Parameters) (Inverse, error) { return turnedLambert(el, p, 0) }

// belgianLambert is turned by the 29.2985 seconds that Belgium's 1972 grid prescribes.
func belgianLambert(el ellipsoid, p Parameters) (Inverse, error) {
	return turnedLambert(el, p, 29.2985/3600*degree)
}

func turnedLambert(el ellipsoid, p Parameters, rotation float64) (Inverse, error) {
	first, second := p.parallels()
	n := math.Sin(first)
	if math.Abs(first-second) > tiny {
		n = math.Log(el.parallelRadius(first)/el.parallelRadius(second)) / (el.isometric(second) - el.isometric(first))
	}
	if math.Abs(n) < 1e-6 || isPole(first) || isPole(second) {
		return nil, errDegenerate
	}
	equator := p.scale() * el.parallelRadius(first) / math.Abs(n) * math.Exp(n*el.isometric(first))
	return conformalCone(el, cone{n, equator * math.Exp(-n*el.isometric(p.origin())), rotation}, equator), nil
}

// polarStereographic is the flat cone. It serves both a scale at the pole and a parallel of true scale,
// which OGC's dialect gives as the latitude of origin.
func polarStereographic(el ellipsoid, p Parameters) (Inverse, error) { return flatCone(el, p, 0) }

// polarFromParallel is variant C, whose coordinates count from the parallel of true scale.
func polarFromParallel(el ellipsoid, p Parameters) (Inverse, error) {
	return flatCone(el, p, p.scale()*el.parallelRadius(p[Parallel1]))
}

func flatCone(el ellipsoid, p Parameters, origin float64) (Inverse, error) {
	trueScale, _ := p.parallels()
	if trueScale == 0 {
		return nil, errDegenerate
	}
	equator := 2 * el.a / math.Sqrt(math.Pow(1+el.e, 1+el.e)*math.Pow(1-el.e, 1-el.e))
	if !isPole(trueScale) {
		equator = el.parallelRadius(trueScale) * math.Exp(math.Abs(el.isometric(trueScale)))
	}
	return conformalCone(el, cone{n: math.Copysign(1, trueScale), origin: origin}, p.scale()*equator), nil
}

func albers(el ellipsoid, p Parameters) (Inverse, error) {
	first, second := p.parallels()
	m1, m2 := el.parallelRadius(first)/el.a, el.parallelRadius(second)/el.a
	n := math.Sin(first)
	if math.Abs(first-second) > tiny {
		n = (m1*m1 - m2*m2) / (el.zoneArea(second) - el.zoneArea(first))
	}
	if math.Abs(n) < 1e-6 {
		return nil, errDegenerate
	}
	constant, hemisphere := m1*m1+n*el.zoneArea(first), el.zoneArea(math.Pi/2)
	unit := p.scale() * el.a / math.Abs(n)
	c := cone{n: n, origin: unit * math.Sqrt(max(0, constant-n*el.zoneArea(p.origin())))}
	return func(x, y float64) (lon, lat float64) {
		lon, radius := c.polar(x, y)
		sin := (constant - radius*radius/(unit*unit)) / n / hemisphere
		if math.Abs(sin) > 1+tiny {
			return outside()
		}
		return lon, el.fromAuthalic(math.Asin(max(-1, min(1, sin))))
	}, nil
}
