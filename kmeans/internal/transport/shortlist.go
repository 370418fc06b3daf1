package transport

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// Lister offers pairs of a client and a site to a shortlist, each at most once.
type Lister func(*Shortlist)

// Shortlist keeps the best few sites that each client is offered. Different
// clients may get their offers on different goroutines.
type Shortlist struct {
	// Stride says which clients are wanted: those whose number it divides.
	Stride int
	// Complete asks for every pair that is under its client's Ceiling. Without
	// it, a few good sites for each client are enough.
	Complete bool
	// Price is the present price of each site.
	Price []float64

	net     *Network
	width   int
	ceiling []float64
	counts  []uint8
	sites   []int32
	costs   []float64
}

// Ceiling is what a wanted client's cost plus load times price must be under to be of use.
func (s *Shortlist) Ceiling(client int) float64 { return s.ceiling[client/s.Stride] }

// Offer proposes a site to a wanted client.
func (s *Shortlist) Offer(client int, site int32, cost float64) {
	if s.Stride > 1 {
		client /= s.Stride
	}
	if priced := cost + s.net.Load[client]*s.Price[site]; priced < s.ceiling[client] {
		s.insert(client, site, cost, priced)
	}
}

// OfferAll proposes a site to every wanted client, given the costs of all clients.
func (s *Shortlist) OfferAll(site int32, costs []float64) {
	price, load := s.Price[site], s.net.Load
	for i, ceiling := range s.ceiling {
		cost := costs[i*s.Stride]
		if priced := cost + load[i]*price; priced < ceiling {
			s.insert(i, site, cost, priced)
		}
	}
}

func (s *Shortlist) insert(i int, site int32, cost, priced float64) {
	load := s.net.Load[i]
	if load > 0 && s.net.Max[site] == 0 {
		return
	}
	sites, costs := s.sites[i*s.width:][:s.width], s.costs[i*s.width:][:s.width]
	at := min(int(s.counts[i]), s.width-1)
	s.counts[i] = uint8(at + 1)
	for ; at > 0 && costs[at-1]+load*s.Price[sites[at-1]] > priced; at-- {
		sites[at], costs[at] = sites[at-1], costs[at-1]
	}
	sites[at], costs[at] = site, cost
	if last := s.width - 1; int(s.counts[i]) == s.width {
		s.ceiling[i] = costs[last] + load*s.Price[sites[last]]
	}
}

func (s *Shortlist) reset(n *Network, stride int, complete bool) {
	clients := len(n.Load)
	s.Stride, s.Complete, s.Price = stride, complete, n.Price
	s.net, s.width = n, max(1, min(n.Width, len(n.Max)))
	s.ceiling = space.Resize(s.ceiling, clients)
	s.counts = space.Resize(s.counts, clients)
	s.sites = space.Resize(s.sites, clients*s.width)
	s.costs = space.Resize(s.costs, clients*s.width)
	clear(s.counts)
}

// appendArcs adds a client's list to arcs.
func (s *Shortlist) appendArcs(arcs []Arc, i int) []Arc {
	for at := i * s.width; at < i*s.width+int(s.counts[i]); at++ {
		arcs = append(arcs, Arc{Site: s.sites[at], Cost: s.costs[at]})
	}
	return arcs
}

// listArcs gives each client its first arcs, the best first and Nowhere last, and seats it.
func (n *Network) listArcs(list Lister, stride int) {
	s := &n.shortlist
	s.reset(n, stride, false)
	for i, penalty := range n.Penalty {
		if s.ceiling[i] = 0; penalty > 0 {
			s.ceiling[i] = math.Inf(1)
		}
	}
	list(s)
	n.first = space.Resize(n.first, len(n.Load)+1)
	n.first[0] = 0
	n.arcs = slices.Grow(n.arcs[:0], len(n.Load)*(s.width+1)+len(n.Load)/8) // with room for addArcs
	for i, penalty := range n.Penalty {
		n.arcs = append(s.appendArcs(n.arcs, i), Arc{Site: n.Nowhere(), Cost: penalty})
		n.first[i+1] = int32(len(n.arcs))
		n.seat(i)
	}
}

// rounding is the share of a priced cost by which a missing arc must beat it.
const rounding = 1e-14

// addArcs adds the arcs that beat a client's own at the present prices, moves
// the client there, and reports whether there were any.
func (n *Network) addArcs(list Lister, stride int) bool {
	s := &n.shortlist
	s.reset(n, stride, true)
	for i := range n.Load {
		priced := n.Priced(i)
		s.ceiling[i] = priced - rounding*math.Abs(priced)
	}
	list(s)
	added := 0
	for _, count := range s.counts {
		added += int(count)
	}
	if added == 0 {
		return false
	}
	// The arcs move up in place, the last client's first.
	end := len(n.arcs) + added
	n.arcs = slices.Grow(n.arcs, added)[:end]
	for i, count := range slices.Backward(s.counts) {
		old := n.Arcs(i)
		n.first[i+1] = int32(end)
		end -= copy(n.arcs[end-len(old):], old) + int(count)
		s.appendArcs(n.arcs[:end], i)
	}
	for i, count := range s.counts {
		if count > 0 {
			n.seat(i)
		}
	}
	return true
}
