package bound

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// span is a run of clients, in whole blocks.
type span struct{ lo, hi int }

// longestSpan keeps a span's costs in the fastest cache.
const longestSpan = 512

// pricer is one goroutine's memory for walking pairs of a client and a candidate.
type pricer struct {
	spans  []span
	x      []float64
	blocks []kernel.Block
	costs  [longestSpan]float64
}

// gather lists the spans that hold every client who could be served from the
// box for less than its cap.
func (p *pricer) gather(b *Prover, box space.Box) {
	p.spans = p.spans[:0]
	p.descend(b, box, 0)
}

func (p *pricer) descend(b *Prover, box space.Box, at int32) {
	gap := box.Gap(b.in.Clients.Box(at))
	if !b.metric.InReach(gap) || b.metric.Straight(gap) >= b.nodeCaps[at] {
		return
	}
	node := b.in.Clients.Nodes[at]
	if node.Right != 0 {
		p.descend(b, box, at+1)
		p.descend(b, box, node.Right)
		return
	}
	lo, hi := int(node.Lo)&^(kernel.Lanes-1), kernel.Padded(int(node.Hi))
	if n := len(p.spans) - 1; n >= 0 && lo <= p.spans[n].hi {
		if hi-p.spans[n].lo <= longestSpan {
			p.spans[n].hi = hi
			return
		}
		lo = p.spans[n].hi
	}
	if lo < hi {
		p.spans = append(p.spans, span{lo, hi})
	}
}

// each gives the costs from candidate j to each gathered span.
func (p *pricer) each(b *Prover, j int, use func(s span, costs []float64)) {
	p.x = b.in.Candidates.Points.Append(p.x[:0], j)
	for _, s := range p.spans {
		costs := p.costs[:s.hi-s.lo]
		b.rows.Fill(costs, b.points, s.lo, p.x)
		use(s, costs)
	}
}

// tileJob is the number of nodes of the candidates' tree in one parallel job.
const tileJob = 32

// eachTile calls do, in parallel, for each leaf of the candidates' tree.
func (b *Prover) eachTile(ctx context.Context, do func(p *pricer, job int, at int32)) {
	nodes := b.in.Candidates.Nodes
	parallel.For(b.threads, b.tileJobs(), func(worker, job int) {
		for at := job * tileJob; at < min(len(nodes), (job+1)*tileJob) && ctx.Err() == nil; at++ {
			if nodes[at].Right == 0 {
				do(&b.pricers[worker], job, int32(at))
			}
		}
	})
}

func (b *Prover) tileJobs() int { return (len(b.in.Candidates.Nodes) + tileJob - 1) / tileJob }

// price computes worths from the real clients, in float64. Unless all are wanted,
// it takes the tiles that hold a share, and the cheapest of each run of candidates.
func (b *Prover) price(ctx context.Context, all bool) {
	for j := range b.worths {
		b.worths[j] = math.Inf(-1)
	}
	wanted := make([]bool, len(b.worths))
	for lo, hi := range b.runs(surveyed) {
		run := b.in.Opening[lo:hi]
		best := b.steps / epochSteps * 7919 % len(run) // a prime, to try others each time
		for n, cost := range run {
			if cost < run[best] {
				best = n
			}
		}
		wanted[lo+best] = true
	}
	b.eachTile(ctx, func(p *pricer, _ int, at int32) {
		tile := b.in.Candidates.Nodes[at]
		whole := all || slices.Max(b.shares[tile.Lo:tile.Hi]) > 0
		if !whole && !slices.Contains(wanted[tile.Lo:tile.Hi], true) {
			return
		}
		p.gather(b, b.in.Candidates.Box(at))
		for j := int(tile.Lo); j < int(tile.Hi); j++ {
			if !whole && !wanted[j] {
				continue
			}
			surplus := 0.0
			p.each(b, j, func(s span, costs []float64) {
				surplus += kernel.Surplus(costs, b.demand[s.lo:], b.prices[s.lo:])
			})
			b.worths[j] = surplus - b.in.Opening[j]
		}
	})
}

// Pairs estimates, from a sample of the candidates, how many pairs of a client
// and a candidate one certificate measures.
func (b *Prover) Pairs() float64 {
	nodes, p := b.in.Candidates.Nodes, &b.pricers[0]
	pairs, sampled := 0, 0
	for at := 0; at < len(nodes); at += 1 + len(nodes)/256 {
		for nodes[at].Right != 0 {
			at++
		}
		p.gather(b, b.in.Candidates.Box(int32(at)))
		size := int(nodes[at].Hi - nodes[at].Lo)
		sampled += size
		for _, s := range p.spans {
			pairs += size * (s.hi - s.lo)
		}
	}
	return float64(pairs) / float64(sampled) * float64(len(b.worths))
}
