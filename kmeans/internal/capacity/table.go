package capacity

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// table is a region as a dense matrix. Its plans number rows and columns from 0.
type table struct {
	ledger
	rows, columns []int32 // the problem's clients and candidates
	fixed         []bool
	split         bool
	costs         []float64 // column after column; infinite out of reach
	prices        []float64 // one a column: where a flow starts from

	net      transport.Network
	annealer transport.Annealer
}

// load fills the table. The clients are what the rows stand for.
func (t *table) load(p *Problem, rows []int32, clients Clients, columns []int32) {
	t.rows, t.columns, t.split = rows, columns, p.Split
	t.ledger = ledger{
		Clients: clients, Rates: p.Rates, opening: space.Gather(t.opening, p.Opening, columns),
		Limits: Limits{space.Gather(t.Min, p.Min, columns), space.Gather(t.Max, p.Max, columns)},
	}
	t.fixed = space.Gather(t.fixed, p.In.Fixed, columns)
	t.costs = space.Resize(t.costs, len(rows)*len(columns))
	p.In.Block(t.costs, rows, columns)
	for c, j := range columns {
		column := t.column(int32(c))
		for i, weight := range t.Weight {
			if column[i] < kernel.Beyond && p.Edge.Allows(rows[i], j, column[i]) {
				column[i] *= weight
			} else {
				column[i] = math.Inf(1)
			}
		}
	}
	t.net.Load, t.net.Penalty = t.Load, t.penalties(t.Rates)
	t.net.Shortfall, t.net.Width = t.Shortfall, width
}

// startPrices takes those of the first columns, and gives the others the lowest.
func (t *table) startPrices(prices []float64) {
	t.prices = append(t.prices[:0], prices...)
	for lowest := max(0, slices.Min(prices)); len(t.prices) < len(t.columns); {
		t.prices = append(t.prices, lowest)
	}
}

func (t *table) column(c int32) []float64 { return t.costs[int(c)*len(t.rows):][:len(t.rows)] }

// flow solves the allocation to the sites with shared clients. It reports false if the context ends.
func (t *table) flow(ctx context.Context, sites []int32) bool {
	net := &t.net
	net.Min, net.Max = space.Gather(net.Min, t.Min, sites), space.Gather(net.Max, t.Max, sites)
	net.Price = space.Gather(net.Price, t.prices, sites)
	return net.Solve(ctx, func(list *transport.Shortlist) {
		for site, c := range sites {
			list.OfferAll(int32(site), t.column(c))
		}
	})
}

// keepPrices makes the last flow the start of later ones.
func (t *table) keepPrices(sites []int32) {
	for site, c := range sites {
		t.prices[c] = t.net.Price[site]
	}
}

// allocate returns a plan for the sites, or for others close by; nil if the context ends.
func (t *table) allocate(ctx context.Context, sites []int32, rng *rand.Rand) *Plan {
	if !t.flow(ctx, sites) {
		return nil
	}
	if t.split || t.net.Whole() && !t.lumpy(len(sites)) {
		return t.read(&t.net, sites)
	}
	sites = slices.Clone(sites)
	t.annealer.Start(&t.net, rng)
	var relocate func(float64)
	if len(t.columns) > len(sites) && t.annealer.AllMovable() {
		relocate = t.relocator(sites)
	}
	settle(ctx, &t.annealer, 0.1, relocate)
	return t.read(&t.net, sites)
}

const lumpyBelow = 12

// lumpy reports whether sites have so few clients that a flow says little of their cost.
func (t *table) lumpy(sites int) bool {
	return !t.split && len(t.rows) < lumpyBelow*sites
}

// neighbours is how many columns a site may move to while it anneals.
const neighbours = 8

// relocator returns the annealer's move of sites: each may go, with its clients,
// to a column nearby that has the same limits.
func (t *table) relocator(sites []int32) func(heat float64) {
	cost := func(site int, c int32) float64 {
		sum, column := t.opening[c], t.column(c)
		for _, i := range t.annealer.Members(site) {
			sum += column[i]
		}
		return sum
	}
	open := make([]bool, len(t.columns))
	near := make([][]int32, len(sites))
	costs := make([]float64, len(t.columns))
	for site, own := range sites {
		open[own] = true
		if t.fixed[own] {
			continue
		}
		best := make([]int32, 0, neighbours+1)
		for c := range int32(len(t.columns)) {
			if t.Min[c] != t.Min[own] || t.Max[c] != t.Max[own] {
				continue
			}
			if costs[c] = cost(site, c); len(best) < neighbours || costs[c] < costs[best[neighbours-1]] {
				at, _ := slices.BinarySearchFunc(best, costs[c], func(other int32, cost float64) int { return cmp.Compare(costs[other], cost) })
				best = slices.Insert(best, at, c)[:min(len(best)+1, neighbours)]
			}
		}
		near[site] = best
	}
	return func(heat float64) {
		for site, own := range sites {
			best, least := own, cost(site, own)+t.annealer.Threshold(site, heat)
			for _, c := range near[site] {
				if sum := cost(site, c); !open[c] && sum < least {
					best, least = c, sum
				}
			}
			if best != own {
				open[own], open[best], sites[site] = false, true, best
				t.annealer.Relocate(site, t.column(best))
			}
		}
	}
}
