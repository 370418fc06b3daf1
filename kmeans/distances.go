package kmeans

import (
	"errors"
	"fmt"
	"math"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// Distances replaces straight lines by any others, such as times by road. Each
// is from a point to a candidate: never negative or NaN, at most 1e50, and +Inf
// where there is no route. They need not be symmetric or a metric.
//
// The methods must be safe for concurrent use, and must give the same value for
// a pair each time, since the bound rests on it. The solver keeps what it needs.
type Distances interface {
	// Size counts the points and the candidates.
	Size() (points, candidates int)

	// Nearest gives each point the position in sites of its nearest site, and
	// the distance: -1 and +Inf if it has no route to any. Sites are at least
	// one candidate, without repeats.
	Nearest(sites []int32, nearest []int32, distances []float64)

	// Within prepares a search for the pairs whose distance is at most their
	// point's limit, which may be negative or +Inf. The search is called many
	// times, with up to 32 candidates. It visits each such pair once, in any order
	// that repeats: d[n] is the distance from the point to candidates[first+n], and
	// is not kept. A pair over its limit may be left out, or have any value over it.
	Within(limits []float64) func(candidates []int32, visit func(point int32, first int, d []float64))
}

// size counts the points and the candidates, and checks that the coordinates agree.
func (p *Problem) size() (points, candidates int, err error) {
	if p.Distances != nil && p.Dim == 0 && len(p.Points)+len(p.Candidates) == 0 {
		points, candidates = p.Distances.Size()
		return points, candidates, nil
	}
	if p.Dim < 1 || len(p.Points)%p.Dim != 0 || len(p.Candidates)%p.Dim != 0 {
		return 0, 0, fmt.Errorf("the coordinates do not make whole points of %d dimensions", p.Dim)
	}
	points = len(p.Points) / p.Dim
	candidates = len(p.candidatePlaces()) / p.Dim
	if p.Distances != nil {
		if n, m := p.Distances.Size(); n != points || m != candidates {
			return 0, 0, fmt.Errorf("the distances are for %d points and %d candidates, but the coordinates for %d and %d", n, m, points, candidates)
		}
	}
	return points, candidates, nil
}

// candidatePlaces returns the candidates' coordinates, if there are any.
func (p *Problem) candidatePlaces() []float64 {
	if p.Candidates == nil {
		return p.Points
	}
	return p.Candidates
}

// shortestRoutes returns each point's distance to its nearest candidate. If any
// distance is negative, one of these is.
func (p *Problem) shortestRoutes() ([]float64, error) {
	points, candidates := p.Distances.Size()
	routes := make([]float64, points)
	p.Distances.Nearest(space.Count(nil, candidates), make([]int32, points), routes)
	for _, distance := range routes {
		if !math.IsInf(distance, 1) {
			if err := within("a distance", 0, largest, distance); err != nil {
				return nil, err
			}
		}
	}
	return routes, nil
}

var errNoCandidates = errors.New("there are no candidates")
