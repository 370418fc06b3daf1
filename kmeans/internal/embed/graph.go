package embed

import (
	"container/heap"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// degree is how many of its shortest pairs each point and candidate keeps. As on
// a triangulated plane, 6 make paths nearly straight.
const degree = 6

type edge struct {
	to     int32
	length float64
}

// graph stands in for the pairs that a sparse matrix lacks. Its nodes are the
// points and then the candidates; its edges are each node's shortest pairs, and
// enough others to join whatever any pair joins.
type graph struct {
	points  int32
	edges   [][]edge
	search  func(candidates []int32, visit func(point int32, first int, d []float64))
	longest float64 // of all routes
}

// newGraph reads every pair once.
func newGraph(distances model.Distances) *graph {
	points, candidates := distances.Size()
	g := &graph{
		points: int32(points),
		edges:  make([][]edge, points+candidates),
		search: distances.Within(slices.Repeat([]float64{math.Inf(1)}, points)),
	}
	shortest := slices.Repeat([]edge{{-1, math.Inf(1)}}, degree*len(g.edges))
	offer := func(from int32, e edge) {
		list := shortest[degree*int(from):][:degree]
		if e.length > list[degree-1].length {
			return
		}
		for n, other := range list {
			if e.length < other.length || e.length == other.length && e.to < other.to {
				list[n], e = e, other
			}
		}
	}
	pieces := space.DisjointSets(space.Count(nil, len(g.edges)))
	for batch := range slices.Chunk(space.Count(nil, candidates), space.LeafSize) {
		g.each(batch, func(point, node int32, length float64) {
			g.longest = max(g.longest, length)
			offer(point, edge{node, length})
			offer(node, edge{point, length})
			if pieces[node] != pieces[point] && pieces.Join(node, point) {
				g.add(point, edge{node, length})
			}
		})
	}
	for n, e := range shortest {
		if e.to >= 0 {
			g.add(int32(n/degree), e)
		}
	}
	return g
}

// each visits the pairs of some candidates that have a route.
func (g *graph) each(candidates []int32, visit func(point, node int32, length float64)) {
	g.search(candidates, func(point int32, first int, distances []float64) {
		for n, length := range distances {
			if !math.IsInf(length, 1) {
				visit(point, g.points+candidates[first+n], length)
			}
		}
	})
}

func (g *graph) add(from int32, e edge) {
	g.edges[from] = append(g.edges[from], e)
	g.edges[e.to] = append(g.edges[e.to], edge{from, e.length})
}

// paths sets the lengths from a candidate's node, whose every pair counts as an
// edge, and returns the nodes of its piece. Their lengths must be +Inf at first.
func (g *graph) paths(from int32, lengths []float64) (piece []int32) {
	var q queue
	reach := func(node int32, length float64) {
		if length < lengths[node] {
			lengths[node] = length
			heap.Push(&q, edge{node, length})
		}
	}
	reach(from, 0)
	g.each([]int32{from - g.points}, func(point, _ int32, length float64) { reach(point, length) })
	for len(q) > 0 {
		if at := heap.Pop(&q).(edge); at.length == lengths[at.to] {
			piece = append(piece, at.to)
			for _, e := range g.edges[at.to] {
				reach(e.to, at.length+e.length)
			}
		}
	}
	return piece
}

type queue []edge

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].length < q[j].length }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(e any)        { *q = append(*q, e.(edge)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
