package areas

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/paulmach/orb"
)

// Lengths on a surface, where 1e-16 is the rounding of one coordinate.
const (
	onEdge     = 2e-15 // a corner this near a bisector lies on it
	sameCorner = 5e-14 // two cells' copies of one corner
	samePlace  = 2e-13 // sites this close are twins: about a micrometre on the globe
)

// firstCuts is how many nearest sites cut a cell before its corners are checked.
const firstCuts = 10

// What lies across an edge that is the window's, not a neighbour's.
const (
	westSide = -1 - iota
	eastSide
	capSide
)

// corner is a vertex of an anticlockwise convex polygon.
type corner struct {
	at      vector
	next    int32 // the place, or the window's side, across the edge that starts here
	checked bool  // no site is nearer to it than the cell's own
}

// piece is the part of a cell in one window.
type piece struct {
	window  *window
	corners []corner
}

// diagram holds the convex cell of each distinct place.
type diagram struct {
	surface surface
	curved  bool
	extent  orb.Bound
	places  []vector
	siteAt  []int // the first site at each place
	placeOf []int // each site's place
	index   *tree
	windows []window
	cells   [][]piece // after cutAll
	rungs   []float64 // see ladder
}

func newDiagram(sites []orb.Point, extent orb.Bound, planar bool) *diagram {
	d := &diagram{surface: newSphere(extent), curved: !planar, extent: extent}
	if planar {
		d.surface = newPlane(extent, sites)
	}
	d.findPlaces(sites)
	d.windows = d.surface.windows(extent)
	return d
}

// cutAll finds and keeps every cell, unless the context ends.
func (d *diagram) cutAll(ctx context.Context, threads int) {
	d.cells = make([][]piece, len(d.places))
	cutters := sync.Pool{New: func() any { return &cutter{diagram: d} }}
	inParallel(ctx, len(d.places), threads, func(i int) {
		c := cutters.Get().(*cutter)
		defer cutters.Put(c)
		c.cell(i, func(p piece) { d.cells[i] = append(d.cells[i], piece{p.window, slices.Clone(p.corners)}) })
	})
}

// cutter holds one goroutine's buffers.
type cutter struct {
	*diagram
	corners, spare []corner
	sides          []float64
	near, nearer   []neighbour
}

// cell cuts each window by the bisectors of the nearest sites, then by that of
// any site nearer to one of the corners. A convex polygon whose corners all
// belong to the site is its cell, so long thin cells cost no more than others.
// Each piece is valid only during its visit.
func (c *cutter) cell(i int, visit func(piece)) {
	own := c.places[i]
	c.near = c.index.nearest(own, firstCuts+1, math.Inf(1), c.near)
	// No site beyond the first cuts can take a corner whose squared distance is less.
	safe := c.near[len(c.near)-1].square / 4

	for w := range c.windows {
		c.corners = append(c.corners[:0], c.windows[w].corners...)
		for _, n := range c.near {
			c.cut(i, n.place)
		}
		for k := 0; k < len(c.corners); k++ {
			v := &c.corners[k]
			away := v.at.minus(own)
			if v.checked || away.dot(away) < safe {
				continue
			}
			v.checked = true
			c.nearer = c.index.nearest(v.at, 1, away.dot(away), c.nearer)
			if len(c.nearer) > 0 && !c.isNear(c.nearer[0].place) && c.cut(i, c.nearer[0].place) {
				k = -1
			}
		}
		if len(c.corners) > 0 {
			visit(piece{&c.windows[w], c.corners})
		}
	}
}

func (c *cutter) isNear(place int) bool {
	return slices.ContainsFunc(c.near, func(n neighbour) bool { return n.place == place })
}

// cut takes from the polygon what is nearer to place j than to i, and reports
// whether there was any.
func (c *cutter) cut(i, j int) bool {
	if i == j {
		return false
	}
	n := c.surface.bisector(c.places[i], c.places[j])
	c.sides = c.sides[:0]
	inside, outside := false, false
	for _, v := range c.corners {
		side := n.dot(v.at)
		if math.Abs(side) <= onEdge {
			side = 0
		}
		inside, outside = inside || side > 0, outside || side < 0
		c.sides = append(c.sides, side)
	}
	if !outside {
		return false
	}
	kept := c.spare[:0]
	for k := 0; inside && k < len(c.corners); k++ {
		after := (k + 1) % len(c.corners)
		p, q, sp, sq := c.corners[k], c.corners[after], c.sides[k], c.sides[after]
		if sp == 0 && sq < 0 {
			p.next = int32(j)
		}
		if sp >= 0 {
			kept = append(kept, p)
		}
		if sp > 0 && sq < 0 {
			kept = append(kept, corner{at: c.between(p.at, q.at, sp/(sp-sq)), next: int32(j)})
		} else if sp < 0 && sq > 0 {
			kept = append(kept, corner{at: c.between(q.at, p.at, sq/(sq-sp)), next: p.next})
		}
	}
	for k := 0; c.curved && k < len(kept); k++ {
		if kept[k].next != int32(j) {
			continue
		}
		if v, ok := equatorCrossing(kept[k].at, kept[(k+1)%len(kept)].at, n); ok {
			kept = slices.Insert(kept, k+1, corner{at: v, next: int32(j)})
		}
		break
	}
	c.corners, c.spare = kept, c.corners
	return true
}

func (d *diagram) between(p, q vector, t float64) vector {
	v := p.plus(q.minus(p).times(t))
	if d.curved {
		return v.unit()
	}
	return v
}

// across returns the place on the other side of edge k of a piece of cell i. The
// side of a window has one too, where it happens to be a bisector.
func (d *diagram) across(i int, p piece, k int) (int, bool) {
	c := p.corners[k]
	if c.next >= 0 || c.next == capSide {
		return int(c.next), c.next >= 0
	}
	middle := d.between(c.at, p.corners[(k+1)%len(p.corners)].at, 0.5)
	for _, n := range d.index.nearest(middle, 2, math.Inf(1), nil) {
		if j := n.place; j != i && d.surface.bisector(d.places[i], d.places[j]).dot(middle) < sameCorner {
			return j, true
		}
	}
	return 0, false
}
