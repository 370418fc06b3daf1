package bound

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

const (
	roundSteps = 30   // between two estimates
	firstRate  = 0.07 // of a multiplier's step, as a share of its scale; it halves in the first round
	firstPace  = 0.5  // of a fraction's step
	crowding   = 0.4  // how much each moving neighbour slows a fraction
	// nearlyOpen is how far short of the surplus that opens it a candidate may be, as a share of that, and join the working set.
	nearlyOpen = 0.3
	// underserved is the service below which a multiplier at its cap gets larger steps.
	underserved = 0.9
)

// column is a candidate of the working set.
type column struct {
	blocks            []kernel.Block
	candidate         int32
	cell              int32
	fixed             bool
	opening           float64
	fraction          float64
	reduced, forecast float64 // its reduced cost, and that one step ahead
	pace              float64 // how far the fraction moves for a unit of reduced cost, if alone
	step              float64
}

// ascent is the search for multipliers. It works in float32 on the few candidates
// that are close to opening, in units of the mean multiplier.
type ascent struct {
	threads, blocks                   int
	columns                           []column
	arena                             arena
	multipliers, caps, scales, served []float32
	demand, scaledCaps                []float64
	crowds                            []float64 // for each cell, how many fractions are moving
}

// Ascend improves the multipliers, after Estimate. Multipliers and fractions take turns, as
// in Chambolle and Pock's primal-dual method: a multiplier rises while its client
// is served less than once, and a fraction while its reduced cost plus the
// price of a site is negative.
// Every step is scaled locally, so towns and deserts converge together.
func (b *Prover) Ascend(ctx context.Context) {
	a := &b.ascent
	unit := 0.0
	for _, scale := range b.scales {
		unit += scale / float64(len(b.scales))
	}
	if unit == 0 {
		return
	}
	a.load(ctx, b, unit)
	price := b.price / unit
	for step := 0; step < roundSteps && ctx.Err() == nil; step++ {
		rate := firstRate / (1 + float64(b.steps)/roundSteps)
		b.steps++
		a.aim(price, rate, step == 0)
		price = a.balance(price, b.in.MinSites, b.in.MaxSites)
		a.moveMultipliers(float32(rate))
	}
	b.price = price * unit
	b.certified = false
	for i, multiplier := range a.multipliers {
		b.multipliers[i] = float64(multiplier) * unit
		// A multiplier that is held down by its cap may have far to rise.
		if multiplier > 0 && multiplier >= a.caps[i] && a.served[i] < underserved && (b.ceilings == nil || b.caps[i] < b.ceilings[i]) {
			b.scales[i] *= 2
		}
	}
	for _, c := range a.columns {
		b.fractions[c.candidate] = c.fraction
	}
}

// choose marks the working set: what is partly open, and the best of each run of candidates.
func (b *Prover) choose() []bool {
	chosen := make([]bool, len(b.reducedCosts))
	for lo, hi := range b.runs(b.columnsPerSite) {
		best := lo
		for j := lo; j < hi; j++ {
			chosen[j] = b.fractions[j] > 0
			if chosen[best] || !chosen[j] && b.reducedCosts[j] < b.reducedCosts[best] {
				best = j
			}
		}
		needed := b.price + b.in.Opening[best]
		chosen[best] = chosen[best] || b.reducedCosts[best]+b.price <= nearlyOpen*math.Abs(needed)
	}
	// Every fraction may have fallen to 0, and the set must not be empty.
	chosen[slices.Index(b.reducedCosts, slices.Min(b.reducedCosts))] = true
	return chosen
}

