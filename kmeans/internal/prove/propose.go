package prove

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/discrete"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// proposals returns what to call between rounds, which may be nil, and after them.
// Open lists the candidates that are partly open, and ranked those nearest to opening first.
func (p *Proof) proposals(ctx context.Context, dense bool, open func() ([]int32, []float64), ranked func() []int32) (often, last func()) {
	once := func() {
		ids, fractions := open()
		p.propose(ctx, ids, fractions)
	}
	switch {
	case p.Keep:
		return nil, func() {}
	case len(p.In.Demand) <= proposeOftenUpTo:
		return once, func() { p.proposeAtRandom(ctx, open, ranked) }
	case dense && huge(len(p.In.Demand), p.Epsilon):
		// There the relaxation is far from whole, and a proposal doubles the time for about 0.1%.
		return nil, func() {
			if p.loop.cost()-p.loop.best > wide*p.loop.cost() {
				once()
			}
		}
	}
	return nil, once
}

// HugeFrom is the number of places from which work that adds little is cut short or left out.
const HugeFrom = 250_000

func huge(clients int, epsilon float64) bool { return clients >= search.Stretch(HugeFrom, epsilon) }

// partlyOpen lists the candidates with a fraction, by their names if they have any.
func partlyOpen(all []float64, names []int32) (ids []int32, fractions []float64) {
	for j, fraction := range all {
		if fraction > 0 {
			ids, fractions = append(ids, int32(j)), append(fractions, fraction)
		}
	}
	if names != nil {
		ids = space.Gather(nil, names, ids)
	}
	return ids, fractions
}

// propose rounds the relaxation to a plan, searches from it among the few candidates that
// are listed or open, and keeps the parts that are better. This finds the long chains of
// moves that no one region holds. The first candidates have the fractions.
func (p *Proof) propose(ctx context.Context, ids []int32, fractions []float64) {
	p.loop.timed(func() {
		rival, origin := searchRounded(ctx, p.In, slices.Concat(ids, p.Solver.Sites()), fractions, &p.loop, p.Rng)
		p.Solver.Blend(space.Gather(nil, origin, rival.Sites()), rival.Assignment())
	})
}

// searchRounded returns a solver for some of the candidates, and the one that each of its own stands for.
func searchRounded(ctx context.Context, in *model.Instance, ids []int32, fractions []float64, l *loop, rng *rand.Rand) (*discrete.Solver, []int32) {
	all := make([]float64, len(in.Opening))
	for n, fraction := range fractions {
		all[ids[n]] = fraction
	}
	core, origin := in.Restrict(ids)
	rival := discrete.New(core, round(core, space.Gather(nil, all, origin)), l.Threads)
	rival.NoMerge = l.NoMerge
	// So few candidates afford larger regions than the search, and no merging.
	effort := discrete.Effort{RegionSize: 40, Clients: 256, Candidates: 64, Window: 2, Enough: l.Epsilon / 10}
	if huge(len(in.Demand), l.Epsilon) {
		effort.RegionSize, effort.Window, effort.Enough = 24, 1, l.Epsilon
	}
	rival.Search(ctx, effort, l.searching, rng)
	return rival, origin
}

// promisingPerSite is how many candidates, for each site, a random proposal adds.
const promisingPerSite = 4

// proposeAtRandom is for accuracies finer than the relaxation. It rounds that in
// other ways, until several in a row gain nothing.
func (p *Proof) proposeAtRandom(ctx context.Context, open func() ([]int32, []float64), ranked func() []int32) {
	patience := search.Stretch(1, p.Epsilon) - 1
	if patience == 0 {
		return
	}
	promising := ranked()
	promising = promising[:min(len(promising), promisingPerSite*len(p.Solver.Sites()))]
	for failures, tries := 0, 0; failures < patience && tries < 4*patience && p.loop.open(ctx); tries++ {
		before := p.Solver.Cost()
		ids, fractions := open()
		shake(fractions, p.Rng)
		p.propose(ctx, append(ids, promising...), fractions)
		failures++
		if p.Solver.Cost() < before {
			failures = 0
		}
	}
}

// shake moves each fraction at random, unless it is whole, so that they round another way.
func shake(fractions []float64, rng *rand.Rand) {
	for n, fraction := range fractions {
		fractions[n] += (2*rng.Float64() - 1) * min(fraction, 1-fraction)
	}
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
