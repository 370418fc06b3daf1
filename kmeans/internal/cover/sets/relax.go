package sets

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// relaxation solves the linear relaxation by primal-dual steps, after Chambolle
// and Pock, with a step size for each row and column. Openings have no upper
// limit, so no column ends worth more than its price, nor do its near copies.
type relaxation struct {
	*System
	multiplier []float64 // one a row
	ceiling    []float64 // the most that each may be
	scale      []float64 // its likely size, which sets the step sizes
	opening    []float64 // the fractional plan
	worth      []float64 // one a column
	// price is the multiplier of the budget: what a unit of cost must be worth.
	// It stays 1 where all rows are to be covered.
	price float64

	active              []int32
	peak                []float64 // each column's highest recent worth, as a share of its price
	rowStep, columnStep []float64
	covers, moved       []float64
	pace                float64
	rounds              int
	work                int // pairs visited
}

// Tuned on stores, schools, census blocks and towns, with 10 to 1,300 sites.
const (
	// A round, between two pricings of all columns, has roundSteps and roundGrowth more than the one before.
	roundSteps, roundGrowth = 30, 4
	// activeFrom is the share of the price from which a closed column takes part in a round.
	activeFrom = 0.9
	// lingering keeps a column in for some rounds after that, or columns would take turns to overshoot.
	lingering = 0.97
	// The pace favours the multipliers' steps over the openings'.
	firstPace, leastPace, mostPace = 4, 0.01, 300
	// mostRounds and mostRelaxing, in pairs visited, limit a relaxation.
	mostRounds, mostRelaxing = 40, 1_000_000_000
)

// relaxMost starts from multipliers that make no column worth more than the price.
func relaxMost(s *System, price float64) *relaxation {
	r := newRelaxation(s, price)
	for i, weight := range s.Weight {
		r.ceiling[i] = float64(weight)
	}
	r.start(r.ceiling)
	return r
}

// relaxAll is the relaxation of covering every row.
func relaxAll(s *System) *relaxation {
	r := newRelaxation(s, 1)
	for j, cost := range s.Cost {
		for _, i := range s.Columns.Of(int32(j)) {
			r.ceiling[i] = min(r.ceiling[i], cost)
		}
	}
	r.start(r.ceiling)
	return r
}

func newRelaxation(s *System, price float64) *relaxation {
	rows, columns := len(s.Weight), len(s.Cost)
	return &relaxation{
		System: s, price: price, pace: firstPace, ceiling: slices.Repeat([]float64{math.Inf(1)}, rows),
		rowStep: make([]float64, rows), covers: make([]float64, rows),
		opening: make([]float64, columns), worth: make([]float64, columns), peak: slices.Repeat([]float64{1}, columns),
	}
}

func (r *relaxation) start(sizes []float64) {
	r.multiplier = slices.Clone(sizes)
	for j := range r.columnCount() {
		column := r.Columns.Of(j)
		shrink := r.price * r.Cost[j] / sum(sizes, column)
		for _, i := range column {
			r.multiplier[i] = min(r.multiplier[i], shrink*sizes[i])
		}
	}
	r.scale = slices.Clone(r.multiplier)
	r.priceColumns()
}

func (r *relaxation) priceColumns() {
	for j := range r.columnCount() {
		r.worth[j] = sum(r.multiplier, r.Columns.Of(j))
	}
	r.work += r.Columns.Size()
}

// round takes some steps on the columns that are close to opening, and restarts
// from their mean, since the steps circle the optimum. A budget of 0 keeps the price as it is.
func (r *relaxation) round(budget float64) {
	steps := roundSteps + roundGrowth*r.rounds
	r.rounds++
	r.chooseActive(steps)
	openings, multipliers := space.Gather(nil, r.opening, r.active), slices.Clone(r.multiplier)
	meanOpening, meanMultiplier := make([]float64, len(openings)), make([]float64, len(multipliers))
	for range steps {
		r.step(budget)
		for n, j := range r.active {
			meanOpening[n] += r.opening[j]
		}
		for i, multiplier := range r.multiplier {
			meanMultiplier[i] += multiplier
		}
	}
	primal, dual := 0.0, 0.0 // how far each side moved, in its own steps
	for n, j := range r.active {
		if r.opening[j] = meanOpening[n] / float64(steps); r.opening[j] < 1e-4 {
			r.opening[j] = 0
		}
		primal += (r.opening[j] - openings[n]) * (r.opening[j] - openings[n]) / r.columnStep[n]
	}
	for i, before := range multipliers {
		r.multiplier[i] = min(meanMultiplier[i]/float64(steps), r.ceiling[i])
		dual += (r.multiplier[i] - before) * (r.multiplier[i] - before) / r.rowStep[i]
	}
	if primal > 0 && dual > 0 { // the side that has farther to go gets the longer steps
		r.pace = min(max(r.pace*math.Pow(dual/primal, 0.25), leastPace), mostPace)
	}
	r.priceColumns()
}

