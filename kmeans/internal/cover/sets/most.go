package sets

import (
	"context"
	"math"
)

// Reached is a plan within a budget, with an upper limit on the weight that any such plan covers.
type Reached struct {
	Columns       []int32
	Weight, Bound int64
	Multipliers   []float64 // one a row, behind the bound
	Price         float64   // what one more column would add
}

// Tuned on stores, schools, census blocks and towns, with 10 to 1,300 sites.
const (
	// slight is the share of the greedy method's last gain below which a column is left out of the search.
	slight = 0.6
	// leastClosing is the share of the gap that three rounds of the relaxation must close to earn another.
	leastClosing = 0.05
	// nearlyAll is the share of the weight from which a cover of all rows is tried first.
	nearlyAll = 0.97
)

// CoverMost finds at most count columns that cover much weight. All must cost 1.
func CoverMost(ctx context.Context, s *System, count int, effort Effort) Reached {
	budget, p := float64(count), newPlan(s, nil)
	all := s.covered(whole(s).columns)
	price := p.fill(budget, all, nil)
	best := Reached{Columns: p.sites, Weight: p.reached, Bound: all, Multipliers: make([]float64, len(s.Weight))}
	if best.Weight == all || count == 0 {
		best.Bound = best.Weight
		return best
	}
	if float64(best.Weight) >= nearlyAll*float64(all) {
		cover := CoverAll(ctx, s, Question{Budget: budget}, effort)
		if cover.Cost <= budget {
			best.Columns, best.Weight = cover.Columns, all
			return best
		}
		p = newPlan(s, cover.Columns)
		p.shrink(budget)
		best.offer(s, p.sites)
	}

	core, dominated := strongColumns(ctx, s, slight*price, best.Columns)
	r, step := relaxMost(&core.System, price), Step(s.Weight)
	enough := func() int64 { return int64(math.Ceil(float64(best.Bound) / (1 + effort.Epsilon))) }
	var gaps []float64
	least := math.Inf(1)
	for round := 0; round < mostRounds && float64(r.work) < effort.relaxing() && best.Weight < enough() && ctx.Err() == nil; round++ {
		r.round(budget)
		if bound := r.certificate().Most(budget); bound < least {
			least = bound
			best.Multipliers = core.liftMultipliers(s, r.multiplier)
			best.Bound, best.Price = RoundDown(bound, step, all), r.price
		}
		if round%2 == 1 {
			best.offer(s, core.lift(r.rounded(budget, all).sites))
		}
		if gaps = append(gaps, least-float64(best.Weight)); round > 5 && gaps[round] > (1-leastClosing)*gaps[round-3] {
			break
		}
	}
	best.Bound = RoundDown(certify(s, best.Multipliers, dominated).Most(budget), step, all)

	for runs := newSchedule(r, effort.Patience); best.Weight < enough() && ctx.Err() == nil; {
		start := newPlan(&core.System, core.lower(best.Columns))
		start.fill(budget, all, nil)
		best.offer(s, core.lift(runs.anneal(ctx, start, budget, r.price, enough(), effort.Rng)))
		if !runs.next(effort.Rng) {
			break
		}
	}
	return best
}

func (r *Reached) offer(s *System, plan []int32) {
	if weight := s.covered(plan); weight > r.Weight {
		r.Columns, r.Weight = plan, weight
	}
}

// strongColumns drops the dominated columns and those that cover less than a weight, unless they are to be kept.
func strongColumns(ctx context.Context, s *System, least float64, keep []int32) (strong *part, dominated []int32) {
	gone := make([]bool, len(s.Cost))
	for j := range s.columnCount() {
		gone[j] = float64(sum(s.Weight, s.Columns.Of(j))) < least*s.Cost[j]
	}
	for _, j := range keep {
		gone[j] = false
	}
	p := whole(s).without(gone, nil)
	rows := p.Columns.Transpose(len(p.Weight))
	gone = p.dominatedColumns(ctx, &rows)
	for _, j := range p.lower(keep) {
		gone[j] = false
	}
	return p.without(gone, nil), p.lift(marked(gone, len(gone), true))
}

// liftMultipliers gives the rows outside the part their whole weight.
func (p *part) liftMultipliers(s *System, multipliers []float64) []float64 {
	lifted := make([]float64, len(s.Weight))
	for i, weight := range s.Weight {
		lifted[i] = float64(weight)
	}
	for i, multiplier := range multipliers {
		lifted[p.rows[i]] = multiplier
	}
	return lifted
}

// certify prices all columns but the dominated, which some best plan does without.
func certify(s *System, multipliers []float64, dominated []int32) Certificate {
	c := Certificate{Worth: make([]float64, len(s.Cost)), Cost: s.Cost}
	for i, multiplier := range multipliers {
		c.Above += float64(s.Weight[i]) - multiplier
	}
	for j := range c.Worth {
		c.Worth[j] = sum(multipliers, s.Columns.Of(int32(j)))
	}
	for _, j := range dominated {
		c.Worth[j] = 0
	}
	return c
}
