package embed

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// dim is the most that the vector loops take. On a plane the third axis holds the detours.
const dim = 3

// fromDistances is Faloutsos and Lin's FastMap: each axis runs between two
// candidates that the axes before it leave far apart. Pieces with no route
// between them are laid side by side.
func fromDistances(distances model.Distances) Places {
	g := newGraph(distances)
	m := fastMap{
		graph:   g,
		rows:    make([]float64, dim*len(g.edges)),
		lengths: slices.Repeat([]float64{math.Inf(1)}, len(g.edges)),
	}
	placed := make([]bool, len(g.edges))
	edge := 0.0 // of the pieces so far, on the first axis
	for node := g.points; int(node) < len(placed); node++ {
		if placed[node] {
			continue
		}
		piece := m.place(node)
		low, high := math.Inf(1), math.Inf(-1)
		for _, member := range piece {
			low = min(low, m.row(member)[0])
			high = max(high, m.row(member)[0])
		}
		for _, member := range piece {
			placed[member] = true
			m.row(member)[0] += edge - low
		}
		edge += high - low + g.longest
	}
	split := dim * int(g.points)
	return Places{Dim: dim, Points: m.rows[:split], Candidates: m.rows[split:], Farthest: g.longest}
}

type fastMap struct {
	*graph
	rows    []float64
	lengths []float64 // +Inf between uses
}

func (m *fastMap) row(node int32) []float64 { return m.rows[dim*int(node):][:dim] }

// place embeds the piece of a candidate's node, and returns its nodes.
func (m *fastMap) place(node int32) []int32 {
	piece := m.paths(node, m.lengths)
	slices.Sort(piece)
	fromLast := m.residuals(node, piece)
	for axis := range dim {
		a := m.farthest(piece, fromLast)
		fromA := m.measure(piece[a], piece)
		b := m.farthest(piece, fromA)
		if fromA[b] == 0 {
			break
		}
		fromLast = m.measure(piece[b], piece)
		apart := math.Sqrt(fromA[b])
		for n, member := range piece { // the law of cosines, within what a metric allows
			x := (fromA[n] + fromA[b] - fromLast[n]) / (2 * apart)
			m.row(member)[axis] = min(max(x, -apart), 2*apart)
		}
		fromLast = m.measure(piece[b], piece)
	}
	return piece
}

func (m *fastMap) measure(from int32, piece []int32) []float64 {
	m.paths(from, m.lengths)
	return m.residuals(from, piece)
}

// residuals takes the lengths from a node, and returns what the axes so far leave of their squares.
func (m *fastMap) residuals(from int32, piece []int32) []float64 {
	squares := make([]float64, len(piece))
	for n, member := range piece {
		squares[n] = max(0, m.lengths[member]*m.lengths[member]-space.Square(m.row(from), m.row(member)))
		m.lengths[member] = math.Inf(1)
	}
	return squares
}

// farthest is the position in the piece of the candidate with the largest square.
func (m *fastMap) farthest(piece []int32, squares []float64) int {
	first, _ := slices.BinarySearch(piece, m.points)
	return first + slices.Index(squares[first:], slices.Max(squares[first:]))
}
