package capacity

import (
	"context"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

const (
	// nearCandidates is how many candidates around a site are tried at a time.
	nearCandidates = 16
	mostWalk       = 16 // such moves of a site
	mostRecentring = 30
)

// recentre is Cooper's alternation: each site moves, with its clients, to a better
// candidate nearby, and the clients are allocated again, while that pays. Where
// sites have many clients it is far cheaper than any exchange.
func (s *Solver) recentre(ctx context.Context) {
	if s.Most == len(s.In.FixedSites()) || !s.Split && len(s.Load) < lumpyBelow*len(s.plan.Sites) {
		return
	}
	for step := 0; step < mostRecentring && ctx.Err() == nil; step++ {
		before, sites := s.plan.Score, s.betterPlaces()
		if slices.Equal(sites, s.plan.Sites) {
			return
		}
		if s.offer(s.allocator.allocate(ctx, sites, s.plan.Prices, s.rng)); s.stalled(before) {
			return
		}
	}
}

// betterPlaces returns the plan's sites, each at the best candidate that it finds for its present clients.
func (s *Solver) betterPlaces() []int32 {
	plan := s.plan
	position := slices.Repeat([]int32{int32(len(plan.Sites))}, len(s.Max)+1)
	for site, j := range plan.Sites {
		position[1+j] = int32(site)
	}
	siteOf := make([]int32, len(plan.Parts))
	for n, part := range plan.Parts {
		siteOf[n] = position[1+part.Site]
	}
	s.parts.Fill(siteOf, len(plan.Sites)+1)
	wishes := slices.Clone(plan.Sites)
	parallel.For(s.settings.Threads, len(wishes), func(worker, site int) {
		if parts := space.Gather(nil, plan.Parts, s.parts.Of(site)); !s.In.Fixed[wishes[site]] && len(parts) > 0 {
			wishes[site] = s.walk(&s.workers[worker].real, wishes[site], parts)
		}
	})
	taken := make([]bool, len(s.Max))
	for _, j := range plan.Sites {
		taken[j] = true
	}
	for site, j := range wishes {
		if taken[j] {
			wishes[site] = plan.Sites[site]
		}
		taken[j] = true
	}
	return wishes
}

// walk moves a site from neighbour to neighbour while its parts cost less there and fit.
func (p *Problem) walk(t *table, site int32, parts []Part) int32 {
	rows, weights, load := make([]int32, len(parts)), make([]float64, len(parts)), 0.0
	for n, part := range parts {
		rows[n], weights[n] = part.Client, part.Share*p.Weight[part.Client]
		load += part.Share * p.Load[part.Client]
	}
	for range mostWalk {
		columns := append([]int32{site}, p.around(p.In.Candidates.Points.Append(nil, int(site)))...)
		t.load(p, rows, Clients{Weight: weights}, columns)
		best, least := site, never
		for c, j := range t.columns {
			cost := p.Opening[j] + transport.Sum(t.column(int32(c)))
			fits := j == site || load <= p.Max[j] && p.Min[j] <= max(load, p.Min[site])
			if fits && cost < least {
				best, least = j, cost
			}
		}
		if best == site {
			break
		}
		site = best
	}
	return site
}

// around lists the candidates nearest to a place, the nearest first.
func (p *Problem) around(x []float64) []int32 { return p.In.Candidates.Closest(x, nearCandidates, nil) }
