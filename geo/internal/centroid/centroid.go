// Package centroid reduces a geometry to one point.
//
// As in the OGC's definition, only the parts of the highest dimension count.
// Unlike orb's planar.CentroidArea it copes with open, empty and flat rings,
// and with longitudes that wrap.
package centroid

import (
	"math"

	"github.com/paulmach/orb"
)

// Planar returns the centroid of g, and false if g has no coordinates.
func Planar(g orb.Geometry) (orb.Point, bool) {
	if p, ok := g.(orb.Point); ok {
		return p, true
	}
	var sums moments
	eachPath(g, sums.add)
	return sums.centroid()
}

// Bound returns the box around g, and false if g has no coordinates.
func Bound(g orb.Geometry) (box orb.Bound, filled bool) {
	eachPath(g, func(path []orb.Point, _ role) {
		for _, p := range path {
			if !filled {
				box, filled = p.Bound(), true
			}
			box = box.Extend(p)
		}
	})
	return box, filled
}

// A role is what a run of points stands for.
type role int

const (
	points role = iota
	line
	shell
	hole
)

func eachPath(g orb.Geometry, visit func([]orb.Point, role)) {
	switch g := g.(type) {
	case orb.Point:
		visit([]orb.Point{g}, points)
	case orb.MultiPoint:
		visit(g, points)
	case orb.LineString:
		visit(g, line)
	case orb.MultiLineString:
		for _, part := range g {
			visit(part, line)
		}
	case orb.Ring:
		visit(g, shell)
	case orb.Polygon:
		for i, ring := range g {
			visit(ring, shell+role(min(i, 1)))
		}
	case orb.MultiPolygon:
		for _, part := range g {
			eachPath(part, visit)
		}
	case orb.Collection:
		for _, part := range g {
			eachPath(part, visit)
		}
	case orb.Bound:
		visit(g.ToRing(), shell)
	}
}

// moments sums mass and first moments in each dimension. They are taken about
// the first point seen, so that a small shape far from zero keeps its digits.
// Products pass through float64() so that no processor fuses them into the sums.
type moments struct {
	origin              orb.Point
	count, length, area moment
}

type moment struct{ mass, x, y float64 }

func (m *moment) add(mass, x, y float64) {
	m.mass += mass
	m.x += float64(mass * x)
	m.y += float64(mass * y)
}

func (m *moments) add(path []orb.Point, r role) {
	if len(path) == 0 {
		return
	}
	if m.count.mass == 0 {
		m.origin = path[0]
	}
	var ring moment
	last := path[0]
	if r >= shell {
		last = path[len(path)-1]
	}
	x0, y0 := last[0]-m.origin[0], last[1]-m.origin[1]
	for _, p := range path {
		x, y := p[0]-m.origin[0], p[1]-m.origin[1]
		m.count.add(1, x, y)
		if r != points {
			dx, dy := x-x0, y-y0
			m.length.add(math.Sqrt(float64(dx*dx)+float64(dy*dy)), (x0+x)/2, (y0+y)/2)
			ring.add((float64(x0*y)-float64(x*y0))/2, (x0+x)/3, (y0+y)/3)
		}
		x0, y0 = x, y
	}
	if r >= shell {
		if (ring.mass < 0) != (r == hole) {
			ring = moment{-ring.mass, -ring.x, -ring.y}
		}
		m.area = moment{m.area.mass + ring.mass, m.area.x + ring.x, m.area.y + ring.y}
	}
}

func (m *moments) centroid() (orb.Point, bool) {
	// An area this small beside its outline is the rounding error of a flat ring.
	const flat = 1e-13
	best := m.count
	switch {
	case m.count.mass == 0:
		return orb.Point{}, false
	case math.Abs(m.area.mass) > flat*m.length.mass*m.length.mass:
		best = m.area
	case m.length.mass > 0:
		best = m.length
	}
	return orb.Point{m.origin[0] + best.x/best.mass, m.origin[1] + best.y/best.mass}, true
}
