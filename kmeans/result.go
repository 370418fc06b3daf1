package kmeans

import (
	"cmp"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// result turns a plan of the instance into the problem's terms.
func (p *prepared) result(sites []int32, threads int) *Result {
	sites = slices.Clone(sites)
	slices.SortFunc(sites, func(a, b int32) int { return cmp.Compare(p.origin[a], p.origin[b]) })
	result := p.serve(p.in.Candidates.Points.Rows(nil, sites), threads)
	result.Cost += p.in.OpeningCost(sites)
	for _, j := range sites {
		result.Sites = append(result.Sites, int(p.origin[j]))
	}
	return result
}

// serve assigns the problem's points to the centres and sums their service cost.
func (p *prepared) serve(centres []float64, threads int) *Result {
	var nearest space.Assignment
	p.in.Clients.Assign(&nearest, centres, threads)
	for i, owner := range nearest.Owner {
		nearest.Square[i] = p.in.Clients.Points.Square(i, centres[int(owner)*p.Dim:])
		if !p.in.Metric.InReach(nearest.Square[i]) {
			nearest.Owner[i] = -1
		}
	}
	return &Result{
		Centres:    centres,
		Assignment: space.Gather(nil, nearest.Owner, p.clientOf),
		Cost:       p.in.Metric.Service(p.in.Demand, nearest.Square, threads).Paid,
	}
}
