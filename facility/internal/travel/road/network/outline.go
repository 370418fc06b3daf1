package network

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"
)

// A Road is a line to draw.
type Road struct {
	Line orb.LineString
	Rank Rank
}

// detail is how many steps across a map its roads are true to: some screens' worth, so that it bears zooming.
const detail = 8000

// MainRoads returns the open lines that meet a box, simplified, the most
// important first and with at most so many vertices in all. A rank that does
// not fit is left out whole, unless the map would then be nearly bare.
func (n *Network) MainRoads(within orb.Bound, mostVertices int) []Road {
	simplifier := simplify.DouglasPeucker(max(within.Max[0]-within.Min[0], within.Max[1]-within.Min[1]) / detail)
	middle := within.Center()[0]
	var roads []Road
	used := 0
	for rank := Trunk; rank <= Path; rank++ {
		before, usedBefore := len(roads), used
		for _, line := range n.linesOfRank(rank, within) {
			first, last := n.span(line)
			path := make(orb.LineString, 0, last-first+1)
			for position := first; position <= last; position++ {
				path = append(path, n.near(n.At(position), middle))
			}
			path = simplifier.LineString(path)
			if used += len(path); used <= mostVertices {
				roads = append(roads, Road{path, rank})
				continue
			}
			if usedBefore > mostVertices/8 {
				return roads[:before]
			}
			return roads
		}
	}
	return roads
}

// linesOfRank lists those that meet a box, the fastest first and then the longest.
func (n *Network) linesOfRank(rank Rank, within orb.Bound) []int {
	type entry struct {
		line        int32
		speed, size float32
	}
	var entries []entry
	middle := within.Center()[0]
	for line, kind := range n.Kinds {
		if kind.Rank != rank || !kind.Open() || kind.Ferry {
			continue
		}
		first, last := n.span(line)
		box := boundOf(int(last-first+1), func(i int) orb.Point { return n.near(n.At(first+int32(i)), middle) })
		if box.Intersects(within) {
			size := box.Max[0] - box.Min[0] + box.Max[1] - box.Min[1]
			entries = append(entries, entry{int32(line), max(kind.Forward, kind.Backward), float32(size)})
		}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(b.speed, a.speed), cmp.Compare(b.size, a.size), cmp.Compare(a.line, b.line))
	})
	lines := make([]int, len(entries))
	for i, e := range entries {
		lines[i] = int(e.line)
	}
	return lines
}
