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
	epochSteps = 30   // between two surveys
	firstRate  = 0.07 // of a price's step, as a share of its scale; it halves in the first epoch
	firstPace  = 0.5  // of a share's step
	crowding   = 0.4  // how much each moving neighbour slows a share
	// nearlyWorth is how far below what it needs to open a candidate may be and join the working set.
	nearlyWorth = 0.3
)

// column is a candidate of the working set.
type column struct {
	blocks       []kernel.Block
	candidate    int32
	cell         int32
	fixed        bool
	opening      float64
	share, worth float64
	pace         float64 // how far the share moves for a unit of worth, if alone
	step, target float64
}

// ascent is the search for prices. It works in float32 on the few candidates
// that are close to opening, in units of the mean price.
type ascent struct {
	threads, blocks              int
	columns                      []column
	arena                        arena
	prices, caps, scales, served []float32
	demand, scaledCaps           []float64
	crowds                       []float64 // for each cell, how many shares are moving
}

// Ascend improves the prices, after Survey. Prices and shares take turns, as
// in Chambolle and Pock's primal-dual method: a price rises while its client
// is served less than once, and a share while its worth is above the threshold.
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
	threshold := b.threshold / unit
	for step := 0; step < epochSteps && ctx.Err() == nil; step++ {
		rate := firstRate / (1 + float64(b.steps)/epochSteps)
		b.steps++
		a.aim(threshold, rate, step == 0)
		threshold = a.balance(threshold, b.in.MinSites, b.in.MaxSites)
		a.movePrices(float32(rate))
	}
	b.threshold, b.certified = threshold*unit, false
	for i, price := range a.prices {
		b.prices[i] = float64(price) * unit
		// A price that is held down by its cap may have far to rise.
		if price > 0 && price >= a.caps[i] && a.served[i] < 0.9 && (b.ceilings == nil || b.caps[i] < b.ceilings[i]) {
			b.scales[i] *= 2
		}
	}
	for _, c := range a.columns {
		b.shares[c.candidate] = c.share
	}
}

// choose marks the working set: what has a share, and the best of each run of candidates.
func (b *Prover) choose() []bool {
	chosen := make([]bool, len(b.worths))
	for lo, hi := range b.runs(b.columnsPerSite) {
		best := lo
		for j := lo; j < hi; j++ {
			if chosen[j] = b.shares[j] > 0; chosen[best] || !chosen[j] && b.worths[j] > b.worths[best] {
				best = j
			}
		}
		needed := b.threshold + b.in.Opening[best]
		chosen[best] = chosen[best] || b.worths[best]-b.threshold >= -nearlyWorth*math.Abs(needed)
	}
	// Every share may have fallen to 0, and the set must not be empty.
	chosen[slices.Index(b.worths, slices.Max(b.worths))] = true
	return chosen
}

func (a *ascent) load(ctx context.Context, b *Prover, unit float64) {
	n := len(b.prices)
	for _, list := range []*[]float32{&a.prices, &a.caps, &a.scales, &a.served} {
		*list = space.Resize(*list, n)
	}
	a.demand, a.scaledCaps, a.crowds = space.Resize(a.demand, n), space.Resize(a.scaledCaps, n), space.Resize(a.crowds, len(b.cellSizes))
	for i := range n {
		a.demand[i], a.scaledCaps[i] = b.demand[i]/unit, b.caps[i]/unit
		a.prices[i], a.caps[i], a.scales[i] = float32(b.prices[i]/unit), float32(a.scaledCaps[i]), float32(b.scales[i]/unit)
		a.served[i] = a.prices[i] - float32(margin/2)*a.scales[i]
	}
	chosen := b.choose()
	a.arena.reset()
	found := make([][]column, b.tileJobs())
	b.eachTile(ctx, func(p *pricer, job int, at int32) {
		tile := b.in.Candidates.Nodes[at]
		if slices.Contains(chosen[tile.Lo:tile.Hi], true) {
			p.gather(b, b.in.Candidates.Box(at))
		}
		for j := tile.Lo; j < tile.Hi; j++ {
			if !chosen[j] {
				continue
			}
			p.blocks = p.blocks[:0]
			p.each(b, int(j), func(s span, costs []float64) {
				p.blocks = kernel.Pack(slices.Grow(p.blocks, len(costs)/kernel.Lanes), costs, a.demand[s.lo:], a.scaledCaps[s.lo:], s.lo)
			})
			// The slope of the offers is the sum of the scales of the clients in play.
			slope := float64(kernel.Offers(p.blocks, a.caps)-kernel.Offers(p.blocks, a.served)) / (1.5 * margin)
			found[job] = append(found[job], column{
				blocks: a.arena.keep(p.blocks), candidate: j, cell: b.cellOf[j], fixed: b.in.Fixed[j],
				opening: b.in.Opening[j] / unit, share: b.shares[j], pace: b.pace / max(slope, 1e-6),
			})
		}
	})
	a.columns, a.threads, a.blocks = a.columns[:0], b.threads, 0
	for _, columns := range found {
		a.columns = append(a.columns, columns...)
	}
	for n := range a.columns {
		a.blocks += len(a.columns[n].blocks)
	}
}

