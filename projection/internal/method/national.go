package method

import (
	"math"
	"math/cmplx"
)

// These methods each serve one country's grid.

// modifiedKrovak is S-JTSK/05: Krovak's cone, bent by decimetres to fit the old Czech survey.
// The method fixes the polynomial, which is in southing + i westing about the middle of the country.
func modifiedKrovak(el ellipsoid, p Parameters) (Inverse, error) {
	cone, err := krovak(el, p)
	return func(x, y float64) (lon, lat float64) {
		z := complex(-y-1089000, -x-654000)
		bend := polynomial(z, 2.946529277e-2+2.515965696e-2i, 1.193845912e-7-4.668270147e-7i,
			9.233980362e-12+1.523735715e-12i, 1.696780024e-18+4.408314235e-18i)
		bend += (-3.689471323e-24 - 8.331083518e-24i) * cmplx.Conj(z*z*z*z)
		const largestBend = 100 // metres; reached 1,800 km from the middle
		if cmplx.Abs(bend) > largestBend {
			return outside()
		}
		return cone(x-imag(bend), y-real(bend))
	}, err
}

// newZealand is the conformal polynomial that Land Information New Zealand publishes for its Map Grid.
func newZealand(el ellipsoid, p Parameters) (Inverse, error) {
	if math.Abs(p.origin()+41*degree) > tiny {
		return nil, errDegenerate // the coefficients hold for no other origin
	}
	originPsi := el.isometric(p.origin())
	return func(x, y float64) (lon, lat float64) {
		const reach = 0.2 // in radii: 1,300 km, beyond which the polynomial folds over
		z := complex(y, x) / complex(el.a, 0)
		if cmplx.Abs(z) > reach {
			return outside()
		}
		theta := solve(z, 0, 0.7557853228, 0.249204646+0.003371507i, -0.001541739+0.04105856i,
			-0.10162907+0.01727609i, -0.26623489-0.36249218i, -0.6870983-1.1651967i)
		return imag(theta), el.fromIsometric(originPsi + real(theta))
	}, nil
}

// laborde is Madagascar's: the transverse Mercator map of Gauss's sphere, skewed by a cubic.
func laborde(el ellipsoid, p Parameters) (Inverse, error) {
	if isPole(p.origin()) {
		return nil, errDegenerate
	}
	s := gaussSphere(el, p)
	sin, cos := math.Sincos(2 * p[Azimuth])
	return func(x, y float64) (lon, lat float64) {
		z := complex(y/s.radius, x/s.radius)
		if cmplx.Abs(z) > 0.5 { // well short of where the cubic folds over
			return outside()
		}
		h := solve(z, 0, 1, 0, complex(1-cos, sin)/12)
		north, up := math.Sincos(real(h))
		return s.place(math.Sinh(imag(h)), north, up)
	}, nil
}

// colombiaUrban is a plane at the height of a city.
func colombiaUrban(el ellipsoid, p Parameters) (Inverse, error) {
	origin, height := p.origin(), p[PlaneHeight]
	nu, rho := el.primeVertical(origin), el.meridional(origin)
	bow := math.Tan(origin) / (2 * rho * nu)
	return invert(el, p, 5*degree, func(lon, lat float64) (x, y float64) {
		along := el.parallelRadius(lat) * lon
		lift := 1 + height/el.meridional((origin+lat)/2)
		return (1 + height/nu) * along, el.meridianArc(origin) + lift*rho*(lat-origin+bow*along*along)
	}), nil
}

func guam(el ellipsoid, p Parameters) (Inverse, error) {
	return invert(el, p, 5*degree, func(lon, lat float64) (x, y float64) {
		x = el.parallelRadius(lat) * lon
		return x, el.meridianArc(lat) + x*x*math.Tan(lat)/(2*el.primeVertical(lat))
	}), nil
}

// polynomial is c[0] + c[1]*z + c[2]*z*z and so on.
func polynomial(z complex128, c ...complex128) (sum complex128) {
	for i := len(c) - 1; i >= 0; i-- {
		sum = sum*z + c[i]
	}
	return sum
}

// solve finds, by Newton's method, where a nearly linear polynomial takes a value. It returns NaN if it cannot.
func solve(value complex128, c ...complex128) complex128 {
	z := value / c[1]
	for range 20 {
		var sum, slope complex128
		for i := len(c) - 1; i >= 0; i-- {
			slope = slope*z + sum
			sum = sum*z + c[i]
		}
		step := (sum - value) / slope
		if z -= step; cmplx.Abs(step) < 1e-13 {
			return z
		}
	}
	return cmplx.NaN()
}
