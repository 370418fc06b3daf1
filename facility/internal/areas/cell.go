package areas

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/kmeans"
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
	index   *kmeans.Index
	cells   [][]piece
}

func newDiagram(ctx context.Context, sites []orb.Point, extent orb.Bound, planar bool, threads int) (*diagram, error) {
	d := &diagram{surface: newSphere(extent), curved: !planar, extent: extent}
	if planar {
		d.surface = newPlane(extent, sites)
	}
	d.findPlaces(sites)
	d.orderPlaces(sites)
	coords := make([]float64, 0, 3*len(d.places))
	for i := range d.places {
		coords = append(coords, d.key(&d.places[i])...)
	}
	d.index = kmeans.NewIndex(len(coords)/len(d.places), coords)

	windows := d.surface.windows(extent)
	d.cells = make([][]piece, len(d.places))
	cutters := sync.Pool{New: func() any { return &cutter{diagram: d} }}
	return d, inParallel(ctx, len(d.places), threads, func(i int) error {
		c := cutters.Get().(*cutter)
		defer cutters.Put(c)
		d.cells[i] = c.cell(i, windows)
		return nil
	})
}

// key is a place as the index holds it.
func (d *diagram) key(v *vector) []float64 {
	if d.curved {
		return v[:]
	}
	return v[:2]
}

// cutter holds one goroutine's buffers.
type cutter struct {
	*diagram
	corners, spare []corner
	sides          []float64
	near, nearest  []int
	query          vector
}

// cell cuts each window by the bisectors of the nearest sites, then by that of
// any site nearer to one of the corners. A convex polygon whose corners all
// belong to the site is its cell, so long thin cells cost no more than others.
func (c *cutter) cell(i int, windows []window) []piece {
	own := c.places[i]
	c.near = c.index.Nearest(c.key(&c.places[i]), min(firstCuts+1, len(c.places)), c.near)
	// No site beyond the first cuts can take a corner this near.
	safe := c.places[c.near[len(c.near)-1]].minus(own).length() / 2

	var pieces []piece
	for w := range windows {
		c.corners = append(c.corners[:0], windows[w].corners...)
		for _, j := range c.near {
			c.cut(i, j)
		}
		for k := 0; k < len(c.corners); k++ {
			v := &c.corners[k]
			if v.checked || v.at.minus(own).length() < safe {
				continue
			}
			v.checked, c.query = true, v.at
			c.nearest = c.index.Nearest(c.key(&c.query), 1, c.nearest)
			if j := c.nearest[0]; !slices.Contains(c.near, j) && c.cut(i, j) {
				k = -1
			}
		}
		if len(c.corners) > 0 {
			pieces = append(pieces, piece{&windows[w], slices.Clone(c.corners)})
		}
	}
	return pieces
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
	for _, j := range d.index.Nearest(d.key(&middle), min(2, len(d.places)), nil) {
		if j != i && d.surface.bisector(d.places[i], d.places[j]).dot(middle) < sameCorner {
			return j, true
		}
	}
	return 0, false
}

// weld gives the cells that meet at a corner the same bits for it, so that their
// common edges match exactly. The second sweep serves corners where four meet.
func (d *diagram) weld() {
	for range 2 {
		for i, pieces := range d.cells {
			for _, p := range pieces {
				before := p.corners[len(p.corners)-1].next
				for k := range p.corners {
					c := &p.corners[k]
					d.weldTo(&c.at, before, i)
					d.weldTo(&c.at, c.next, i)
					before = c.next
				}
			}
		}
	}
}

// weldTo lowers v to the least copy of it in the cell across an edge. Across a
// window's side lies the next piece of the same cell.
func (d *diagram) weldTo(v *vector, across int32, own int) {
	if across >= 0 {
		own = int(across)
	}
	for _, p := range d.cells[own] {
		for k := range p.corners {
			other := &p.corners[k].at
			if math.Abs(other[0]-v[0]) < sameCorner && math.Abs(other[1]-v[1]) < sameCorner &&
				math.Abs(other[2]-v[2]) < sameCorner && slices.Compare(other[:], v[:]) < 0 {
				*v = *other
			}
		}
	}
}
