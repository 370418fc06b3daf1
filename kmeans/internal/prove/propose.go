package prove

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/geokm/geokm/kmeans/internal/discrete"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// propose rounds the relaxation to a plan, searches from it among the few
// candidates that are partly open, are open or are in more, and keeps the parts that
// are better. This finds the long chains of moves that no one region holds.
func (p *Proof) propose(ctx context.Context, fractions []float64, more []int32) (took time.Duration) {
	began := time.Now()
	ids := slices.Concat(p.Solver.Sites(), more)
	for j, fraction := range fractions {
		if fraction > 0 {
			ids = append(ids, int32(j))
		}
	}
	core, origin := p.In.Restrict(ids)
	rival := discrete.New(core, round(core, space.Gather(nil, fractions, origin)), p.Threads)
	rival.NoMerge = p.NoMerge
	// So few candidates afford larger regions than the search, and no merging.
	effort := discrete.Effort{RegionSize: 40, Clients: 256, Candidates: 64, Window: 2, Enough: p.Epsilon / 10}
	rival.Search(ctx, effort, func(_, _ float64) {}, p.Rng)
	p.Solver.Blend(space.Gather(nil, origin, rival.Sites()), rival.Assignment())
	return time.Since(began)
}

// promisingPerSite is how many candidates, for each site, a random proposal adds.
const promisingPerSite = 4

// proposeAtRandom is for accuracies finer than the relaxation. It rounds that in
// other ways, by scaling each fraction at random, until several in a row gain nothing.
func (p *Proof) proposeAtRandom(ctx context.Context, wanted func() bool) (took time.Duration) {
	patience := search.Stretch(1, p.Epsilon) - 1
	if patience == 0 || !wanted() {
		return 0
	}
	ranked := p.prover.ByReducedCost()
	for failures, tries := 0, 0; failures < patience && tries < 4*patience && wanted(); tries++ {
		fractions, before := slices.Clone(p.prover.Fractions()), p.Solver.Cost()
		for j, fraction := range fractions {
			if fraction > 0 {
				fractions[j] *= 2 * p.Rng.Float64()
			}
		}
		took += p.propose(ctx, fractions, ranked[:min(len(ranked), promisingPerSite*len(p.Solver.Sites()))])
		failures++
		if p.Solver.Cost() < before {
			failures = 0
		}
	}
	return took
}

// round hands the smallest fractions to their nearest neighbours, until the count
// is allowed and every fraction left is over a half.
func round(in *model.Instance, fractions []float64) []int32 {
	left := space.Count(nil, len(fractions))
	gone := make([]bool, len(fractions))
	count := len(left)
	for limit := 1.0 / 16; count > in.MinSites && (limit <= 0.5 || count > in.MaxSites); limit += max(1, limit) / 16 {
		slices.SortStableFunc(left, func(a, b int32) int { return cmp.Compare(fractions[a], fractions[b]) })
		for _, j := range left {
			if in.Fixed[j] || fractions[j] > limit || count == in.MinSites || limit > 0.5 && count <= in.MaxSites {
				continue
			}
			gone[j] = true
			count--
			heir, least := j, math.Inf(1)
			in.Candidates.Near(in.Candidates.Points.Append(nil, int(j)),
				func(_ int32, square float64) bool { return square < least },
				func(other int32, square float64) {
					if square < least && !gone[other] {
						heir, least = other, square
					}
				})
			fractions[heir] += fractions[j]
		}
		left = slices.DeleteFunc(left, func(j int32) bool { return gone[j] })
	}
	return left
}
