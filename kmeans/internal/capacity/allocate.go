package capacity

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// Tuned on published capacitated p-median instances.
const (
	width     = 6 // sites that a client considers at first
	firstHeat = 0.15
	lastHeat  = 0.02
	sweeps    = 40
)

// settle turns a network's flow into an allocation of whole clients. Between
// sweeps it calls relocate, if there is one.
func settle(ctx context.Context, a *transport.Annealer, patience float64, relocate func(heat float64)) {
	for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep++ {
		heat := firstHeat * math.Pow(lastHeat/firstHeat, float64(sweep)/float64(sweeps))
		a.Sweep(heat)
		if relocate != nil {
			relocate(heat)
		}
	}
	a.Finish(patience)
}

// allocator allocates all the clients to a set of sites.
type allocator struct {
	*surveyor
	ledger   ledger
	net      transport.Network
	annealer transport.Annealer
	nearest  space.Assignment
	tileOf   []int32
}

func newAllocator(p *Problem, threads int) *allocator {
	a := &allocator{surveyor: newSurveyor(p, threads), ledger: p.ledger(), tileOf: make([]int32, len(p.Max))}
	a.net = transport.Network{Load: p.Load, Penalty: p.penalties(p.Rates), Shortfall: p.Shortfall, Width: width}
	for _, tile := range a.tiles {
		for j := p.In.Candidates.Nodes[tile].Lo; j < p.In.Candidates.Nodes[tile].Hi; j++ {
			a.tileOf[j] = tile
		}
	}
	return a
}

// allocate returns nil if the context ends. Prices may be nil.
func (a *allocator) allocate(ctx context.Context, sites []int32, prices []float64, rng *rand.Rand) *Plan {
	net := &a.net
	net.Min, net.Max = space.Gather(net.Min, a.Min, sites), space.Gather(net.Max, a.Max, sites)
	net.Price = make([]float64, len(sites))
	copy(net.Price, prices)
	near := a.nearCosts(sites)
	if !net.Solve(ctx, func(list *transport.Shortlist) { a.offer(list, sites, near) }) {
		return nil
	}
	if !a.Split && !net.Whole() {
		a.annealer.Start(net, rng)
		settle(ctx, &a.annealer, 1, nil)
	}
	return a.exact(a.ledger.read(net, sites))
}

// allPairsUpTo is the size up to which listing every pair is quicker than choosing.
const allPairsUpTo = 1 << 18

// nearCosts gives each client a cost within which it has a few sites: that of
// twice the radius of its nearest site's cell.
func (a *allocator) nearCosts(sites []int32) []float64 {
	near := slices.Repeat([]float64{math.Inf(1)}, len(a.Load))
	if len(near)*len(sites) <= allPairsUpTo {
		return near
	}
	a.In.Assign(&a.nearest, sites, a.threads)
	metric, widest := &a.In.Metric, make([]float64, len(sites))
	mean := 0.0
	for i, square := range a.nearest.Square {
		if site := a.nearest.Owner[i]; metric.InReach(square) && a.Claim[i] > 0 {
			widest[site] = max(widest[site], square)
			mean += square / float64(len(near))
		}
	}
	for i, site := range a.nearest.Owner {
		near[i] = a.Weight[i]*metric.Travel(4*max(widest[site], 2*mean)) + math.SmallestNonzeroFloat64
	}
	return near
}

// offer is the network's lister.
func (a *allocator) offer(list *transport.Shortlist, sites []int32, near []float64) {
	lowest := slices.Min(list.Price)
	a.setCaps(func(i int) float64 {
		switch {
		case i%list.Stride != 0:
			return 0
		case list.Complete:
			return list.Ceiling(i) - a.Load[i]*lowest
		}
		return near[i]
	})
	walker := a.walkers[0]
	for site, j := range sites {
		walker.Gather(a.tileOf[j])
		walker.Each(j, func(lo int, costs []float64) {
			for n, limit := range a.caps[lo:][:len(costs)] {
				if costs[n] < limit && a.Edge.Allows(int32(lo+n), j, costs[n]) {
					list.Offer(lo+n, int32(site), a.Weight[lo+n]*costs[n])
				}
			}
		})
	}
}

// exact replaces the costs of straight pairs, which may be a little low, with those that regions see.
func (a *allocator) exact(plan *Plan) *Plan {
	if a.In.Given != nil {
		return plan
	}
	var x []float64
	for n, part := range plan.Parts {
		if part.Site != Unserved {
			x = a.In.Candidates.Points.Append(x[:0], int(part.Site))
			square := a.In.Clients.Points.Square(int(part.Client), x)
			plan.Parts[n].Cost = part.Share * a.Weight[part.Client] * a.In.Metric.Travel(square)
		}
	}
	return a.ledger.score(plan)
}
