package kmeans

import (
	"context"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/capacity"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// relax solves a problem without its limits, once. It returns nil if that has no plan.
func (l *limited) relax(ctx context.Context, problem Problem) *Result {
	if l.relaxed == nil {
		options := l.Options
		problem.Capacity, options.Progress = nil, nil
		// Sites at one place are one without limits, so there may be too few: there is then no such start.
		l.relaxed, _ = Select(ctx, problem, options)
	}
	return l.relaxed
}

// relaxesCost reports whether no plan is cheaper than the best without limits.
// One could be if it met an exact count with cheap candidates at one place.
func (l *limited) relaxesCost() bool {
	cheapest, dearest := space.Range(l.in.Opening)
	if l.K == 0 || l.Distances != nil || cheapest == dearest {
		return true
	}
	places, _ := space.NewTree(l.Dim, l.candidatePlaces())
	return places.Points.Len()*l.Dim == len(l.candidatePlaces())
}

// relaxedSites makes an allowed set of the sites without limits, or else of others.
func (l *limited) relaxedSites(p *capacity.Problem, others []int32) (sites []int32) {
	if l.relaxed == nil {
		return others
	}
	for j, candidate := range l.origin {
		if _, open := slices.BinarySearch(l.relaxed.Sites, int(candidate)); open {
			sites = append(sites, int32(j))
		}
	}
	return p.Fit(sites, l.Threads, l.rng)
}

// keepsLimits reports whether a result without limits, bound and all, is one with them.
func (l *limited) keepsLimits(result *Result) bool {
	loads := make(map[int]float64, len(result.Sites))
	for point, site := range result.Assignment {
		if site >= 0 {
			loads[result.Sites[site]] += l.load(point)
		} else if l.problem.Claim[l.clientOf[point]] > 0 && (l.demand(point) == 0 || l.Capacity.Balance != nil) {
			return false
		}
	}
	kept := 0
	for j, candidate := range l.origin {
		_, open := slices.BinarySearch(result.Sites, int(candidate))
		load := loads[int(candidate)]
		if open && l.problem.Min[j] <= load && load <= l.problem.Max[j] {
			kept++
		} else if l.in.Fixed[j] {
			return false
		}
	}
	return kept == len(result.Sites) && l.relaxesCost()
}