func (r *relaxation) step(budget float64) {
	for n, j := range r.active {
		r.moved[n] = r.opening[j] + r.columnStep[n]*sum(r.multiplier, r.Columns.Of(j))
	}
	if budget > 0 {
		r.fitPrice(budget)
	}
	covers := r.covers
	for n, j := range r.active {
		next := max(0, r.moved[n]-r.columnStep[n]*r.price*r.Cost[j])
		if ahead := 2*next - r.opening[j]; ahead != 0 {
			for _, i := range r.Columns.Of(j) {
				covers[i] += ahead
			}
		}
		r.opening[j] = next
	}
	multiplier, step, ceiling := r.multiplier[:len(covers)], r.rowStep[:len(covers)], r.ceiling[:len(covers)]
	for i, covered := range covers {
		multiplier[i] = clamp(multiplier[i]+step[i]*(1-covered), ceiling[i])
	}
	clear(covers)
}

func clamp(value, most float64) float64 {
	switch {
	case value < 0:
		return 0
	case value > most:
		return most
	}
	return value
}

func (r *relaxation) chooseActive(steps int) {
	r.active, r.columnStep = r.active[:0], r.columnStep[:0]
	clear(r.rowStep)
	for j := range r.columnCount() {
		r.peak[j] = max(lingering*r.peak[j], min(1, r.worth[j]/(r.price*r.Cost[j])))
		if r.opening[j] > 0 || r.peak[j] >= activeFrom {
			column := r.Columns.Of(j)
			r.active = append(r.active, j)
			r.columnStep = append(r.columnStep, 1/(r.pace*sum(r.scale, column)))
			for _, i := range column {
				r.rowStep[i]++
			}
			r.work += steps * len(column)
		}
	}
	for i, columns := range r.rowStep {
		// Columns outside the round cannot answer, so a row with few inside moves with care.
		r.rowStep[i] = r.pace * r.scale[i] / (columns + 2)
	}
	r.moved = space.Resize(r.moved, len(r.active))
}

// fitPrice moves the price, by Newton's method, to where the next openings spend the budget.
func (r *relaxation) fitPrice(budget float64) {
	low, high := 0.0, math.Inf(1)
	for range 8 {
		excess, slope := -budget, 0.0
		for n, j := range r.active {
			pull := r.columnStep[n] * r.Cost[j]
			if opening := r.moved[n] - pull*r.price; opening > 0 {
				excess += opening * r.Cost[j]
				slope += pull * r.Cost[j]
			}
		}
		switch {
		case math.Abs(excess) <= 1e-4*budget:
			return
		case excess > 0:
			low = r.price
		default:
			high = r.price
		}
		next := min(max(r.price+excess/slope, 0.8*r.price), 1.25*r.price)
		if next <= low || next >= high {
			next = (low + high) / 2
		}
		r.price = next
	}
}

// certificate is that of the present multipliers, where they are at most the weights.
func (r *relaxation) certificate() Certificate {
	c := Certificate{Worth: r.worth, Cost: r.Cost}
	for i, multiplier := range r.multiplier {
		c.Above += r.ceiling[i] - multiplier
	}
	return c
}

// coverBound is a lower limit on the cost of covering every row.
func (r *relaxation) coverBound() float64 {
	bound := 0.0
	for _, multiplier := range r.multiplier {
		bound += multiplier * (1 - rounding)
	}
	for j, worth := range r.worth {
		bound -= max(0, worth*(1+rounding)-r.Cost[j])
	}
	return bound
}

// spent is the cost of the fractional plan.
func (r *relaxation) spent() (total float64) {
	for _, j := range r.active {
		total += r.opening[j] * r.Cost[j]
	}
	return total
}

// rounded opens columns greedily, favouring those that the relaxation opens.
func (r *relaxation) rounded(budget float64, target int64) *plan {
	p := newPlan(r.System, nil)
	p.fill(budget, target, r.opening)
	if p.reached < target && p.paid < budget {
		p.fill(budget, target, nil)
	}
	return p
}
