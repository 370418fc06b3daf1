package cover

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/cover/sets"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Priced reports whether Fewest weighs sites by their opening costs. If not, it counts them.
func (s *Solver) Priced() bool {
	return slices.ContainsFunc(s.free, func(j int32) bool { return s.in.Opening[j] > 0 })
}

// Outlay is what Fewest minimises.
func (s *Solver) Outlay(p *Plan) float64 {
	if s.Priced() {
		return p.Opening
	}
	return float64(len(p.Sites))
}

// target is the weight of a share of all demand, or of all that is reachable if that is less or the share is 0.
func (s *Solver) target(share float64) int64 {
	total, all := 0.0, s.weightOf(s.clients)
	for _, demand := range s.demand {
		total += demand
	}
	// The allowance keeps 90% of ten points at nine, though 0.9 is stored a little high.
	if wanted := math.Ceil(share * total * (1 - 1e-12) / s.unit); 0 < share && share < 1 && wanted < float64(all) {
		step := sets.Step(s.weight)
		return (int64(wanted) + step - 1) / step * step
	}
	return all
}

// Fewest returns a plan that serves a share of the demand for a small outlay, and a lower limit on the outlay of any.
func (s *Solver) Fewest(ctx context.Context, share float64) (plan *Plan, bound float64) {
	s.remember(ended(ctx), s.reach)
	open, candidates, cost, unit := s.pricing()
	base, target := s.Measure(open), s.target(share)
	spent := float64(len(open))
	if s.Priced() {
		spent = base.Opening
	}
	q := task{open: open, clients: base.missed, candidates: candidates, cost: cost, edge: s.reach}
	s.Report(0.1, 0)
	switch {
	case base.reached >= target:
		plan = base
	case target == s.weightOf(s.clients):
		plan, bound = s.coverAll(ctx, q)
	default:
		plan, bound = s.coverSome(ctx, q, target, target-base.reached)
	}
	if !s.sharp() { // a fixed site may truly reach a client that seems to need another
		bound = s.discount(q, bound, 0 < share && share < 1)
	}
	s.Report(0.9, plan.Cost())
	t := s.thrift(s.reach)
	t.opening = s.noDearer
	if len(plan.Sites) == 0 { // nothing needs a site, but a plan has one
		cheapest := slices.Index(s.in.Opening, slices.Min(s.in.Opening))
		plan = s.Measure([]int32{int32(cheapest)})
		return plan, s.Outlay(plan)
	}
	plan = s.Measure(s.polish(ctx, plan.Sites, t, mostPasses))
	return plan, min(spent+unit*bound, s.Outlay(plan))
}

// discount gives up a bound that distances in doubt could undo.
func (s *Solver) discount(q task, bound float64, partial bool) float64 {
	p := s.Measure(q.open)
	if partial && s.doubtful > 0 || slices.ContainsFunc(p.missed, func(i int32) bool { return p.Square[i] <= q.edge.outer }) {
		return 0
	}
	return bound
}

// pricing returns the sites that are open in any case, the other candidates, and
// their costs in some unit. Equal costs are given as nil, and a site is then the unit.
func (s *Solver) pricing() (open, candidates []int32, cost []float64, unit float64) {
	if !s.Priced() {
		return s.fixed, s.free, nil, 1
	}
	open = slices.Clone(s.fixed)
	for _, j := range s.free {
		if s.in.Opening[j] == 0 {
			open = append(open, j)
		} else {
			candidates = append(candidates, j)
		}
	}
	if low, high := space.Range(space.Gather(nil, s.in.Opening, s.free)); low == high {
		return open, candidates, nil, low
	}
	return open, candidates, s.in.Opening, 1
}

// task is a covering problem, less what the sites that are open in any case cover.
type task struct {
	open, clients, candidates []int32
	cost                      []float64
	edge                      edge
}

func (q task) step() float64 {
	if q.cost == nil {
		return 1
	}
	return sets.Step(space.Gather(nil, q.cost, q.candidates))
}

func (q task) outlay(p *Plan) (total float64) {
	for _, j := range p.Sites {
		total += costOf(q.cost, j)
	}
	return total
}

func (s *Solver) coverSome(ctx context.Context, q task, target, short int64) (*Plan, float64) {
	k := s.sketch(ctx, q.clients, q.candidates, q.edge, q.cost)
	if ctx.Err() != nil {
		return s.complete(ctx, q.open, q.edge, q.cost, target, math.MaxInt), 0
	}
	found := sets.CoverSome(ctx, &k.System, short, s.effort(k.patience()))
	sites := slices.Concat(q.open, k.sites(found.Columns))
	if !k.exact && q.cost == nil {
		sites = s.polish(ctx, sites, s.thrift(q.edge), mostPasses)
	}
	plan := s.trim(ctx, q, s.complete(ctx, sites, q.edge, q.cost, target, math.MaxInt), target)
	switch {
	case k.exact && s.sharp():
		return plan, found.Bound
	case s.NoBound:
		return plan, 0
	}
	bound := s.prove(ctx, claim{
		sketch: k, edge: q.edge, cost: q.cost, multipliers: found.Multipliers, price: found.Price, capped: true,
		bound: func(c sets.Certificate, _ float64) float64 { return c.Least(float64(short)) },
	})
	return plan, sets.RoundUp(bound, q.step())
}

// trim closes the sites that a plan does not need to reach a weight.
func (s *Solver) trim(ctx context.Context, q task, p *Plan, target int64) *Plan {
	own := space.Gather(nil, q.candidates, positions(q.candidates, p.Sites))
	if s.pairs(q.clients, own, q.edge) > float64(s.MostPairs) {
		return p
	}
	system := s.system(ctx, q.clients, own, q.edge, q.cost)
	if ctx.Err() != nil {
		return p
	}
	short := target - (s.weightOf(s.clients) - s.weightOf(q.clients))
	if kept := sets.Greedy(&system, space.Count(nil, len(own)), 0, short); len(kept) < len(own) {
		return s.measure(slices.Concat(q.open, space.Gather(nil, own, kept)), q.edge)
	}
	return p
}
