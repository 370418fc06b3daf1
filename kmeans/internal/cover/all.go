package cover

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/cover/sets"
)

// coverAll covers every client of the task, and bounds the cost of doing so.
func (s *Solver) coverAll(ctx context.Context, q task) (plan *Plan, bound float64) {
	k := s.sketch(ctx, q.clients, q.candidates, q.edge, q.cost)
	found, sites := s.coverSketch(ctx, q, k, sets.Question{}, k.patience())
	if k.exact && s.sharp() {
		bound = found.Bound
	} else if !s.NoBound {
		bound = s.proveCover(ctx, q, k, found)
	}
	if k.exact {
		return s.complete(ctx, sites, q.edge, q.cost, math.MaxInt64, math.MaxInt), bound
	}
	return s.closeHoles(ctx, q, sites), bound
}

// coverSketch covers a sketch's rows, and returns all the sites. It proves nothing if the context had ended, as the lists may be cut short.
func (s *Solver) coverSketch(ctx context.Context, q task, k *sketch, question sets.Question, patience float64) (sets.Cover, []int32) {
	if ctx.Err() != nil {
		return sets.Cover{Multipliers: make([]float64, len(k.rows))}, q.open
	}
	question.Start = positions(k.columns, question.Start)
	found := sets.CoverAll(ctx, &k.System, question, s.effort(patience))
	return found, slices.Concat(q.open, k.sites(found.Columns))
}

const (
	// holeRounds is how often sites are evened out and added to. Each round adds a share of what greedy would.
	holeRounds, holeShare = 5, 0.25
	// holeDepth is a share of the reach that the holes of a merged sketch's cover rarely exceed.
	holeDepth = 0.25
)

// closeHoles takes sites that cover a merged sketch, and so miss real clients here and
// there. Evening the sites out closes most holes, and far fewer new sites then close the rest.
func (s *Solver) closeHoles(ctx context.Context, q task, sites []int32) *Plan {
	t := s.evenness(s.edgeAt(q.edge.radius * (1 + holeDepth)))
	t.opening = s.noDearer
	all := s.weightOf(s.clients)
	var best *Plan
	for range holeRounds {
		sites = s.polish(ctx, sites, t, mostPasses)
		full := s.complete(ctx, sites, q.edge, q.cost, all, math.MaxInt)
		if trimmed := s.trim(ctx, q, full, all); best == nil || q.outlay(trimmed) < q.outlay(best) {
			best = trimmed
		}
		added := len(full.Sites) - len(sites)
		if float64(added) <= 10*s.Epsilon*float64(len(sites)) || ctx.Err() != nil {
			break
		}
		sites = full.Sites[:len(sites)+int(math.Ceil(holeShare*float64(added)))]
	}
	return best
}
