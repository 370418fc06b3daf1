package model

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Rows computes a Metric for many points at once. A cost is never above the
// Metric's, beyond rounding, so a lower bound may rest on it; it is below by at
// most 0.1%, and by far less at short range. Out of reach it is kernel.Beyond.
type Rows struct {
	metric Metric
	shape  kernel.Shape

	// table serves the metrics that the kernel lacks. It holds the cost at each
	// square whose low stepBits bits are 0, from step firstStep on.
	table     []float64
	firstStep uint64
}

const (
	stepBits = 52 - 8 // 256 steps between powers of two
	octaves  = 96     // squares this far below the widest count as 0
	// tableShrink covers the error of interpolating between steps, which is
	// 4e-6 for power 4 and 2e-5 for its longest arcs.
	tableShrink = 1 - 4e-5
	// The arc's series is cut after two terms. Up to this squared share of the
	// ball's diameter the rest is below 0.1%.
	mostSeriesShare = 0.19
	// Past this share the arc bends too sharply to interpolate.
	mostTableShare = 0.85
)

// NewRows prepares a metric for points within the boxes.
func NewRows(m Metric, boxes ...space.Box) *Rows {
	widest := Diagonal(boxes...)
	r := &Rows{metric: m, shape: kernel.Shape{Limit: math.Inf(1)}}
	if m.ReachSquare > 0 {
		r.shape.Limit = m.ReachSquare
	}
	diameter := 4 * m.Radius * m.Radius
	series := m.Radius == 0 || len(boxes[0]) == 2*3 && widest <= mostSeriesShare*diameter
	if series && (m.Power == 1 || m.Power == 2) {
		r.shape.Root = m.Power == 1
		if m.Radius > 0 {
			r.shape.A, r.shape.B = 1/(3*diameter), 8/(45*diameter*diameter)
		}
		return r
	}
	if m.Radius > 0 {
		widest = min(widest, mostTableShare*diameter)
	}
	last := math.Float64bits(widest)>>stepBits + 1
	r.firstStep = last - min(last, octaves<<(52-stepBits))
	for step := r.firstStep; step <= last; step++ {
		r.table = append(r.table, tableShrink*m.Travel(math.Float64frombits(step<<stepBits)))
	}
	return r
}

// Diagonal is the squared diagonal of the box around the boxes.
func Diagonal(boxes ...space.Box) float64 {
	sum := 0.0
	for a := 0; a < len(boxes[0]); a += 2 {
		low, high := boxes[0][a], boxes[0][a+1]
		for _, box := range boxes[1:] {
			low, high = min(low, box[a]), max(high, box[a+1])
		}
		sum += (high - low) * (high - low)
	}
	return sum
}

// Fill sets dst to the costs from x to the points from lo on.
func (r *Rows) Fill(dst []float64, points space.Set, lo int, x []float64) {
	kernel.Costs(dst, points, lo, x, &r.shape)
	if r.table != nil {
		r.Convert(dst)
	}
}

// Simple reports whether the cost is close to the plain distance or its square.
func (r *Rows) Simple() bool { return r.table == nil }

// Convert turns squares into costs. It is for Rows that are not Simple.
func (r *Rows) Convert(dst []float64) {
	for i, square := range dst {
		bits := math.Float64bits(square)
		switch step := bits>>stepBits - r.firstStep; {
		case step < uint64(len(r.table)-1):
			part := float64(int64(bits&(1<<stepBits-1))) / (1 << stepBits)
			dst[i] = r.table[step] + part*(r.table[step+1]-r.table[step])
		case bits>>stepBits < r.firstStep:
			dst[i] = 0
		case square < kernel.Beyond:
			dst[i] = r.metric.Travel(square)
		}
	}
}
