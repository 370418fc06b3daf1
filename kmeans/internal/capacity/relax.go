package capacity

import (
	"context"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// Tuned on published capacitated p-median and facility location instances.
const (
	firstRounds = 16
	realRounds  = 7    // after a warm start
	stall       = 0.05 // the share of the gap that a few rounds must close
	// Multipliers that start from a poor plan end poor. The relaxation starts
	// again, so many times, if the plan gains that share and the gap stays wide.
	mostRelaxations, muchGain = 3, 0.2
	// guidePenalty is for an unserved client, in services at the reach, while
	// the relaxation looks for a plan that reaches more.
	guidePenalty = 10
)

// Relax raises the bound, whose multipliers also guide the search, and tries the sites that it suggests.
func (s *Solver) Relax(ctx context.Context) {
	s.offer(s.extend(ctx, s.plan))
	s.recentre(ctx)
	for range mostRelaxations {
		before, guided := s.plan.Paid, s.outOfReach()
		if s.relax(ctx); ctx.Err() != nil || s.Proven() || guided && (s.outOfReach() || s.enough != nil) {
			return
		}
		if !guided && (s.plan.Paid > (1-muchGain)*before || s.gap() < muchGain/4) {
			return
		}
	}
}

// gap is the share of the plan's cost that the relaxation does not seem to explain.
func (s *Solver) gap() float64 {
	if len(s.prover.history) == 0 {
		return 1
	}
	return 1 - s.prover.history[len(s.prover.history)-1]/s.plan.Paid
}

// outOfReach reports whether the plan leaves more unserved than a lack of room explains.
func (s *Solver) outOfReach() bool {
	if s.plan.Unserved == 0 || s.In.Metric.ReachSquare == 0 || s.Most == len(s.In.FixedSites()) {
		return false
	}
	return transport.Sum(s.Claim)-s.plan.Unserved < (1-transport.Slack)*s.Holdable(s.Room())
}

// newProver starts from the plan. The true penalty is too far for multipliers to
// climb to, so a plan that leaves clients out of reach gets a lower one. That only weakens a bound.
func (s *Solver) newProver() *Prover {
	if !s.outOfReach() {
		return NewProver(s.Problem, s.plan, s.settings.Threads)
	}
	guide := *s.Problem
	_, all := s.tallies(s.plan)
	opening := total(s.Opening, s.plan.Sites) / transport.Sum(s.Claim)
	if penalty := guidePenalty * (all.farthest + opening); penalty > 0 {
		guide.Penalty = min(penalty, s.Penalty)
	}
	b := NewProver(&guide, s.plan, s.settings.Threads)
	for i, penalty := range b.penalty {
		b.floor[i] = max(b.floor[i], penalty/4)
		b.ascent.scale[i] = b.floor[i]
	}
	return b
}

func (s *Solver) relax(ctx context.Context) {
	bound := s.Bound()
	s.prover = s.newProver()
	if s.prover.Bound = bound; s.Proven() || s.done() {
		return
	}
	rounds := search.Stretch(firstRounds, s.settings.Epsilon)
	if c := s.coarsen(); c != nil {
		c.Relax(ctx)
		if s.enough == nil && !c.settled() { // or it would only fit the groups' noise
			c.Search(ctx)
		}
		s.try(ctx, c.plan.Sites, c.plan.Prices)
		s.prover.inherit(c)
		rounds = search.Stretch(realRounds, s.settings.Epsilon)
	}
	if s.enough != nil {
		rounds /= 2
	}
	s.prover.Ascend(ctx, s.goal(), stall, rounds)
	a := &s.prover.ascent
	if ctx.Err() != nil || len(a.columns) == 0 || s.prover.warmed || s.merged && s.Settled || s.Most == len(s.In.FixedSites()) {
		return
	}
	kept := duals{slices.Clone(a.multiplier), a.scale, a.price}
	copy(a.ceiling, s.prover.penalty)
	sites := a.dive(ctx, s.rng)
	a.duals = kept
	if len(sites) >= s.Least {
		s.try(ctx, sites, nil)
	}
}

// try offers the plan of other sites. Prices may be nil.
func (s *Solver) try(ctx context.Context, sites []int32, prices []float64) {
	if !slices.Equal(sites, s.plan.Sites) {
		s.offer(s.extend(ctx, s.allocator.allocate(ctx, sites, prices, s.rng)))
		s.recentre(ctx)
	}
}

// settled reports whether free centres were the start, and have left little to gain.
func (s *Solver) settled() bool { return s.Settled && s.gap() < settledGap }

// extend opens further sites beside a plan's unserved clients, one in a cell at
// a time, while that serves more. The plan may be nil.
func (s *Solver) extend(ctx context.Context, plan *Plan) *Plan {
	for most := s.Fillable(); plan != nil && plan.Unserved > 0 && len(plan.Sites) < most; {
		sites := slices.Clone(plan.Sites)
		s.In.Assign(&s.nearest, sites, s.settings.Threads)
		isOpen, helped := isAmong(sites, len(s.Max)), make([]bool, len(sites))
		for _, part := range plan.Parts {
			if cell := s.nearest.Owner[part.Client]; part.Site == Unserved && !helped[cell] && len(sites) < most {
				helped[cell] = true
				if j := s.beside(part.Client, isOpen); j != none && !slices.Contains(sites[len(helped):], j) {
					sites = append(sites, j)
				}
			}
		}
		next := s.allocator.allocate(ctx, sites, nil, s.rng)
		if next == nil || next.Unserved >= plan.Unserved || next.Lacking > plan.Lacking {
			break
		}
		plan = next
	}
	return plan
}

// beside is a closed candidate near a client that can take it, or none.
func (p *Problem) beside(client int32, isOpen func(int32) bool) int32 {
	near := slices.DeleteFunc(p.around(p.In.Clients.Points.Append(nil, int(client))), isOpen)
	var t table
	t.load(p, []int32{client}, Clients{Weight: []float64{1}}, near)
	for c, j := range near {
		if t.costs[c] < never && p.Max[j] > 0 && (p.Split || p.Max[j] >= p.Load[client]) {
			return j
		}
	}
	return none
}
