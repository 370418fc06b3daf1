package graph

import (
	"context"
	"runtime"
	"slices"
)

// A link joins a node to a neighbour, and is listed at both. One of its costs may be None.
type link struct {
	to      int32
	out, in uint32
}

// A contraction takes nodes out of a graph, a round at a time, and adds
// shortcuts that keep the costs between the rest (Geisberger and others, 2008).
// What remains is numbered afresh after each round, which keeps it close in memory.
type contraction struct {
	links *Lists[link] // of the nodes that remain
	spare []link       // the array of the round before, to be used again
	names []int32      // each remaining node's number in the graph
	depth []uint8      // how many layers of nodes have been taken out beneath it

	isStop []bool   // by name
	upward [][]link // by name: a node's links when it was taken out, to names; nil if it remains
}

func newContraction(g *Graph) *contraction {
	n := g.Len()
	c := &contraction{names: make([]int32, n), depth: make([]uint8, n), isStop: make([]bool, n), upward: make([][]link, n)}
	for node := range c.names {
		c.names[node] = int32(node)
	}
	// An arc that has a twin the other way shares its link.
	c.links = Collect(n, func(add func(int32, link)) {
		for node := range int32(n) {
			for _, arc := range g.Of(node) {
				if arc.To == node {
					continue
				}
				back := cheapest(g.Of(arc.To), node)
				add(node, link{arc.To, arc.Cost, back})
				if back == None {
					add(arc.To, link{node, None, arc.Cost})
				}
			}
		}
	})
	c.remove(make([]bool, n), nil) // merges parallel links
	return c
}

// cheapest gives up on a long list, for which a link at each end does as well.
func cheapest(arcs []Arc, to int32) uint32 {
	cost := uint32(None)
	for _, arc := range arcs[:min(len(arcs), mostLinks)] {
		if arc.To == to {
			cost = min(cost, arc.Cost)
		}
	}
	return cost
}

// mostLinks is the most that a node may have when it is taken out, since its shortcuts go as the square.
const mostLinks = 64

// run contracts for as long as taking out a node costs less work than the searches to come would spend on it.
func (c *contraction) run(ctx context.Context, effort Effort) error {
	total := len(c.names)
	for {
		c.collectGarbage()
		chosen, count := c.choose()
		if count == 0 {
			return nil
		}
		shortcuts, work, err := findShortcuts(ctx, c.links, chosen, effort.Threads)
		if err != nil {
			return err
		}
		work += len(c.links.Items)
		c.remove(chosen, shortcuts)
		effort.Progress(1 - float64(len(c.names))/float64(total))
		if float64(work)/float64(count) > workPerSearch*effort.Searches {
			return nil
		}
	}
}

// collectGarbage frees the last round's arrays of a large graph, where the collector would first let the heap double.
func (c *contraction) collectGarbage() {
	const large = 1 << 22
	if len(c.links.Items) > large {
		runtime.GC()
	}
}

// workPerSearch is about how many links a contraction looks at in the time that one search saves on a node that is gone.
// Tuned on Porto and on a street grid.
const workPerSearch = 6

// stopDelay keeps a source or target for later, since the nodes beneath all of them drop out of every search. Tuned on Porto.
const stopDelay = 4

// choose picks the nodes that come before all of their neighbours, so that no two are adjacent.
func (c *contraction) choose() (chosen []bool, count int) {
	order := make([]uint64, len(c.names))
	for node := range int32(len(order)) {
		// Few links first, to add few shortcuts; shallow first, to keep searches short; then as if at random.
		priority := 2*len(c.links.Of(node)) + int(c.depth[node])
		if c.isStop[c.names[node]] {
			priority += stopDelay
		}
		order[node] = uint64(priority)<<32 | uint64(uint32(c.names[node])*2654435761)
	}
	chosen = make([]bool, len(order))
	for node := range int32(len(order)) {
		links := c.links.Of(node)
		if len(links) <= mostLinks && !slices.ContainsFunc(links, func(l link) bool { return order[l.to] < order[node] }) {
			chosen[node] = true
			count++
		}
	}
	return chosen, count
}

// remove takes out the chosen nodes and puts in their shortcuts.
func (c *contraction) remove(chosen []bool, shortcuts [][]shortcut) {
	c.record(chosen)
	added := Collect(len(chosen), func(add func(int32, link)) {
		for _, block := range shortcuts {
			for _, s := range block {
				add(s.from, s.link)
				add(s.to, link{s.from, s.in, s.out})
			}
		}
	})

	renumbered := make([]int32, len(chosen))
	remaining, size := int32(0), len(added.Items)
	for node, goes := range chosen {
		if goes {
			size -= len(c.links.Of(int32(node)))
			continue
		}
		size += len(c.links.Of(int32(node)))
		renumbered[node] = remaining
		c.names[remaining], c.depth[remaining] = c.names[node], c.depth[node]
		remaining++
	}
	c.names, c.depth = c.names[:remaining], c.depth[:remaining]

	starts := make([]int32, 1, remaining+1)
	links := slices.Grow(c.spare[:0], size)
	lastAt := filled(int(remaining), int32(-1)) // where in links a neighbour was last put
	for node, goes := range chosen {
		if goes {
			continue
		}
		start := int32(len(links))
		for _, list := range [2][]link{c.links.Of(int32(node)), added.Of(int32(node))} {
			for _, l := range list {
				if chosen[l.to] {
					continue
				}
				l.to = renumbered[l.to]
				if at := lastAt[l.to]; at >= start {
					links[at] = link{l.to, min(l.out, links[at].out), min(l.in, links[at].in)}
					continue
				}
				lastAt[l.to] = int32(len(links))
				links = append(links, l)
			}
		}
		starts = append(starts, int32(len(links)))
	}
	c.spare = c.links.Items
	c.links = &Lists[link]{starts, links}
}

// record keeps the links of the chosen nodes, and deepens their neighbours.
func (c *contraction) record(chosen []bool) {
	size := 0
	for node, goes := range chosen {
		if goes {
			size += len(c.links.Of(int32(node)))
		}
	}
	kept := make([]link, 0, size)
	for node, goes := range chosen {
		if !goes {
			continue
		}
		start := len(kept)
		for _, l := range c.links.Of(int32(node)) {
			c.depth[l.to] = max(c.depth[l.to], min(c.depth[node], 254)+1)
			kept = append(kept, link{c.names[l.to], l.out, l.in})
		}
		c.upward[c.names[node]] = kept[start:]
	}
}
