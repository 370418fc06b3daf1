package areas

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// clip returns the part of the region inside an anticlockwise ring, in time that
// follows the size of the answer.
//
// The quick way needs the two outlines to cross cleanly. Where they touch, as on
// a grid, the cell is shrunk by about 1e-12 of its coordinates until they do not.
// If that fails too, as at a hairline crack, an overlay does the work.
func (r *region) clip(cell orb.Ring) orb.MultiPolygon {
	const tries = 12
	for try := range tries {
		parts, ok := r.walk(r.nudged(cell, try))
		if ok && r.pinchedIn(cell.Bound()) {
			parts, ok = assembled(edgesOf(parts))
		}
		if ok {
			return parts
		}
	}
	o := newOverlay(r.bound.Union(cell.Bound()))
	o.add(cell)
	o.limitTo(r.polygons)
	return o.polygons()
}

// nudged shrinks a cell, more at each try, towards a point near its middle that
// differs each time. Later tries shift it too, for cells too thin to gain room.
func (r *region) nudged(cell orb.Ring, try int) orb.Ring {
	if try == 0 {
		return cell
	}
	bound := cell.Bound()
	size := max(bound.Right()-bound.Left(), bound.Top()-bound.Bottom())
	reach := r.touch * math.Ldexp(8, try/2)
	middle := orb.Point{}
	var total float64
	for k, p := range cell[1:] {
		_, weight := math.Modf(float64(try*(k+1)*(k+1)) * math.Phi)
		middle, total = orb.Point{middle[0] + (1+weight)*p[0], middle[1] + (1+weight)*p[1]}, total+1+weight
	}
	var shift orb.Point
	if try > 6 {
		shift[0], shift[1] = math.Sincos(float64(try))
	}
	moved := make(orb.Ring, len(cell))
	for k, p := range cell {
		for axis := range p {
			moved[k][axis] = p[axis] + (middle[axis]/total-p[axis])*min(reach/size, 0.01) + shift[axis]*reach
		}
	}
	return moved
}

// crossing is a place where the region's outline crosses the cell's.
type crossing struct {
	at               orb.Point
	cellEdge         int
	ring, edge       int
	onCell, onRing   float64 // how far along those edges
	enters           bool    // the region's outline goes into the cell here
	nextOnRing, rank int     // rank is its position round the cell
	used             bool
}

// walk is Weiler and Atherton's clipping. It gives up if the outlines touch.
func (r *region) walk(cell orb.Ring) (orb.MultiPolygon, bool) {
	crossings, ok := r.crossings(cell)
	if !ok {
		return nil, false
	}
	var parts orb.MultiPolygon
	if len(crossings) == 0 && r.contains(cell[0]) {
		parts = orb.MultiPolygon{{cell}}
	}
	cut := map[int]bool{}
	for first := range crossings {
		cut[crossings[first].ring] = true
		var ring orb.Ring
		for in := &crossings[first]; in.enters && !in.used; {
			in.used = true
			out := crossings[in.nextOnRing]
			next := &crossings[(out.rank+1)%len(crossings)]
			ring = appendAlong(append(ring, in.at), r.rings[in.ring].points, in.edge, out.edge, out.onRing <= in.onRing)
			ring = appendAlong(append(ring, out.at), cell, out.cellEdge, next.cellEdge, next.onCell <= out.onCell)
			in = next
		}
		if ring != nil {
			parts = append(parts, orb.Polygon{append(ring, ring[0])})
		}
	}

	var whole []int
	search(r.starts, cell.Bound(), func(ring int) {
		if !cut[ring] && planar.RingContains(cell, r.rings[ring].points[0]) {
			whole = append(whole, ring)
		}
	})
	slices.Sort(whole) // an island comes just before its holes
	var islands orb.MultiPolygon
	var holes []orb.Ring
	island := -1
	for _, id := range whole {
		if ring := r.rings[id]; !ring.hole {
			island, islands = ring.polygon, append(islands, r.polygons[ring.polygon])
		} else if ring.polygon != island {
			holes = append(holes, ring.points)
		}
	}
	ok = addHoles(parts, holes)
	return append(parts, islands...), ok
}

// appendAlong appends a ring's points after edge from, up to the start of edge
// to. For one and the same edge, that is all of them if behind, else none.
func appendAlong(dst, ring orb.Ring, from, to int, behind bool) orb.Ring {
	if to > from || to == from && !behind {
		return append(dst, ring[from+1:to+1]...)
	}
	return append(append(dst, ring[from+1:]...), ring[1:to+1]...)
}

// crossings lists the crossings in order round the cell, unless any is in doubt.
func (r *region) crossings(cell orb.Ring) (list []crossing, clean bool) {
	clean = true
	for i := 0; i+1 < len(cell) && clean; i++ {
		a, b := cell[i], cell[i+1]
		r.edgesNear(grown(a.Bound(), b).Pad(r.touch), func(ring, k int) {
			p, q := r.rings[ring].points[k], r.rings[ring].points[k+1]
			switch r.meet(a, b, p, q) {
			case touching:
				clean = false
			case crossed:
				at, onRing := crossingPoint(a, b, p, q)
				list = append(list, crossing{at: at, cellEdge: i, ring: ring, edge: k,
					onCell: planar.DistanceSquared(a, at), onRing: onRing, enters: leftOf(a, b, q) > 0})
			}
		})
	}
	slices.SortFunc(list, func(a, b crossing) int {
		return cmp.Or(cmp.Compare(a.cellEdge, b.cellEdge), cmp.Compare(a.onCell, b.onCell))
	})
	byRing := make([]*crossing, len(list))
	for i := range list {
		list[i].rank, byRing[i] = i, &list[i]
	}
	slices.SortFunc(byRing, func(a, b *crossing) int {
		return cmp.Or(cmp.Compare(a.ring, b.ring), cmp.Compare(a.edge, b.edge), cmp.Compare(a.onRing, b.onRing))
	})
	// No nudge widens a sliver of the region, so crossings need only a few roundings between them.
	follows := func(a, b *crossing) bool { return a.enters != b.enters && planar.Distance(a.at, b.at) > r.touch/200 }
	for i, first := 0, 0; i < len(byRing); i++ {
		c, next := byRing[i], i+1
		if next == len(byRing) || byRing[next].ring != c.ring {
			next, first = first, i+1
		}
		c.nextOnRing = byRing[next].rank
		clean = clean && follows(c, byRing[next]) && follows(c, &list[(c.rank+1)%len(list)])
	}
	return list, clean
}

// crossingPoint returns where pq crosses ab, and how far along pq that is, with
// the same bits for the neighbour that has the edge as ba.
func crossingPoint(a, b, p, q orb.Point) (orb.Point, float64) {
	if slices.Compare(a[:], b[:]) > 0 {
		a, b = b, a
	}
	sp, sq := leftOf(a, b, p), leftOf(a, b, q)
	t := sp / (sp - sq)
	at := orb.Point{p[0] + t*(q[0]-p[0]), p[1] + t*(q[1]-p[1])}
	for axis := range at {
		at[axis] = max(min(a[axis], b[axis]), min(at[axis], max(a[axis], b[axis])))
	}
	return at, t
}
