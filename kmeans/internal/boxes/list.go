package boxes

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// The loops in this file are the plain twins of list_amd64.s, and give the same
// bits: see package kernel for the rules.

// The columns of a list. The first three are the coordinates.
const (
	demandColumn = MostDims + iota
	multiplierColumn
	radiusColumn // the squared distance beyond which the client has no surplus
	columns
)

// lanes is the number of float64 values in a vector.
const lanes = 4

// list holds clients column by column. Inert ones pad it to whole kernel.Lanes.
type list struct {
	values       []float64
	stride, size int
}

// reset empties the list and makes room for so many clients.
func (l *list) reset(room int) {
	l.size = 0
	if l.stride < room+kernel.Lanes {
		l.stride = kernel.Padded(room+room/8) + kernel.Lanes
		l.values = make([]float64, columns*l.stride)
	}
}

func (l *list) column(c int) []float64 { return l.values[c*l.stride:][:kernel.Padded(l.size)] }

func (l *list) points(into space.Set, dim int) space.Set {
	into = into[:0]
	for a := range dim {
		into = append(into, l.column(a))
	}
	return into
}

func (l *list) pad() {
	for c := range columns {
		*(*[kernel.Lanes]float64)(l.values[c*l.stride+l.size:]) = [kernel.Lanes]float64{}
	}
}

// extent is a box by its centre and its half-widths.
type extent struct{ centre, half [MostDims]float64 }

func (e *extent) offset(x [MostDims]float64) [MostDims]float64 {
	for a, centre := range e.centre {
		x[a] -= centre
	}
	return x
}

// quadratic is the surplus, at power 2, of clients who gain all over a box. At an
// offset e from the centre it is value + 2 pull·e - demand |e|².
type quadratic struct {
	pull          [MostDims]float64
	demand, value float64
}

func (q *quadratic) at(offset [MostDims]float64) float64 {
	value := q.value
	for a, e := range offset {
		value += e * (2*q.pull[a] - q.demand*e)
	}
	return value
}

func (q *quadratic) add(other *quadratic) {
	for a, pull := range other.pull {
		q.pull[a] += pull
	}
	q.demand += other.demand
	q.value += other.value
}

// top returns the offset in a box at which the quadratic, plus a linear function, is greatest.
func (q *quadratic) top(box *extent, slope [MostDims]float64) (offset [MostDims]float64) {
	for a, pull := range q.pull {
		offset[a] = (pull + slope[a]/2) / q.demand
		if offset[a] > box.half[a] {
			offset[a] = box.half[a]
		} else if offset[a] < -box.half[a] {
			offset[a] = -box.half[a]
		}
	}
	return offset
}

// sift sets the list to the clients of another who gain somewhere in the box.
// With fold, those who gain everywhere in it are summed and left out.
func (l *list) sift(from *list, box *extent, fold bool) (folded quadratic) {
	l.reset(from.size)
	var sums [MostDims + 2][lanes]float64
	if kernel.Vector {
		l.size = siftAVX2(from, l, box, fold, &sums)
	} else {
		l.size = siftPlain(from, l, box, fold, &sums)
	}
	l.pad()
	for a := range folded.pull {
		folded.pull[a] = total(&sums[a])
	}
	folded.demand, folded.value = total(&sums[MostDims]), total(&sums[MostDims+1])
	return folded
}

func total(sums *[lanes]float64) float64 { return (sums[0] + sums[1]) + (sums[2] + sums[3]) }

func siftPlain(from, to *list, box *extent, fold bool, sums *[MostDims + 2][lanes]float64) (size int) {
	demands, radii := from.column(demandColumn), from.column(radiusColumn)
	for i := range from.size {
		var offset [MostDims]float64
		nearest, farthest, square := 0.0, 0.0, 0.0
		for a := range offset {
			offset[a] = from.values[a*from.stride+i] - box.centre[a]
			near, far := max(0, math.Abs(offset[a])-box.half[a]), math.Abs(offset[a])+box.half[a]
			nearest += float64(near * near)
			farthest += float64(far * far)
			square += float64(offset[a] * offset[a])
		}
		if fold && farthest < radii[i] {
			for a, e := range offset {
				sums[a][i%lanes] += float64(demands[i] * e)
			}
			sums[MostDims][i%lanes] += demands[i]
			sums[MostDims+1][i%lanes] += float64(demands[i] * (radii[i] - square))
		} else if nearest < radii[i] {
			for c := range columns {
				to.values[c*to.stride+size] = from.values[c*from.stride+i]
			}
			size++
		}
	}
	return size
}

// corners is the number of a box's corners. Bit a of a corner's number says
// that it is at the high end of axis a.
const corners = 1 << MostDims

// leastDistance keeps a client on a box's very centre from dividing by 0.
var leastDistance = 1e-150

// tangents sums the clients' surpluses with each cost replaced by its tangent
// plane at the box's centre: at each corner, and last at the centre. A cost is a
// rate times the squared distance, or with root the distance.
func (l *list) tangents(rates, multipliers []float64, box *extent, root bool) (surplus [corners + 1]float64) {
	if l.size == 0 {
		return surplus
	}
	var sums [corners + 1][lanes]float64
	if kernel.Vector {
		tangentsAVX2(l, &rates[0], &multipliers[0], box, root, &sums)
	} else {
		tangentsPlain(l, rates, multipliers, box, root, &sums)
	}
	for n := range surplus {
		surplus[n] = total(&sums[n])
	}
	return surplus
}

func tangentsPlain(l *list, rates, multipliers []float64, box *extent, root bool, sums *[corners + 1][lanes]float64) {
	for i := range l.size {
		var rise [MostDims]float64
		cost := 0.0
		for a := range rise {
			offset := l.values[a*l.stride+i] - box.centre[a]
			cost += float64(offset * offset)
			rise[a] = offset * box.half[a]
		}
		slope := rates[i] + rates[i]
		if root {
			cost = math.Sqrt(cost)
			slope = rates[i] / math.Max(cost, leastDistance)
		}
		surplus := multipliers[i] - float64(rates[i]*cost)
		sums[corners][i%lanes] += max(0, surplus)
		for corner := range corners {
			value := surplus
			for a := MostDims - 1; a >= 0; a-- {
				value += float64(float64(slope*rise[a]) * side(corner, a))
			}
			sums[corner][i%lanes] += max(0, value)
		}
	}
}

// side is 1 for a corner at the high end of an axis, and -1 at the low end.
func side(corner, axis int) float64 { return float64(corner>>axis&1*2 - 1) }
