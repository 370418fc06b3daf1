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
// candidates that have a share, are open or are in more, and keeps the parts that
// are better. This finds the long chains of moves that no one region holds.
func (p *Proof) propose(ctx context.Context, shares []float64, more []int32) (took time.Duration) {
	began := time.Now()
	ids := slices.Concat(p.Solver.Sites(), more)
	for j, share := range shares {
		if share > 0 {
			ids = append(ids, int32(j))
		}
	}
	core, origin := restrict(p.In, ids)
	rival := discrete.New(core, round(core, space.Gather(nil, shares, origin)), p.Threads)
	rival.NoMerge = p.NoMerge
	effort := discrete.Effort{RegionSize: 40, Clients: 256, Candidates: 64, Window: 2, Enough: p.Epsilon / 10}
	rival.Search(ctx, effort, func(_, _ float64) {}, p.Rng)
	p.Solver.Blend(space.Gather(nil, origin, rival.Sites()), rival.Assignment())
	return time.Since(began)
}

// worthyPerSite is how many candidates, for each site, a random proposal adds.
const worthyPerSite = 4

// proposeAtRandom is for accuracies finer than the relaxation. It rounds that in
// other ways, by scaling each share at random, until several in a row gain nothing.
func (p *Proof) proposeAtRandom(ctx context.Context, wanted func() bool) (took time.Duration) {
	patience := search.Stretch(1, p.Epsilon) - 1
	if patience == 0 || !wanted() {
		return 0
	}
	ranked := p.prover.ByWorth()
	for failures, tries := 0, 0; failures < patience && tries < 4*patience && wanted(); tries++ {
		shares, before := slices.Clone(p.prover.Shares()), p.Solver.Cost()
		for j, share := range shares {
			if share > 0 {
				shares[j] *= 2 * p.Rng.Float64()
			}
		}
		took += p.propose(ctx, shares, ranked[:min(len(ranked), worthyPerSite*len(p.Solver.Sites()))])
		if failures++; p.Solver.Cost() < before {
			failures = 0
		}
	}
	return took
}

// restrict returns the instance with only the given candidates, which may
// repeat, and the one that each of its own stands for.
func restrict(in *model.Instance, ids []int32) (core *model.Instance, origin []int32) {
	copied := *in
	tree, placeOf := space.NewTree(in.Dim(), in.Candidates.Points.Rows(nil, ids))
	origin = make([]int32, tree.Points.Len())
	for n, place := range placeOf {
		origin[place] = ids[n]
	}
	copied.Candidates, copied.MaxSites = tree, min(in.MaxSites, len(origin))
	copied.Opening, copied.Fixed = space.Gather(nil, in.Opening, origin), space.Gather(nil, in.Fixed, origin)
	return &copied, origin
}

// round hands the smallest shares to their nearest neighbours, until the count
// is allowed and every share left is over a half.
func round(in *model.Instance, shares []float64) []int32 {
	left, gone := space.Count(nil, len(shares)), make([]bool, len(shares))
	count := len(left)
	for limit := 1.0 / 16; count > in.MinSites && (limit <= 0.5 || count > in.MaxSites); limit += max(1, limit) / 16 {
		slices.SortStableFunc(left, func(a, b int32) int { return cmp.Compare(shares[a], shares[b]) })
		for _, j := range left {
			if in.Fixed[j] || shares[j] > limit || count == in.MinSites || limit > 0.5 && count <= in.MaxSites {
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
			shares[heir] += shares[j]
		}
		left = slices.DeleteFunc(left, func(j int32) bool { return gone[j] })
	}
	return left
}
