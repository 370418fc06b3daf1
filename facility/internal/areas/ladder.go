package areas

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Sites in a dense row have cells that are strips, far longer than wide. Each of
// their edges would take hundreds of steps to stay clear of the next. If all are
// divided at the same distances from their sites, they stay parallel in a few.

// ladder returns those distances, signed and rising, or nil unless the cells are thin strips.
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

// widestStrip returns the greatest distance between neighbours, and whether nearly
// all cells are strips. Rounding tilts the edge between two very close sites, which ends a few.
func (d *diagram) widestStrip() (widest float64, strips bool) {
	const mostForks = 0.05 // a cell
	forks := 0
	for i, pieces := range d.cells {
		for _, p := range pieces {
			for k, c := range p.corners {
				if c.next >= 0 {
					widest = max(widest, d.places[i].minus(d.places[c.next]).length())
				}
				if _, _, fork := p.forkAt(k); fork {
					forks++
				}
			}
		}
	}
	return widest, float64(forks) <= mostForks*float64(len(d.cells))
}

// forkAt returns the places on either side of corner k, and whether they are two other cells'.
func (p piece) forkAt(k int) (before, after int, fork bool) {
	before, after = int(p.corners[(k+len(p.corners)-1)%len(p.corners)].next), int(p.corners[k].next)
	return before, after, before >= 0 && after >= 0 && before != after
}

// forkPoint places a corner of three cells on the steps of the edge between the
// outer two. At its true place it would jut across hundreds of strips.
func (d *diagram) forkPoint(w *window, v vector, places [3]int) orb.Point {
	slices.Sort(places[:])
	i, j := places[0], places[1]
	for _, other := range places[:2] {
		if d.places[other].minus(d.places[places[2]]).length() > d.places[i].minus(d.places[j]).length() {
			i, j = other, places[2]
		}
	}
	c := &cutter{diagram: d, corners: slices.Clone(w.corners)}
	c.cut(i, j)
	e := d.arcBetween(i, j, w)
	t := e.rungOf(v)
	for k, corner := range c.corners {
		ends := [2]vector{corner.at, c.corners[(k+1)%len(c.corners)].at}
		low, high := min(e.rungOf(ends[0]), e.rungOf(ends[1])), max(e.rungOf(ends[0]), e.rungOf(ends[1]))
		if int(corner.next) != j || t <= low || t >= high {
			continue
		}
		for _, rung := range d.rungs {
			if rung <= t {
				low = max(low, rung)
			} else {
				high = min(high, rung)
			}
		}
		from, to, share := e.atRung(low), e.atRung(high), (t-low)/(high-low)
		return orb.Point{from[0] + share*(to[0]-from[0]), from[1] + share*(to[1]-from[1])}
	}
	return d.pointIn(w, v)
}

// rungOf is how far along the edge a place on it is from the middle of its sites, as a tangent.
func (e *arc) rungOf(v vector) float64 { return v.dot(e.normal.cross(e.middle)) / v.dot(e.middle) }

func (e *arc) atRung(t float64) orb.Point {
	return e.pointIn(e.window, e.middle.plus(e.normal.cross(e.middle).times(t)).unit())
}

// appendRungs appends the rungs strictly between p and q.
func (e *arc) appendRungs(c chain, p, q vector) chain {
	from, to := e.rungOf(p), e.rungOf(q)
	start := len(c)
	for _, t := range e.rungs {
		if min(from, to) < t && t < max(from, to) {
			c = append(c, e.atRung(t))
		}
	}
	if from > to {
		slices.Reverse(c[start:])
	}
	return c
}
