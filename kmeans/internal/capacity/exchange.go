package capacity

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// none is no site to close, or no column to open.
const none = -1

// exchange closes a site, opens a column, or both.
type exchange struct {
	site, column int32
	gain         float64 // at most
}

// exchanger is local search on a table's sites, with shared clients. The flow's
// duals limit what each exchange can gain, and a new flow tests the promising ones.
type exchanger struct {
	*table
	plan *Plan
	open []bool

	owner         []int32   // one a row: its best site, or none
	first, second []float64 // one a row: its two least priced costs
	loss          []float64 // one a site: the least that closing it costs
	filler        float64   // a rate for load that is well under every site's price
	sack          knapsack
}

// improve starts from the sites and keeps their number from least to most. It
// stops after so many tests in a row have failed, and returns nil if the context ends.
func (e *exchanger) improve(ctx context.Context, t *table, sites []int32, least, most, patience int, rng *rand.Rand) *Plan {
	e.table = t
	if !e.flow(ctx, sites) {
		return nil
	}
	e.adopt(e.read(&e.net, sites))
	for pass, improved := 0, true; improved && pass < mostPasses; pass++ {
		improved = false
		failures := 0
		for _, x := range e.promising(least, most, rng) {
			next := e.apply(x, least, most)
			if next == nil {
				continue
			}
			if !e.flow(ctx, next) {
				return nil
			}
			if plan := e.read(&e.net, next); e.Gain(e.plan.Score, plan.Score) > 0 {
				e.adopt(plan)
				improved, failures = true, 0
			} else if failures++; failures == patience {
				break
			}
		}
	}
	return e.plan
}

const mostPasses = 6

// adopt takes a plan whose flow was the last one, and reads its duals.
func (e *exchanger) adopt(plan *Plan) {
	e.plan = plan
	e.keepPrices(plan.Sites)
	e.filler = max(0, -slices.Min(plan.Prices)) + 4*plan.Paid/max(transport.Sum(e.Load), 1e-290)
	e.open = space.Resize(e.open, len(e.columns))
	clear(e.open)
	e.owner = space.Resize(e.owner, len(e.rows))
	e.first = append(e.first[:0], e.net.Penalty...)
	e.second = append(e.second[:0], e.net.Penalty...)
	for i := range e.owner {
		e.owner[i] = none
	}
	e.loss = space.Resize(e.loss, len(e.columns))
	for site, c := range plan.Sites {
		e.open[c] = true
		price := plan.Prices[site]
		switch e.loss[c] = -e.opening[c]; {
		case price > 0:
			e.loss[c] += price * e.Max[c]
		case price < 0:
			e.loss[c] += price * e.Min[c]
		}
		for i, cost := range e.column(c) {
			if priced := cost + price*e.Load[i]; priced < e.first[i] {
				e.first[i], e.second[i], e.owner[i] = priced, e.first[i], c
			} else if priced < e.second[i] {
				e.second[i] = priced
			}
		}
	}
	for i, c := range e.owner {
		if c != none {
			e.loss[c] += e.second[i] - e.first[i]
		}
	}
}

// limit is the most that an exchange can gain.
func (e *exchanger) limit(site, column int32) (gain float64) {
	if site != none {
		gain = -e.loss[site]
	}
	if column == none {
		return gain
	}
	sack := &e.sack
	sack.reset(bounds{e.Min[column], e.Max[column], e.filler}, false)
	for i, cost := range e.column(column) {
		dual := e.first[i]
		if e.owner[i] == site {
			dual = e.second[i]
		}
		if sack.wants(dual-cost, e.Load[i]) {
			sack.add(int32(i), dual-cost, e.Load[i])
		}
	}
	return gain + sack.pack(never) - e.opening[column]
}

// partnersTried is how many sites each column is costed against exactly.
const partnersTried = 3

// promising lists the exchanges that may gain, roughly the best first.
func (e *exchanger) promising(least, most int, rng *rand.Rand) (list []exchange) {
	try := func(site, column int32) {
		if gain := e.limit(site, column); gain > 1e-9*e.plan.Paid {
			list = append(list, exchange{site, column, gain * math.Exp(rng.NormFloat64()/2)})
		}
	}
	movable := slices.DeleteFunc(slices.Clone(e.plan.Sites), func(c int32) bool { return e.fixed[c] })
	for _, site := range movable {
		if len(e.plan.Sites) > least {
			try(site, none)
		}
	}
	hope := make([]float64, len(e.columns))
	spare := e.spareRoom()
	var partners []int32
	for c := range int32(len(e.columns)) {
		if e.open[c] {
			continue
		}
		alone := e.limit(none, c)
		if len(e.plan.Sites) < most && alone > 0 {
			list = append(list, exchange{none, c, alone})
		}
		// At the knapsack's critical ratio, a site's clients add this much at most if it closes.
		critical := e.sack.critical
		for _, site := range movable {
			hope[site] = alone - e.loss[site]
		}
		for i, cost := range e.column(c) {
			if priced := cost + critical*e.Load[i]; priced < e.second[i] && e.owner[i] != none {
				hope[e.owner[i]] += e.second[i] - max(priced, e.first[i])
			}
		}
		partners = partners[:0]
		for _, site := range movable {
			if hope[site] > 0 && !(e.Max[site]-e.Max[c] > spare) {
				partners = append(partners, site)
			}
		}
		slices.SortFunc(partners, func(a, b int32) int { return cmp.Or(cmp.Compare(hope[b], hope[a]), cmp.Compare(a, b)) })
		for _, site := range partners[:min(len(partners), partnersTried)] {
			try(site, c)
		}
	}
	slices.SortStableFunc(list, func(a, b exchange) int { return cmp.Compare(b.gain, a.gain) })
	return list
}

// spareRoom is how much capacity the sites can lose and still hold all the load.
func (e *exchanger) spareRoom() float64 {
	return max(0, total(e.Max, e.plan.Sites)-transport.Sum(e.Load))
}

// apply returns the sites after an exchange, or nil if that is no longer allowed or of use.
func (e *exchanger) apply(x exchange, least, most int) []int32 {
	if x.site != none && !e.open[x.site] || x.column != none && e.open[x.column] {
		return nil
	}
	sites := slices.DeleteFunc(slices.Clone(e.plan.Sites), func(c int32) bool { return c == x.site })
	if x.column != none {
		sites = append(sites, x.column)
	}
	needed := min(transport.Sum(e.Load), total(e.Max, e.plan.Sites)) * (1 - transport.Slack)
	short := total(e.Max, sites) < needed && e.plan.Lacking == 0 && e.plan.Unserved == 0
	if len(sites) < least || len(sites) > most || short || e.limit(x.site, x.column) <= 1e-9*e.plan.Paid {
		return nil
	}
	if x.column != none {
		e.prices[x.column] = e.sack.critical
	}
	return sites
}
