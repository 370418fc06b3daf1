package sets

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// annealer is simulated annealing for the most weight within a budget. A move
// opens a column, and closes those that are missed least until the budget holds.
type annealer struct {
	*plan
	budget float64
	price  float64 // the weight that a unit of unspent budget is taken to be worth
	even   bool
	rng    *rand.Rand

	weakest int32 // an open column that is missed little, wherever it is
	cursor  int   // goes round the open columns in search of a weaker one
	relief  []int64
	touched []int32

	best        []int32
	bestReached int64
	unsaved     bool // the present plan is the best, and best is out of date
}

// anneal makes the schedule's present run, and returns the best plan that it saw. It stops at the target.
func (s *schedule) anneal(ctx context.Context, p *plan, budget, price float64, target int64, rng *rand.Rand) []int32 {
	choices := s.choices
	if len(p.sites) == 0 || len(choices) == 0 {
		return p.sites
	}
	for kicked := 0; s.heat > hot && kicked < kickSize && len(p.sites) > 1; kicked++ {
		p.close(p.sites[rng.IntN(len(p.sites))])
	}
	a := &annealer{
		plan: p, budget: budget, price: price, even: p.evenCosts(), rng: rng,
		weakest: p.sites[0], relief: make([]int64, len(p.Cost)), bestReached: p.reached, unsaved: true,
	}
	a.seekWeakest(len(p.sites))
	rows := 0
	for _, j := range p.sites {
		rows += len(p.Columns.Of(j))
	}
	sites := float64(len(p.sites))
	unit := price * p.paid / sites / math.Sqrt(float64(rows)/sites)
	for stage := 0; stage <= stages && ctx.Err() == nil; stage++ {
		temperature := s.heat * unit * math.Pow(cooling, float64(stage)/float64(stages-1))
		if stage == stages {
			temperature = 0
		}
		for n := (s.sweeps/stages + 1) * len(choices); n > 0 && a.bestReached < target; n-- {
			j := choices[rng.IntN(len(choices))]
			switch {
			case a.isOpen(j):
			case a.even:
				a.tryExchange(j, temperature)
			default:
				a.tryOpening(j, temperature)
			}
			if a.reached > a.bestReached {
				a.bestReached, a.unsaved = a.reached, true
			}
		}
	}
	a.save()
	return a.best
}

func (a *annealer) save() {
	if a.unsaved {
		a.best, a.unsaved = slices.Clone(a.sites), false
	}
}

func (a *annealer) accepts(change, temperature float64) bool {
	const hopeless = 12 // temperatures
	return change >= 0 || -change < hopeless*temperature && -change < temperature*a.rng.ExpFloat64()
}

// tryExchange is the move where all columns cost the same. It is costed before it is made.
func (a *annealer) tryExchange(j int32, temperature float64) {
	gain := int64(0)
	a.touched = a.touched[:0]
	for _, i := range a.Columns.Of(j) {
		switch row := a.rows[i]; row.count {
		case 0:
			gain += a.Weight[i]
		case 1:
			if a.relief[row.owner] == 0 {
				a.touched = append(a.touched, row.owner)
			}
			a.relief[row.owner] += a.Weight[i]
		}
	}
	out, loss := a.weakest, a.loss[a.weakest]
	for _, site := range a.touched {
		if left := a.loss[site] - a.relief[site]; left <= loss {
			out, loss = site, left
		}
		a.relief[site] = 0
	}
	switch {
	case gain > 0 && a.paid+a.Cost[j] <= a.budget:
		a.open(j)
	case a.accepts(float64(gain-loss), temperature):
		if gain < loss {
			a.save()
		}
		a.close(out)
		a.open(j)
		if out == a.weakest {
			a.weakest = j
			a.seekWeakest(weakSample)
		}
	}
	a.seekWeakest(1)
}

// tryOpening is the move where costs differ. It is made, and taken back if it is refused.
func (a *annealer) tryOpening(j int32, temperature float64) {
	if a.Cost[j] > a.budget {
		return
	}
	a.save()
	reached, paid := a.reached, a.paid
	a.open(j)
	a.touched = a.touched[:0]
	for a.paid > a.budget && len(a.sites) > 1 {
		out := a.sites[a.rng.IntN(len(a.sites))]
		consider := func(site int32) {
			if site != j && (out == j || a.weaker(site, out)) {
				out = site
			}
		}
		for out == j {
			consider(a.sites[a.rng.IntN(len(a.sites))])
		}
		for range a.rng.IntN(min(len(a.sites), weakSample)) {
			consider(a.sites[a.rng.IntN(len(a.sites))])
		}
		for _, i := range a.Columns.Of(j) {
			if a.rows[i].count == 2 && len(a.sites) > weakSample {
				consider(a.rows[i].owner ^ j)
			}
		}
		a.close(out)
		a.touched = append(a.touched, out)
	}
	if a.reached > a.bestReached || a.accepts(float64(a.reached-reached)-a.price*(a.paid-paid), temperature) {
		return
	}
	for _, site := range a.touched {
		a.open(site)
	}
	a.close(j)
	a.paid = paid
}

func (a *annealer) weaker(j, than int32) bool {
	return float64(a.loss[j])*a.Cost[than] < float64(a.loss[than])*a.Cost[j]
}

func (a *annealer) seekWeakest(count int) {
	for range min(count, len(a.sites)) {
		if a.cursor++; a.cursor >= len(a.sites) {
			a.cursor = 0
		}
		if site := a.sites[a.cursor]; a.loss[site] < a.loss[a.weakest] {
			a.weakest = site
		}
	}
}
