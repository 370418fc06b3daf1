package capacity

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/free"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/start"
)

// denseFrom is the number of clients, and of candidates, for each site from which
// free centres make a better start than the relaxation, and a cheaper one.
const denseFrom = 64

// DenseSites returns as many sites as it is given, at the places of free centres, or nil unless
// the candidates are dense and alike and the lines straight.
func (p *Problem) DenseSites(ctx context.Context, sites []int32, settings search.Settings, rng *rand.Rand) []int32 {
	in, fixed, count := *p.In, p.In.FixedSites(), len(sites)
	if in.Given != nil || in.Metric.ReachSquare > 0 || min(len(p.Load), len(p.Max)-len(fixed)) < denseFrom*count || count == len(fixed) {
		return nil
	}
	usual := slices.Index(in.Fixed, false)
	for j, isFixed := range in.Fixed {
		if !isFixed && (p.Min[j] != p.Min[usual] || p.Max[j] != p.Max[usual] || p.Opening[j] != p.Opening[usual]) {
			return nil
		}
	}
	like := append(slices.Clone(fixed), slices.Repeat([]int32{int32(usual)}, count-len(fixed))...)
	m := merge(in.Clients, p.Clients, in.Candidates.Points.Rows(nil, sites), max(8*leastCoarse, 4*coarsePoints*count))
	c := Clustering{
		Metric: in.Metric, Places: m.places, Clients: m.Clients, Split: true,
		Limits:   p.of(like),
		Existing: in.Candidates.Points.Rows(nil, fixed),
	}
	guess := free.Solve(ctx, &free.Instance{
		Metric: in.Metric, Clients: m.places, Demand: m.Weight, Existing: c.Existing, Min: count, Max: count,
	}, settings, rng)
	centres, _ := c.Solve(ctx, guess, settings, rng)
	in.Demand, in.Opening, in.MinSites, in.MaxSites = p.Weight, p.Opening, count, count
	return start.Snap(&in, centres, settings.Threads)
}