// blocksAJob is enough work to be worth another goroutine.
const blocksAJob = 1 << 17

// aim sets the share that each column would take at a threshold of 0. It looks
// ahead along the change in worth, which damps the swing between prices and shares.
func (a *ascent) aim(threshold, rate float64, first bool) {
	parallel.Ranges(a.threads, len(a.columns), 1+len(a.columns)*blocksAJob/(1+a.blocks), func(lo, hi int) {
		for n := lo; n < hi; n++ {
			c := &a.columns[n]
			worth := float64(kernel.Offers(c.blocks, a.prices)) - c.opening
			c.target = worth
			if !first {
				c.target += worth - c.worth
			}
			c.worth = worth
		}
	})
	clear(a.crowds)
	for n := range a.columns {
		if c := &a.columns[n]; c.share > 0 || c.target > threshold {
			a.crowds[c.cell]++
		}
	}
	for n := range a.columns {
		c := &a.columns[n]
		// Neighbours serve the same clients, so they share one step between them.
		c.step = c.pace / rate / (1 + crowding*a.crowds[c.cell])
	}
}

// balance moves the shares, and returns the threshold at which they sum to an
// allowed count: 0 if that will do.
func (a *ascent) balance(threshold float64, low, high int) float64 {
	shareAt := func(c *column, threshold float64) float64 {
		share := c.share + c.step*(c.target-threshold)
		if c.fixed || share > 1 {
			return 1
		}
		if share < 0 {
			return 0
		}
		return share
	}
	sumAt := func(threshold float64) (sum, slope float64) {
		for n := range a.columns {
			c := &a.columns[n]
			share := shareAt(c, threshold)
			// A share that is pushed far past 1 will not answer to the threshold.
			if sum += share; share > 0 && !c.fixed && c.step*(c.target-threshold) < 10 {
				slope += c.step
			}
		}
		return sum, slope
	}
	for range 3 {
		sum, slope := sumAt(threshold)
		want := float64(high)
		if threshold < 0 || threshold == 0 && sum < float64(low) {
			want = float64(low)
		}
		if slope == 0 {
			slope = a.columns[0].step
		}
		next := threshold + (sum-want)/slope
		if low < high && (next*threshold < 0 || threshold == 0 && float64(low) <= sum && sum <= float64(high)) {
			next = 0
		}
		if next == threshold {
			break
		}
		threshold = next
	}
	for n := range a.columns {
		a.columns[n].share = shareAt(&a.columns[n], threshold)
	}
	return threshold
}

func (a *ascent) movePrices(rate float32) {
	clear(a.served)
	for n := range a.columns {
		if c := &a.columns[n]; c.share > 0 {
			kernel.Cover(c.blocks, a.prices, a.served, float32(c.share))
		}
	}
	for i, served := range a.served {
		price := a.prices[i] + rate*a.scales[i]*(1-served)
		if price > a.caps[i] {
			price = a.caps[i]
		}
		if price < 0 {
			price = 0
		}
		a.prices[i] = price
	}
}
