package areas

import (
	"math"
)

const (
	leafSize = 16   // the quickest of 8, 16 and 32 on scattered sites
	thinness = 0.05 // places within this share of their length of a line get a cylinder
)

// tree is a k-d tree of places. A cell's corner can be far from a road-like row
// of sites, and nearly as far from thousands of them. Boxes round a slanting row
// stick out too much to tell those apart, so such a node also has a cylinder.
type tree struct {
	places []vector
	nodes  []node
}

type node struct {
	low, high vector
	from, to  int32 // its places
	second    int32 // its second child, or 0 for a leaf; the first is the next node
	cylinder  *cylinder
}

type cylinder struct {
	origin, axis        vector
	least, most, radius float64 // the first two along the axis
}

// placed is a place with the first site there.
type placed struct {
	at   vector
	site int
}

// newTree puts the list in the tree's order, where neighbours are near in memory too.
func newTree(list []placed) *tree {
	t := &tree{places: make([]vector, len(list))}
	t.build(list, 0)
	for i, p := range list {
		t.places[i] = p.at
	}
	return t
}

func (t *tree) build(list []placed, from int) {
	n := node{low: list[0].at, high: list[0].at, from: int32(from), to: int32(from + len(list))}
	for _, p := range list {
		n.low = vector{min(n.low.x, p.at.x), min(n.low.y, p.at.y), min(n.low.z, p.at.z)}
		n.high = vector{max(n.high.x, p.at.x), max(n.high.y, p.at.y), max(n.high.z, p.at.z)}
	}
	widest := vector{z: 1}
	if size := n.high.minus(n.low); size.x >= max(size.y, size.z) {
		widest = vector{x: 1}
	} else if size.y >= size.z {
		widest = vector{y: 1}
	}
	n.cylinder = cylinderAround(list, widest)
	id := len(t.nodes)
	t.nodes = append(t.nodes, n)
	if len(list) > leafSize {
		half := len(list) / 2
		partition(list, half, widest)
		t.build(list[:half], from)
		t.nodes[id].second = int32(len(t.nodes))
		t.build(list[half:], from+half)
	}
}

// cylinderAround joins the list's two ends along a direction. It is nil unless it is thin.
func cylinderAround(list []placed, direction vector) *cylinder {
	first, last := list[0].at, list[0].at
	for _, p := range list {
		if along := p.at.dot(direction); along < first.dot(direction) {
			first = p.at
		} else if along > last.dot(direction) {
			last = p.at
		}
	}
	if first == last {
		return nil
	}
	c := cylinder{origin: first, axis: last.minus(first).unit()}
	limit := thinness * last.minus(first).length()
	for _, p := range list {
		along, across := c.coordinates(p.at)
		if across > limit {
			return nil
		}
		c.least = min(c.least, along)
		c.most = max(c.most, along)
		c.radius = max(c.radius, across)
	}
	return new(c)
}

func (c *cylinder) coordinates(v vector) (along, across float64) {
	v = v.minus(c.origin)
	along = v.dot(c.axis)
	return along, v.minus(c.axis.times(along)).length()
}

// partition moves the k places that are least along a direction to the front (Hoare's selection).
func partition(list []placed, k int, direction vector) {
	for low, high := 0, len(list)-1; low < high; {
		pivot := list[k].at.dot(direction)
		i, j := low, high
		for i <= j {
			for list[i].at.dot(direction) < pivot {
				i++
			}
			for list[j].at.dot(direction) > pivot {
				j--
			}
			if i <= j {
				list[i], list[j] = list[j], list[i]
				i++
				j--
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
}

// squareTo is at most the squared distance from v to any of the node's places.
func (n *node) squareTo(v vector) float64 {
	if c := n.cylinder; c != nil {
		along, across := c.coordinates(v)
		gap := vector{x: beyond(along, c.least, c.most), y: beyond(across, 0, c.radius)}
		return gap.dot(gap)
	}
	gap := vector{beyond(v.x, n.low.x, n.high.x), beyond(v.y, n.low.y, n.high.y), beyond(v.z, n.low.z, n.high.z)}
	return gap.dot(gap)
}

// beyond is how far x is outside a range, without the branches that min and max cost.
func beyond(x, low, high float64) float64 {
	below, above := low-x, x-high
	return (below + math.Abs(below) + above + math.Abs(above)) / 2
}

// neighbour is a place and its squared distance.
type neighbour struct {
	place  int
	square float64
}

// nearest returns, in the memory of dst and nearest first, the m places nearest
// to v among those whose squared distance is below limit.
func (t *tree) nearest(v vector, m int, limit float64, dst []neighbour) []neighbour {
	found := dst[:0]
	type waiting struct {
		id     int32
		square float64
	}
	var stack [40]waiting // deeper than any tree of 2^31 places
	for depth := 1; depth > 0; {
		depth--
		id, square := stack[depth].id, stack[depth].square
		for square < limit && t.nodes[id].second != 0 {
			near := waiting{id + 1, t.nodes[id+1].squareTo(v)}
			far := waiting{t.nodes[id].second, t.nodes[t.nodes[id].second].squareTo(v)}
			if far.square < near.square {
				near, far = far, near
			}
			stack[depth] = far
			depth++
			id, square = near.id, near.square
		}
		for i := t.nodes[id].from; square < limit && i < t.nodes[id].to; i++ {
			gap := t.places[i].minus(v)
			if own := gap.dot(gap); own < limit {
				if found = inserted(found, m, neighbour{int(i), own}); len(found) == m {
					limit = found[m-1].square
				}
			}
		}
	}
	return found
}

// inserted keeps a list of at most m in order.
func inserted(list []neighbour, m int, n neighbour) []neighbour {
	if len(list) < m {
		list = append(list, n)
	}
	at := len(list) - 1
	for ; at > 0 && n.square < list[at-1].square; at-- {
		list[at] = list[at-1]
	}
	list[at] = n
	return list
}
