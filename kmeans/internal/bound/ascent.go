package bound

import (
	"context"
	"math"
	"sort"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

const (
	roundSteps = 30    // between two estimates
	firstRate  = 0.045 // of a multiplier's step, as a share of its scale
	rateSteps  = 50    // after which that rate has halved
	firstPace  = 0.5   // of a fraction's step
	crowding   = 0.4   // how much each moving neighbour slows a fraction
	// A closed column rests for restSteps if it is more than nearSteps whole steps from opening.
	restSteps = 5
	nearSteps = 0.4
	// underserved is the lack of service from which a multiplier at its cap gets larger steps.
	underserved = 0.1
)

// ascent is the search for multipliers. It works in float32 on the few candidates
// that are close to opening, in units of the mean multiplier.
type ascent struct {
	clients
	unit               float64
	demand, scaledCaps []float64

	columns []column
	arena   arena
	movers  []mover
	crowds  []float64 // for each cell, how many fractions are moving
	blocks  int       // of the movers
	// floor is the price under which a resting column would open.
	floor float64
}

// mover is an active column. At some price its next fraction is aim - step * price, within 0 and 1.
type mover struct {
	*column
	pace, step, aim float64
	first, last     int32 // as the column's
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
	a.unit = unit
	a.loadClients(b, unit)
	a.loadColumns(ctx, b, unit)
	price := b.price / unit
	for step := 0; step < b.roundSteps; step++ {
		if ctx.Err() != nil { // some columns may be missing
			return
		}
		rate := firstRate / (1 + float64(b.steps)/rateSteps)
		b.steps++
		if step%restSteps == 0 || price <= a.floor {
			a.activate(b, price, rate)
		}
		a.aim(b.threads, rate)
		price = a.balance(price, b.in.MinSites, b.in.MaxSites)
		a.serve(b.threads, price)
		a.step(float32(rate))
		b.Advance(1 / float64(b.roundSteps))
	}
	b.price = price * unit
	b.certified = false
	for i, multiplier := range a.multipliers {
		b.multipliers[i] = float64(multiplier) * unit
		// A multiplier that is held down by its cap may have far to rise.
		if multiplier > 0 && multiplier >= a.caps[i] && a.lacks[i] > underserved && (b.ceilings == nil || b.caps[i] < b.ceilings[i]) {
			b.scales[i] *= 2
		}
	}
	for n := range a.columns {
		b.fractions[a.columns[n].candidate] = a.columns[n].fraction
	}
}

// blocksAJob is enough work to be worth another goroutine.
const blocksAJob = 1 << 14

// eachColumn calls do in parallel for ranges of so many columns, which are about as long as the movers.
func (a *ascent) eachColumn(threads, count int, do func(lo, hi int)) {
	parallel.Ranges(threads, count, 1+(1+len(a.movers))*blocksAJob/(1+a.blocks), do)
}

// activate chooses the columns that may move in the next few steps.
func (a *ascent) activate(b *Prover, price, rate float64) {
	a.eachColumn(b.threads, len(a.columns), func(lo, hi int) {
		for n := lo; n < hi; n++ {
			if c := &a.columns[n]; !c.active {
				c.reduced = c.opening - float64(kernel.Offers(c.blocks, a.multipliers))
			}
		}
	})
	a.crowds = space.Resize(a.crowds, len(b.cellSizes))
	clear(a.crowds)
	a.movers, a.blocks, a.floor = a.movers[:0], 0, math.Inf(-1)
	for n := range a.columns {
		c := &a.columns[n]
		if c.fraction > 0 || c.reduced < -price {
			a.crowds[c.cell]++
		}
		c.active = c.fraction > 0 || c.reduced+price < nearSteps*rate*c.slope || n == 0
		if c.active {
			a.movers = append(a.movers, mover{column: c, first: c.first, last: c.last})
			a.blocks += len(c.blocks)
		} else if -c.reduced > a.floor {
			a.floor = -c.reduced
		}
	}
	for n := range a.movers {
		m := &a.movers[n]
		// Neighbours serve the same clients, so they divide one step between them.
		m.pace = b.pace / m.slope / (1 + crowding*a.crowds[m.cell])
	}
}

// aim sets each mover's step and aim. It looks ahead along the change in
// reduced cost, which damps the swing between multipliers and fractions.
func (a *ascent) aim(threads int, rate float64) {
	a.eachColumn(threads, len(a.movers), func(lo, hi int) {
		for n := lo; n < hi; n++ {
			m := &a.movers[n]
			if m.fixed {
				m.step, m.aim = 0, 1
				continue
			}
			reduced := m.opening - float64(kernel.Offers(m.blocks, a.multipliers))
			m.step = m.pace * (1 / rate)
			m.aim = m.fraction - m.step*(2*reduced-m.reduced)
			m.reduced = reduced
		}
	})
}

// farOpen is the fraction, before it is cut to 1, from which a column will not answer to the price.
const farOpen = 11

// balance returns the price at which the fractions sum to an allowed count: 0 if that will do.
func (a *ascent) balance(price float64, low, high int) float64 {
	for range 3 { // Newton's method; the next step goes on from here
		sum, slope := 0.0, 0.0
		for n := range a.movers {
			m := &a.movers[n]
			fraction := m.aim - m.step*price
			sum += clamp(fraction)
			if fraction > 0 && fraction < farOpen {
				slope += m.step
			}
		}
		want := float64(high)
		if price < 0 || price == 0 && sum < float64(low) {
			want = float64(low)
		}
		if slope == 0 {
			slope = a.movers[0].pace / firstRate
		}
		next := price + (sum-want)/slope
		if low < high && (next*price < 0 || price == 0 && float64(low) <= sum && sum <= float64(high)) {
			next = 0
		}
		price = max(next, a.floor)
		if math.Abs(sum-want) < settledCount*want || price == 0 && next == 0 && float64(low) <= sum && sum <= float64(high) {
			break
		}
	}
	return price
}

// settledCount is the miss, as a share of the count, from which one step of Newton's is enough.
const settledCount = 0.003

// clamp is max(0, min(1, x)), without a branch that the processor would often guess wrong.
func clamp(x float64) float64 {
	const one = 0x3FF << 52 // the bits of floats that are not negative sort as the floats do
	return math.Float64frombits(uint64(max(0, min(one, int64(math.Float64bits(x))))))
}

// serve moves the fractions, and adds up each client's service. Each goroutine takes
// a range of the clients, so the sums have one order on any number of them.
func (a *ascent) serve(threads int, price float64) {
	parts := min(threads, mostParts, 1+a.blocks/blocksAJob)
	parallel.For(parts, parts, func(_, part int) {
		lo, hi := int32(len(a.served)*part/parts), int32(len(a.served)*(part+1)/parts)
		for n := range a.movers {
			m := &a.movers[n]
			if m.last < lo || m.first >= hi {
				continue
			}
			fraction, blocks := clamp(m.aim-m.step*price), m.blocks
			if m.first >= lo {
				m.fraction = fraction
			}
			if fraction == 0 {
				continue
			}
			if m.first < lo || m.last >= hi {
				blocks = blocks[blocksBefore(blocks, lo):blocksBefore(blocks, hi)]
			}
			kernel.Cover(blocks, a.multipliers, a.served, float32(fraction))
		}
	})
}

// mostParts is small since each part looks at every mover.
const mostParts = 8

func blocksBefore(blocks []kernel.Block, client int32) int {
	return sort.Search(len(blocks), func(n int) bool { return blocks[n].Start >= client })
}
