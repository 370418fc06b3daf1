package space

import (
	"math"
	"math/bits"
	"slices"
	"sort"
)

// LeafSize is the most points in a leaf of a Tree.
const LeafSize = 32

// Tree holds distinct places in Morton order, under nested bounding boxes.
type Tree struct {
	Points Set
	Nodes  []Node // a parent comes before its children; the root is first
	boxes  []float64
}

// Node covers the points from Lo up to Hi. Its first child is the next node
// and its second is Right, which is 0 in a leaf.
type Node struct{ Lo, Hi, Right int32 }

// NewTree sorts at least one point, given point after point. Repeats become
// one place; placeOf says where in the tree each given point went.
func NewTree(dim int, rows []float64) (tree *Tree, placeOf []int32) {
	return build(dim, rows, false)
}

// NewTreeApart is NewTree with a place for every point, repeats too.
func NewTreeApart(dim int, rows []float64) (tree *Tree, placeOf []int32) {
	return build(dim, rows, true)
}

func build(dim int, rows []float64, apart bool) (tree *Tree, placeOf []int32) {
	n := len(rows) / dim
	b := builder{sorter: newSorter(dim, rows), placeOf: make([]int32, n), apart: apart}
	b.tree = &Tree{Points: NewSet(dim, n), Nodes: make([]Node, 0, n/8+1)}
	b.split(0, n)
	for a, axis := range b.tree.Points {
		b.tree.Points[a] = axis[:b.places]
	}
	b.tree.fitBoxes()
	return b.tree, b.placeOf
}

type builder struct {
	*sorter
	tree    *Tree
	placeOf []int32
	places  int32
	apart   bool // repeats are not merged
}

func (b *builder) split(lo, hi int) {
	at := len(b.tree.Nodes)
	b.tree.Nodes = append(b.tree.Nodes, Node{Lo: b.places})
	if mid := b.cut(lo, hi); mid == lo {
		b.addLeaf(lo, hi)
	} else {
		b.split(lo, mid)
		b.tree.Nodes[at].Right = int32(len(b.tree.Nodes))
		b.split(mid, hi)
	}
	b.tree.Nodes[at].Hi = b.places
}

// cut returns where a range is divided, or lo if it makes a leaf.
func (b *builder) cut(lo, hi int) int {
	switch {
	case hi-lo <= LeafSize:
		return lo
	case b.key(lo) != b.key(hi-1) || b.refine(lo, hi):
		bit := uint32(1) << (bits.Len32(b.key(lo)^b.key(hi-1)) - 1)
		return lo + sort.Search(hi-lo, func(i int) bool { return b.key(lo+i)&bit != 0 })
	case b.apart:
		return (lo + hi) / 2
	}
	return lo
}

// addLeaf stores a leaf's distinct places. Repeats share a key, so only the
// run of equal keys is searched.
func (b *builder) addLeaf(lo, hi int) {
	for i := lo; i < hi; i++ {
		x, place := b.point(i), b.places
		for j := i - 1; !b.apart && j >= lo && b.key(j) == b.key(i); j-- {
			if slices.Equal(x, b.point(j)) {
				place = b.placeOf[uint32(b.entries[j])]
				break
			}
		}
		b.placeOf[uint32(b.entries[i])] = place
		if place == b.places {
			for a, v := range x {
				b.tree.Points[a][place] = v
			}
			b.places++
		}
	}
}

func (t *Tree) fitBoxes() {
	t.boxes = make([]float64, 2*len(t.Points)*len(t.Nodes))
	for at := int32(len(t.Nodes)) - 1; at >= 0; at-- {
		node, box := t.Nodes[at], t.Box(at)
		for a, axis := range t.Points {
			if node.Right == 0 {
				box[2*a], box[2*a+1] = Range(axis[node.Lo:node.Hi])
				continue
			}
			left, right := t.Box(at+1), t.Box(node.Right)
			box[2*a], box[2*a+1] = min(left[2*a], right[2*a]), max(left[2*a+1], right[2*a+1])
		}
	}
}

// Range returns the least and the greatest value.
func Range(values []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if v < low {
			low = v
		}
		if v > high {
			high = v
		}
	}
	return low, high
}

// Box lists the low and the high end of each axis in turn.
type Box []float64

// Box returns the bounds of a node's points.
func (t *Tree) Box(node int32) Box {
	size := 2 * len(t.Points)
	return t.boxes[int(node)*size:][:size]
}

// Square is the squared distance from the box to x.
func (b Box) Square(x []float64) float64 {
	sum := 0.0
	for a, v := range x {
		if d := b[2*a] - v; d > 0 {
			sum += d * d
		} else if d = v - b[2*a+1]; d > 0 {
			sum += d * d
		}
	}
	return sum
}

// Gap is the squared distance between two boxes.
func (b Box) Gap(other Box) float64 {
	sum := 0.0
	for a := 0; a < len(b); a += 2 {
		if d := b[a] - other[a+1]; d > 0 {
			sum += d * d
		} else if d = other[a] - b[a+1]; d > 0 {
			sum += d * d
		}
	}
	return sum
}

// Fold gives each node the combination of its points' values, in the memory of into.
func (t *Tree) Fold(into, values []float64, combine func(a, b float64) float64) []float64 {
	into = Resize(into, len(t.Nodes))
	for at := len(t.Nodes) - 1; at >= 0; at-- {
		node := t.Nodes[at]
		if node.Right != 0 {
			into[at] = combine(into[at+1], into[node.Right])
			continue
		}
		into[at] = values[node.Lo]
		for _, v := range values[node.Lo+1 : node.Hi] {
			into[at] = combine(into[at], v)
		}
	}
	return into
}

// Near visits the points around x, nearer boxes first. It enters a node only
// if enter, given the squared distance to the node's box, agrees.
func (t *Tree) Near(x []float64, enter func(node int32, square float64) bool, visit func(point int32, square float64)) {
	t.near(0, x, enter, visit)
}

func (t *Tree) near(at int32, x []float64, enter func(int32, float64) bool, visit func(int32, float64)) {
	node := t.Nodes[at]
	if node.Right == 0 {
		for i := node.Lo; i < node.Hi; i++ {
			visit(i, t.Points.Square(int(i), x))
		}
		return
	}
	first, second := at+1, node.Right
	toFirst, toSecond := t.Box(first).Square(x), t.Box(second).Square(x)
	if toSecond < toFirst {
		first, second, toFirst, toSecond = second, first, toSecond, toFirst
	}
	if enter(first, toFirst) {
		t.near(first, x, enter, visit)
	}
	if enter(second, toSecond) {
		t.near(second, x, enter, visit)
	}
}

// Bounds returns the box around the points.
func (s Set) Bounds() Box {
	box := make(Box, 2*len(s))
	for a, axis := range s {
		box[2*a], box[2*a+1] = Range(axis)
	}
	return box
}
