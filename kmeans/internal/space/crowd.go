package space

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/parallel"
)

// Filtering drops few centres at each level when there is one for every few
// points. A tree of the centres is then faster: from about this many centres, with
// at most this many points for each.
const crowdedFrom, crowdedPoints = 128, 16

// assignCrowded is Assign by a tree of the centres, which each leaf of t searches once.
func (t *Tree) assignCrowded(a *Assignment, centres []float64, threads int) {
	const job = 512 // nodes
	index, placeOf := NewTreeApart(len(t.Points), centres)
	ids := Invert(placeOf)
	rows := index.Points.Rows(make([]float64, 0, len(centres)), Count(nil, len(ids)))
	searches := make([]leafSearch, threads)
	parallel.For(threads, (len(t.Nodes)+job-1)/job, func(worker, n int) {
		s := &searches[worker]
		s.tree, s.index, s.ids, s.rows, s.into = t, index, ids, rows, a
		for at := n * job; at < min(len(t.Nodes), (n+1)*job); at++ {
			if t.Nodes[at].Right == 0 {
				s.assign(int32(at))
			}
		}
	})
}

// leafSearch finds the nearest centres for one leaf of points after another.
type leafSearch struct {
	tree, index *Tree
	ids         []int32   // the centre at each place of the index
	rows        []float64 // the index's points, point after point
	into        *Assignment

	lo            int
	box           Box
	owner         []int32
	square        []float64
	widest        float64 // of those squares
	first, second [LeafSize]kernel.Hit
}

// tieSlack covers the last bits that a Hit drops, so that no tied centre is skipped.
const tieSlack = 1 + 1e-10

func (s *leafSearch) assign(leaf int32) {
	node := s.tree.Nodes[leaf]
	s.lo = int(node.Lo)
	s.box = s.tree.Box(leaf)
	s.owner = s.into.Owner[node.Lo:node.Hi]
	s.square = s.into.Square[node.Lo:node.Hi]
	for i := range s.square {
		s.square[i] = math.Inf(1)
	}
	s.widest = math.Inf(1)
	s.descend(0)
}

func (s *leafSearch) descend(at int32) {
	node := s.index.Nodes[at]
	if node.Right == 0 {
		s.measure(node)
		return
	}
	near, far := at+1, node.Right
	toNear := s.box.Gap(s.index.Box(near))
	toFar := s.box.Gap(s.index.Box(far))
	if toFar < toNear {
		near, far = far, near
		toNear, toFar = toFar, toNear
	}
	if toNear <= s.widest {
		s.descend(near)
	}
	if toFar <= s.widest {
		s.descend(far)
	}
}

// measure tries the centres of one leaf. Ties go to the lowest number, as in filtering.
func (s *leafSearch) measure(node Node) {
	dim := len(s.tree.Points)
	hits := s.first[:len(s.square)]
	kernel.Nearest(hits, s.second[:], s.tree.Points, s.lo, s.rows[int(node.Lo)*dim:int(node.Hi)*dim])
	widest := 0.0
	for i, hit := range hits {
		if square := hit.Square(); square <= s.square[i] {
			id := s.ids[int(node.Lo)+hit.Centre()]
			if s.second[i].Square() == square {
				id = s.lowestTied(i, node, square, id)
			}
			if square < s.square[i] || id < s.owner[i] {
				s.owner[i] = id
				s.square[i] = square
			}
		}
		if s.square[i] > widest {
			widest = s.square[i]
		}
	}
	s.widest = widest * tieSlack
}

func (s *leafSearch) lowestTied(i int, node Node, square float64, id int32) int32 {
	dim := len(s.tree.Points)
	var first, second [1]kernel.Hit
	for place := int(node.Lo); place < int(node.Hi); place++ {
		if s.ids[place] < id {
			kernel.Nearest(first[:], second[:], s.tree.Points, s.lo+i, s.rows[place*dim:][:dim])
			if first[0].Square() == square {
				id = s.ids[place]
			}
		}
	}
	return id
}
