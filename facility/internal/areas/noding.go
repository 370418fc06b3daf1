package areas

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/peterstace/simplefeatures/rtree"
)

// segment joins two points of a grid, whose coordinates are whole numbers. It
// runs east, or north if it is vertical, and "above" means to its left.
type segment struct {
	from, to orb.Point
	rise     winding // from below it to above it
}

// winding counts the rings round a place: those of the shape, and those of its limit.
type winding struct{ shape, limit int32 }

func (w winding) plus(other winding) winding {
	return winding{w.shape + other.shape, w.limit + other.limit}
}

func newSegment(a, b orb.Point, rise winding) segment {
	if comparePoints(a, b) > 0 {
		return segment{b, a, winding{-rise.shape, -rise.limit}}
	}
	return segment{a, b, rise}
}

func comparePoints(a, b orb.Point) int {
	if a[0] != b[0] {
		return cmp.Compare(a[0], b[0])
	}
	return cmp.Compare(a[1], b[1])
}

// side is leftOf with the right sign always, for points of a grid: their
// differences are exact, and Kahan's determinant is right to two roundings.
func (s *segment) side(p orb.Point) float64 {
	dx, dy := s.to[0]-s.from[0], s.to[1]-s.from[1]
	px, py := p[0]-s.from[0], p[1]-s.from[1]
	product := float64(dy * px)
	return math.FMA(dx, py, -product) - math.FMA(dy, px, -product)
}

func (s *segment) bound() orb.Bound { return grown(s.from.Bound(), s.to) }

// noded returns segments that meet only at their ends, by iterated snap rounding:
// a segment bends to pass through each crossing, and each vertex in whose square
// of the grid it runs. Every piece has a smaller box than its parent, so this ends.
// They come sorted by their starts, and from the lowest up at each start.
func noded(segments []segment) []segment {
	for {
		segments = merged(segments)
		cuts := cutsOf(segments)
		if len(cuts) == 0 {
			return segments
		}
		for i := range len(segments) {
			s := segments[i]
			points := cuts[i]
			slices.SortFunc(points, func(p, q orb.Point) int { return cmp.Or(cmp.Compare(s.along(p), s.along(q)), comparePoints(p, q)) })
			for _, p := range points {
				segments = append(segments, newSegment(s.from, p, s.rise))
				s.from = p
			}
			segments[i] = newSegment(s.from, s.to, s.rise)
		}
	}
}

// along rises from a segment's start to its end, among the points of its box.
func (s *segment) along(p orb.Point) float64 {
	return math.Abs(p[0]-s.from[0]) + math.Abs(p[1]-s.from[1])
}

// merged sorts segments, adds up those that coincide and drops those that cancel.
func merged(segments []segment) []segment {
	segments = slices.DeleteFunc(segments, func(s segment) bool { return s.from == s.to })
	slices.SortFunc(segments, func(a, b segment) int {
		if a.from != b.from {
			return comparePoints(a.from, b.from)
		}
		return cmp.Or(cmp.Compare(0, a.side(b.to)), comparePoints(a.to, b.to))
	})
	kept := segments[:0]
	for _, s := range segments {
		if last := len(kept) - 1; last >= 0 && kept[last].from == s.from && kept[last].to == s.to {
			kept[last].rise = kept[last].rise.plus(s.rise)
		} else {
			kept = append(kept, s)
		}
	}
	return slices.DeleteFunc(kept, func(s segment) bool { return s.rise == winding{} })
}

// cutsOf returns the points that segments must be made to pass through, by their positions.
func cutsOf(segments []segment) map[int][]orb.Point {
	items := make([]rtree.BulkItem, len(segments))
	for i := range segments {
		items[i] = rtree.BulkItem{Box: box(segments[i].bound()), RecordID: i}
	}
	index := rtree.BulkLoad(items)
	cuts := map[int][]orb.Point{}
	cut := func(i int, p orb.Point) {
		if p != segments[i].from && p != segments[i].to {
			cuts[i] = append(cuts[i], p)
		}
	}
	for i := range segments {
		a := &segments[i]
		search(index, a.bound(), func(j int) {
			b := &segments[j]
			for _, end := range [2]orb.Point{b.from, b.to} {
				if a.runsBy(end) {
					cut(i, end)
				}
			}
			if i < j && a.side(b.from)*a.side(b.to) < 0 && b.side(a.from)*b.side(a.to) < 0 {
				at := a.crossing(b)
				cut(i, at)
				cut(j, at)
			}
		})
	}
	return cuts
}

// runsBy reports whether the segment runs through the square of the grid round p.
func (s *segment) runsBy(p orb.Point) bool {
	return s.bound().Contains(p) && math.Abs(s.side(p)) < s.along(s.to)/2
}

// crossing returns the point of the grid where two segments cross, within both their boxes.
func (s *segment) crossing(other *segment) (at orb.Point) {
	before, after := other.side(s.from), other.side(s.to)
	both := overlap(s.bound(), other.bound())
	for axis := range at {
		exact := s.from[axis] + (s.to[axis]-s.from[axis])*(before/(before-after))
		at[axis] = max(both.Min[axis], min(math.Round(exact), both.Max[axis]))
	}
	return at
}
