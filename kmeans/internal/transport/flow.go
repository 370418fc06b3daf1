package transport

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// flow is the method of successive shortest paths. Its nodes are the sites,
// Nowhere, and a sink to which each of those passes its quota. Clients always
// sit where the prices put them; paths carry load from the nodes that have
// more than their quota to those that have less.
type flow struct {
	graph
	sink          int32
	quota, excess []float64
	price         []float64 // the sink's is the zero of the others

	queue    heap
	distance []float64
	reached  []int32
	settled  []bool
	via      []step
}

// step is how a path comes to a node.
type step struct {
	from int32
	move keyed // the client that moves, unless the sink is at either end
}

// crumb is the share of a site's load, or of a client, that is only rounding.
const crumb = 1e-12

func (f *flow) limits(site int32) (low, high float64) {
	if site == f.net.Nowhere() {
		return 0, math.Inf(1)
	}
	return f.net.Min[site], f.net.Max[site]
}

// balance sets the quotas that the prices call for, and the excesses.
func (f *flow) balance(n *Network) {
	f.net, f.sink = n, n.Nowhere()+1
	f.quota = n.Loads(f.quota)
	f.excess = space.Resize(f.excess, int(f.sink)+1)
	f.excess[f.sink] = 0
	for j, load := range f.quota {
		low, high := f.limits(int32(j))
		switch price := n.price(int32(j)); {
		case price > 0:
			f.quota[j] = high
		case price < 0:
			f.quota[j] = low
		default:
			f.quota[j] = min(max(load, low), high)
		}
		f.excess[j] = load - f.quota[j]
		f.excess[f.sink] -= f.excess[j]
	}
}

func (f *flow) run(ctx context.Context, n *Network) bool {
	f.balance(n)
	f.reset(n)
	nodes := int(f.sink) + 1
	f.price = append(append(f.price[:0], n.Price...), 0, 0)
	f.via = space.Resize(f.via, nodes)
	f.settled = space.Resize(f.settled, nodes)
	f.distance = space.Resize(f.distance, nodes)
	clear(f.settled)
	for v := range nodes {
		f.distance[v] = math.Inf(1)
	}
	usual := Sum(n.Load) / float64(nodes)
	for source := range int32(nodes) {
		enough := crumb * usual
		if source < n.Nowhere() {
			enough = crumb * min(usual, n.Max[source])
		}
		for f.excess[source] > enough {
			if ctx.Err() != nil {
				return false
			}
			target := f.search(source)
			if target < 0 {
				break
			}
			f.augment(source, target)
		}
	}
	f.keepPrices()
	return true
}

// keepPrices hands the prices back. If every site is full they are fixed only
// up to a constant, and the lowest are kept.
func (f *flow) keepPrices() {
	n := f.net
	for j := range n.Price {
		n.Price[j] = f.price[j] - f.price[f.sink]
	}
	if len(n.Price) > 0 && f.quota[n.Nowhere()] == 0 {
		lowest := slices.Min(n.Price)
		if lowest > 0 || slices.Equal(n.Min, n.Max) && lowest > -n.Shortfall/2 {
			for j := range n.Price {
				n.Price[j] -= lowest
			}
		}
	}
	n.boundPrices()
}

// raise gives the cost of raising a site's quota, and how far that cost holds.
func (f *flow) raise(site int32) (cost, room float64) {
	low, high := f.limits(site)
	if f.quota[site] < low {
		return -f.net.Shortfall, low - f.quota[site]
	}
	return 0, high - f.quota[site]
}

// lower is the same for lowering it.
func (f *flow) lower(site int32) (cost, room float64) {
	low, _ := f.limits(site)
	if f.quota[site] > low {
		return 0, f.quota[site] - low
	}
	return f.net.Shortfall, f.quota[site]
}

