package areas

import (
	"math"
	"slices"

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

// assembled makes polygons of edges that meet only at their ends, so that no
// ring touches itself and no polygon is in two pieces, as validity demands.
func assembled(edges []edge) (orb.MultiPolygon, bool) {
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
	var shells orb.MultiPolygon
	var holes []orb.Ring
	used := make([]bool, len(edges))
	for start := range edges {
		var path orb.Ring
		forks := map[orb.Point]int{} // where on the path each point with several ways on is
		for i := start; !used[i]; {
			e := edges[i]
			if sibling[first[e.from]-1] > 0 || i == start {
				forks[e.from] = len(path)
			}
			used[i], path, i = true, append(path, e.from), onward(e)
			if k, ok := forks[e.to]; ok && k < len(path) && path[k] == e.to {
				if ring := append(slices.Clone(path[k:]), e.to); ring.Orientation() == orb.CCW {
					shells = append(shells, orb.Polygon{ring})
				} else {
					holes = append(holes, ring)
				}
				path = path[:k]
			}
		}
		if len(path) > 0 {
			return nil, false
		}
	}
	return shells, addHoles(shells, holes)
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
