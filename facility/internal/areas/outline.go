package areas

import (
	"math"

	"github.com/paulmach/orb"
)

// An edge is drawn in straight steps of longitude and latitude that stray from
// it by a share of the distance to its sites: coarsest at most, and down to
// finest where the sites are so close that their cells may be thin.
const (
	coarsest = 2e-5
	finest   = 1e-6
)

// shortestStep, about 0.1 mm, is never divided.
const shortestStep = 2e-11

// bands returns a cell in the output's coordinates, within the extent.
func (d *diagram) bands(i int) []band {
	var bands []band
	var b band
	for k, p := range d.cells[i] {
		lower, upper := d.chains(i, p)
		if k > 0 && lower[0][0] > b.east() {
			bands, b = append(bands, d.finish(b)...), band{}
		}
		b.lower, b.upper = append(b.lower, lower...), append(b.upper, upper...)
	}
	if len(b.lower) > 0 {
		bands = append(bands, d.finish(b)...)
	}
	return bands
}

func (d *diagram) finish(b band) []band {
	south, north := d.extent.Min[1], d.extent.Max[1]
	trim := func(c chain) chain {
		if !d.curved {
			return c.clamped(south, north)
		}
		c = c.clamped(max(south, -lastLatitude), min(north, lastLatitude))
		for k, p := range c {
			if math.Abs(p[1]) == lastLatitude {
				c[k][1] = math.Copysign(90, p[1])
			}
		}
		return c
	}
	return band{trim(b.lower.eastward(-1)), trim(b.upper.eastward(1))}.solidParts()
}

// chains splits a piece's outline at its western and eastern ends. Both chains
// run east, so two neighbours draw their common edge by the same arithmetic.
func (d *diagram) chains(i int, p piece) (lower, upper chain) {
	n := len(p.corners)
	points := make([]orb.Point, n)
	west, east := 0, 0
	for k := range p.corners {
		if before, after, fork := p.forkAt(k); fork && d.rungs != nil {
			points[k] = d.forkPoint(p.window, p.corners[k].at, [3]int{i, before, after})
		} else {
			points[k] = d.cornerPoint(p, k)
		}
		if points[k][0] < points[west][0] {
			west = k
		}
		if points[k][0] > points[east][0] {
			east = k
		}
	}
	walk := func(step int) chain {
		c := append(make(chain, 0, 8), points[west])
		for k := west; k != east; k = (k + step) % n {
			to := (k + step) % n
			across := p.corners[k].next
			if step != 1 {
				across = p.corners[to].next
			}
			// The window's own edges lie on meridians or outside the extent.
			if d.curved && across >= 0 {
				e := d.arcBetween(i, int(across), p.window)
				c = e.appendSteps(c, p.corners[k].at, p.corners[to].at, points[k], points[to])
			}
			c = append(c, points[to])
		}
		return c
	}
	return walk(1), walk(n - 1)
}

// cornerPoint converts corner k of a piece, exactly onto the side of its window if it lies there.
func (d *diagram) cornerPoint(p piece, k int) orb.Point {
	c, before := p.corners[k], p.corners[(k+len(p.corners)-1)%len(p.corners)]
	at := d.pointIn(p.window, c.at)
	switch {
	case before.next == westSide || c.next == westSide:
		at[0] = p.window.west
	case before.next == eastSide || c.next == eastSide:
		at[0] = p.window.east
	}
	return at
}

// pointIn converts v, keeping rounding from moving it out of its window.
func (d *diagram) pointIn(w *window, v vector) orb.Point {
	p := d.surface.point(v)
	if d.curved && math.Abs(p[0]-w.west) > 180 {
		p[0] -= math.Copysign(360, p[0])
	}
	p[0] = max(w.west, min(p[0], w.east))
	return p
}

// arc is an edge on the sphere, which is a curve in longitude and latitude.
type arc struct {
	*diagram
	window *window
	normal vector
	site   vector  // the first of the two sites
	middle vector  // halfway between them
	apart  float64 // how far they are apart
}

func (d *diagram) arcBetween(i, j int, w *window) arc {
	a, b := d.places[min(i, j)], d.places[max(i, j)]
	return arc{diagram: d, window: w, normal: d.surface.bisector(a, b), site: a, middle: a.plus(b).unit(), apart: a.minus(b).length()}
}

// appendSteps appends the points strictly between p and q, whose coordinates are from and to.
func (e *arc) appendSteps(c chain, p, q vector, from, to orb.Point) chain {
	if e.rungs != nil {
		return e.appendRungs(c, p, q)
	}
	middle := p.plus(q).unit()
	straight := e.surface.place(orb.Point{(from[0] + to[0]) / 2, (from[1] + to[1]) / 2})
	distance := min(p.minus(e.site).length(), middle.minus(e.site).length(), q.minus(e.site).length())
	allowed := max(min(coarsest*distance, e.apart/16), finest*distance, samePlace/16)
	// Measured from the middle, not from the bisector, which p and q may miss by rounding.
	if math.Abs(e.normal.dot(straight.minus(middle))) <= allowed || p.minus(q).length() < shortestStep {
		return c
	}
	at := e.pointIn(e.window, middle)
	c = append(e.appendSteps(c, p, middle, from, at), at)
	return e.appendSteps(c, middle, q, at, to)
}
