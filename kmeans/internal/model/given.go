package model

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// Distances is kmeans.Distances, which documents it.
type Distances interface {
	Size() (points, candidates int)
	Nearest(sites []int32, nearest []int32, distances []float64)
	Within(limits []float64) func(candidates []int32, visit func(point int32, first int, d []float64))
}

// Given holds the caller's distances in an instance's numbering.
type Given struct {
	*source
	origin     []int32 // for each candidate, the caller's
	anchors    []int32 // for each candidate, a client beside it
	widest     float64
	restricted bool
}

// source is what the restrictions of an instance share.
type source struct {
	distances Distances
	metric    Metric
	clientOf  []int32 // for each of the caller's points
	pointOf   []int32 // for each client
	second    []float64
	store     *store // the columns under the present horizon
}

// SetGiven replaces straight lines. The instance's trees must merge no places:
// clientOf and origin are permutations. Farthest guesses the longest route.
func (in *Instance) SetGiven(distances Distances, clientOf, origin []int32, farthest float64) {
	in.Metric.Radius = 0
	in.Metric.ReachSquare = math.MaxFloat64
	anchors := space.Assignment{Owner: space.Count(nil, len(origin))}
	if in.Candidates != in.Clients {
		in.Candidates.Assign(&anchors, in.Clients.Points.Rows(nil, space.Count(nil, len(clientOf))), 1)
	}
	in.Given = &Given{
		source: newSource(distances, in.Metric, clientOf),
		origin: origin, anchors: anchors.Owner, widest: farthest * farthest,
	}
	in.SetPenalty()
}

func newSource(distances Distances, metric Metric, clientOf []int32) *source {
	s := &source{distances: distances, metric: metric, clientOf: clientOf, pointOf: space.Invert(clientOf)}
	s.store = s.newStore(slices.Repeat([]float64{math.Inf(1)}, len(clientOf)))
	return s
}

// under returns the distances with columns for a metric: its own, if they will do.
func (g *Given) under(metric Metric) *Given {
	if metric.ReachSquare == 0 {
		metric.ReachSquare = math.MaxFloat64
	}
	if metric.Power == g.metric.Power && metric.ReachSquare == g.metric.ReachSquare {
		return g
	}
	copied := *g
	copied.source = newSource(g.distances, metric, g.clientOf)
	return &copied
}

func (g *Given) restrict(ids []int32) *Given {
	copied := *g
	copied.origin = space.Gather(nil, g.origin, ids)
	copied.restricted = true
	copied.anchors = space.Gather(nil, g.anchors, ids)
	return &copied
}

// nearest is Distances.Nearest, by client.
func (g *Given) nearest(sites []int32) (owners []int32, distances []float64) {
	owners = make([]int32, len(g.pointOf))
	distances = make([]float64, len(g.pointOf))
	g.distances.Nearest(space.Gather(nil, g.origin, sites), owners, distances)
	return space.Gather(nil, owners, g.pointOf), space.Gather(nil, distances, g.pointOf)
}

func (in *Instance) assignGiven(a *space.Assignment, sites []int32, threads int) {
	a.Owner, a.Square = in.Given.nearest(sites)
	var hinted space.Assignment
	for i, distance := range a.Square {
		a.Square[i] = distance * distance
		if a.Owner[i] >= 0 {
			continue
		}
		if hinted.Owner == nil {
			in.Clients.Assign(&hinted, in.Candidates.Points.Rows(nil, sites), threads)
		}
		a.Owner[i] = hinted.Owner[i]
	}
}

// Within returns a search for the exact distances, with no power and no reach,
// that are at most each client's limit. The search keeps nothing, takes any number
// of candidates, visits pairs in any order and is safe for concurrent use.
func (g *Given) Within(limits []float64) func(candidates []int32, visit func(n int, client int32, distance float64)) {
	limits = space.Gather(nil, limits, g.clientOf)
	search := g.distances.Within(limits)
	return func(candidates []int32, visit func(int, int32, float64)) {
		for lo := 0; lo < len(candidates); lo += batchSize {
			batch := space.Gather(nil, g.origin, candidates[lo:min(len(candidates), lo+batchSize)])
			search(batch, func(point int32, first int, distances []float64) {
				limit := min(limits[point], math.MaxFloat64)
				for n, distance := range distances {
					if distance <= limit {
						visit(lo+first+n, g.clientOf[point], distance)
					}
				}
			})
		}
	}
}
