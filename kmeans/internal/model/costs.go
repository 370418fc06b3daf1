package model

import (
	"context"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Assign gives each client its nearest site, as a position in sites, and its
// squared distance. A client with no route is at +Inf from some site nearby.
func (in *Instance) Assign(a *space.Assignment, sites []int32, threads int) {
	if in.Given != nil {
		in.assignGiven(a, sites, threads)
		return
	}
	in.Clients.Assign(a, in.Candidates.Points.Rows(nil, sites), threads)
}

// AssignCandidates sets a.Owner to the site in whose cell each candidate lies,
// from the clients' assignment to the same sites. A site is in its own cell.
func (in *Instance) AssignCandidates(a *space.Assignment, sites []int32, clients *space.Assignment, threads int) {
	switch {
	case in.Given != nil:
		a.Owner = space.Gather(a.Owner, clients.Owner, in.Given.anchors)
	case in.Candidates == in.Clients:
		a.Owner = append(a.Owner[:0], clients.Owner...)
	default:
		in.Candidates.Assign(a, in.Candidates.Points.Rows(nil, sites), threads)
	}
	for site, j := range sites {
		a.Owner[j] = int32(site)
	}
}

// Block sets dst[c*len(clients)+i] to the cost of a unit of demand of clients[i]
// at candidates[c]. That is kernel.Beyond out of reach, and past the horizon
// that Focus sets. It is safe for concurrent use.
func (in *Instance) Block(dst []float64, clients, candidates []int32) {
	if in.Given != nil {
		in.Given.Columns(context.Background(), candidates, func(c int, column *Column) {
			column.pick(dst[c*len(clients):], clients)
		})
		return
	}
	points := in.Clients.Points.Pick(nil, clients)
	shape := kernel.Shape{Limit: kernel.Beyond}
	var x []float64
	for c, j := range candidates {
		column := dst[c*len(clients):][:len(clients)]
		x = in.Candidates.Points.Append(x[:0], int(j))
		kernel.Costs(column, points, 0, x, &shape)
		for i, square := range column {
			column[i] = kernel.Beyond
			if in.Metric.InReach(square) {
				column[i] = in.Metric.Travel(square)
			}
		}
	}
}

// Restrict returns the instance with only the listed candidates, which may
// repeat, and the one that each of its own stands for.
func (in *Instance) Restrict(ids []int32) (sub *Instance, origin []int32) {
	ids = distinct(ids, len(in.Opening))
	tree, placeOf := space.NewTreeApart(in.Dim(), in.Candidates.Points.Rows(nil, ids))
	origin = space.Gather(nil, ids, space.Invert(placeOf))
	copied := *in
	copied.Candidates = tree
	copied.MaxSites = min(in.MaxSites, len(origin))
	copied.Opening = space.Gather(nil, in.Opening, origin)
	copied.Fixed = space.Gather(nil, in.Fixed, origin)
	if in.Given != nil {
		copied.Given = in.Given.restrict(origin)
	}
	return &copied, origin
}

// distinct keeps the first of each number below count.
func distinct(ids []int32, count int) (kept []int32) {
	seen := make([]bool, count)
	for _, j := range ids {
		if !seen[j] {
			seen[j] = true
			kept = append(kept, j)
		}
	}
	return kept
}
