package capacity

import (
	"cmp"
	"context"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// Holdable is the most of the claims that a total capacity can hold, wherever
// the clients are: a fractional knapsack.
func (c Clients) Holdable(room float64) (held float64) {
	for _, i := range c.thriftiest() {
		if c.Load[i] > room {
			return held + c.Claim[i]*room/c.Load[i]
		}
		held += c.Claim[i]
		room -= c.Load[i]
	}
	return held
}

// Lightest is the least load of clients whose claims add up to so much.
func (c Clients) Lightest(claims float64) (load float64) {
	for _, i := range c.thriftiest() {
		if c.Claim[i] > claims {
			return load + c.Load[i]*max(claims, 0)/c.Claim[i]
		}
		load += c.Load[i]
		claims -= c.Claim[i]
	}
	return load
}

// thriftiest lists the clients that take part, by rising load for a unit of claim.
func (c Clients) thriftiest() []int32 {
	order := slices.DeleteFunc(space.Count(nil, len(c.Load)), func(i int32) bool { return c.Claim[i] == 0 })
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(c.Load[a]/c.Claim[a], c.Load[b]/c.Claim[b]) })
	return order
}

// CheapestRoom is at most the opening cost of any sites that have room for a load.
func (p *Problem) CheapestRoom(load float64) (cost float64) {
	left := load * (1 - transport.Slack)
	for _, j := range p.ranked(func(j int32) float64 { return p.roomRate(j, load) }) {
		room := min(p.Max[j], load)
		if !p.In.Fixed[j] && room >= left {
			return cost + p.Opening[j]*max(left, 0)/cmp.Or(room, 1)
		}
		cost += p.Opening[j]
		left -= room
	}
	return cost
}

const (
	// mostFreePairs is the budget of BoundFreely: with no costs, every pair in reach counts.
	mostFreePairs = 1e8
	hopeless      = 0.5 // the share of the way to a goal that a few rounds must go, if less is of no use
	freeRounds    = 30
)

// BoundFreely is a lower bound on the opening costs plus a penalty for each unit
// of claim unserved, if service is free. It starts from a plan, stops at a goal,
// and is 0 if that is too much work. Partly says that a bound short of the goal is of use.
func (p *Problem) BoundFreely(ctx context.Context, plan *Plan, opening []float64, penalty, goal float64, partly bool, threads int) float64 {
	free := *p
	free.Weight, free.Opening, free.Penalty = make([]float64, len(p.Weight)), opening, penalty
	start := &Plan{Sites: plan.Sites, Parts: slices.Clone(plan.Parts)}
	for n := range start.Parts {
		start.Parts[n].Cost = 0
	}
	for _, price := range plan.Prices {
		start.Prices = append(start.Prices, price*penalty/p.Penalty)
	}
	b := NewProver(&free, start, threads)
	b.setCaps(func(int) float64 { return 1 })
	if b.pairs.Count() > mostFreePairs {
		return 0
	}
	share := hopeless
	if partly {
		share = stall
	}
	b.Ascend(ctx, goal, share, freeRounds)
	b.Certify(ctx)
	return max(0, b.Bound)
}
