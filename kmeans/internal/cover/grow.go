package cover

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/cover/sets"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// grow adds sites up to a count, by the clients that are served worst. A round splits at most half of the sites' cells.
func (s *Solver) grow(sites []int32, count int, pain func(client int32, square float64) float64) []int32 {
	sites = slices.Clone(sites)
	open := make([]bool, len(s.in.Opening))
	for _, j := range sites {
		open[j] = true
	}
	add := func(client int32) {
		j := s.closest.Owner[client]
		if j < 0 || open[j] {
			j = s.in.Candidates.Closest(s.in.Clients.Points.Append(nil, int(client)), 1, open)[0]
		}
		sites, open[j] = append(sites, j), true
	}
	if len(sites) == 0 && count > 0 {
		add(append(slices.Clip(spaced(s.clients, 1)), 0)[0])
	}
	var a space.Assignment
	for len(sites) < count {
		s.in.Assign(&a, sites, s.Threads)
		worst := s.worstOfEach(s.clients, a, len(sites), func(i int32) float64 { return pain(i, a.Square[i]) })
		if len(worst) == 0 {
			worst = make([]int32, len(sites))
		}
		for _, client := range worst[:min(count-len(sites), len(worst), (len(sites)+1)/2)] {
			add(client)
		}
	}
	return sites
}

// worstOfEach picks for each site its client of the most pain, if that is positive. The worst come first.
func (s *Solver) worstOfEach(clients []int32, a space.Assignment, sites int, pain func(client int32) float64) []int32 {
	worst, most := slices.Repeat([]int32{-1}, sites), make([]float64, sites)
	for _, i := range clients {
		if value := pain(i); value > most[a.Owner[i]] {
			worst[a.Owner[i]], most[a.Owner[i]] = i, value
		}
	}
	worst = slices.DeleteFunc(worst, func(i int32) bool { return i < 0 })
	slices.SortStableFunc(worst, func(i, j int32) int { return cmp.Compare(most[a.Owner[j]], most[a.Owner[i]]) })
	return worst
}

// pad opens sites where service is dearest until the plan has as many as it must.
func (s *Solver) pad(sites []int32) []int32 {
	return s.grow(sites, s.in.MinSites, func(client int32, square float64) float64 {
		return s.demand[client] * s.in.Metric.Travel(min(square, s.reach.outer, 1e100))
	})
}

// complete adds sites, greedily, until the plan reaches a weight within an edge or has
// most sites. Once the context has ended it opens each missed client's closest candidate.
func (s *Solver) complete(ctx context.Context, sites []int32, e edge, cost []float64, target int64, most int) *Plan {
	p := s.measure(sites, e)
	for p.reached < target && !p.Complete() && len(p.Sites) < most {
		if ctx.Err() != nil {
			return s.hurry(p, e, target, most)
		}
		k := s.sketch(ctx, p.missed, s.free, e, cost)
		budget := math.Inf(1)
		if cost == nil {
			budget = float64(most - len(p.Sites))
		}
		added := k.sites(sets.Greedy(&k.System, nil, budget, target-p.reached))
		if len(added) == 0 {
			return s.hurry(p, e, target, most)
		}
		p = s.measure(append(p.Sites, added...), e)
	}
	return p
}

// hurry completes a plan in one pass over its missed clients.
func (s *Solver) hurry(p *Plan, e edge, target int64, most int) *Plan {
	sites, reached := p.Sites, p.reached
	served, find := make([]bool, len(p.missed)), s.finder(p.missed, e)
	for row, i := range p.missed {
		if served[row] || reached >= target || len(sites) >= most {
			continue
		}
		before := reached
		find(s.closest.Owner[i:i+1], func(_ int, c *column) {
			for _, row := range c.rows {
				if !served[row] {
					served[row] = true
					reached += s.weight[p.missed[row]]
				}
			}
		})
		if reached > before {
			sites = append(sites, s.closest.Owner[i])
		}
	}
	return s.measure(sites, e)
}
