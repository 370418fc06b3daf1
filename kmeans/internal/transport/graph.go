package transport

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// edge joins two sites. It holds the clients of the first that could move to
// the second, by what that costs for each unit of load. Those that have left
// the first are dropped when they come to the top.
type edge struct {
	to    int32
	least float64 // the key at the top; infinite with no client
	moves heap
}

// graph is the graph of sites. A site's edges are built when a search first
// comes to it, so sites with room to spare mostly cost nothing.
type graph struct {
	net     *Network
	edges   [][]edge
	built   []bool
	members [][]int32 // of the sites that are not built
	edgeTo  []int32   // scratch: for each site, one more than its edge's place
}

func (g *graph) reset(n *Network) {
	sites := len(n.Max) + 1
	g.net = n
	g.edges = space.Resize(g.edges, sites)
	g.members = space.Resize(g.members, sites)
	g.built = space.Resize(g.built, sites)
	g.edgeTo = space.Resize(g.edgeTo, sites)
	clear(g.built)
	clear(g.edgeTo)
	for j := range sites {
		g.edges[j], g.members[j] = g.edges[j][:0], g.members[j][:0]
	}
	for i, load := range n.Load {
		for _, arc := range n.Arcs(i) {
			if arc.Share > 0 && load > 0 {
				g.members[arc.Site] = append(g.members[arc.Site], int32(i))
			}
		}
	}
}

// from returns a site's edges.
func (g *graph) from(site int32) []edge {
	if !g.built[site] {
		g.build(site)
	}
	return g.edges[site]
}

func (g *graph) build(site int32) {
	g.built[site] = true
	for _, i := range g.members[site] {
		own := g.arcOf(i, site)
		for a := g.net.first[i]; a < g.net.first[i+1]; a++ {
			if to := g.net.arcs[a].Site; to != site {
				if g.edgeTo[to] == 0 {
					g.edgeTo[to] = int32(g.addEdge(site, to)) + 1
				}
				e := &g.edges[site][g.edgeTo[to]-1]
				e.moves = append(e.moves, g.move(i, own, a))
			}
		}
	}
	for at := range g.edges[site] {
		e := &g.edges[site][at]
		e.moves.order()
		e.least, g.edgeTo[e.to] = e.moves[0].key, 0
	}
}

// addEdge reuses the memory of an earlier edge, and returns the new one's place.
func (g *graph) addEdge(site, to int32) int {
	edges := g.edges[site]
	at := len(edges)
	if at < cap(edges) {
		edges = edges[:at+1]
	} else {
		edges = append(edges, edge{})
	}
	edges[at] = edge{to: to, moves: edges[at].moves[:0]}
	g.edges[site] = edges
	return at
}

func (g *graph) move(client int32, own *Arc, arc int32) keyed {
	return keyed{key: (g.net.arcs[arc].Cost - own.Cost) / g.net.Load[client], who: client, arc: arc}
}

func (g *graph) arcOf(client, site int32) *Arc {
	a := g.net.first[client]
	for g.net.arcs[a].Site != site {
		a++
	}
	return &g.net.arcs[a]
}

// arrive records that a client now has a share at a site.
func (g *graph) arrive(client int32, own *Arc) {
	site := own.Site
	if !g.built[site] {
		g.members[site] = append(g.members[site], client)
		return
	}
	for a := g.net.first[client]; a < g.net.first[client+1]; a++ {
		to := g.net.arcs[a].Site
		if to == site {
			continue
		}
		at := 0
		for at < len(g.edges[site]) && g.edges[site][at].to != to {
			at++
		}
		if at == len(g.edges[site]) {
			g.addEdge(site, to)
		}
		e := &g.edges[site][at]
		e.moves.push(g.move(client, own, a))
		e.least = e.moves[0].key
	}
}

// leave records that a client no longer has a share at a site.
func (g *graph) leave(client, site int32) {
	for at := range g.edges[site] {
		e := &g.edges[site][at]
		if len(e.moves) == 0 || e.moves[0].who != client {
			continue
		}
		for len(e.moves) > 0 && g.arcOf(e.moves[0].who, site).Share == 0 {
			e.moves.pop()
		}
		if e.least = math.Inf(1); len(e.moves) > 0 {
			e.least = e.moves[0].key
		}
	}
}
