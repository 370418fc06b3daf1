package graph

import "context"

// checkEvery is how many nodes a search settles, in some milliseconds, between looks at its context.
const checkEvery = 1 << 16

// A Tree is Dijkstra's search from one source. Growing it again costs only what the new search touches.
type Tree struct {
	graph   *Graph
	nodes   []treeNode
	touched []int32
	queue   queue
}

type treeNode struct {
	cost        uint32
	parent, arc int32
	wanted      bool
}

// NewTree returns a tree that has yet to be grown.
func NewTree(g *Graph) *Tree {
	return &Tree{graph: g, nodes: filled(g.Len(), treeNode{cost: None})}
}

// Grow searches until it has the shortest paths to all the targets.
func (t *Tree) Grow(ctx context.Context, source Stop, targets []int32) error {
	for _, node := range t.touched {
		t.nodes[node] = treeNode{cost: None}
	}
	t.touched = append(t.touched[:0], targets...)
	t.queue = t.queue[:0]
	left := 0
	for _, node := range targets {
		if !t.nodes[node].wanted {
			t.nodes[node].wanted = true
			left++
		}
	}

	t.reach(source.Node, source.Cost, -1, -1)
	for step := 0; left > 0 && len(t.queue) > 0; step++ {
		if step%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		cost, node := t.queue.pop()
		if cost > t.nodes[node].cost {
			continue
		}
		if t.nodes[node].wanted {
			left--
		}
		first := t.graph.Start(node)
		for i, arc := range t.graph.Of(node) {
			t.reach(arc.To, cost+arc.Cost, node, first+int32(i))
		}
	}
	return nil
}

func (t *Tree) reach(node int32, cost uint32, parent, arc int32) {
	n := &t.nodes[node]
	if cost >= n.cost {
		return
	}
	if n.cost == None {
		t.touched = append(t.touched, node)
	}
	n.cost, n.parent, n.arc = cost, parent, arc
	t.queue.push(cost, node)
}

// Cost is that of the shortest path to a target, or None.
func (t *Tree) Cost(node int32) uint32 { return t.nodes[node].cost }

// Parent returns the node before one on a path, and the position in Items of the arc between them: -1 at the source.
func (t *Tree) Parent(node int32) (parent, arc int32) { return t.nodes[node].parent, t.nodes[node].arc }

// TwoNearest returns, for each target, the two sources with the cheapest routes to it. Ties go to the earlier source.
func TwoNearest(ctx context.Context, g *Graph, sources, targets []Stop) ([][2]Label, error) {
	best := filled(g.Len(), [2]Label{Unreached, Unreached})
	var q queue
	offer := func(node int32, label Label) {
		if Offer(&best[node], label) {
			q.push(label.Cost(), node)
		}
	}
	for i, source := range sources {
		if source.Node >= 0 {
			offer(source.Node, newLabel(source.Cost, int32(i)))
		}
	}
	for step := 0; len(q) > 0; step++ {
		if step%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		cost, node := q.pop()
		for _, label := range best[node] {
			if label.Cost() != cost {
				continue
			}
			for _, arc := range g.Of(node) {
				offer(arc.To, label.plus(arc.Cost))
			}
		}
	}

	found := filled(len(targets), [2]Label{Unreached, Unreached})
	for i, target := range targets {
		if target.Node >= 0 {
			for rank, label := range best[target.Node] {
				found[i][rank] = min(label.plus(target.Cost), Unreached)
			}
		}
	}
	return found, nil
}

// Offer keeps the two least labels of different numbers, and reports whether the new one is among them.
func Offer(best *[2]Label, label Label) bool {
	switch {
	case label >= best[1]:
		return false
	case label.Number() == best[0].Number() && best[0] != Unreached:
		if label >= best[0] {
			return false
		}
		best[0] = label
	case label < best[0]:
		best[0], best[1] = label, best[0]
	default:
		best[1] = label
	}
	return true
}
