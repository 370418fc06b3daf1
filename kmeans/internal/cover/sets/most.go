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

var (
	// slight is the share of the greedy method's last gain below which a column is left out of the search.
	slight = 0.6
	// coreFrom is the share of the price that a column must be worth for annealing to try it.
	coreFrom = 0.9
	// Annealing starts with firstSweeps and doubles them, up to lastSweeps or a limit on the pairs visited.
	firstSweeps   = 16
	lastSweeps    = 512
	mostAnnealing = 1e8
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
	for round := 0; round < mostRounds && r.work < mostRelaxing && best.Weight < enough() && ctx.Err() == nil; round++ {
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

	choices, pairs := r.promising()
	most := min(float64(lastSweeps), mostAnnealing/float64(pairs+1)) * effort.Patience
	for sweeps := firstSweeps; best.Weight < enough() && ctx.Err() == nil; sweeps *= 2 {
		start := newPlan(&core.System, core.lower(best.Columns))
		start.fill(budget, all, nil)
		best.offer(s, core.lift(anneal(ctx, start, choices, budget, r.price, enough(), sweeps, effort.Rng)))
		if float64(2*sweeps) > most {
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

// fewColumns is the number up to which annealing tries them all.
const fewColumns = 256

// promising lists the columns that are worth nearly their price, and counts their pairs.
func (r *relaxation) promising() (columns []int32, pairs int) {
	for j := range r.columnCount() {
		if r.opening[j] > 0 || r.worth[j] >= coreFrom*r.price*r.Cost[j] || len(r.Cost) <= fewColumns {
			columns = append(columns, j)
			pairs += len(r.Columns.Of(j))
		}
	}
	return columns, pairs
}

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
	for round := 0; round < mostRounds && r.work < mostRelaxing && open(); round++ {
		r.round(budget)
		if bound := r.certificate().Least(float64(target)); bound > least {
			least = bound
			best.Multipliers = core.liftMultipliers(s, r.multiplier)
			best.Bound = RoundUp(bound, step)
		}
		if round%2 == 1 {
			offer(r.rounded(math.Inf(1), target))
		}
		budget = (budget + least) / 2
		if bounds = append(bounds, least); round > 8 && least < bounds[round-3]*(1+leastRise) {
			break
		}
	}

	choices, pairs := r.promising()
	most := min(float64(lastSweeps), mostAnnealing/float64(pairs+1)) * effort.Patience
	for sweeps, spent := firstSweeps, 0; open() && float64(spent) <= 4*most; spent += sweeps {
		budget = best.Cost - max(step, 1e-9*best.Cost)
		start := newPlan(&core.System, core.lower(best.Columns))
		start.shrink(budget)
		start.fill(budget, target, nil)
		if !offer(newPlan(&core.System, anneal(ctx, start, choices, budget, r.price, target, sweeps, effort.Rng))) {
			if sweeps *= 2; float64(sweeps) > most {
				break
			}
		}
	}
	return best
}
