package sets

import (
	"context"
	"math"
)

// CoverSome finds cheap columns that cover a target weight, or as much as they can.
func CoverSome(ctx context.Context, s *System, target int64, effort Effort) Cover {
	p := newPlan(s, nil)
	price := p.fill(math.Inf(1), target, nil)
	p.trim(target)
	best := Cover{Columns: p.sites, Cost: s.cost(p.sites), Multipliers: make([]float64, len(s.Weight))}
	if len(p.sites) == 0 || p.reached < target {
		return best
	}
	core, _ := strongColumns(ctx, s, 0, best.Columns)
	offer := func(p *plan) bool {
		p.trim(target)
		better := p.reached >= target && p.cost(p.sites) < best.Cost
		if better {
			best.Columns, best.Cost = core.lift(p.sites), p.cost(p.sites)
		}
		return better
	}
	open := func() bool { return best.Cost > best.Bound*(1+effort.Epsilon) && ctx.Err() == nil }
	r, step := relaxMost(&core.System, price), Step(s.Cost)
	var bounds []float64
	budget, least := best.Cost, 0.0
	for round := 0; round < mostRounds && float64(r.work) < effort.relaxing() && open(); round++ {
		r.round(budget)
		if bound := r.certificate().Least(float64(target)); bound > least {
			least = bound
			best.Multipliers = core.liftMultipliers(s, r.multiplier)
			best.Bound, best.Price = RoundUp(bound, step), r.price
		}
		if round%2 == 1 {
			offer(r.rounded(math.Inf(1), target))
		}
		budget = (budget + least) / 2
		if bounds = append(bounds, least); round > 8 && least < bounds[round-3]*(1+leastRise) {
			break
		}
	}

	runs := newSchedule(r, effort.Patience)
	for gains := 0; open() && gains < mostGains; {
		// Aim well below the best while the gap is wide and the short runs still succeed.
		budget = best.Cost - max(step, 1e-9*best.Cost)
		if runs.sweeps == firstSweeps {
			budget = min(budget, best.Cost-(best.Cost-best.Bound)/8)
		}
		start := newPlan(&core.System, core.lower(best.Columns))
		start.shrink(budget)
		start.fill(budget, target, nil)
		if offer(newPlan(&core.System, runs.anneal(ctx, start, budget, r.price, target, effort.Rng))) {
			gains++
		} else if !runs.next(effort.Rng) {
			break
		}
	}
	return best
}

// mostGains limits the runs of annealing that each find a cheaper plan; uneven costs allow many tiny gains.
const mostGains = 32
