package capacity

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
)

// Tuned on published capacitated p-median and facility location instances.
const (
	diveRate  = 0.03
	divePace  = 0.06
	diveSteps = 8    // between two rounds of fixing
	diveNoise = 0.3  // that scales the fractions when they are ranked
	diveShare = 0.25 // of the undecided sites that a round fixes
)

const (
	sure       = 0.9 // a fraction that is as good as open
	mostShared = 0.1 // of a column's clients may be taken by those fixed in its round
	mostRounds = 40
)

// dive rounds the fractions to sites. It opens the likeliest columns that share
// few clients, lets the relaxation answer, and repeats. It returns the columns'
// ids, and leaves their limits as they were.
func (a *ascent) dive(ctx context.Context, rng *rand.Rand) (sites []int32) {
	given := make([][2]float64, len(a.columns))
	for c, col := range a.columns {
		given[c] = [2]float64{col.low, col.high}
	}
	a.pace = divePace
	claimed := make([]bool, len(a.load))
	for round := 0; round < mostRounds && ctx.Err() == nil && a.fix(claimed, rng); round++ {
		for range diveSteps {
			a.step(diveRate)
		}
	}
	order := a.likeliest(func(c *column) bool { return c.high > 0 }, func(c *column) float64 { return c.low + c.usual })
	for _, c := range order {
		if col := &a.columns[c]; len(sites) < a.least || len(sites) < a.most && col.low+col.usual > 0.5 {
			sites = append(sites, col.id)
		}
	}
	for c := range a.columns {
		a.columns[c].low, a.columns[c].high = given[c][0], given[c][1]
	}
	return sites
}

// likeliest lists the wanted columns by falling key, and then by falling profit.
func (a *ascent) likeliest(wanted func(*column) bool, key func(*column) float64) (order []int32) {
	keys := make([]float64, len(a.columns))
	for c := range a.columns {
		if col := &a.columns[c]; wanted(col) {
			order, keys[c] = append(order, int32(c)), key(col)
		}
	}
	slices.SortFunc(order, func(p, q int32) int {
		return cmp.Or(cmp.Compare(keys[q], keys[p]), cmp.Compare(a.columns[q].profit, a.columns[p].profit), cmp.Compare(p, q))
	})
	return order
}

// fix is one round. It reports whether any site is still undecided.
func (a *ascent) fix(claimed []bool, rng *rand.Rand) bool {
	open, undecided := 0, 0.0
	for c := range a.columns {
		if a.columns[c].low == 1 {
			open++
		}
	}
	for c := range a.columns {
		switch col := &a.columns[c]; {
		case col.low == 1:
		case col.usual >= sure && open < a.most:
			col.low = 1
			open++
		default:
			undecided += col.usual
		}
	}
	if open == a.most || open >= a.least && undecided < 1-sure {
		return false
	}
	clear(claimed)
	quota := min(a.most-open, 1+int(diveShare*undecided))
	order := a.likeliest(
		func(c *column) bool { return c.low == 0 && c.fraction > 0 },
		func(c *column) float64 { return c.usual * (1 + diveNoise*rng.NormFloat64()) })
	for _, c := range order {
		col := &a.columns[c]
		shared := 0.0
		for _, i := range col.taken {
			if claimed[i] {
				shared++
			}
		}
		if shared > mostShared*float64(len(col.taken)) {
			continue
		}
		for _, i := range col.taken {
			claimed[i] = true
		}
		// Where the count is free, a small fraction is more likely to end closed.
		if a.price == 0 && a.least < a.most && open >= a.least && rng.Float64() > 2*col.usual {
			col.high, col.fraction = 0, 0
		} else {
			col.low, col.fraction = 1, 1
			open++
		}
		if quota--; quota == 0 {
			break
		}
	}
	return open < a.most
}
