package areas

import (
	"math"
	"slices"
)

// Sites in a dense row have cells that are strips, far longer than wide. Each of
// their edges would take hundreds of steps to stay clear of the next. If all are
// divided at the same distances from their sites, they stay parallel in a few.

// ladder returns those distances, signed and rising, or nil unless every cell is a thin strip.
func (d *diagram) ladder() []float64 {
	const widestExtent, highestLatitude = 60, 80 // beyond these, edges bend too much for few steps
	latitude := max(-d.extent.Min[1], d.extent.Max[1])
	size := math.Hypot(d.extent.Right()-d.extent.Left(), d.extent.Top()-d.extent.Bottom())
	if !d.curved || len(d.places) < 2 || size > widestExtent || latitude > highestLatitude {
		return nil
	}
	widest, strips := d.widestStrip()
	// At most how much a great circle bends in longitude and latitude.
	curvature := 0.05 + 1.2*math.Tan(latitude*radians)
	// A place that is off an edge by e, at distance t from sites that are w apart,
	// is farther from one by a share of (e w + e²/2) / t². Each term limits a step.
	growth := 8 * coarsest / (curvature * widest)
	if !strips || growth < 1 {
		return nil
	}
	straight := 2 * math.Sqrt(coarsest) / curvature
	rungs := []float64{0}
	for t := 2 * coarsest / curvature; t < math.Tan(size*radians); {
		rungs = append(rungs, -t, t)
		t += min(t*growth, max(straight, 2*math.Sqrt(straight*t)))
	}
	slices.Sort(rungs)
	return rungs
}

// widestStrip returns the greatest distance between neighbours, if no three cells meet.
func (d *diagram) widestStrip() (widest float64, strips bool) {
	for i, pieces := range d.cells {
		for _, p := range pieces {
			for k, c := range p.corners {
				if c.next < 0 {
					continue
				}
				if after := p.corners[(k+1)%len(p.corners)].next; after >= 0 && after != c.next {
					return 0, false
				}
				widest = max(widest, d.places[i].minus(d.places[c.next]).length())
			}
		}
	}
	return widest, true
}

// appendRungs appends the rungs strictly between p and q.
func (e *arc) appendRungs(c chain, p, q vector) chain {
	along := e.normal.cross(e.middle)
	from, to := p.dot(along)/p.dot(e.middle), q.dot(along)/q.dot(e.middle)
	start := len(c)
	for _, t := range e.rungs {
		if min(from, to) < t && t < max(from, to) {
			c = append(c, e.pointIn(e.window, e.middle.plus(along.times(t)).unit()))
		}
	}
	if from > to {
		slices.Reverse(c[start:])
	}
	return c
}
