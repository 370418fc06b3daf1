// Package areas draws service areas: the Voronoi cells of a set of sites, on
// the plane or on the globe, optionally clipped to a boundary.
//
// A cell starts as a convex polygon on a surface (surface.go, cell.go), becomes
// a lower and an upper chain in the output's coordinates (band.go), and is then
// cut to the boundary (clip.go).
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
	var land *region
	var extent orb.Bound
	if len(boundary) == 0 {
		extent = paddedExtent(planar, sites, points)
	} else {
		var err error
		if land, err = newRegion(boundary, sites, planar); err != nil {
			return nil, err
		}
		extent = extentAround(land.bound, planar)
	}

	d, err := newDiagram(ctx, sites, extent, planar, threads)
	if err != nil {
		return nil, err
	}
	d.weld()
	bands := make([][]band, len(sites))
	err = inParallel(ctx, len(d.places), threads, func(i int) error {
		bands[d.siteAt[i]] = d.bands(i)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if land == nil {
		d.shareWithTwins(bands)
	}

	areas := make([]orb.MultiPolygon, len(sites))
	err = inParallel(ctx, len(sites), threads, func(i int) error {
		for _, b := range bands[i] {
			if land == nil {
				areas[i] = append(areas[i], orb.Polygon{b.ring()})
				continue
			}
			ring := b.ring()
			if !planar {
				overhang(ring)
			}
			parts, err := land.clip(ring)
			if err != nil {
				return err
			}
			areas[i] = append(areas[i], parts...)
		}
		bands[i] = nil
		return nil
	})
	if err != nil {
		return nil, err
	}
	return areas, nil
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
	// Only the context can make newDiagram fail.
	d, _ := newDiagram(context.Background(), sites, extent, planar, 0)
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

// inParallel calls do for 0 to n-1 and returns the error of the lowest that failed.
func inParallel(ctx context.Context, n, threads int, do func(i int) error) error {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	batch := max(1, min(256, n/(16*threads)))
	failures := make([]error, (n+batch-1)/batch)
	var taken atomic.Int64
	var workers sync.WaitGroup
	for range min(threads, len(failures)) {
		workers.Go(func() {
			for b := int(taken.Add(1)) - 1; b < len(failures) && ctx.Err() == nil; b = int(taken.Add(1)) - 1 {
				for i := b * batch; i < min(n, (b+1)*batch) && failures[b] == nil; i++ {
					failures[b] = do(i)
				}
			}
		})
	}
	workers.Wait()
	for _, err := range failures {
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}
