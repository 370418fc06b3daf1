package network

import (
	"cmp"
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/travel/road/graph"
)

// Pieces describes how a network hangs together. Lengths count the roads on which a trip may start.
type Pieces struct {
	Apart   int       // pieces that no road joins, whichever way it runs
	Kept    int       // pieces that places are snapped to
	Other   orb.Point // a place on the second largest of those apart
	Length  float64   // of all roads
	Largest float64   // of the largest piece
	Scraps  float64   // of the roads that no place is snapped to
}

// A piece is roads with a route from each to each.
type piece struct {
	edges  []int32
	length float64
}

// What keeps a piece from being a scrap, in metres. A scrap is a car park behind a gate, a road that an
// extract cuts off, or a slip of the pen. Demand that was snapped to one would need a site of its own.
const (
	largeShare  = 0.2    // of the largest piece
	largeLength = 30_000 // a town's worth, however large the rest
	islandGap   = 250    // wider than a block, a motorway or a railway yard
	islandRoads = 1000
	isletGap    = 1000 // too far to walk, so that any road will do
	windowGap   = 3000 // at the edge of an extract, where roads join up out of sight
)

// findPieces numbers the pieces of the usable edges.
func (n *Network) findPieces(ctx context.Context) error {
	joined := graph.NewSets(len(n.Junctions))
	for _, e := range n.Edges {
		joined.Join(n.Joins(e))
	}
	pieces := n.listPieces(n.pieceOfJunctions(joined))
	land := n.land()
	hasRoads := map[int32]bool{} // by land
	apart := map[int32]bool{}    // by joined

	for _, p := range pieces {
		if err := ctx.Err(); err != nil {
			return err
		}
		first := n.Edges[p.edges[0]]
		from, _ := n.Joins(first)
		if !apart[joined.Find(from)] {
			apart[joined.Find(from)] = true
			if len(apart) == 2 {
				n.Pieces.Other = n.At(first.First)
			}
		}
		ground := land.Find(n.Path[first.First])
		large := p.length >= min(largeShare*pieces[0].length, largeLength)
		if !large && (hasRoads[ground] || !n.isIsland(p)) {
			continue
		}
		hasRoads[ground] = true
		n.Pieces.Kept++
		n.Pieces.Largest = max(n.Pieces.Largest, p.length)
		for _, e := range p.edges {
			n.Edges[e].Piece = int32(n.Pieces.Kept)
		}
	}

	n.Pieces.Apart = len(apart)
	for _, e := range n.Edges {
		n.Pieces.Length += n.stopLength(e)
		if e.Piece == 0 {
			n.Pieces.Scraps += n.stopLength(e)
		}
	}
	return nil
}

func (n *Network) stopLength(e Edge) float64 {
	if n.Kinds[e.Line].NoStop {
		return 0
	}
	return e.Length
}

// pieceOfJunctions numbers the strongly connected components, so that no place is snapped to a one-way trap.
// But where most of the joined roads are such traps, the user means them, and they are all one piece.
func (n *Network) pieceOfJunctions(joined graph.Sets) []int32 {
	component := graph.StrongComponents(graph.Collect(len(n.Junctions), func(add func(int32, int32)) {
		for _, e := range n.Edges {
			from, to := n.Joins(e)
			if n.Kinds[e.Line].Forward > 0 {
				add(from, to)
			}
			if n.Kinds[e.Line].Backward > 0 {
				add(to, from)
			}
		}
	}))
	surplus := make([]float64, len(component)) // by joined: the length within components, less that between them
	for _, e := range n.Edges {
		if from, to := n.Joins(e); component[from] == component[to] {
			surplus[joined.Find(from)] += n.stopLength(e)
		} else {
			surplus[joined.Find(from)] -= n.stopLength(e)
		}
	}
	for junction := range int32(len(component)) {
		if root := joined.Find(junction); surplus[root] <= 0 {
			component[junction] = root
		}
	}
	return component
}

// listPieces puts the longest first.
func (n *Network) listPieces(pieceOf []int32) []piece {
	edges := graph.Collect(len(pieceOf), func(add func(int32, int32)) {
		for i, e := range n.Edges {
			if from, to := n.Joins(e); pieceOf[from] == pieceOf[to] && !n.Kinds[e.Line].NoStop {
				add(pieceOf[from], int32(i))
			}
		}
	})
	var pieces []piece
	for number := range int32(edges.Len()) {
		p := piece{edges: edges.Of(number)}
		for _, e := range p.edges {
			p.length += n.Edges[e].Length
		}
		if len(p.edges) > 0 {
			pieces = append(pieces, p)
		}
	}
	slices.SortStableFunc(pieces, func(a, b piece) int { return cmp.Compare(b.length, a.length) })
	return pieces
}

// land groups the points that any way but a ferry joins, open or not. A road at the end of a forest track is no island.
func (n *Network) land() graph.Sets {
	land := graph.NewSets(len(n.Points))
	for line, kind := range n.Kinds {
		for position, last := n.span(line); position < last && !kind.Ferry; position++ {
			land.Join(n.Path[position], n.Path[position+1])
		}
	}
	return land
}

// isIsland reports whether a piece is far from all the roads that are usable so far.
func (n *Network) isIsland(p piece) bool {
	gap := float64(isletGap)
	if p.length >= islandRoads {
		gap = islandGap
	}
	if n.anyVertex(p, n.atWindow) {
		gap = windowGap
	}
	return !n.anyVertex(p, func(vertex orb.Point) bool {
		_, near := n.stops.nearest(vertex, gap, n.usable)
		return near
	})
}

func (n *Network) anyVertex(p piece, holds func(orb.Point) bool) bool {
	for _, e := range p.edges {
		for position := n.Edges[e].First; position <= n.Edges[e].Last; position++ {
			if holds(n.At(position)) {
				return true
			}
		}
	}
	return false
}

// atWindow reports whether a point is outside the window, or so near its edge that the next vertex may have been.
func (n *Network) atWindow(p orb.Point) bool {
	const margin = 0.001 // degrees
	return !n.Window.IsZero() && !n.Window.Pad(-margin).Contains(p)
}
