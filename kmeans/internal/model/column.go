package model

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Column holds one candidate's given costs, for a unit of demand, in runs of
// clients. A cost out of reach or past its horizon is +Inf, or in no run.
type Column struct {
	Costs []float32 // run after run
	spans []span
}

// Runs yields each run's first client and its costs. Runs rise, and are whole kernel.Lanes.
func (c *Column) Runs() iter.Seq2[int, []float32] {
	return func(yield func(int, []float32) bool) {
		costs := c.Costs
		for _, s := range c.spans {
			if !yield(int(s.lo), costs[:s.hi-s.lo]) {
				return
			}
			costs = costs[s.hi-s.lo:]
		}
	}
}

// Columns gives the column of each candidate in turn, until ctx ends. A column
// never changes. It is safe for concurrent use.
func (g *Given) Columns(ctx context.Context, candidates []int32, use func(n int, column *Column)) {
	for lo := 0; lo < len(candidates) && ctx.Err() == nil; lo += batchSize {
		batch := space.Gather(nil, g.origin, candidates[lo:min(len(candidates), lo+batchSize)])
		for n, column := range g.store.columns(batch, nil) {
			use(lo+n, column)
		}
	}
}

// Surplus is kernel.Surplus over the column. The lists are by client, and padded.
func (c *Column) Surplus(demand, offers []float64) (sum float64) {
	var buffer [longestSpan]float64
	for lo, costs := range c.Runs() {
		widened := buffer[:len(costs)]
		widen(widened, costs)
		sum += kernel.Surplus(widened, demand[lo:], offers[lo:])
	}
	return sum
}

// pick sets dst to the costs of the clients, and is quickest if they rise.
func (c *Column) pick(dst []float64, clients []int32) {
	at, offset := 0, int32(0) // a span, and where its costs start
	for n, i := range clients {
		for at > 0 && i < c.spans[at-1].hi {
			at--
			offset -= c.spans[at].hi - c.spans[at].lo
		}
		for at < len(c.spans) && i >= c.spans[at].hi {
			offset += c.spans[at].hi - c.spans[at].lo
			at++
		}
		dst[n] = kernel.Beyond
		if at < len(c.spans) && i >= c.spans[at].lo {
			dst[n] = min(float64(c.Costs[offset+i-c.spans[at].lo]), kernel.Beyond)
		}
	}
}

// roundedDown takes a cost that was rounded to the nearest float32 below the true one.
const roundedDown = 1 - 1.0/(1<<24)

func widen(dst []float64, costs []float32) { kernel.Widen(dst, costs, roundedDown) }

// narrow rounds a cost to a float32, never up by more than roundedDown undoes.
func narrow(cost float64) float32 {
	const smallestNormal = 0x1p-126
	if cost > math.MaxFloat32 {
		return math.MaxFloat32
	}
	if cost < smallestNormal {
		return 0
	}
	return float32(cost)
}

// add appends the costs of the kernel.Lanes clients from lo on.
func (c *Column) add(lo int32, costs *[kernel.Lanes]float32) {
	n := len(c.Costs)
	c.Costs = slices.Grow(c.Costs, kernel.Lanes)[:n+kernel.Lanes]
	*(*[kernel.Lanes]float32)(c.Costs[n:]) = *costs
	if last := len(c.spans) - 1; last >= 0 && c.spans[last].hi == lo && lo-c.spans[last].lo < longestSpan {
		c.spans[last].hi += kernel.Lanes
		return
	}
	c.spans = append(c.spans, span{lo, lo + kernel.Lanes})
}
