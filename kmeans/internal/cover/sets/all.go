package sets

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/geokm/geokm/kmeans/internal/parallel"
)

// Effort says how hard a search tries.
type Effort struct {
	Epsilon float64 // a proven gap that ends the search
	// Patience scales the work that may pass with no gain; 1 suits a search that runs once.
	Patience float64
	Threads  int
	Rng      *rand.Rand
}

// relaxing is the work that a relaxation may take. Even a quick search needs a fair one.
func (e Effort) relaxing() float64 { return mostRelaxing * max(e.Patience, 0.3) }

// Cover is a plan that reaches its target, with a lower limit on the cost of any that does.
type Cover struct {
	Columns     []int32
	Cost, Bound float64
	Multipliers []float64 // one a row, behind the bound
	Price       float64   // CoverSome: the weight that one more unit of cost would add
}

// Question narrows CoverAll. The zero value asks for the cheapest cover.
type Question struct {
	Start []int32 // columns to start from; they need not cover
	// Budget, if positive, asks only whether a cover that cheap exists.
	Budget float64
}

// Tuned on stores, schools, census blocks and towns, with 10 to 1,300 sites.
const (
	// The search of a component ends after this much work with no gain for each of its pairs, up to a limit.
	patiencePerPair = 4000.0
	mostPatience    = 6e7
	// mostSearch limits the work on all components together, as a multiple of the above.
	mostSearch = 12.0
	// hopefulSlices of search, each an eighth of the patience, come before the relaxation when there is a budget.
	hopefulSlices = 2
	// Rounds of the relaxation end when one gains less than leastRise of the bound.
	leastRise = 2e-4
)

// component is an independent part of a reduced problem.
type component struct {
	*part
	cover       []int32
	bound       float64
	multipliers []float64
	search      *weighting
}

// CoverAll finds a cheap cover of all the rows that any column covers.
func CoverAll(ctx context.Context, s *System, q Question, effort Effort) Cover {
	forced, rest := reduce(ctx, s)
	parts, step := rest.components(), Step(s.Cost)
	components := make([]component, len(parts))
	parallel.For(effort.Threads, len(parts), func(_, n int) {
		p := parts[n]
		components[n] = component{part: p, cover: Greedy(&p.System, p.lower(q.Start), math.Inf(1), total(p.Weight))}
	})
	totals := func() (cost, bound float64) {
		cost = s.cost(forced)
		bound = cost
		for _, c := range components {
			cost += c.cost(c.cover)
			bound += c.bound
		}
		return cost, bound
	}
	settled := func() bool {
		cost, bound := totals()
		if q.Budget > 0 {
			return cost <= q.Budget || bound > q.Budget
		}
		return cost <= bound*(1+effort.Epsilon)
	}
	seed := effort.Rng.Uint64()
	improve := func() (spent int) {
		work := make([]int, len(components))
		parallel.For(effort.Threads, len(components), func(_, n int) {
			work[n] = components[n].improve(effort.Patience, seed+uint64(n))
		})
		for _, done := range work {
			spent += done
		}
		return spent
	}
	// A budget is often met long before a relaxation could tell anything.
	for slice := 0; slice < hopefulSlices && q.Budget > 0 && !settled(); slice++ {
		improve()
	}
	if cost, bound := totals(); !settled() {
		parallel.For(effort.Threads, len(parts), func(_, n int) {
			c := &components[n]
			share := float64(c.Columns.Size()) / float64(rest.Columns.Size())
			decisive := decision{low: 0, high: math.Inf(1)}
			if q.Budget > 0 {
				decisive = decision{low: q.Budget - (cost - c.cost(c.cover)), high: q.Budget - bound}
			}
			c.relax(ctx, step, decisive, int(share*effort.relaxing()))
		})
	}
	for left := mostSearch * mostPatience * effort.Patience; left > 0 && !settled() && ctx.Err() == nil; {
		spent := improve()
		if spent == 0 {
			break
		}
		left -= float64(spent)
	}

	result := Cover{Columns: forced, Multipliers: make([]float64, len(s.Weight))}
	result.Cost, result.Bound = totals()
	for _, c := range components {
		result.Columns = append(result.Columns, c.lift(c.cover)...)
		for i, multiplier := range c.multipliers {
			result.Multipliers[c.rows[i]] = multiplier
		}
	}
	return result
}

// decision says which bounds on a component matter: none up to low can refute the budget, and any above high does.
type decision struct{ low, high float64 }

// relax bounds a component whose costs are multiples of step, and rounds the relaxation to a cover.
func (c *component) relax(ctx context.Context, step float64, decisive decision, work int) {
	r := relaxAll(&c.System)
	best, idle, spent := 0.0, 0, 0.0
	for {
		bound := r.coverBound()
		if idle++; bound > best*(1+leastRise) {
			idle = 0
		}
		if bound > best {
			best, c.multipliers = bound, append(c.multipliers[:0], r.multiplier...)
		}
		c.bound = RoundUp(best, step)
		if c.bound >= c.cost(c.cover) || c.bound > decisive.high || ctx.Err() != nil {
			return
		}
		// The fractional plan's cost settles long before the bound, and shows how high that can get.
		hope := r.spent() + 3*math.Abs(r.spent()-spent)
		spent = r.spent()
		if r.rounds > 3 && (hope <= max(c.bound, decisive.low) && best > 0.97*spent || idle > 3) || r.rounds == mostRounds || r.work > work {
			break
		}
		r.round(0)
	}
	all := total(c.Weight)
	rounded := r.rounded(math.Inf(1), all)
	if rounded.trim(all); c.cost(rounded.sites) < c.cost(c.cover) {
		c.cover = rounded.sites
	}
}

// improve searches on for a while, unless the component is solved or has gained nothing for too long. It returns the work done.
func (c *component) improve(patience float64, seed uint64) int {
	wait := int(patience * min(patiencePerPair*float64(c.Columns.Size()+100), mostPatience))
	enough := c.bound * (1 + 4*rounding)
	if c.cost(c.cover) <= enough || wait == 0 {
		return 0
	}
	if c.search == nil || c.search.bestCost > c.cost(c.cover) {
		c.search = newWeighting(&c.System, c.cover, rand.New(rand.NewPCG(seed, 0)))
	}
	before := c.search.work
	if before-c.search.foundAt <= wait {
		c.search.run(wait/8+1, enough)
		if c.search.bestCost < c.cost(c.cover) {
			c.cover = c.search.best
		}
	}
	return c.search.work - before
}

func total(weights []int64) (all int64) {
	for _, weight := range weights {
		all += weight
	}
	return all
}
