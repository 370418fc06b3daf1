// Package areas draws service areas: the Voronoi cells of a set of sites, on
// the plane or on the globe, optionally clipped to a boundary.
//
// A cell starts as a convex polygon on a surface (surface.go, cell.go), becomes
// a lower and an upper chain in the output's coordinates (band.go), and is then
// cut to the boundary (clip.go). Areas that follow an allocation (allocation.go)
// are the cells of its points, joined by an overlay (overlay.go).
package areas

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/paulmach/orb"
)

// Voronoi returns the area of each site: valid polygons, outer rings
// anticlockwise, cut at the antimeridian. Together they tile boundary, which
// must have passed CheckBoundary, or, if that is nil, the padded extent of the
// sites and points. An area is empty only where the boundary leaves it nothing.
//
// Of several sites at one place the first keeps the cell, as it keeps the
// points, and each other gets a sliver at the cell's western end.
func Voronoi(ctx context.Context, sites, points []orb.Point, planar bool, boundary orb.MultiPolygon, threads int) ([]orb.MultiPolygon, error) {
	if len(sites) == 0 {
		return nil, nil
	}
	land, extent, err := ground(sites, points, planar, boundary)
	if err != nil {
		return nil, err
	}
	d := newDiagram(sites, extent, planar)
	if d.cutAll(ctx, threads); ctx.Err() != nil {
		return nil, ctx.Err()
	}
	d.weld()
	d.rungs = d.ladder()
	bands := make([][]band, len(sites))
	inParallel(ctx, len(d.places), threads, func(i int) { bands[d.siteAt[i]] = d.bands(i) })
	if land == nil && ctx.Err() == nil {
		d.shareWithTwins(bands)
	}

	areas := make([]orb.MultiPolygon, len(sites))
	inParallel(ctx, len(sites), threads, func(i int) {
		for _, b := range bands[i] {
			ring := b.ring()
			if land == nil {
				areas[i] = append(areas[i], orb.Polygon{ring})
				continue
			}
			if !planar {
				overhang(ring)
			}
			areas[i] = append(areas[i], land.clip(ring)...)
		}
		bands[i] = nil
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return areas, nil
}

// ground returns what the areas fill: the boundary's region, if there is one, and the extent of the cells.
func ground(sites, points []orb.Point, planar bool, boundary orb.MultiPolygon) (*region, orb.Bound, error) {
	if len(boundary) == 0 {
		return nil, paddedExtent(planar, sites, points), nil
	}
	land, err := newRegion(boundary, sites, planar)
	if err != nil {
		return nil, orb.Bound{}, err
	}
	return land, extentAround(land.bound, planar), nil
}

// overhang moves a cell's vertices off the edges of the world, outwards, since
// boundaries often run exactly there.
func overhang(cell orb.Ring) {
	for k, p := range cell {
		for axis, edge := range [2]float64{180, 90} {
			if math.Abs(p[axis]) == edge {
				cell[k][axis] += math.Copysign(1e-9, p[axis])
			}
		}
	}
}

// Neighbours lists, for each site, the sites whose cells share an edge with its
// own, up to several times the sites' extent away.
func Neighbours(sites []orb.Point, planar bool) [][]int {
	neighbours := make([][]int, len(sites))
	if len(sites) == 0 {
		return neighbours
	}
	extent := paddedExtent(planar, sites)
	extent = extent.Pad(5 * max(extent.Right()-extent.Left(), extent.Top()-extent.Bottom()))
	if !planar {
		extent.Min[1], extent.Max[1] = max(extent.Min[1], -90), min(extent.Max[1], 90)
		if extent.Right()-extent.Left() > 350 {
			extent.Min[0], extent.Max[0] = -180, 180
		}
	}
	d := newDiagram(sites, extent, planar)
	d.cutAll(context.Background(), 0)
	join := func(a, b int) {
		neighbours[a] = append(neighbours[a], b)
		neighbours[b] = append(neighbours[b], a)
	}
	for i, pieces := range d.cells {
		for _, p := range pieces {
			for k := range p.corners {
				if j, ok := d.across(i, p, k); ok {
					join(d.siteAt[i], d.siteAt[j])
				}
			}
		}
	}
	for site, place := range d.placeOf {
		if first := d.siteAt[place]; first != site {
			join(first, site)
		}
	}
	for i := range neighbours {
		slices.Sort(neighbours[i])
		neighbours[i] = slices.Compact(neighbours[i])
	}
	return neighbours
}

// inParallel calls do for 0 to n-1, or until the context ends.
func inParallel(ctx context.Context, n, threads int, do func(i int)) {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	batch := max(1, min(256, n/(16*threads)))
	var taken atomic.Int64
	var workers sync.WaitGroup
	for range min(threads, n) {
		workers.Go(func() {
			for ctx.Err() == nil {
				from := int(taken.Add(1)-1) * batch
				if from >= n {
					return
				}
				for i := from; i < min(n, from+batch); i++ {
					do(i)
				}
			}
		})
	}
	workers.Wait()
}
