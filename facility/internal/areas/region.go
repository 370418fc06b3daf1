package areas

import (
	"errors"
	"math"

	"github.com/paulmach/orb"
	"github.com/peterstace/simplefeatures/rtree"
)

// runLength is how many consecutive edges share one entry in the index.
const runLength = 16

// region is a boundary with its edges indexed. The inside is left of every edge.
type region struct {
	polygons orb.MultiPolygon
	rings    []boundaryRing
	runs     []run
	edges    *rtree.RTree // of runs
	starts   *rtree.RTree // of each ring's first point
	pinches  *rtree.RTree // of the places where rings touch
	bound    orb.Bound
	// touch is the distance at which rounding could put a point on either side
	// of an edge, with a margin of several hundred.
	touch float64
}

type boundaryRing struct {
	points  orb.Ring
	polygon int
	hole    bool
}

// edgeAt is the edge of a ring that starts at point k.
type edgeAt struct{ ring, k int }

// run is the edges of a ring that start at the points from to to-1.
type run struct {
	ring, from, to int
	bound          orb.Bound
}

// newRegion joins a boundary's polygons into ones that neither overlap nor share an edge.
func newRegion(boundary orb.MultiPolygon, sites []orb.Point, planar bool) (*region, error) {
	var polygons orb.MultiPolygon
	for i, polygon := range boundary {
		polygon = tidied(polygon)
		parts := orb.MultiPolygon{polygon}
		if planar && jumps(polygon) { // CheckBoundary may have passed it as longitudes
			if err := toGeom(polygon).Validate(); err != nil {
				return nil, &BoundaryError{Polygon: i, Reason: reason(err, polygon)}
			}
		} else if !planar && (jumps(polygon) || magnitude(polygon.Bound()) > 180) {
			parts = cutAtAntimeridian(polygon, sites)
		}
		for _, part := range parts {
			if len(part) > 0 {
				orient(part)
				polygons = append(polygons, part)
			}
		}
	}
	if len(polygons) == 0 {
		return nil, errors.New("the boundary's polygons are all empty")
	}
	return joined(polygons), nil
}

func indexed(polygons orb.MultiPolygon) *region {
	r := &region{polygons: polygons, bound: polygons.Bound()}
	r.touch = 1e-13 * magnitude(r.bound)
	var runs, starts []rtree.BulkItem
	for i, polygon := range polygons {
		for k, ring := range polygon {
			for from := 0; from < len(ring)-1; from += runLength {
				to := min(from+runLength, len(ring)-1)
				bound := ring[from].Bound()
				for _, p := range ring[from : to+1] {
					bound = grown(bound, p)
				}
				runs = append(runs, rtree.BulkItem{Box: box(bound), RecordID: len(r.runs)})
				r.runs = append(r.runs, run{len(r.rings), from, to, bound})
			}
			starts = append(starts, rtree.BulkItem{Box: box(ring[0].Bound()), RecordID: len(r.rings)})
			r.rings = append(r.rings, boundaryRing{points: ring, polygon: i, hole: k > 0})
		}
	}
	r.edges, r.starts = rtree.BulkLoad(runs), rtree.BulkLoad(starts)
	r.findPinches()
	return r
}

func box(b orb.Bound) rtree.Box {
	return rtree.Box{MinX: b.Min[0], MinY: b.Min[1], MaxX: b.Max[0], MaxY: b.Max[1]}
}

func overlap(a, b orb.Bound) orb.Bound {
	return orb.Bound{
		Min: orb.Point{max(a.Min[0], b.Min[0]), max(a.Min[1], b.Min[1])},
		Max: orb.Point{min(a.Max[0], b.Max[0]), min(a.Max[1], b.Max[1])},
	}
}

func search(tree *rtree.RTree, b orb.Bound, visit func(id int)) {
	// The search fails only if the callback does.
	_ = tree.RangeSearch(box(b), func(id int) error { visit(id); return nil })
}

