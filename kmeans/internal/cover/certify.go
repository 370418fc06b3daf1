package cover

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/cover/sets"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// claim is a sketch's multipliers, on their way to a bound that holds for the real clients and candidates.
type claim struct {
	*sketch
	edge        edge
	cost        []float64
	multipliers []float64 // one a row
	price       float64   // what a unit of cost should be worth at most
	// capped says that a multiplier is at most its row's weight, as for a plan that leaves some demand out.
	capped bool
	// bound reads a certificate whose multipliers sum to total. A greater one is better.
	bound func(c sets.Certificate, total float64) float64
}

// certifications is the number of times that the real candidates are priced. A further one gained little.
const certifications = 2

// prove shares each row's multiplier among its clients and prices every real candidate. Some are
// worth more than any in the sketch, so it lowers the multipliers around those and prices again.
func (s *Solver) prove(ctx context.Context, c claim) float64 {
	shares, sizes := make([]float64, len(c.clients)), make([]float64, len(c.rows))
	for n, i := range c.clients {
		if shares[n] = 1; c.capped {
			shares[n] = float64(s.weight[i])
		}
		sizes[c.rowOf[n]] += shares[n]
	}
	best, values := math.Inf(-1), make([]float64, len(c.clients))
	for pass := 1; ; pass++ {
		certificate, total := sets.Certificate{Cost: make([]float64, len(s.free))}, 0.0
		for n, row := range c.rowOf {
			values[n] = shares[n] * c.multipliers[row] / sizes[row]
			if c.capped {
				values[n] = min(values[n], shares[n])
				certificate.Above += shares[n] - values[n]
			}
			total += values[n]
		}
		floor := 0.0 // below which a candidate cannot matter
		if c.cost == nil {
			floor = 0.95 * c.price
		}
		worth := s.sums(ctx, c.clients, values, c.edge, floor)
		certificate.Worth = space.Gather(nil, worth, s.free)
		for n, j := range s.free {
			if certificate.Cost[n] = costOf(c.cost, j); certificate.Cost[n] == 0 {
				certificate.Worth[n] = 0 // it is open already
			}
		}
		best = max(best, c.bound(certificate, total))
		if pass == certifications || ctx.Err() != nil || c.price == 0 || !c.lower(worth) {
			return best
		}
	}
}

// lower divides each row's multiplier by the most that a candidate near it exceeds its price. It reports whether any did so by much.
func (c *claim) lower(worth []float64) bool {
	excess, highest := make([]float64, len(c.columns)), 0.0
	for n, j := range c.candidates {
		excess[c.columnOf[n]] = max(excess[c.columnOf[n]], worth[j]/(c.price*costOf(c.cost, j)))
	}
	divisors := make([]float64, len(c.rows))
	for column, over := range excess {
		highest = max(highest, over)
		for _, row := range c.Columns.Of(int32(column)) {
			divisors[row] = max(divisors[row], over)
		}
	}
	lowered := make([]float64, len(c.rows))
	for row, divisor := range divisors {
		lowered[row] = c.multipliers[row] / max(1, divisor)
	}
	c.multipliers = lowered
	return highest > 1.01
}

// proveCover is a lower limit on the cost of covering a task, from a cover of its sketch.
func (s *Solver) proveCover(ctx context.Context, q task, k *sketch, found sets.Cover) float64 {
	least := s.prove(ctx, claim{sketch: k, edge: q.edge, cost: q.cost, multipliers: found.Multipliers, price: 1, bound: sets.Certificate.Least})
	return max(sets.RoundUp(least, q.step()), s.proveSparse(ctx, q, k, found))
}

// sparseShare of MostPairs is what proveSparse may list.
const sparseShare = 0.25

// proveSparse bounds the cover of the sketch's hardest rows alone, from every real candidate.
// That is the better bound where outlying clients, and not an area, decide the count.
func (s *Solver) proveSparse(ctx context.Context, q task, k *sketch, found sets.Cover) float64 {
	e := q.edge
	if !s.sharp() {
		e.inner = e.outer
	}
	hardness, covered := slices.Clone(found.Multipliers), k.Columns.Transpose(len(k.rows))
	for row := range hardness {
		hardness[row] += 1 / float64(1+len(covered.Of(int32(row))))
	}
	order := space.Count(nil, len(k.rows))
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(hardness[b], hardness[a]) })
	for count := len(order); count >= min(len(found.Columns), len(order)) && count > 0 && ctx.Err() == nil; count = count * 2 / 3 {
		rows := union(space.Gather(nil, k.rows, order[:count]), nil)
		if s.pairs(rows, q.candidates, e) <= sparseShare*float64(s.MostPairs) {
			sparse := &sketch{System: s.system(ctx, rows, q.candidates, e, q.cost), rows: rows, columns: q.candidates}
			cover, _ := s.coverSketch(ctx, q, sparse, sets.Question{}, 0)
			return cover.Bound
		}
	}
	return 0
}
