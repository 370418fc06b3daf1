package discrete

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// piece is a candidate, and the demand that it serves and no earlier piece does.
type piece struct {
	site   int32
	demand float64
}

// coverPieces gives a site to each piece of a
// broken network, those with most demand first, and keeps the busiest of the
// present sites for the rest of the count. That serves the most if pieces are
// apart. Where they overlap, as in a sparse matrix, it is only a start.
func (s *Solver) coverPieces(ctx context.Context) {
	pieces := s.pieces(ctx)
	slices.SortStableFunc(pieces, func(a, b piece) int { return cmp.Compare(b.demand, a.demand) })
	count := min(s.in.MaxSites, len(s.sites)+len(pieces))
	served := make([]piece, len(s.sites))
	for n, j := range s.sites {
		served[n].site = j
	}
	for i, site := range s.clients.Owner {
		if s.in.Metric.InReach(s.clients.Square[i]) {
			served[site].demand += s.in.Demand[i]
		}
	}
	slices.SortStableFunc(served, func(a, b piece) int { return cmp.Compare(b.demand, a.demand) })

	sites := s.in.FixedSites()
	open := slices.Clone(s.in.Fixed)
	for _, p := range slices.Concat(pieces, served) {
		if !open[p.site] && len(sites) < count {
			open[p.site] = true
			sites = append(sites, p.site)
		}
	}
	old := s.plan
	s.clients = space.Assignment{}
	s.SetSites(sites)
	if s.cost.Unserved >= old.cost.Unserved {
		s.plan = old
	}
}

// pieces lists candidates that together serve all demand: for each client
// that no fixed or earlier one serves, its site or else its nearest candidate.
func (s *Solver) pieces(ctx context.Context) (pieces []piece) {
	var nearest space.Assignment
	s.in.Assign(&nearest, space.Count(nil, len(s.in.Opening)), s.threads)
	search := s.in.Given.Within(slices.Repeat([]float64{s.in.Metric.Longest()}, len(s.in.Demand)))
	served := make([]bool, len(s.in.Demand))
	var clients []int32
	add := func(j int32) {
		clients = clients[:0]
		search([]int32{j}, func(_ int, client int32, _ float64) {
			if !served[client] {
				served[client] = true
				clients = append(clients, client)
			}
		})
		slices.Sort(clients) // for the same sum in any order of visits
		p := piece{site: j}
		for _, i := range clients {
			p.demand += s.in.Demand[i]
		}
		pieces = append(pieces, p)
	}
	if fixed := s.in.FixedSites(); len(fixed) > 0 {
		var toFixed space.Assignment
		s.in.Assign(&toFixed, fixed, s.threads)
		for i, square := range toFixed.Square {
			served[i] = s.in.Metric.InReach(square)
		}
	}
	for i, square := range s.clients.Square {
		if !served[i] && s.in.Demand[i] > 0 && s.in.Metric.InReach(square) && ctx.Err() == nil {
			add(s.sites[s.clients.Owner[i]])
		}
	}
	for i, j := range nearest.Owner {
		if !served[i] && s.in.Demand[i] > 0 && !math.IsInf(nearest.Square[i], 1) && ctx.Err() == nil {
			add(j)
		}
	}
	return pieces
}