// search is Dijkstra's, to the nearest node that lacks load; -1 if there is
// none. It moves the prices so that the path costs nothing.
func (f *flow) search(source int32) (target int32) {
	f.queue, f.reached, target = f.queue[:0], f.reached[:0], -1
	f.relax(source, 0, step{})
	for len(f.queue) > 0 {
		v := f.queue.pop().who
		if f.settled[v] {
			continue
		}
		if f.excess[v] < 0 {
			target = v
			break
		}
		f.settled[v] = true
		f.expand(v)
	}
	length := 0.0
	if target >= 0 {
		length = f.distance[target]
	}
	for _, v := range f.reached {
		if f.settled[v] && target >= 0 {
			f.price[v] += length - f.distance[v]
		}
		f.distance[v], f.settled[v] = math.Inf(1), false
	}
	return target
}

func (f *flow) expand(v int32) {
	here, price := f.distance[v], f.price[v]
	if v == f.sink {
		for site := range f.sink {
			if cost, room := f.lower(site); room > 0 {
				f.relax(site, here+max(0, cost+(f.price[site]-price)), step{from: v})
			}
		}
		return
	}
	if cost, room := f.raise(v); room > 0 {
		f.relax(f.sink, here+max(0, cost+(f.price[f.sink]-price)), step{from: v})
	}
	edges := f.from(v)
	for at := range edges {
		e := &edges[at]
		there := here
		if reduced := e.least + (f.price[e.to] - price); reduced > 0 {
			there += reduced
		}
		if there < f.distance[e.to] {
			f.relax(e.to, there, step{v, e.moves[0]})
		}
	}
}

func (f *flow) relax(v int32, distance float64, via step) {
	if distance >= f.distance[v] {
		return
	}
	if math.IsInf(f.distance[v], 1) {
		f.reached = append(f.reached, v)
	}
	f.distance[v], f.via[v] = distance, via
	f.queue.push(keyed{key: distance, who: v})
}

// augment sends as much load along the path as it can take.
func (f *flow) augment(source, target int32) {
	amount := min(f.excess[source], -f.excess[target])
	for v := target; v != source; v = f.via[v].from {
		// A client that would only pass through a site goes straight on: its share
		// there may be tiny, and would hold the path back time after time.
		for before := f.via[v].from; f.moves(v) && before != source && f.moves(before) && f.via[before].move.who == f.via[v].move.who; {
			before = f.via[before].from
			f.via[v].from = before
		}
		amount = min(amount, f.room(v))
	}
	f.excess[source] -= amount
	f.excess[target] += amount
	for v := target; v != source; v = f.via[v].from {
		switch from := f.via[v].from; {
		case v == f.sink:
			f.quota[from] = f.snap(from, f.quota[from]+amount)
		case from == f.sink:
			f.quota[v] = f.snap(v, f.quota[v]-amount)
		default:
			f.shift(from, f.via[v].move, amount)
		}
	}
}

// moves reports whether the step to a node moves a client.
func (f *flow) moves(v int32) bool { return v != f.sink && f.via[v].from != f.sink }

// room is how much load the step to a node can take.
func (f *flow) room(v int32) (room float64) {
	switch via := f.via[v]; {
	case v == f.sink:
		_, room = f.raise(via.from)
	case via.from == f.sink:
		_, room = f.lower(v)
	default:
		room = f.arcOf(via.move.who, via.from).Share * f.net.Load[via.move.who]
	}
	return room
}

// snap moves a quota onto a limit that it misses only by rounding.
func (f *flow) snap(site int32, quota float64) float64 {
	low, high := f.limits(site)
	for _, limit := range [...]float64{low, high} {
		if math.Abs(quota-limit) <= 1e-15*quota {
			return limit
		}
	}
	return quota
}

func (f *flow) shift(from int32, move keyed, amount float64) {
	client := move.who
	old, next := f.arcOf(client, from), &f.net.arcs[move.arc]
	share := amount / f.net.Load[client]
	if share > old.Share*(1-crumb) {
		share = old.Share
	}
	arrives := next.Share == 0
	old.Share -= share
	next.Share += share
	if next.Share > 1-crumb {
		next.Share = 1
	}
	if arrives && share > 0 {
		f.arrive(client, next)
	}
	if old.Share == 0 {
		f.leave(client, from)
	}
}
