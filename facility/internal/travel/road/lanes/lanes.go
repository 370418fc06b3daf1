// Package lanes does the arithmetic of 32 shortest-path searches at once.
// Each function has an AVX2 version, and a twin in plain Go with the same results.
package lanes

import "math"

// Width is the number of searches in a row.
const Width = 32

// None is the cost of no route. Two costs up to it add without overflow.
const None = math.MaxInt32

// A Row holds the cost of one node in each search.
type Row [Width]uint32

func least(row *Row) uint32 {
	low := row[0]
	for _, value := range row {
		low = min(low, value)
	}
	return low
}

// A Step is an arc between two rows.
type Step struct {
	From, To uint16
	Cost     uint32
}

func run(rows []Row, steps []Step) {
	for _, step := range steps {
		dst := &rows[step.To]
		for i, value := range &rows[step.From] {
			dst[i] = min(value+step.Cost, dst[i])
		}
	}
}

func improve(dst, src *Row, cost uint32) uint32 {
	low := uint32(math.MaxUint32)
	for i, value := range src {
		if value+cost < dst[i] {
			dst[i] = value + cost
			low = min(low, value+cost)
		}
	}
	return low
}

func scale(dst *[Width]float64, src *Row, cost uint32, perUnit float64) {
	for i, value := range src {
		dst[i] = InUnits(value+cost, perUnit)
	}
}

// InUnits turns a cost into a distance. It divides, so that round figures stay round.
func InUnits(cost uint32, perUnit float64) float64 {
	if cost >= None {
		return math.Inf(1)
	}
	return float64(cost) / perUnit
}
