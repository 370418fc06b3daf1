package areas

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/peterstace/simplefeatures/rtree"
)

// crackSteps is how wide a crack between districts may be, in steps of the
// overlay's grid, and still be taken for rounding: about a millimetre in degrees.
const crackSteps = 8

// joined indexes the union of valid, oriented polygons. Those that neither meet
// nor hold each other keep their coordinates exactly.
func joined(polygons orb.MultiPolygon) *region {
	r := indexed(polygons)
	if r.pinches.Count() == 0 && !r.nested() {
		return r
	}
	o := newOverlay(r.bound)
	crack := crackSteps / o.perUnit
	corners := welder{reach: crack, first: map[orb.Point]orb.Point{}}
	for _, ring := range slices.Concat(polygons...) {
		o.add(corners.welded(ring))
	}
	union := o.polygons()
	for i, polygon := range union {
		holes := slices.DeleteFunc(polygon[1:], func(hole orb.Ring) bool { return 2*math.Abs(planar.Area(hole)) < crack*planar.Length(hole) })
		union[i] = polygon[:1+len(holes)]
	}
	return indexed(union)
}

// nested reports whether any polygon starts inside another.
func (r *region) nested() bool {
	for i, polygon := range r.polygons {
		others := 0
		r.crossingsEast(polygon[0][0], func(ring, sign int) {
			if r.rings[ring].polygon != i {
				others += sign
			}
		})
		if others != 0 {
			return true
		}
	}
	return false
}

// findPinches indexes the places where rings touch or cross.
func (r *region) findPinches() {
	var pinches []rtree.BulkItem
	r.contacts(func(_, _ edgeAt, where orb.Bound) { pinches = append(pinches, rtree.BulkItem{Box: box(where)}) })
	r.pinches = rtree.BulkLoad(pinches)
}

// welder moves vertices that all but coincide onto the first of them.
type welder struct {
	reach float64
	first map[orb.Point]orb.Point // by square
}

func (w *welder) welded(ring orb.Ring) orb.Ring {
	out := make(orb.Ring, len(ring))
	for k, p := range ring[:len(ring)-1] {
		out[k] = w.weld(p)
	}
	out[len(ring)-1] = out[0]
	return out
}

func (w *welder) weld(p orb.Point) orb.Point {
	square := func(dx, dy float64) orb.Point {
		return orb.Point{math.Floor((p[0]/w.reach + dx) / 2), math.Floor((p[1]/w.reach + dy) / 2)}
	}
	for _, d := range [][2]float64{{0, 0}, {-1, -1}, {-1, 1}, {1, -1}, {1, 1}} {
		if first, ok := w.first[square(d[0], d[1])]; ok {
			return first
		}
	}
	w.first[square(0, 0)] = p
	return p
}
