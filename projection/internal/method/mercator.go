package method

import (
	"errors"
	"math"
)

// mercator serves both variants: a scale at the equator, or a parallel of true scale.
// OGC's dialect may give that parallel as the latitude of origin.
func mercator(el ellipsoid, p Parameters) (Inverse, error) {
	trueScale := p[Parallel1]
	if trueScale == 0 {
		trueScale = p.origin()
	} else if p.origin() != 0 {
		return nil, errors.New("a Mercator map whose origin is off the equator is not supported")
	}
	if isPole(trueScale) {
		return nil, errDegenerate
	}
	radius := p.scale() * el.parallelRadius(trueScale)
	return func(x, y float64) (lon, lat float64) {
		// Maps centred on the Pacific run on past 180 degrees. Writers put the poles at a northing near 38 radii.
		if math.Abs(x) > (2*math.Pi+tiny)*radius || math.Abs(y) > 40*radius {
			return outside()
		}
		return x / radius, el.fromIsometric(y / radius)
	}, nil
}

// webMercator applies the sphere's formulas to the ellipsoid's latitudes.
func webMercator(el ellipsoid, p Parameters) (Inverse, error) {
	if p[SphereType] != 0 {
		return nil, errors.New("only Auxiliary_Sphere_Type 0 is supported")
	}
	return mercator(newEllipsoid(el.a, 0), p)
}

// transverseMercator uses Krüger's series to the sixth order in n (Karney, Journal of Geodesy 85, 2011).
func transverseMercator(el ellipsoid, p Parameters) (Inverse, error) {
	n, n2, n3 := el.n, el.n*el.n, el.n*el.n*el.n
	beta := [...]float64{
		n * (1.0/2 + n*(-2.0/3+n*(37.0/96+n*(-1.0/360+n*(-81.0/512+n*96199.0/604800))))),
		n2 * (1.0/48 + n*(1.0/15+n*(-437.0/1440+n*(46.0/105-n*1118711.0/3870720)))),
		n3 * (17.0/480 + n*(-37.0/840+n*(-209.0/4480+n*5569.0/90720))),
		n2 * n2 * (4397.0/161280 + n*(-11.0/504-n*830251.0/7257600)),
		n2 * n3 * (4583.0/161280 - n*108847.0/3991680),
		n3 * n3 * 20648693.0 / 638668800,
	}
	radius := p.scale() * el.rectifyingRadius()
	originNorthing := p.scale() * el.meridianArc(p.origin())
	return func(x, y float64) (lon, lat float64) {
		xi, eta := (y+originNorthing)/radius, x/radius
		// An eta of 1.5 is 65 degrees from the central meridian; farther out the series loses its millimetre.
		if math.Abs(eta) > 1.5 || math.Abs(xi) > math.Pi {
			return outside()
		}
		sin, cos := math.Sincos(2 * xi)
		sinh, cosh := math.Sinh(2*eta), math.Cosh(2*eta)
		twiceCos := complex(2*cos*cosh, -2*sin*sinh)
		var b1, b2 complex128
		for i := len(beta) - 1; i >= 0; i-- {
			b1, b2 = complex(beta[i], 0)+twiceCos*b1-b2, b1
		}
		sum := b1 * complex(sin*cosh, cos*sinh)
		sin, cos = math.Sincos(xi - real(sum))
		sinh = math.Sinh(eta - imag(sum))
		return math.Atan2(sinh, cos), el.fromConformal(math.Atan2(sin, math.Hypot(sinh, cos)))
	}, nil
}
