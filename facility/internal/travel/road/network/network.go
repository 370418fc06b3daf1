package network

import (
	"context"
	"sort"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/parallel"
)

// An Edge is a stretch of an open line, from one junction to the next.
type Edge struct {
	First, Last int32 // positions
	Line        int32
	Piece       int32 // from 1, the longest first; 0 if no place may be snapped to it
	Length      float64
}

// A Network is lines with their junctions. It is safe for concurrent use.
type Network struct {
	Lines
	Edges     []Edge  // in the order of their positions
	Junctions []int32 // indexes into Points
	Pieces    Pieces

	junctionAt []int32 // for each point, or -1
	stops      *index  // of the segments that are open and not NoStop
}

// longestEdge, in segments, keeps it quick to measure along an edge.
const longestEdge = 64

// New finds the edges and the pieces.
func New(ctx context.Context, lines *Lines, threads int) (*Network, error) {
	n := &Network{Lines: *lines}
	n.findEdges()
	parallel.Blocks(len(n.Edges), threads, func(from, to int) {
		for i := from; i < to && ctx.Err() == nil; i++ {
			n.Edges[i].Length = n.length(n.Edges[i].First, n.Edges[i].Last)
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	n.stops = newIndex(&n.Lines, n.segments(func(k Kind) bool { return k.Open() && !k.NoStop }))
	if err := n.findPieces(ctx); err != nil {
		return nil, err
	}
	return n, nil
}

func (n *Network) findEdges() {
	const junction = 2
	uses := make([]uint8, len(n.Points)) // counted up to junction
	eachOpenLine := func(do func(line int, first, last int32)) {
		for line, kind := range n.Kinds {
			if first, last := n.span(line); kind.Open() {
				do(line, first, last)
			}
		}
	}
	eachOpenLine(func(_ int, first, last int32) {
		for position := first; position <= last; position++ {
			point := n.Path[position]
			uses[point] = min(uses[point]+1, junction)
			if (position-first)%longestEdge == 0 || position == last {
				uses[point] = junction
			}
		}
	})

	n.junctionAt = make([]int32, len(n.Points))
	for point, count := range uses {
		n.junctionAt[point] = -1
		if count == junction {
			n.junctionAt[point] = int32(len(n.Junctions))
			n.Junctions = append(n.Junctions, int32(point))
		}
	}

	eachEdge := func(do func(Edge)) {
		eachOpenLine(func(line int, first, last int32) {
			for position := first + 1; position <= last; position++ {
				if uses[n.Path[position]] == junction {
					do(Edge{First: first, Last: position, Line: int32(line)})
					first = position
				}
			}
		})
	}
	count := 0
	eachEdge(func(Edge) { count++ })
	n.Edges = make([]Edge, 0, count)
	eachEdge(func(e Edge) { n.Edges = append(n.Edges, e) })
}

// Joins returns the junctions at the start and the end of an edge.
func (n *Network) Joins(e Edge) (from, to int32) {
	return n.junctionAt[n.Path[e.First]], n.junctionAt[n.Path[e.Last]]
}

// Bound is the extent of the junctions.
func (n *Network) Bound() orb.Bound {
	return n.Extent(len(n.Junctions), func(i int) orb.Point { return n.Points[n.Junctions[i]] })
}

func (n *Network) edgeOf(segment int32) int32 {
	return int32(sort.Search(len(n.Edges), func(i int) bool { return n.Edges[i].Last > segment }))
}

func (n *Network) usable(segment int32) bool { return n.Edges[n.edgeOf(segment)].Piece > 0 }

// A Spot is where a place meets the network.
type Spot struct {
	Edge    int32 // -1 if there is no road near enough
	Segment int32
	Along   float64 // from the start of the edge
	Point   orb.Point
	Walk    float64 // from the place
}

// Snap finds the nearest point of a usable edge, within a distance of a place.
func (n *Network) Snap(place orb.Point, within float64) Spot {
	h, found := n.stops.nearest(place, within, n.usable)
	if !found {
		return Spot{Edge: -1}
	}
	spot := Spot{Edge: n.edgeOf(h.segment), Segment: h.segment}
	start := n.At(h.segment)
	spot.Point = n.between(start, n.At(h.segment+1), h.fraction)
	spot.Walk = n.Distance(place, spot.Point)
	edge := n.Edges[spot.Edge]
	spot.Along = min(n.length(edge.First, h.segment)+n.Distance(start, spot.Point), edge.Length)
	return spot
}
