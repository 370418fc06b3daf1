package space

import (
	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/parallel"
)

// Assignment holds each point's nearest centre and its squared distance from it.
type Assignment struct {
	Owner  []int32
	Square []float64
}

const (
	// The unit of parallel work is an eighth of the points, within these limits.
	leastPart, mostPart = 1 << 8, 1 << 14
	// bruteForcePairs is the number of pairs of a point and a centre under
	// which measuring them all is faster than descending further.
	bruteForcePairs = 1024
	batchSize       = 512
)

// Assign fills a, reusing its memory. Centres are stored point after point. Ties
// go to the first.
func (t *Tree) Assign(a *Assignment, centres []float64, threads int) {
	a.Owner = Resize(a.Owner, t.Points.Len())
	a.Square = Resize(a.Square, t.Points.Len())
	if count := len(centres) / len(t.Points); count >= crowdedFrom && t.Points.Len() <= crowdedPoints*count {
		t.assignCrowded(a, centres, threads)
	} else {
		t.assignFiltered(a, centres, threads)
	}
}

// assignFiltered descends the tree and drops the centres that cannot be nearest
// anywhere in a node's box (Kanungo and others' filtering).
func (t *Tree) assignFiltered(a *Assignment, centres []float64, threads int) {
	partSize := int32(min(max(t.Points.Len()/8, leastPart), mostPart))
	type part struct {
		node int32
		ids  []int32
	}
	var parts []part
	var divide func(node int32, ids []int32)
	divide = func(node int32, ids []int32) {
		if n := t.Nodes[node]; n.Hi-n.Lo > partSize {
			ids = t.Box(node).contenders(nil, ids, centres)
			divide(node+1, ids)
			divide(n.Right, ids)
			return
		}
		parts = append(parts, part{node, ids})
	}
	divide(0, Count(nil, len(centres)/len(t.Points)))
	filters := make([]filter, min(threads, len(parts)))
	parallel.For(threads, len(parts), func(worker, p int) {
		f := &filters[worker]
		f.tree, f.centres, f.into = t, centres, a
		f.descend(parts[p].node, parts[p].ids)
	})
}

type filter struct {
	tree          *Tree
	centres       []float64
	into          *Assignment
	stack         []int32
	rows          []float64
	first, second [batchSize]kernel.Hit
}

func (f *filter) descend(at int32, ids []int32) {
	node, top := f.tree.Nodes[at], len(f.stack)
	if int(node.Hi-node.Lo)*len(ids) > bruteForcePairs {
		f.stack = f.tree.Box(at).contenders(f.stack, ids, f.centres)
		ids = f.stack[top:]
	}
	if node.Right == 0 || len(ids) <= 2 || int(node.Hi-node.Lo)*len(ids) <= bruteForcePairs {
		f.measure(int(node.Lo), int(node.Hi), ids)
	} else {
		f.descend(at+1, ids)
		f.descend(node.Right, ids)
	}
	f.stack = f.stack[:top]
}

func (f *filter) measure(lo, hi int, ids []int32) {
	points, dim := f.tree.Points, len(f.tree.Points)
	if len(ids) > kernel.MostCentres { // a leaf spread over most of the centres
		for i := lo; i < hi; i++ {
			x := points.Append(nil, i)
			f.measure(i, i+1, []int32{nearestOf(x, ids, f.centres)})
		}
		return
	}
	f.rows = Resize(f.rows, dim*len(ids))
	for n, id := range ids {
		for a := range dim {
			f.rows[n*dim+a] = f.centres[int(id)*dim+a]
		}
	}
	for ; lo < hi; lo += batchSize {
		hits := f.first[:min(batchSize, hi-lo)]
		kernel.Nearest(hits, f.second[:], points, lo, f.rows)
		owner, square := f.into.Owner[lo:][:len(hits)], f.into.Square[lo:][:len(hits)]
		for i, hit := range hits {
			owner[i], square[i] = ids[hit.Centre()], hit.Square()
		}
	}
}
