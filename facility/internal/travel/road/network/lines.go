// Package network makes a road network of lines: it joins them, finds its
// edges and pieces, and snaps places to it. It knows no file and no route.
package network

import (
	"math"

	"github.com/paulmach/orb"
)

// A Rank is a road's importance on a map.
type Rank uint8

// The ranks, from the most important.
const (
	Trunk Rank = iota
	Primary
	Secondary
	Tertiary
	Street
	Path
)

// A Kind is what a line means to one mode of travel.
type Kind struct {
	Forward, Backward float32 // km/h, as drawn and against; 0 is closed
	Rank              Rank
	NoStop            bool // no trip starts or ends on it
	Ferry             bool
}

// Open reports whether the line can be travelled at all. A closed one only shows that its ends are on the same land.
func (k Kind) Open() bool { return k.Forward > 0 || k.Backward > 0 }

// Lines are roads that meet where they share a vertex.
//
// A position is an index into Path, and also names the segment that starts there.
type Lines struct {
	Space
	Points []orb.Point
	Path   []int32 // the vertices of all lines, as indexes into Points
	Ends   []int32 // the position after each line's last
	Kinds  []Kind

	Window orb.Bound // where the lines were cut out of a larger map; zero if unknown
}

// Add adds a line through some of the points, less its repeats, if that leaves a segment.
func (l *Lines) Add(vertices []int32, kind Kind) {
	start := len(l.Path)
	for i, vertex := range vertices {
		if i == 0 || vertex != vertices[i-1] {
			l.Path = append(l.Path, vertex)
		}
	}
	if len(l.Path)-start < 2 {
		l.Path = l.Path[:start]
		return
	}
	l.Ends = append(l.Ends, int32(len(l.Path)))
	l.Kinds = append(l.Kinds, kind)
}

// AddPoint returns the index of a new point.
func (l *Lines) AddPoint(p orb.Point) int32 {
	l.Points = append(l.Points, p)
	return int32(len(l.Points) - 1)
}

// span returns the positions of a line's first and last vertices.
func (l *Lines) span(line int) (first, last int32) {
	if line > 0 {
		first = l.Ends[line-1]
	}
	return first, l.Ends[line] - 1
}

// At returns the point at a position.
func (l *Lines) At(position int32) orb.Point { return l.Points[l.Path[position]] }

// length is that of the stretch between two positions.
func (l *Lines) length(first, last int32) float64 {
	sum := 0.0
	for position := first; position < last; position++ {
		sum += l.Distance(l.At(position), l.At(position+1))
	}
	return sum
}

// segments lists those of the lines of some kinds.
func (l *Lines) segments(wanted func(Kind) bool) []int32 {
	positions := make([]int32, 0, len(l.Path)-len(l.Kinds))
	for line, kind := range l.Kinds {
		if wanted(kind) {
			for position, last := l.span(line); position < last; position++ {
				positions = append(positions, position)
			}
		}
	}
	return positions
}

// boundOf is the box around n points.
func boundOf(n int, at func(i int) orb.Point) orb.Bound {
	low, high := orb.Point{math.Inf(1), math.Inf(1)}, orb.Point{math.Inf(-1), math.Inf(-1)}
	for i := range n {
		p := at(i)
		for axis, value := range p {
			if value < low[axis] {
				low[axis] = value
			}
			if value > high[axis] {
				high[axis] = value
			}
		}
	}
	return orb.Bound{Min: low, Max: high}
}
