package cover

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/cover/sets"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Most returns a plan of the instance's count that serves much demand, and an upper limit on what any serves.
func (s *Solver) Most(ctx context.Context) (plan *Plan, bound float64) {
	s.remember(ended(ctx), s.reach)
	base, count := s.Measure(s.fixed), s.in.MaxSites-len(s.fixed)
	all := s.weightOf(base.missed)
	if s.last == nil {
		s.last = s.sketch(ctx, base.missed, s.free, s.reach, nil)
	}
	k, most := s.last, all
	s.Report(0.1, 0)
	if !k.exact {
		k, plan = s.narrow(ctx, k, count)
	}
	if plan == nil || !plan.Complete() {
		found := sets.CoverMost(ctx, &k.System, count, s.effort(k.patience()))
		s.Report(0.6, 0)
		if next := s.settle(ctx, k.sites(found.Columns)); plan == nil || next.Beats(plan) {
			plan = next
		}
		switch {
		case ctx.Err() != nil && found.Weight == found.Bound: // the lists may be cut short
		case k.exact && k == s.last && s.sharp():
			most = found.Bound
		case !plan.Complete() && !s.NoBound:
			bound := -s.prove(ctx, claim{
				sketch: k, edge: s.reach, multipliers: found.Multipliers, price: found.Price, capped: true,
				bound: func(c sets.Certificate, _ float64) float64 { return -c.Most(float64(count)) },
			})
			most = sets.RoundDown(bound, max(1, sets.Step(s.weight)), all)
		}
	}
	s.Report(1, plan.Cost())
	if base.reached+most <= plan.reached {
		return plan, plan.Served + s.doubtful
	}
	return plan, max(plan.Served, float64(base.reached+most)*s.unit) + s.doubtful
}

func ended(ctx context.Context) func() bool { return func() bool { return ctx.Err() != nil } }

// settle makes an allowed plan of some sites and polishes it.
func (s *Solver) settle(ctx context.Context, sites []int32) *Plan {
	p := s.complete(ctx, s.withFixed(sites), s.reach, nil, math.MaxInt64, s.in.MaxSites)
	return s.Measure(s.polish(ctx, s.pad(p.Sites), s.thrift(s.reach), mostPasses))
}

// narrow finds a first plan, and from it the candidates that reach enough to be of use. With
// a narrow reach they are few, and their sketch is finer than that of all, or even exact.
func (s *Solver) narrow(ctx context.Context, k *sketch, count int) (*sketch, *Plan) {
	sites := k.sites(sets.Greedy(&k.System, nil, float64(count), math.MaxInt64))
	p := s.complete(ctx, s.withFixed(sites), s.reach, nil, math.MaxInt64, s.in.MaxSites)
	if p.Complete() { // the search for cost will do the rest
		return k, s.Measure(s.pad(p.Sites))
	}
	p = s.Measure(s.polish(ctx, s.pad(p.Sites), s.thrift(s.reach), 2))
	if p.Complete() || count == 0 || p.reached > s.weightOf(s.clients)/2 {
		return k, p
	}
	loads := make([]float64, len(p.Sites))
	values := make([]float64, len(k.clients))
	for n, i := range k.clients {
		if values[n] = float64(s.weight[i]); p.Owner[i] >= 0 {
			loads[p.Owner[i]] += values[n]
		}
	}
	loads = loads[len(s.fixed):]
	slices.Sort(loads)
	floor := max(1, loads[len(loads)/20])
	totals := s.sums(ctx, k.clients, values, s.reach, floor/2)
	strong := slices.DeleteFunc(space.Count(nil, len(totals)), func(j int32) bool { return totals[j] < floor || s.in.Fixed[j] })
	if len(strong) == 0 || len(strong) > len(s.free)*3/4 {
		return k, p
	}
	return s.sketch(ctx, k.clients, strong, s.reach, nil), p
}
