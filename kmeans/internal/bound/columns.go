package bound

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// nearlyOpen is how far short of the surplus that opens it a candidate may be,
// as a share of that, and join the working set.
const nearlyOpen = 0.3

// column is a candidate of the working set.
type column struct {
	blocks      []kernel.Block
	candidate   int32
	cell        int32
	first, last int32 // where its first and its last block start
	opening     float64
	fraction    float64
	reduced     float64 // its reduced cost at the last step
	slope       float64 // how fast that falls as its clients' multipliers take whole steps
	fixed       bool
	active      bool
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

func (a *ascent) loadClients(b *Prover, unit float64) {
	n := len(b.multipliers)
	for _, list := range []*[]float32{&a.multipliers, &a.caps, &a.scales, &a.served} {
		*list = space.Resize(*list, n)
	}
	if len(a.gains) == 0 {
		a.gains, a.lacks = slices.Repeat([]float32{1}, n), make([]float32, n)
	}
	a.demand = space.Resize(a.demand, n)
	a.scaledCaps = space.Resize(a.scaledCaps, n)
	for i := range n {
		a.demand[i] = b.demand[i] / unit
		a.scaledCaps[i] = b.caps[i] / unit
		a.multipliers[i] = float32(b.multipliers[i] / unit)
		a.caps[i] = float32(a.scaledCaps[i])
		a.scales[i] = float32(b.scales[i] / unit)
	}
}

func (a *ascent) loadColumns(ctx context.Context, b *Prover, unit float64) {
	lowered := a.served // scratch, until the first step
	for i, multiplier := range a.multipliers {
		lowered[i] = multiplier - float32(float32(b.margin/2)*a.scales[i])
	}
	chosen := b.choose()
	// Each tile's columns have their places, so that any worker may fill them.
	starts, count := make([]int32, len(b.in.Candidates.Nodes)), int32(0)
	for at, tile := range b.in.Candidates.Nodes {
		starts[at] = count
		for j := tile.Lo; j < tile.Hi && tile.Right == 0; j++ {
			if chosen[j] {
				count++
			}
		}
	}
	a.columns = space.Resize(a.columns, int(count))
	a.arena.reset()
	b.eachTile(ctx, func(w *walker, at int32) {
		tile, next := b.in.Candidates.Nodes[at], starts[at]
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
			slope := float64(kernel.Offers(w.blocks, a.caps)-kernel.Offers(w.blocks, lowered)) / (1.5 * b.margin)
			a.columns[next] = column{
				blocks: a.arena.keep(w.blocks), candidate: j, cell: b.cellOf[j], fixed: b.in.Fixed[j],
				opening: b.in.Opening[j] / unit, fraction: b.fractions[j], slope: max(slope, 1e-6),
			}
			if len(w.blocks) > 0 {
				a.columns[next].first, a.columns[next].last = w.blocks[0].Start, w.blocks[len(w.blocks)-1].Start
			}
			next++
		}
	})
	clear(a.served)
}
