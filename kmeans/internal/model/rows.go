package model

import (
	"math"
	"sync/atomic"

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
	octaves  = 104    // squares this far below the widest count as 0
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
			r.shape.A = 1 / (3 * diameter)
			r.shape.B = 8 / (45 * diameter * diameter)
		}
		return r
	}
	// Whole groups of octaves let instances of a like size share a table.
	const group = 8 << (52 - stepBits)
	last := (math.Float64bits(widest)>>stepBits)/group*group + group
	if m.Radius > 0 {
		last = min(last, math.Float64bits(mostTableShare*diameter)>>stepBits+1)
	}
	r.firstStep = last - min(last, octaves<<(52-stepBits))
	r.table = tableFor(tableKey{m.Power, m.Radius, r.firstStep, last})
	return r
}

type tableKey struct {
	power, radius float64
	first, last   uint64
}

type keyedTable struct {
	tableKey
	costs []float64
}

// lastTable spares each stage of a solve the millisecond that a table takes.
var lastTable atomic.Pointer[keyedTable]

func tableFor(key tableKey) []float64 {
	if table := lastTable.Load(); table != nil && table.tableKey == key {
		return table.costs
	}
	metric := Metric{Power: key.power, Radius: key.radius}
	costs := make([]float64, key.last-key.first+1)
	for n := range costs {
		costs[n] = tableShrink * metric.Travel(math.Float64frombits((key.first+uint64(n))<<stepBits))
	}
	lastTable.Store(&keyedTable{key, costs})
	return costs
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
