package areas

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

const (
	// speckSteps is half the width of a speck, in steps of the overlay's grid: a centimetre at most, in degrees.
	speckSteps = 100
	// tooClose is a distance on a surface below which the grid may not keep two places apart.
	tooClose = 1e-9
)

// Allocation says which site serves each point.
type Allocation struct {
	Sites, Points []orb.Point
	SiteOf        []int32 // a position in Sites, or -1 for an unserved point
}

// OfAllocation returns the area of each site as the ground nearer to its own
// points than to any others. The areas are as Voronoi's in every other way, but
// the ground nearest to an unserved point is no site's.
//
// Of several served points at one place, the first one's site gets the ground.
// Each other's gets a speck round the place, which overlaps it, so that every
// area holds its points. A site with no points gets a speck round itself.
func OfAllocation(ctx context.Context, a Allocation, planar bool, boundary orb.MultiPolygon, threads int) ([]orb.MultiPolygon, error) {
	if len(a.Sites) == 0 || len(a.Points) == 0 {
		return Voronoi(ctx, a.Sites, nil, planar, boundary, threads)
	}
	land, extent, err := ground(a.Sites, a.Points, planar, boundary)
	if err != nil {
		return nil, err
	}
	t := &territories{diagram: newDiagram(a.Points, extent, planar), Allocation: a, land: land}
	t.share()
	areas := make([]orb.MultiPolygon, len(a.Sites))
	inParallel(ctx, len(a.Sites), threads, func(site int) { areas[site] = t.area(ctx, site) })
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return areas, nil
}

// territories is the Voronoi diagram of an allocation's points.
type territories struct {
	*diagram
	Allocation
	land     *region       // or nil
	owner    []int32       // of each place
	placesOf [][]int32     // each site
	specksOf [][]orb.Point // each site
}

func (t *territories) share() {
	t.owner = slices.Repeat([]int32{-1}, len(t.places))
	t.specksOf = make([][]orb.Point, len(t.Sites))
	for i, site := range t.SiteOf {
		if owner := &t.owner[t.placeOf[i]]; *owner < 0 {
			*owner = site
		} else if site >= 0 && site != *owner {
			t.specksOf[site] = append(t.specksOf[site], t.Points[i])
		}
	}
	t.placesOf = make([][]int32, len(t.Sites))
	for place, site := range t.owner {
		if site >= 0 {
			t.placesOf[site] = append(t.placesOf[site], int32(place))
		}
	}
	for site, at := range t.Sites {
		if len(t.placesOf[site])+len(t.specksOf[site]) == 0 {
			t.specksOf[site] = []orb.Point{at}
		}
	}
}

// area joins a site's cells. Only the edges on their common outline are kept.
func (t *territories) area(ctx context.Context, site int) orb.MultiPolygon {
	f := frontier{overlay: newOverlay(t.extent)}
	c := &cutter{diagram: t.diagram}
	specks := t.specksOf[site]
	var line chain
	for n, place := range t.placesOf[site] {
		if n%1024 == 0 && ctx.Err() != nil {
			return nil
		}
		i := int(place)
		c.cell(i, func(p piece) {
			for k, corner := range p.corners {
				if corner.next < 0 || t.owner[corner.next] != int32(site) {
					line = t.edgeLine(line[:0], i, p, k)
					f.add(line)
				}
			}
		})
		if len(c.near) > 1 && c.near[1].square < tooClose*tooClose {
			specks = append(specks, t.Points[t.siteAt[i]])
		}
	}
	f.close()
	for _, at := range specks {
		if t.land == nil || t.extent.Contains(at) {
			f.overlay.add(at.Bound().Pad(speckSteps / f.overlay.perUnit).ToRing())
		}
	}
	t.limit(f.overlay)
	return f.overlay.polygons()
}

// edgeLine appends the points of edge k of a piece of cell i.
func (d *diagram) edgeLine(line chain, i int, p piece, k int) chain {
	after := (k + 1) % len(p.corners)
	from, to := d.cornerPoint(p, k), d.cornerPoint(p, after)
	line = append(line, from)
	if across := p.corners[k].next; d.curved && across >= 0 {
		e := d.arcBetween(i, int(across), p.window)
		line = e.appendSteps(line, p.corners[k].at, p.corners[after].at, from, to)
	}
	line = append(line, to)
	for n, at := range line {
		if d.curved && math.Abs(at[1]) >= lastLatitude {
			line[n][1] = math.Copysign(90, at[1])
		}
	}
	return line
}

// limit cuts an area to the boundary, or to the extent where it reaches beyond.
func (t *territories) limit(o *overlay) {
	if len(o.segments) == 0 {
		return
	}
	own := o.segments[0].bound()
	for _, s := range o.segments {
		own = grown(grown(own, s.from), s.to)
	}
	own = orb.Bound{Min: o.offGrid(own.Min), Max: o.offGrid(own.Max)}
	if t.land != nil {
		o.limitTo(t.land.clip(own.Pad(speckSteps / o.perUnit).ToRing()))
		return
	}
	frame := t.extent
	if t.curved { // the windows have seen to longitudes
		frame.Min[0], frame.Max[0] = -180, 180
	}
	if !frame.Contains(own.Min) || !frame.Contains(own.Max) {
		o.limitTo(orb.MultiPolygon{frame.ToPolygon()})
	}
}
