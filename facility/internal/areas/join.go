package areas

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"
	"github.com/peterstace/simplefeatures/geom"
	"github.com/peterstace/simplefeatures/rtree"
)

var errNoUnion = errors.New("the boundary's polygons overlap too finely to be joined; dissolve them into one feature first")

// joined indexes the union of valid, oriented polygons. A general union is slow,
// so it is kept for the polygons that really overlap.
func joined(polygons orb.MultiPolygon, maySnap bool) (*region, error) {
	r, tangled := prepared(polygons)
	for i, polygon := range r.polygons {
		windings := map[int]int{}
		r.crossingsEast(polygon[0][0], func(ring, sign int) { windings[r.rings[ring].polygon] += sign })
		for other, winding := range windings {
			if other != i && winding != 0 {
				tangled[i], tangled[other] = true, true
			}
		}
	}
	var alone, rest orb.MultiPolygon
	for i, polygon := range r.polygons {
		if tangled[i] {
			rest = append(rest, polygon)
		} else {
			alone = append(alone, polygon)
		}
	}
	if toGeomMulti(rest).Validate() == nil {
		return r, nil
	}
	if maySnap {
		if closer, ok := snapped(rest, 1000*r.touch); ok {
			return joined(append(alone, closer...), false)
		}
	}
	union, err := unionOf(rest)
	if err != nil {
		return nil, errNoUnion
	}
	result, _ := prepared(append(alone, polygonsOf(union)...))
	if !r.agreesWith(result) {
		return nil, errNoUnion
	}
	return result, nil
}

// prepared dissolves shared edges, and gives rings that touch a common vertex
// there. It marks each polygon that still meets another.
func prepared(polygons orb.MultiPolygon) (r *region, tangled []bool) {
	for round := 0; ; round++ {
		if dissolved, ok := withoutSharedEdges(polygons); ok {
			polygons = dissolved
		}
		r, tangled = indexed(polygons), make([]bool, len(polygons))
		var pinches []rtree.BulkItem
		onEdge := map[edgeAt][]orb.Point{}
		r.contacts(func(a, b edgeAt, where orb.Bound) {
			pinches = append(pinches, rtree.BulkItem{Box: box(where)})
			if i, j := r.rings[a.ring].polygon, r.rings[b.ring].polygon; i != j {
				tangled[i], tangled[j] = true, true
			}
			r.noteEndsOn(a, b, onEdge)
			r.noteEndsOn(b, a, onEdge)
		})
		if len(onEdge) == 0 || round > 0 {
			r.pinches = rtree.BulkLoad(pinches)
			return r, tangled
		}
		polygons = r.withVertices(onEdge)
	}
}

// noteEndsOn records the ends of other that lie along edge e, in another ring.
func (r *region) noteEndsOn(e, other edgeAt, onEdge map[edgeAt][]orb.Point) {
	a, b := r.rings[e.ring].points[e.k], r.rings[e.ring].points[e.k+1]
	for _, p := range r.rings[other.ring].points[other.k : other.k+2] {
		if e.ring != other.ring && r.touches(a, b, p) && min(planar.Distance(a, p), planar.Distance(b, p)) > 4*r.touch {
			onEdge[e] = append(onEdge[e], p)
		}
	}
}

func (r *region) withVertices(onEdge map[edgeAt][]orb.Point) orb.MultiPolygon {
	polygons := make(orb.MultiPolygon, len(r.polygons))
	for id, ring := range r.rings {
		var points orb.Ring
		for k, start := range ring.points {
			extra := onEdge[edgeAt{id, k}]
			slices.SortFunc(extra, func(p, q orb.Point) int {
				return cmp.Compare(planar.DistanceSquared(start, p), planar.DistanceSquared(start, q))
			})
			points = append(append(points, start), slices.Compact(extra)...)
		}
		polygons[ring.polygon] = append(polygons[ring.polygon], points)
	}
	return polygons
}

// withoutSharedEdges dissolves districts that fit together exactly, by dropping
// the edges that two of them run along in opposite directions. That changes no
// winding number, so if what is left makes valid polygons they have the same union.
func withoutSharedEdges(polygons orb.MultiPolygon) (orb.MultiPolygon, bool) {
	if len(polygons) < 2 {
		return nil, false
	}
	edges := edgesOf(polygons)
	unmatched := make(map[edge]int, len(edges))
	dropped := make([]bool, len(edges))
	for i, e := range edges {
		if j, ok := unmatched[edge{e.to, e.from}]; ok {
			dropped[i], dropped[j] = true, true
			delete(unmatched, edge{e.to, e.from})
		} else {
			unmatched[e] = i
		}
	}
	kept := edges[:0]
	for i, e := range edges {
		if !dropped[i] {
			kept = append(kept, e)
		}
	}
	if len(kept) == len(edges) {
		return nil, false
	}
	dissolved, ok := assembled(kept)
	return dissolved, ok && !slices.ContainsFunc(dissolved, func(p orb.Polygon) bool { return toGeom(p).Validate() != nil })
}

// snapped moves vertices that all but coincide onto the first of them. It reports
// whether any moved and all the polygons are still valid.
func snapped(polygons orb.MultiPolygon, reach float64) (orb.MultiPolygon, bool) {
	square := func(x, y float64) orb.Point { return orb.Point{math.Floor(x / reach / 2), math.Floor(y / reach / 2)} }
	taken, moved := map[orb.Point]orb.Point{}, false
	polygons = project.MultiPolygon(polygons.Clone(), func(p orb.Point) orb.Point {
		for _, d := range [][2]float64{{0, 0}, {-reach, -reach}, {-reach, reach}, {reach, -reach}, {reach, reach}} {
			if first, ok := taken[square(p[0]+d[0], p[1]+d[1])]; ok {
				moved = moved || first != p
				return first
			}
		}
		taken[square(p[0], p[1])] = p
		return p
	})
	for i := 0; moved && i < len(polygons); i++ {
		polygons[i] = tidied(polygons[i])
		if toGeom(polygons[i]).Validate() != nil {
			return nil, false
		}
		orient(polygons[i])
	}
	return polygons, moved
}

// unionOf joins by halves, so that each step has two valid operands.
func unionOf(polygons orb.MultiPolygon) (geom.Geometry, error) {
	if len(polygons) == 1 {
		return toGeom(polygons[0]).AsGeometry(), nil
	}
	a, errA := unionOf(polygons[:len(polygons)/2])
	b, errB := unionOf(polygons[len(polygons)/2:])
	if err := errors.Join(errA, errB); err != nil {
		return geom.Geometry{}, err
	}
	return geom.Union(a, b)
}

// agreesWith probes both sides of edges all over r, because the library's union
// can be wrong without saying so.
func (r *region) agreesWith(union *region) bool {
	for _, ring := range r.rings {
		for k := 1; k < len(ring.points); k += 1 + len(ring.points)/8 {
			a, b, on := ring.points[k-1], ring.points[k], pointOn(ring.points[k-1:])
			for _, side := range []float64{-1000, 1000} {
				t := side * r.touch / planar.Distance(a, b)
				if p := (orb.Point{on[0] - t*(b[1]-a[1]), on[1] + t*(b[0]-a[0])}); r.contains(p) != union.contains(p) {
					return false
				}
			}
		}
	}
	return true
}
