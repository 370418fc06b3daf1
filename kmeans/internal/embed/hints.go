// Package embed finds coordinates under which given distances are roughly
// straight lines. They only order points, group sites and suggest a first plan,
// so poor ones cost time and never make a cost or a bound wrong.
package embed

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Places holds coordinates, point after point.
type Places struct {
	Dim        int // 0 if there are none
	Points     []float64
	Candidates []float64 // nil if they are at the points
	Farthest   float64   // a guess that no route exceeds
}

const (
	// trialSites is enough sites that unrelated coordinates miss the nearest by far.
	trialSites = 64
	// mostMiss is how many times farther, by coordinates, the median point's nearest site
	// may be than the one that they suggest. It is 1 on roads, and about 8 at random.
	mostMiss = 3
	// mostDetour is a generous ratio of the longest route to the width of the coordinates.
	mostDetour = 100
)

// Hints returns the caller's places in the unit of the distances, if they say who
// is near whom, and otherwise places made from the distances.
func Hints(distances model.Distances, own Places) Places {
	points, candidates := distances.Size()
	if own.Dim > 0 && points*candidates > model.UncutPairs {
		if scale, longest := trial(distances, own); scale > 0 {
			return own.scaled(scale, longest)
		}
	}
	return fromDistances(distances)
}

// trial sends the points to a few sites. It returns the median ratio of given to
// straight distances, or 0 if the places are of no use, and the longest route.
func trial(distances model.Distances, own Places) (scale, longest float64) {
	points, candidates := distances.Size()
	if own.Candidates == nil {
		own.Candidates = own.Points
	}
	var sites []int32
	var centres []float64
	for j := 0; j < candidates; j += 1 + candidates/trialSites {
		sites = append(sites, int32(j))
		centres = append(centres, own.Candidates[j*own.Dim:][:own.Dim]...)
	}
	nearest := make([]int32, points)
	routes := make([]float64, points)
	distances.Nearest(sites, nearest, routes)

	const sampled = 1024 // points, for two medians
	var ratios, misses []float64
	for i := 0; i < points; i += 1 + points/sampled {
		if nearest[i] < 0 {
			continue
		}
		x := own.Points[i*own.Dim:][:own.Dim]
		least := math.Inf(1)
		for c := range sites {
			least = min(least, space.Square(x, centres[c*own.Dim:]))
		}
		if square := space.Square(x, centres[int(nearest[i])*own.Dim:]); square > 0 && routes[i] > 0 {
			ratios = append(ratios, routes[i]/math.Sqrt(square))
			misses = append(misses, math.Sqrt(square/least))
		}
		longest = max(longest, routes[i])
	}
	if len(ratios) == 0 || median(misses) > mostMiss {
		return 0, 0
	}
	return median(ratios), longest
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

func (p Places) scaled(scale, longest float64) Places {
	p.Points = slices.Clone(p.Points)
	p.Candidates = slices.Clone(p.Candidates)
	for _, rows := range [][]float64{p.Points, p.Candidates} {
		for n := range rows {
			rows[n] *= scale
			longest = max(longest, math.Abs(rows[n]-p.Points[n%p.Dim]))
		}
	}
	p.Farthest = mostDetour * longest
	return p
}
