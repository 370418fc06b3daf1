package graph

import (
	"context"
	"slices"
	"sync"
)

// A Hierarchy answers searches from sources to targets. It is a contraction
// hierarchy that may stop short of the top: a shortest path goes up from its
// source, across the core of nodes that were not contracted, and down to its
// target. Only the middle part needs a queue; the others are sweeps, as in
// PHAST (Delling and others, 2011).
//
// Its own nodes are the core and then those above some source or target, each after all that are above it.
// It is safe for concurrent use.
type Hierarchy struct {
	sources, targets []Stop
	core             int32
	up, down         *Graph  // the arcs within the core are in up
	coreBack         *Graph  // the core's arcs, turned round
	blocks           *blocks // nil if each source is searched alone

	labels, sweeps, solos sync.Pool
}

// Searches share their work only where their sources are close, as measured in
// nodes of the core (tuned on a street grid), and while the rows of the core fit in 64 MiB.
const (
	coreNodesPerSource = 8
	largestSharedCore  = 1 << 19
)

// Effort says how much preparation is worth while.
type Effort struct {
	Searches float64 // how often the whole graph would be searched without any
	Threads  int
	Progress func(done float64)
}

// NewHierarchy prepares searches in g.
func NewHierarchy(ctx context.Context, g *Graph, sources, targets []Stop, effort Effort) (*Hierarchy, error) {
	c := newContraction(g)
	for _, stop := range slices.Concat(sources, targets) {
		if stop.Node >= 0 {
			c.isStop[stop.Node] = true
		}
	}
	if err := c.run(ctx, effort); err != nil {
		return nil, err
	}
	c.spare = nil
	c.collectGarbage()
	order, numbers := c.topDown()
	h := &Hierarchy{sources: renumber(sources, numbers), targets: renumber(targets, numbers), core: int32(len(c.names))}

	eachArc := func(keys int, of func(node int32, l link, add func(int32, Arc))) *Graph {
		return Collect(keys, func(add func(int32, Arc)) {
			addOpen := func(node int32, arc Arc) {
				if arc.Cost < None {
					add(node, arc)
				}
			}
			for node := range h.core {
				for _, l := range c.links.Of(node) {
					of(node, l, addOpen)
				}
			}
			for node := h.core; int(node) < keys; node++ {
				for _, l := range c.upward[order[node]] {
					of(node, link{numbers[l.to], l.out, l.in}, addOpen)
				}
			}
		})
	}
	h.up = eachArc(len(order), func(node int32, l link, add func(int32, Arc)) { add(node, Arc{l.to, l.out}) })
	h.coreBack = eachArc(int(h.core), func(node int32, l link, add func(int32, Arc)) { add(node, Arc{l.to, l.in}) })
	h.down = eachArc(len(order), func(node int32, l link, add func(int32, Arc)) {
		if node >= h.core {
			add(l.to, Arc{node, l.in})
		}
	})
	if int(h.core) <= min(coreNodesPerSource*len(sources), largestSharedCore) {
		h.blocks = newBlocks(h.down)
	}
	h.labels.New = func() any { return new(make([]Label, len(order))) }
	h.sweeps.New = func() any { return h.newSweep() }
	h.solos.New = func() any { return newSolo(len(order)) }
	return h, ctx.Err()
}

// topDown orders the nodes that searches need. Depth first, it keeps neighbours together if the graph's numbers do.
func (c *contraction) topDown() (order, numbers []int32) {
	order = slices.Clone(c.names)
	numbers = filled(len(c.upward), int32(-1))
	for number, name := range order {
		numbers[name] = int32(number)
	}
	var place func(name int32)
	place = func(name int32) {
		if numbers[name] >= 0 {
			return
		}
		for _, l := range c.upward[name] {
			place(l.to)
		}
		numbers[name] = int32(len(order))
		order = append(order, name)
	}
	for name, isStop := range c.isStop {
		if isStop {
			place(int32(name))
		}
	}
	return order, numbers
}

func renumber(stops []Stop, numbers []int32) []Stop {
	stops = slices.Clone(stops)
	for i, stop := range stops {
		if stop.Node >= 0 {
			stops[i].Node = numbers[stop.Node]
		}
	}
	return stops
}