// misses reports whether the edge from p to q is wholly to one side of b.
func misses(b orb.Bound, p, q orb.Point) bool {
	return p[0] < b.Min[0] && q[0] < b.Min[0] || p[0] > b.Max[0] && q[0] > b.Max[0] ||
		p[1] < b.Min[1] && q[1] < b.Min[1] || p[1] > b.Max[1] && q[1] > b.Max[1]
}

// edgesNear visits the edges whose boxes meet b, each as its ring and first point.
func (r *region) edgesNear(b orb.Bound, visit func(ring, k int)) {
	search(r.edges, b, func(id int) {
		run := r.runs[id]
		points := r.rings[run.ring].points
		for k := run.from; k < run.to; k++ {
			if !misses(b, points[k], points[k+1]) {
				visit(run.ring, k)
			}
		}
	})
}

// crossingsEast visits the edges that a ray east from p crosses: with 1 where it
// leaves the inside and -1 where it enters.
func (r *region) crossingsEast(p orb.Point, visit func(ring, sign int)) {
	r.edgesNear(orb.Bound{Min: p, Max: orb.Point{math.Inf(1), p[1]}}, func(ring, k int) {
		a, b := r.rings[ring].points[k], r.rings[ring].points[k+1]
		if side := leftOf(a, b, p); a[1] <= p[1] && p[1] < b[1] && side > 0 {
			visit(ring, 1)
		} else if b[1] <= p[1] && p[1] < a[1] && side < 0 {
			visit(ring, -1)
		}
	})
}

func (r *region) contains(p orb.Point) bool {
	winding := 0
	r.crossingsEast(p, func(_, sign int) { winding += sign })
	return winding > 0
}

func (r *region) pinchedIn(b orb.Bound) (pinched bool) {
	search(r.pinches, b, func(int) { pinched = true })
	return pinched
}

// contacts visits each pair of edges that cross or touch, but for those that
// follow each other in a ring, with a box round the place.
func (r *region) contacts(visit func(a, b edgeAt, where orb.Bound)) {
	for id, a := range r.runs {
		ringA := r.rings[a.ring].points
		search(r.edges, a.bound.Pad(r.touch), func(other int) {
			if other < id {
				return
			}
			b := r.runs[other]
			ringB, reach := r.rings[b.ring].points, b.bound.Pad(r.touch)
			for i := a.from; i < a.to; i++ {
				if misses(reach, ringA[i], ringA[i+1]) {
					continue
				}
				near := grown(ringA[i].Bound(), ringA[i+1]).Pad(r.touch)
				for j := b.from; j < b.to; j++ {
					if a.ring == b.ring && (j <= i+1 || j-i == len(ringA)-2) || misses(near, ringB[j], ringB[j+1]) {
						continue
					}
					if r.meet(ringA[i], ringA[i+1], ringB[j], ringB[j+1]) != apart {
						visit(edgeAt{a.ring, i}, edgeAt{b.ring, j}, overlap(near, grown(ringB[j].Bound(), ringB[j+1]).Pad(r.touch)))
					}
				}
			}
		})
	}
}

type meeting int

const (
	apart meeting = iota
	crossed
	touching // an end of one edge is within touch of the other edge
)

func (r *region) meet(a, b, p, q orb.Point) meeting {
	if r.touches(a, b, p) || r.touches(a, b, q) || r.touches(p, q, a) || r.touches(p, q, b) {
		return touching
	}
	if (leftOf(a, b, p) > 0) != (leftOf(a, b, q) > 0) && (leftOf(p, q, a) > 0) != (leftOf(p, q, b) > 0) {
		return crossed
	}
	return apart
}

func (r *region) touches(a, b, p orb.Point) bool {
	return math.Abs(leftOf(a, b, p)) <= r.touch*(math.Abs(b[0]-a[0])+math.Abs(b[1]-a[1])) &&
		!misses(p.Bound().Pad(r.touch), a, b)
}

// leftOf is positive if p is left of the line from a to b: its distance times their distance.
func leftOf(a, b, p orb.Point) float64 {
	return (b[0]-a[0])*(p[1]-a[1]) - (b[1]-a[1])*(p[0]-a[0])
}
