package network

import (
	"math"

	"github.com/paulmach/orb"
)

// An index is a packed R-tree of segments.
type index struct {
	lines    *Lines
	middle   float64 // longitudes are taken within half a turn of this
	segments []int32
	levels   [][]orb.Bound // from the boxes around segments up to the root
}

const fanOut = 8

func newIndex(l *Lines, segments []int32) *index {
	start := func(i int) orb.Point { return l.At(segments[i]) }
	x := &index{lines: l, middle: l.Extent(len(segments), start).Center()[0], segments: l.SpatialOrder(len(segments), start)}
	for i, from := range x.segments {
		x.segments[i] = segments[from]
	}
	// Both hand out the two points that span a child.
	corner := func(i int) orb.Point { return x.ends(x.segments[i/2])[i%2] }
	for count := len(segments); len(x.levels) == 0 || count > 1; {
		boxes := make([]orb.Bound, (count+fanOut-1)/fanOut)
		for i := range boxes {
			boxes[i] = boundOf(2*min(fanOut, count-i*fanOut), func(j int) orb.Point { return corner(2*i*fanOut + j) })
		}
		corner = func(i int) orb.Point { return [2]orb.Point{boxes[i/2].Min, boxes[i/2].Max}[i%2] }
		x.levels = append(x.levels, boxes)
		count = len(boxes)
	}
	return x
}

func (x *index) ends(segment int32) [2]orb.Point {
	a := x.lines.near(x.lines.At(segment), x.middle)
	return [2]orb.Point{a, x.lines.near(x.lines.At(segment+1), a[0])}
}

// A hit is the point of a segment that is nearest to a place.
type hit struct {
	segment  int32
	fraction float64 // of the way along it
	distance float64
}

// A probe measures from a place on a flat map with the scale that holds there.
type probe struct {
	*index
	place          orb.Point
	scaleX, scaleY float64
	square         float64 // of the radius
	found          func(hit) (radius float64)
}

// search calls found for each segment within a radius of a place, and goes on with the radius that it returns.
func (x *index) search(place orb.Point, radius float64, found func(hit) (radius float64)) {
	p := probe{index: x, place: x.lines.near(place, x.middle), square: radius * radius, found: found}
	p.scaleX, p.scaleY = x.lines.scaleAt(place)
	if len(x.segments) > 0 {
		p.descend(len(x.levels)-1, 0)
	}
}

// nearest returns the closest accepted segment within a radius; of equals, the first.
func (x *index) nearest(place orb.Point, radius float64, accept func(segment int32) bool) (best hit, found bool) {
	best = hit{segment: math.MaxInt32, distance: radius}
	x.search(place, radius, func(h hit) float64 {
		if (h.distance < best.distance || h.distance == best.distance && h.segment < best.segment) && accept(h.segment) {
			best, found = h, true
		}
		return best.distance * (1 + 1e-12) // so that a root and a square lose no tie
	})
	return best, found
}

func (p *probe) descend(level, box int) {
	first := box * fanOut
	if level == 0 {
		for _, segment := range p.segments[first:min(first+fanOut, len(p.segments))] {
			p.measure(segment)
		}
		return
	}
	children := p.levels[level-1]
	children = children[first:min(first+fanOut, len(children))]
	var squares [fanOut]float64
	closest := 0
	for i := range children {
		dx := outside(p.place[0], children[i].Min[0], children[i].Max[0]) * p.scaleX
		dy := outside(p.place[1], children[i].Min[1], children[i].Max[1]) * p.scaleY
		if squares[i] = dx*dx + dy*dy; squares[i] < squares[closest] {
			closest = i
		}
	}
	// The closest goes first, as it is likely to shrink the radius.
	if squares[closest] <= p.square {
		p.descend(level-1, first+closest)
	}
	for i := range children {
		if i != closest && squares[i] <= p.square {
			p.descend(level-1, first+i)
		}
	}
}

func outside(value, low, high float64) float64 {
	switch {
	case value < low:
		return low - value
	case value > high:
		return value - high
	}
	return 0
}

func (p *probe) measure(segment int32) {
	ends := p.ends(segment)
	ax, ay := (ends[0][0]-p.place[0])*p.scaleX, (ends[0][1]-p.place[1])*p.scaleY
	bx, by := (ends[1][0]-p.place[0])*p.scaleX, (ends[1][1]-p.place[1])*p.scaleY
	dx, dy := bx-ax, by-ay
	x, y, fraction := ax, ay, 0.0
	switch {
	case ax*dx+ay*dy >= 0:
	case bx*dx+by*dy <= 0:
		x, y, fraction = bx, by, 1
	default:
		fraction = -(ax*dx + ay*dy) / (dx*dx + dy*dy)
		x, y = ax+fraction*dx, ay+fraction*dy
	}
	if square := x*x + y*y; square <= p.square {
		radius := p.found(hit{segment, fraction, math.Sqrt(square)})
		p.square = radius * radius
	}
}
