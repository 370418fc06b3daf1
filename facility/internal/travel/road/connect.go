package road

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/parallel"
	"github.com/geokm/geokm/facility/internal/travel/road/graph"
	"github.com/geokm/geokm/facility/internal/travel/road/network"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/internal/words"
)

const defaultMaxSnap = 1000

// Connect joins points and sites to the roads, and prepares the routes between them.
func (n *Network) Connect(ctx context.Context, points, sites []orb.Point) (*Trips, error) {
	s := n.settings
	t := &Trips{MaxSnap: s.MaxSnap, points: points, sites: sites, progress: s.Progress}
	if t.MaxSnap == 0 {
		t.MaxSnap = defaultMaxSnap
		if n.roads.Planar {
			t.MaxSnap = diagonal(n.roads.Bound())
		}
	}

	s.Progress(snapping, 0)
	pointSpots, err := n.snap(ctx, points, t.MaxSnap, "points")
	if err != nil {
		return nil, err
	}
	siteSpots := pointSpots
	if !slices.Equal(points, sites) {
		if siteSpots, err = n.snap(ctx, sites, t.MaxSnap, "sites"); err != nil {
			return nil, err
		}
	}
	t.FarPoints, t.FarSites = unsnapped(pointSpots), unsnapped(siteSpots)
	t.Warnings = n.islandWarnings(points, pointSpots)
	s.Progress(snapping, 1)

	spots := slices.Concat(pointSpots, siteSpots)
	ticks := newTicks(n.roads, s.ByTime, spots)
	t.perUnit = ticks.perMeasure * s.Unit
	var stops []graph.Stop
	t.streets, stops = newStreets(n.roads, spots, ticks, s.FromSite)
	t.pointStops, t.siteStops = stops[:len(points)], stops[len(points):]
	if err := ctx.Err(); err != nil {
		return nil, err
	}

	t.hierarchy, err = graph.NewHierarchy(ctx, t.streets.graph, t.siteStops, t.pointStops, graph.Effort{
		Searches: expectedSearches(len(sites)),
		Threads:  s.Threads,
		Progress: func(done float64) { s.Progress(preparing, done) },
	})
	if err != nil {
		return nil, err
	}
	s.Progress(preparing, 1)
	return t, nil
}

// expectedSearches is about how many searches of the whole graph a solve
// amounts to: some dozens for its plans, and a share of one for each candidate.
func expectedSearches(sites int) float64 { return float64(min(sites, 60)) + float64(sites)/16 }

func (n *Network) snap(ctx context.Context, places []orb.Point, within float64, what string) ([]network.Spot, error) {
	spots := make([]network.Spot, len(places))
	order := n.roads.SpatialOrder(len(places), func(i int) orb.Point { return places[i] }) // for the cache
	parallel.Blocks(len(places), n.settings.Threads, func(from, to int) {
		if ctx.Err() != nil {
			return
		}
		for _, i := range order[from:to] {
			spots[i].Edge = -1
			if !math.IsNaN(places[i][0]) {
				spots[i] = n.roads.Snap(places[i], within)
			}
		}
	})
	if ctx.Err() != nil || len(places) == 0 || len(unsnapped(spots)) < len(places) {
		return spots, ctx.Err()
	}

	e := &ExtentError{Roads: n.roads.Bound(), Places: n.roads.Extent(len(places), func(i int) orb.Point { return places[i] })}
	unit := "m"
	if n.roads.Planar {
		unit = ""
	}
	e.error = message.Errorf("none of the %s is within %s of a road in %v: the roads span %s, and the %s %s; "+
		"check that both cover the same area and have the right CRS, or raise --max-snap",
		what, words.Length(within, unit), message.Layer(n.Name), n.span(e.Roads), what, n.span(e.Places))
	return nil, e
}

func (n *Network) span(box orb.Bound) string {
	if n.roads.Planar {
		return fmt.Sprintf("x %.8g to %.8g, y %.8g to %.8g", box.Min[0], box.Max[0], box.Min[1], box.Max[1])
	}
	return fmt.Sprintf("longitude %.3f to %.3f, latitude %.3f to %.3f", box.Min[0], box.Max[0], box.Min[1], box.Max[1])
}

// islandWarnings tells of the points that are on other pieces than most of them are.
func (n *Network) islandWarnings(points []orb.Point, spots []network.Spot) (warnings message.Warnings) {
	counts := make([]int, n.roads.Pieces.Kept+1)
	firsts := make([]orb.Point, len(counts))
	for i, spot := range slices.Backward(spots) {
		if spot.Edge >= 0 {
			piece := n.roads.Edges[spot.Edge].Piece
			counts[piece]++
			firsts[piece] = points[i]
		}
	}
	counts[slices.Index(counts, slices.Max(counts))] = 0
	islands, cutOff := 0, 0
	for _, count := range counts {
		islands += min(count, 1)
		cutOff += count
	}
	if islands > 0 {
		warnings.Add("%v: the roads of %s, in %s, are cut off from the rest, so only a site there can serve them; one is at %s. If those roads join the rest outside the file, use a larger one",
			message.Layer(n.Name), words.Count(cutOff, "point"), words.Count(islands, "piece"), place(firsts[slices.Index(counts, slices.Max(counts))]))
	}
	return warnings
}

func unsnapped(spots []network.Spot) (far []int32) {
	for i, spot := range spots {
		if spot.Edge < 0 {
			far = append(far, int32(i))
		}
	}
	return far
}
