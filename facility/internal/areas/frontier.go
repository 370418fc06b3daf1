package areas

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// frontier collects the outer edges of a set of cells. Each cell has computed its
// own copy of a corner, so an edge may stop just short of where the next starts.
type frontier struct {
	overlay       *overlay
	starts, stops []orb.Point // on the grid
}

func (f *frontier) add(line []orb.Point) {
	f.overlay.add(line)
	f.starts = append(f.starts, f.overlay.onGrid(line[0]))
	f.stops = append(f.stops, f.overlay.onGrid(line[len(line)-1]))
}

// close joins each loose stop to the nearest loose start. Any pairing would give
// closed outlines, and so valid polygons; this one gives the right ones.
func (f *frontier) close() {
	starts, stops := unmatched(f.starts, f.stops)
	used := make([]bool, len(starts))
	for _, stop := range stops {
		best, least := -1, math.Inf(1)
		middle, _ := slices.BinarySearchFunc(starts, stop, comparePoints)
		for _, step := range []int{1, -1} {
			for k := middle + min(step, 0); 0 <= k && k < len(starts) && math.Abs(starts[k][0]-stop[0]) < least; k += step {
				if d := planar.Distance(starts[k], stop); d < least && !used[k] {
					best, least = k, d
				}
			}
		}
		used[best] = true
		f.overlay.segments = append(f.overlay.segments, newSegment(stop, starts[best], winding{shape: 1}))
	}
}

// unmatched sorts two lists and drops the points that pair off between them.
func unmatched(a, b []orb.Point) (onlyA, onlyB []orb.Point) {
	slices.SortFunc(a, comparePoints)
	slices.SortFunc(b, comparePoints)
	for len(a) > 0 && len(b) > 0 {
		switch order := comparePoints(a[0], b[0]); {
		case order < 0:
			onlyA, a = append(onlyA, a[0]), a[1:]
		case order > 0:
			onlyB, b = append(onlyB, b[0]), b[1:]
		default:
			a, b = a[1:], b[1:]
		}
	}
	return append(onlyA, a...), append(onlyB, b...)
}
