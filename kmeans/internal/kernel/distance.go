package kernel

import "math"

// Beyond is the cost past a Shape's limit: finite, so that zero times it is zero.
const Beyond = 1e300

// Shape turns a squared distance s into a cost.
type Shape struct {
	Limit float64 // a larger s costs Beyond
	A, B  float64 // in three dimensions, s becomes s * (1 + A*s + B*s*s)
	Root  bool    // the cost is the square root of that
}

// Costs fills dst with the costs from x to the points from lo on.
func Costs(dst []float64, axes [][]float64, lo int, x []float64, shape *Shape) {
	if xs, ys, zs, ok := vectorAxes(axes, lo, len(dst)); ok {
		costsAVX2(dst, xs, ys, zs, &x[:len(axes)][0], shape)
		return
	}
	costsPlain(dst, axes, lo, x, shape)
}

func costsPlain(dst []float64, axes [][]float64, lo int, x []float64, shape *Shape) {
	squaresPlain(dst, axes, lo, x)
	for i, s := range dst {
		cost := s
		if len(axes) == 3 {
			cost *= 1 + float64(s*(shape.A+float64(s*shape.B)))
		}
		if shape.Root {
			cost = math.Sqrt(cost)
		}
		if s > shape.Limit {
			cost = Beyond
		}
		dst[i] = cost
	}
}

func squaresPlain(dst []float64, axes [][]float64, lo int, x []float64) {
	clear(dst)
	for a, axis := range axes {
		at := x[a]
		for i, v := range axis[lo:][:len(dst)] {
			dst[i] += float64((v - at) * (v - at))
		}
	}
}

// vectorAxes returns where n points start on each axis, if AVX2 can take them.
func vectorAxes(axes [][]float64, lo, n int) (xs, ys, zs *float64, ok bool) {
	if !Vector || n < 4 || len(axes) < 2 || len(axes) > 3 {
		return nil, nil, nil, false
	}
	if len(axes) == 3 {
		zs = &axes[2][lo : lo+n][0]
	}
	return &axes[0][lo : lo+n][0], &axes[1][lo : lo+n][0], zs, true
}

// Hit is a squared distance whose lowest 16 bits are replaced by the number of
// a centre, so that one minimum finds both. The square is low by under 2e-11 of itself.
type Hit uint64

// MostCentres is the most centres that Nearest takes.
const MostCentres = 1 << 16

// noHit is the second-nearest of a single centre: the largest finite square.
const noHit = Hit(0x7FEF_FFFF_FFFF_0000)

// Centre is the centre's number.
func (h Hit) Centre() int { return int(uint16(h)) }

// Square is the squared distance to the centre.
func (h Hit) Square() float64 { return math.Float64frombits(uint64(h) &^ (MostCentres - 1)) }

// Nearest finds the two nearest centres, which are stored point after point,
// of len(first) points from lo on.
func Nearest(first, second []Hit, axes [][]float64, lo int, centres []float64) {
	second = second[:len(first)]
	xs, ys, zs, ok := vectorAxes(axes, lo, len(first))
	switch {
	case !ok || len(centres) < len(axes):
		nearestPlain(first, second, axes, lo, centres)
	case zs == nil:
		nearest2AVX2(first, &second[0], xs, ys, zs, centres)
	default:
		nearest3AVX2(first, &second[0], xs, ys, zs, centres)
	}
}

func nearestPlain(first, second []Hit, axes [][]float64, lo int, centres []float64) {
	var buffer [64]float64
	for start := 0; start < len(first); start += len(buffer) {
		squares := buffer[:min(len(buffer), len(first)-start)]
		best, next := first[start:][:len(squares)], second[start:][:len(squares)]
		for i := range squares {
			best[i], next[i] = noHit, noHit
		}
		for c := range len(centres) / len(axes) {
			squaresPlain(squares, axes, lo+start, centres[c*len(axes):])
			for i, s := range squares {
				hit := Hit(math.Float64bits(s)&^(MostCentres-1) | uint64(c))
				best[i], next[i] = min(best[i], hit), min(next[i], max(best[i], hit))
			}
		}
	}
}

// Quantise sets dst to costs times scale, at most ceiling, rounded to the nearest.
func Quantise(dst []int32, costs []float64, scale, ceiling float64) {
	costs = costs[:len(dst)]
	if Vector && len(dst) >= 4 {
		quantiseAVX2(dst, &costs[0], scale, ceiling)
		return
	}
	quantisePlain(dst, costs, scale, ceiling)
}

func quantisePlain(dst []int32, costs []float64, scale, ceiling float64) {
	for i, cost := range costs {
		v := float64(cost * scale)
		if v > ceiling {
			v = ceiling
		}
		dst[i] = int32(v + 0.5)
	}
}
