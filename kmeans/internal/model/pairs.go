package model

import (
	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Pairs finds the pairs of a client and a candidate that cost less than the
// client's cap. No cost that it gives is above the true one, beyond rounding,
// so a lower bound may rest on it.
type Pairs interface {
	// SetCaps takes each client's cap, for a unit of demand. No walk may be under way.
	SetCaps(unitCaps []float64)
	// Walker returns one goroutine's memory for walking the pairs.
	Walker() Walker
	// Count estimates, from a sample, the pairs in a walk of all candidates.
	Count() float64
}

// Walker walks the candidates a tile at a time.
type Walker interface {
	// Gather readies the walker for a leaf of the candidates' tree.
	Gather(tile int32)
	// Each gives the costs at a candidate of that leaf for rising runs of clients,
	// in whole kernel.Lanes. They hold every pair under its cap, and others too.
	// Out of reach a cost is kernel.Beyond.
	Each(candidate int32, use func(lo int, costs []float64))
}

// Pairs measures by a metric that may differ from the instance's in its reach.
func (in *Instance) Pairs(metric Metric) Pairs {
	if in.Given != nil {
		return &givenPairs{given: in.Given.under(metric), tree: in.Candidates}
	}
	p := &straightPairs{
		in: in, metric: metric,
		rows:   NewRows(metric, in.Clients.Box(0), in.Candidates.Box(0)),
		points: space.NewSet(in.Dim(), kernel.Padded(len(in.Demand))),
	}
	for a, axis := range in.Clients.Points {
		copy(p.points[a], axis)
	}
	return p
}

// span is a run of clients, in whole kernel.Lanes.
type span struct{ lo, hi int32 }

// longestSpan keeps a span's costs in the fastest cache.
const longestSpan = 512

// straightPairs skips the pairs that bounding boxes show to be over their caps.
type straightPairs struct {
	in       *Instance
	metric   Metric
	rows     *Rows
	points   space.Set // the clients, padded
	nodeCaps []float64 // the greatest cap under each node of the clients
}

func (p *straightPairs) SetCaps(unitCaps []float64) {
	p.nodeCaps = p.in.Clients.Fold(p.nodeCaps, unitCaps, func(x, y float64) float64 { return max(x, y) })
}

func (p *straightPairs) Walker() Walker { return &straightWalker{straightPairs: p} }

// countedTiles is enough of a sample for an estimate that only guards a budget.
const countedTiles = 256

func (p *straightPairs) Count() float64 {
	nodes := p.in.Candidates.Nodes
	w := straightWalker{straightPairs: p}
	pairs, sampled := 0, 0
	for at := 0; at < len(nodes); at += 1 + len(nodes)/countedTiles {
		for nodes[at].Right != 0 {
			at++
		}
		w.Gather(int32(at))
		size := int(nodes[at].Hi - nodes[at].Lo)
		sampled += size
		for _, s := range w.spans {
			pairs += size * int(s.hi-s.lo)
		}
	}
	return float64(pairs) / float64(sampled) * float64(len(p.in.Opening))
}

type straightWalker struct {
	*straightPairs
	spans []span
	x     []float64
	costs [longestSpan]float64
}

func (w *straightWalker) Gather(tile int32) {
	w.spans = w.spans[:0]
	w.descend(w.in.Candidates.Box(tile), 0)
}

func (w *straightWalker) descend(box space.Box, at int32) {
	gap := box.Gap(w.in.Clients.Box(at))
	if !w.metric.InReach(gap) || w.metric.Straight(gap) >= w.nodeCaps[at] {
		return
	}
	node := w.in.Clients.Nodes[at]
	if node.Right != 0 {
		w.descend(box, at+1)
		w.descend(box, node.Right)
		return
	}
	lo := node.Lo &^ (kernel.Lanes - 1)
	hi := int32(kernel.Padded(int(node.Hi)))
	if n := len(w.spans) - 1; n >= 0 && lo <= w.spans[n].hi {
		if hi-w.spans[n].lo <= longestSpan {
			w.spans[n].hi = hi
			return
		}
		lo = w.spans[n].hi
	}
	if lo < hi {
		w.spans = append(w.spans, span{lo, hi})
	}
}

func (w *straightWalker) Each(candidate int32, use func(lo int, costs []float64)) {
	w.x = w.in.Candidates.Points.Append(w.x[:0], int(candidate))
	for _, s := range w.spans {
		costs := w.costs[:s.hi-s.lo]
		w.rows.Fill(costs, w.points, int(s.lo), w.x)
		use(int(s.lo), costs)
	}
}
