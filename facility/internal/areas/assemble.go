package areas

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// edge has the inside on its left.
type edge struct{ from, to orb.Point }

func edgesOf(polygons orb.MultiPolygon) (edges []edge) {
	for _, polygon := range polygons {
		for _, ring := range polygon {
			for k := 1; k < len(ring); k++ {
				edges = append(edges, edge{ring[k-1], ring[k]})
			}
		}
	}
	return edges
}

// assembled makes polygons of edges that meet only at their ends.
func assembled(edges []edge) (orb.MultiPolygon, bool) {
	rings, _, closed := traced(edges)
	var shells orb.MultiPolygon
	var holes []orb.Ring
	for _, ring := range rings {
		if ring.Orientation() == orb.CCW {
			shells = append(shells, orb.Polygon{ring})
		} else {
			holes = append(holes, ring)
		}
	}
	return shells, closed && addHoles(shells, holes)
}

// traced joins edges into rings, so that no ring touches itself and no polygon is
// in two pieces, as validity demands. It also returns the ring of each edge.
func traced(edges []edge) (rings []orb.Ring, ringOf []int, closed bool) {
	// The edges that leave a point form a list: first, then each one's sibling; 0 ends it.
	first, sibling := make(map[orb.Point]int, len(edges)), make([]int, len(edges))
	for i, e := range edges {
		sibling[i], first[e.from] = first[e.from], i+1
	}
	// Turning as far left as possible keeps to one piece of the inside.
	onward := func(e edge) int {
		best := first[e.to] - 1
		for i := sibling[best] - 1; i >= 0; i = sibling[i] - 1 {
			if turn(e, edges[i].to) > turn(e, edges[best].to) {
				best = i
			}
		}
		return best
	}
	ringOf = make([]int, len(edges))
	used := make([]bool, len(edges))
	forks := make([]int, len(edges)) // where on the path a point last was, by the first edge that leaves it
	var path []int
	for start := range edges {
		for i := start; !used[i]; i = onward(edges[i]) {
			used[i] = true
			forks[first[edges[i].from]-1] = len(path)
			path = append(path, i)
			end := edges[i].to
			if k := forks[first[end]-1]; k < len(path) && edges[path[k]].from == end {
				ring := make(orb.Ring, 0, len(path)-k+1)
				for _, e := range path[k:] {
					ring = append(ring, edges[e].from)
					ringOf[e] = len(rings)
				}
				rings = append(rings, append(ring, end))
				path = path[:k]
			}
		}
		if len(path) > 0 {
			return nil, nil, false
		}
	}
	return rings, ringOf, true
}

// turn is the angle to the left, from -π to π, by which one leaves e's end for p.
func turn(e edge, p orb.Point) float64 {
	ahead := (e.to[0]-e.from[0])*(p[0]-e.to[0]) + (e.to[1]-e.from[1])*(p[1]-e.to[1])
	return math.Atan2(leftOf(e.from, e.to, p), ahead)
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
