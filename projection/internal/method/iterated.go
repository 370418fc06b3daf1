package method

import "math"

// These grids are defined by their forward formulas, which are inverted numerically.

func cassini(el ellipsoid, p Parameters) (Inverse, error) {
	// The defining series holds only near the central meridian.
	return invert(el, p, 10*degree, func(lon, lat float64) (x, y float64) {
		sin, cos := math.Sincos(lat)
		a2, t, c := lon*lon*cos*cos, sin*sin/(cos*cos), el.e2/(1-el.e2)*cos*cos
		nu := el.primeVertical(lat)
		return nu * lon * cos * (1 - t*a2/6 - (8-t+8*c)*t*a2*a2/120),
			el.meridianArc(lat) + nu*sin/cos*a2*(0.5+(5-t+6*c)*a2/24)
	}), nil
}

func polyconic(el ellipsoid, p Parameters) (Inverse, error) {
	return invert(el, p, 70*degree, func(lon, lat float64) (x, y float64) {
		if math.Abs(lat) < 1e-15 {
			return el.a * lon, 0
		}
		radius := el.primeVertical(lat) / math.Tan(lat)
		sinHalf, cosHalf := math.Sincos(lon * math.Sin(lat) / 2)
		return 2 * radius * sinHalf * cosHalf, el.meridianArc(lat) + 2*radius*sinHalf*sinHalf
	}), nil
}

// invert applies Newton's method to a map whose y counts from the equator, up to widest from its central meridian.
func invert(el ellipsoid, p Parameters, widest float64, forward func(lon, lat float64) (x, y float64)) Inverse {
	originNorthing, scale := el.meridianArc(p.origin()), p.scale()
	return func(x, y float64) (lon, lat float64) {
		const step = 1e-7
		x, y = x/scale, y/scale+originNorthing
		lat = y / el.rectifyingRadius()
		for range 30 {
			x0, y0 := forward(lon, lat)
			dx, dy := x-x0, y-y0
			if math.Hypot(dx, dy) < 1e-6 && math.Abs(lon) <= widest && math.Abs(lat) <= math.Pi/2 {
				return lon, lat
			}
			x1, y1 := forward(lon+step, lat)
			x2, y2 := forward(lon, lat+step)
			x1, y1, x2, y2 = x1-x0, y1-y0, x2-x0, y2-y0
			determinant := x1*y2 - x2*y1
			lon += step * (dx*y2 - dy*x2) / determinant
			lat += step * (dy*x1 - dx*y1) / determinant
		}
		return outside()
	}
}