func (a *ascent) load(ctx context.Context, b *Prover, unit float64) {
	n := len(b.multipliers)
	for _, list := range []*[]float32{&a.multipliers, &a.caps, &a.scales, &a.served} {
		*list = space.Resize(*list, n)
	}
	a.demand = space.Resize(a.demand, n)
	a.scaledCaps = space.Resize(a.scaledCaps, n)
	a.crowds = space.Resize(a.crowds, len(b.cellSizes))
	for i := range n {
		a.demand[i] = b.demand[i] / unit
		a.scaledCaps[i] = b.caps[i] / unit
		a.multipliers[i] = float32(b.multipliers[i] / unit)
		a.caps[i] = float32(a.scaledCaps[i])
		a.scales[i] = float32(b.scales[i] / unit)
		a.served[i] = a.multipliers[i] - float32(margin/2)*a.scales[i]
	}
	chosen := b.choose()
	a.arena.reset()
	found := make([][]column, b.tileJobs())
	b.eachTile(ctx, func(w *walker, job int, at int32) {
		tile := b.in.Candidates.Nodes[at]
		if slices.Contains(chosen[tile.Lo:tile.Hi], true) {
			w.Gather(at)
		}
		pack := func(lo int, costs []float64) {
			w.blocks = kernel.Pack(slices.Grow(w.blocks, len(costs)/kernel.Lanes), costs, a.demand[lo:], a.scaledCaps[lo:], lo)
		}
		for j := tile.Lo; j < tile.Hi; j++ {
			if !chosen[j] {
				continue
			}
			w.blocks = w.blocks[:0]
			w.Each(j, pack)
			// The slope of the offers is the sum of the scales of the clients in play.
			slope := float64(kernel.Offers(w.blocks, a.caps)-kernel.Offers(w.blocks, a.served)) / (1.5 * margin)
			found[job] = append(found[job], column{
				blocks: a.arena.keep(w.blocks), candidate: j, cell: b.cellOf[j], fixed: b.in.Fixed[j],
				opening: b.in.Opening[j] / unit, fraction: b.fractions[j], pace: b.pace / max(slope, 1e-6),
			})
		}
	})
	a.columns = a.columns[:0]
	a.threads = b.threads
	a.blocks = 0
	for _, columns := range found {
		a.columns = append(a.columns, columns...)
	}
	for n := range a.columns {
		a.blocks += len(a.columns[n].blocks)
	}
}

// blocksAJob is enough work to be worth another goroutine.
const blocksAJob = 1 << 17

// aim sets each column's step and forecast. It looks ahead along the change in
// reduced cost, which damps the swing between multipliers and fractions.
func (a *ascent) aim(price, rate float64, first bool) {
	parallel.Ranges(a.threads, len(a.columns), 1+len(a.columns)*blocksAJob/(1+a.blocks), func(lo, hi int) {
		for n := lo; n < hi; n++ {
			c := &a.columns[n]
			reduced := c.opening - float64(kernel.Offers(c.blocks, a.multipliers))
			c.forecast = reduced
			if !first {
				c.forecast += reduced - c.reduced
			}
			c.reduced = reduced
		}
	})
	clear(a.crowds)
	for n := range a.columns {
		if c := &a.columns[n]; c.fraction > 0 || c.forecast < -price {
			a.crowds[c.cell]++
		}
	}
	for n := range a.columns {
		c := &a.columns[n]
		// Neighbours serve the same clients, so they divide one step between them.
		c.step = c.pace / rate / (1 + crowding*a.crowds[c.cell])
	}
}

// balance moves the fractions, and returns the price at which they sum to an
// allowed count: 0 if that will do.
func (a *ascent) balance(price float64, low, high int) float64 {
	fractionAt := func(c *column, price float64) float64 {
		fraction := c.fraction - c.step*(c.forecast+price)
		if c.fixed || fraction > 1 {
			return 1
		}
		if fraction < 0 {
			return 0
		}
		return fraction
	}
	sumAt := func(price float64) (sum, slope float64) {
		for n := range a.columns {
			c := &a.columns[n]
			fraction := fractionAt(c, price)
			sum += fraction
			// A fraction that is pushed far past 1 will not answer to the price.
			if fraction > 0 && !c.fixed && c.step*(c.forecast+price) > -10 {
				slope += c.step
			}
		}
		return sum, slope
	}
	for range 3 { // Newton's method; the next step goes on from here
		sum, slope := sumAt(price)
		want := float64(high)
		if price < 0 || price == 0 && sum < float64(low) {
			want = float64(low)
		}
		if slope == 0 {
			slope = a.columns[0].step
		}
		next := price + (sum-want)/slope
		if low < high && (next*price < 0 || price == 0 && float64(low) <= sum && sum <= float64(high)) {
			next = 0
		}
		if next == price {
			break
		}
		price = next
	}
	for n := range a.columns {
		a.columns[n].fraction = fractionAt(&a.columns[n], price)
	}
	return price
}

func (a *ascent) moveMultipliers(rate float32) {
	clear(a.served)
	for n := range a.columns {
		if c := &a.columns[n]; c.fraction > 0 {
			kernel.Cover(c.blocks, a.multipliers, a.served, float32(c.fraction))
		}
	}
	for i, served := range a.served {
		multiplier := a.multipliers[i] + rate*a.scales[i]*(1-served)
		if multiplier > a.caps[i] {
			multiplier = a.caps[i]
		}
		if multiplier < 0 {
			multiplier = 0
		}
		a.multipliers[i] = multiplier
	}
}
