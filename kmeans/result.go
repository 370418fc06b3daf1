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
	var centres []float64
	var open []int
	for _, j := range sites {
		candidate := int(p.origin[j])
		open = append(open, candidate)
		centres = append(centres, p.candidatePlaces()[candidate*p.Dim:][:p.Dim]...)
	}
	var result *Result
	if p.Distances == nil {
		result = p.serve(centres, threads)
	} else {
		var nearest space.Assignment
		p.in.Assign(&nearest, sites, threads)
		result = p.allocated(centres, &nearest, threads)
	}
	result.Sites = open
	result.Cost += p.in.OpeningCost(sites)
	result.Unreachable = p.unreachable
	return result
}

// serve assigns the problem's points to the centres, in straight lines.
func (p *prepared) serve(centres []float64, threads int) *Result {
	var nearest space.Assignment
	p.in.Clients.Assign(&nearest, centres, threads)
	for i, owner := range nearest.Owner { // Assign drops a square's last bits
		nearest.Square[i] = p.in.Clients.Points.Square(i, centres[int(owner)*p.Dim:])
	}
	return p.allocated(centres, &nearest, threads)
}

// allocated is the result of the clients' assignment, with its service cost.
func (p *prepared) allocated(centres []float64, nearest *space.Assignment, threads int) *Result {
	for i, square := range nearest.Square {
		if !p.in.Metric.InReach(square) {
			nearest.Owner[i] = -1
		}
	}
	return &Result{
		Centres:    centres,
		Assignment: space.Gather(nil, nearest.Owner, p.clientOf),
		Cost:       p.in.Metric.Service(p.in.Demand, nearest.Square, threads).Paid,
	}
}
