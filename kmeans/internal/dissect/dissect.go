// Package dissect builds the paper's randomly shifted quadtree.
//
// A cell is halved along one axis at a time, so the tree is binary and d of its
// levels make one level of the paper's. Tables then merge in pairs.
package dissect

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// Tree is one dissection of a set of points.
type Tree struct {
	Origin []float64 // the root cube's low corner
	Side   float64   // the root cube's side
	Nodes  []Node    // a parent comes before its children; the root is first
	Leaves []int32   // the nodes without children

	order []int32
}

// Node is a cell that holds at least one point. Halvings that leave a side
// empty make no node, so a child can be many halvings below its parent.
type Node struct {
	Left, Right int32     // the children; both 0 in a leaf
	Depth       int       // halvings from the root to this cell
	Box         space.Box // the cell
	lo, hi      int32
}

// Shape says when a cell is split.
type Shape struct {
	// Most is the most points in a leaf.
	Most int
	// Least is the fewest points that a cut may part from the rest. Fewer stay
	// with their neighbours, and so lie outside their cell. 0 is the plain quadtree.
	Least int
}

// mostLevels ends the halving of points that coincide or nearly so.
const mostLevels = 64

// New dissects at least one point. The root is a cube two to four times as
// wide as the points, placed over them at random.
func New(points space.Set, shape Shape, rng *rand.Rand) *Tree {
	t := &Tree{Origin: make([]float64, len(points)), order: space.Count(nil, points.Len())}
	extent := 0.0
	for a, axis := range points {
		low, high := space.Range(axis)
		t.Origin[a], extent = low, max(extent, high-low)
	}
	if extent == 0 {
		extent = 1
	}
	t.Side = 2 * extent * (1 + rng.Float64())
	root := make(space.Box, 0, 2*len(points))
	for a := range t.Origin {
		t.Origin[a] -= rng.Float64() * t.Side / 2
		root = append(root, t.Origin[a], t.Origin[a]+t.Side)
	}
	t.split(points, shape, rng.IntN(len(points)), Node{Box: root, hi: int32(points.Len())})
	return t
}

func (t *Tree) split(points space.Set, shape Shape, firstAxis int, node Node) int32 {
	at, members := int32(len(t.Nodes)), t.order[node.lo:node.hi]
	t.Nodes = append(t.Nodes, node)
	for len(members) > shape.Most && node.Depth < mostLevels*len(points) {
		a := (firstAxis + node.Depth) % len(points)
		cut := (node.Box[2*a] + node.Box[2*a+1]) / 2
		below := partition(members, points[a], cut)
		if above := len(members) - below; min(below, above) < max(1, shape.Least) {
			if below < above {
				node.Box[2*a] = cut
			} else {
				node.Box[2*a+1] = cut
			}
			node.Depth++
			continue
		}
		left := Node{Depth: node.Depth + 1, Box: slices.Clone(node.Box), lo: node.lo, hi: node.lo + int32(below)}
		right := Node{Depth: node.Depth + 1, Box: slices.Clone(node.Box), lo: left.hi, hi: node.hi}
		left.Box[2*a+1], right.Box[2*a] = cut, cut
		node.Left = t.split(points, shape, firstAxis, left)
		node.Right = t.split(points, shape, firstAxis, right)
		t.Nodes[at] = node
		return at
	}
	t.Nodes[at] = node
	t.Leaves = append(t.Leaves, at)
	return at
}

// partition moves the members below the cut to the front and counts them.
func partition(members []int32, axis []float64, cut float64) int {
	below := 0
	for i, point := range members {
		if axis[point] < cut {
			members[i], members[below] = members[below], point
			below++
		}
	}
	return below
}

// Members returns the points in a node.
func (t *Tree) Members(node int32) []int32 { return t.order[t.Nodes[node].lo:t.Nodes[node].hi] }

// InMoat reports whether, for some level i from 1 to levels, x is within
// gamma * Side / 2^i of a line that bounds the cubes of level i.
func (t *Tree) InMoat(x []float64, gamma float64, levels int) bool {
	for a, v := range x {
		cells := (v - t.Origin[a]) / t.Side
		for range levels {
			cells *= 2
			if math.Abs(cells-math.Round(cells)) < gamma {
				return true
			}
		}
	}
	return false
}
