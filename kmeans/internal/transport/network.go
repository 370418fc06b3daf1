// Package transport allocates clients to sites whose loads are limited. With
// shared clients that is a minimum-cost flow, solved exactly on the graph of
// sites; with whole clients it is the generalised assignment problem, which is
// searched from the flow. Memory is linear in the clients.
package transport

import (
	"context"
	"math"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// Slack is the share by which rounding may take a load past its limit.
const Slack = 1e-10

// Arc is a site that a client may use.
type Arc struct {
	Site  int32   // Network.Nowhere for being unserved
	Cost  float64 // of the whole client
	Share float64 // of the client that goes there
}

// Network is an allocation problem and its solution. A site's price is the dual
// value of its limits, so a client is where its cost plus load times price is least.
type Network struct {
	Load    []float64 // one a client
	Penalty []float64 // one a client: the cost of leaving all of it unserved
	Min     []float64 // one a site
	Max     []float64 // one a site; may be infinite
	// Shortfall is the cost of each unit of load that a site lacks of its Min.
	Shortfall float64
	// Price has one value a site. Any values will do as a start, and good ones save work.
	Price []float64
	// Width is how many sites a client considers at first.
	Width int

	first     []int32 // client i has arcs[first[i]:first[i+1]]
	arcs      []Arc
	shortlist Shortlist
	flow      flow
}

// Nowhere is the site of the unserved. It has no limits.
func (n *Network) Nowhere() int32 { return int32(len(n.Max)) }

// Arcs returns a client's arcs.
func (n *Network) Arcs(client int) []Arc { return n.arcs[n.first[client]:n.first[client+1]] }

// price is 0 for Nowhere.
func (n *Network) price(site int32) float64 {
	if site == n.Nowhere() {
		return 0
	}
	return n.Price[site]
}

// Priced is the least that a client pays, prices included: its dual value.
func (n *Network) Priced(client int) float64 {
	_, least := n.cheapest(client)
	return least
}

func (n *Network) cheapest(client int) (at int, least float64) {
	least = math.Inf(1)
	for a, arc := range n.Arcs(client) {
		if priced := arc.Cost + n.Load[client]*n.price(arc.Site); priced < least {
			at, least = a, priced
		}
	}
	return at, least
}

// seat puts all of a client on its cheapest arc.
func (n *Network) seat(client int) {
	arcs := n.Arcs(client)
	for a := range arcs {
		arcs[a].Share = 0
	}
	at, _ := n.cheapest(client)
	arcs[at].Share = 1
}

// Loads sums the load at each site and, last, the load that is unserved.
func (n *Network) Loads(into []float64) []float64 {
	into = space.Resize(into, len(n.Max)+1)
	clear(into)
	for i, load := range n.Load {
		for _, arc := range n.Arcs(i) {
			into[arc.Site] += arc.Share * load
		}
	}
	return into
}

// Whole reports whether no client is shared.
func (n *Network) Whole() bool {
	for _, arc := range n.arcs {
		if 0 < arc.Share && arc.Share < 1 {
			return false
		}
	}
	return true
}

const (
	// mostRounds ends the search for further arcs. Ten is usual at worst.
	mostRounds = 200
	// A sample sets the prices first if each site has sampleFrom clients and
	// over misplacedFrom of them must move: each costs a shortest path.
	sampleFrom, misplacedFrom = 48, 6
	sampleStride              = 4
)

// Solve finds the cheapest allocation with shared clients. It lists a few arcs
// for each client and adds those that the prices show to be missing. It reports
// false, and leaves no allocation worth having, if the context ends.
func (n *Network) Solve(ctx context.Context, list Lister) bool {
	return n.solve(ctx, list, 1)
}

func (n *Network) solve(ctx context.Context, list Lister, stride int) bool {
	n.boundPrices()
	n.listArcs(list, stride)
	if len(n.Load) >= sampleFrom*len(n.Max) && n.misplaced() > misplacedFrom*float64(len(n.Max)) {
		if !n.sample().solve(ctx, list, stride*sampleStride) {
			return false
		}
		n.boundPrices()
		n.listArcs(list, stride)
	}
	for round := 1; ; round++ {
		if !n.flow.run(ctx, n) {
			return false
		}
		if round == mostRounds || !n.addArcs(list, stride) {
			return true
		}
	}
}

// boundPrices removes the prices that no limit can explain.
func (n *Network) boundPrices() {
	total := Sum(n.Load)
	for j, price := range n.Price {
		if price > 0 && n.Max[j] > total || price < 0 && n.Min[j] == 0 {
			price = 0
		}
		n.Price[j] = max(price, -n.Shortfall)
	}
}

// misplaced estimates how many clients must move before the prices are right.
func (n *Network) misplaced() float64 {
	n.flow.balance(n)
	excess := 0.0
	for _, e := range n.flow.excess {
		excess += max(e, 0)
	}
	return excess / Sum(n.Load) * float64(len(n.Load))
}

// sample is the problem for every few clients. It shares the prices.
func (n *Network) sample() *Network {
	s := &Network{Shortfall: n.Shortfall, Price: n.Price, Width: n.Width}
	for i := 0; i < len(n.Load); i += sampleStride {
		s.Load = append(s.Load, n.Load[i])
		s.Penalty = append(s.Penalty, n.Penalty[i])
	}
	share := max(Sum(s.Load)/Sum(n.Load), math.SmallestNonzeroFloat64)
	for j := range n.Max {
		s.Min = append(s.Min, n.Min[j]*share)
		s.Max = append(s.Max, n.Max[j]*share)
	}
	return s
}

// Sum adds the values up.
func Sum(values []float64) float64 {
	total := 0.0
	for _, v := range values {
		total += v
	}
	return total
}
