package areas

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/peterstace/simplefeatures/geom"
	"github.com/peterstace/simplefeatures/rtree"
)

// joined indexes the union of valid, oriented polygons. A general union is slow,
// so it is kept for the polygons that really overlap.
func joined(polygons orb.MultiPolygon) (*region, error) {
	if dissolved, ok := withoutSharedEdges(polygons); ok {
		polygons = dissolved
	}
	r := indexed(polygons)
	tangled := r.findPinches()
	for i, polygon := range polygons {
		windings := map[int]int{}
		r.crossingsEast(polygon[0][0], func(ring, sign int) { windings[r.rings[ring].polygon] += sign })
		for other, winding := range windings {
			if other != i && winding != 0 {
				tangled[i], tangled[other] = true, true
			}
		}
	}
	var alone, rest orb.MultiPolygon
	for i, polygon := range polygons {
		if tangled[i] {
			rest = append(rest, polygon)
		} else {
			alone = append(alone, polygon)
		}
	}
	if toGeomMulti(rest).Validate() == nil {
		return r, nil
	}
	parts := make([]geom.Geometry, len(rest))
	for i, polygon := range rest {
		parts[i] = toGeom(polygon).AsGeometry()
	}
	union, err := unionOf(parts)
	if err != nil {
		return nil, fmt.Errorf("the boundary's polygons cannot be joined (%w); dissolve them in a GIS first", err)
	}
	r = indexed(append(alone, polygonsOf(union)...))
	r.findPinches()
	return r, nil
}

// unionOf joins by halves: the library's union of many at once loses track of
// the inside where one polygon covers another's hole.
func unionOf(parts []geom.Geometry) (geom.Geometry, error) {
	if len(parts) == 1 {
		return parts[0], nil
	}
	a, err := unionOf(parts[:len(parts)/2])
	if err != nil {
		return a, err
	}
	b, err := unionOf(parts[len(parts)/2:])
	if err != nil {
		return b, err
	}
	return geom.Union(a, b)
}

// findPinches indexes the places where rings meet, and marks each polygon that meets another.
func (r *region) findPinches() (tangled []bool) {
	tangled = make([]bool, len(r.polygons))
	var pinches []rtree.BulkItem
	r.contacts(func(ringA, ringB int, where orb.Bound) {
		pinches = append(pinches, rtree.BulkItem{Box: box(where)})
		if a, b := r.rings[ringA].polygon, r.rings[ringB].polygon; a != b {
			tangled[a], tangled[b] = true, true
		}
	})
	r.pinches = rtree.BulkLoad(pinches)
	return tangled
}

// withoutSharedEdges dissolves districts that fit together exactly, by dropping
// the edges that two of them run along in opposite directions. That changes no
// winding number, so if what is left makes valid polygons they are the union.
func withoutSharedEdges(polygons orb.MultiPolygon) (orb.MultiPolygon, bool) {
	if len(polygons) < 2 {
		return nil, false
	}
	var edges [][2]orb.Point
	for _, polygon := range polygons {
		for _, ring := range polygon {
			for k := 1; k < len(ring); k++ {
				edges = append(edges, [2]orb.Point{ring[k-1], ring[k]})
			}
		}
	}
	unmatched := make(map[[2]orb.Point]int, len(edges))
	dropped := make([]bool, len(edges))
	for i, e := range edges {
		back := [2]orb.Point{e[1], e[0]}
		if j, ok := unmatched[back]; ok {
			dropped[i], dropped[j] = true, true
			delete(unmatched, back)
		} else {
			unmatched[e] = i
		}
	}
	if !slices.Contains(dropped, true) {
		return nil, false
	}
	onward := map[orb.Point][]orb.Point{}
	for i, e := range edges {
		if !dropped[i] {
			onward[e[0]] = append(onward[e[0]], e[1])
		}
	}
	var shells orb.MultiPolygon
	var holes []orb.Ring
	for _, e := range edges {
		for _, ring := range loopsFrom(e[0], onward) {
			if ring.Orientation() == orb.CCW {
				shells = append(shells, orb.Polygon{ring})
			} else {
				holes = append(holes, ring)
			}
		}
	}
	if !addHoles(shells, holes) {
		return nil, false
	}
	return shells, !slices.ContainsFunc(shells, func(p orb.Polygon) bool { return toGeom(p).Validate() != nil })
}

// loopsFrom uses up the edges that lead on from start, closing a ring whenever
// the path comes back to one of its points.
func loopsFrom(start orb.Point, onward map[orb.Point][]orb.Point) (loops []orb.Ring) {
	if len(onward[start]) == 0 {
		return nil
	}
	path, position := orb.Ring{start}, map[orb.Point]int{start: 0}
	for at := start; len(onward[at]) > 0; {
		choices := onward[at]
		onward[at], at = choices[1:], choices[0]
		k, seen := position[at]
		if !seen {
			position[at], path = len(path), append(path, at)
			continue
		}
		loops = append(loops, append(slices.Clone(path[k:]), at))
		for _, p := range path[k+1:] {
			delete(position, p)
		}
		path = path[:k+1]
	}
	return loops
}

// addHoles gives each hole to the smallest polygon round it, and reports whether all found one.
func addHoles(polygons orb.MultiPolygon, holes []orb.Ring) bool {
	if len(holes) == 0 {
		return true
	}
	bounds := make([]orb.Bound, len(polygons))
	for i, polygon := range polygons {
		bounds[i] = polygon[0].Bound()
	}
	for _, hole := range holes {
		var around []int
		own := hole.Bound()
		for i, b := range bounds {
			if b.Contains(own.Min) && b.Contains(own.Max) {
				around = append(around, i)
			}
		}
		best, least := -1, math.Inf(1)
		for _, i := range around {
			if len(around) == 1 {
				best = i
			} else if shell := polygons[i][0]; planar.RingContains(shell, pointOn(hole)) {
				if area := planar.Area(shell); area < least {
					best, least = i, area
				}
			}
		}
		if best < 0 {
			return false
		}
		polygons[best] = append(polygons[best], hole)
	}
	return true
}

// pointOn returns a point of a ring where no other ring is likely to touch it.
func pointOn(ring orb.Ring) orb.Point {
	const t = 1 / math.Pi
	return orb.Point{ring[0][0] + t*(ring[1][0]-ring[0][0]), ring[0][1] + t*(ring[1][1]-ring[0][1])}
}
