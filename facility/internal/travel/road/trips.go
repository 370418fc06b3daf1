package road

import (
	"context"
	"math"
	"sync"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/travel/road/graph"
	"github.com/geokm/geokm/facility/internal/travel/road/lanes"
	"github.com/geokm/geokm/internal/message"
)

// Trips measures between some points and some sites, and is a kmeans.Distances.
// A trip between a point and a site at the same place is 0, and one with no route is +Inf.
// It is safe for concurrent use.
type Trips struct {
	// FarPoints and FarSites are those with no usable road within MaxSnap metres. They have no trips.
	FarPoints, FarSites []int32
	MaxSnap             float64
	Warnings            message.Warnings

	points, sites         []orb.Point
	pointStops, siteStops []graph.Stop
	streets               *streets
	hierarchy             *graph.Hierarchy
	perUnit               float64 // ticks
	progress              func(stage string, done float64)
}

// Size returns the numbers of points and of sites.
func (t *Trips) Size() (points, sites int) { return len(t.points), len(t.sites) }

// Nearest finds each point's nearest of the open sites, as a position among them, or -1. Ties go to the earlier.
func (t *Trips) Nearest(open, nearest []int32, distances []float64) {
	for i := range t.points {
		nearest[i], distances[i] = -1, math.Inf(1)
	}
	here := t.sitesByPlace(open)
	t.hierarchy.Nearest(open, func(point int, label graph.Label) {
		nearest[point], distances[point] = label.Number(), lanes.InUnits(label.Cost(), t.perUnit)
		// A site at the same place is reached by walking to the road and back, if by nothing cheaper.
		if label.Cost() <= 2*t.pointStops[point].Cost {
			if sites := here[t.points[point]]; len(sites) > 0 {
				nearest[point], distances[point] = sites[0], 0
			}
		}
	})
}

// sitesByPlace lists the positions among the open sites.
func (t *Trips) sitesByPlace(open []int32) map[orb.Point][]int32 {
	here := make(map[orb.Point][]int32, len(open))
	for i, site := range open {
		if t.siteStops[site].Node >= 0 {
			here[t.sites[site]] = append(here[t.sites[site]], int32(i))
		}
	}
	return here
}

var distanceRows = sync.Pool{New: func() any { return new([lanes.Width]float64) }}

// Within prepares searches for the trips that are within their point's limit. See kmeans.Distances.
func (t *Trips) Within(limits []float64) func(sites []int32, visit func(point int32, first int, distances []float64)) {
	ceilings := make([]uint32, len(limits))
	for point, limit := range limits {
		if limit >= 0 {
			ceilings[point] = uint32(min(limit*t.perUnit+2, graph.None)) // one to be above the limit, and one for rounding
		}
	}
	inRange := t.hierarchy.Within(ceilings)

	return func(sites []int32, visit func(point int32, first int, distances []float64)) {
		row := distanceRows.Get().(*[lanes.Width]float64)
		defer distanceRows.Put(row)
		for start := 0; start < len(sites); start += lanes.Width {
			batch := sites[start:min(start+lanes.Width, len(sites))]
			inRange.Search(batch, func(point int32, walk uint32, first, count int, costs *lanes.Row, atSite bool) {
				if count == 1 {
					row[0] = lanes.InUnits(costs[0]+walk, t.perUnit)
				} else {
					lanes.Scale(row, costs, walk, t.perUnit)
				}
				for lane := 0; atSite && lane < count; lane++ {
					if t.sites[batch[first+lane]] == t.points[point] {
						row[lane] = 0
					}
				}
				visit(point, start+first, row[:count])
			})
		}
	}
}

// A Choice is a site, as a position among the open ones or -1, and the distance to it.
type Choice struct {
	Site     int32
	Distance float64
}

// TwoNearest finds each point's nearest and second nearest of the open sites.
func (t *Trips) TwoNearest(ctx context.Context, open []int32) (first, second []Choice, err error) {
	sources := make([]graph.Stop, len(open))
	for i, site := range open {
		sources[i] = t.siteStops[site]
	}
	labels, err := graph.TwoNearest(ctx, t.streets.graph, sources, t.pointStops)
	if err != nil {
		return nil, nil, err
	}
	choice := func(label graph.Label) Choice {
		if label >= graph.Unreached {
			return Choice{-1, math.Inf(1)}
		}
		return Choice{label.Number(), lanes.InUnits(label.Cost(), t.perUnit)}
	}
	here := t.sitesByPlace(open)
	first, second = make([]Choice, len(labels)), make([]Choice, len(labels))
	for point, best := range labels {
		sites := here[t.points[point]]
		for _, site := range sites[:min(len(sites), 2)] {
			graph.Offer(&best, graph.Label(site)) // at no cost
		}
		first[point], second[point] = choice(best[0]), choice(best[1])
	}
	return first, second, nil
}
