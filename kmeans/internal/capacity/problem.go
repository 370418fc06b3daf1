// Package capacity chooses sites whose loads are limited, and bounds the best
// cost. A Lagrangian relaxation, with a knapsack for each candidate, gives the
// bound and proposes sites; package transport allocates the clients; and regions
// of the shared dissection improve the plan. docs/capacity.md has the method.
package capacity

import (
	"cmp"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// Clients says what each client costs and uses. One with no claim takes no part.
type Clients struct {
	Weight []float64 // multiplies the cost of a unit of demand
	Load   []float64
	Claim  []float64 // what is lost if it is unserved
}

// Limits are the least and the most load, one of each a site or a candidate.
type Limits struct{ Min, Max []float64 }

// Rates turn the aims that come before cost into costs.
type Rates struct {
	Penalty   float64 // for each unit of claim that is unserved
	Shortfall float64 // for each unit of load that a site lacks of its Min
}

// Problem is an instance that merges no places, with limits on load.
type Problem struct {
	In *model.Instance // gives distances and fixed sites
	Clients
	Limits
	Rates
	Edge        Edge
	Opening     []float64
	Least, Most int // sites in a plan
	Split       bool
}

// faint is the weight and the claim of a client with load and no demand, as a
// share of the least demand. It is served last, and from nearby.
const faint = 1e-6

// NewClients gives a part to every client that has demand or load.
func NewClients(demand, load []float64) Clients {
	least := 0.0
	for _, d := range demand {
		if d > 0 && (least == 0 || d < least) {
			least = d
		}
	}
	c := Clients{Weight: demand, Load: load, Claim: demand}
	idle := func(i int) bool { return demand[i] == 0 && load[i] > 0 }
	count := 0.0
	for i := range demand {
		if idle(i) {
			count++
		}
	}
	if count == 0 {
		return c
	}
	c.Weight, c.Claim = slices.Clone(demand), slices.Clone(demand)
	for i := range demand {
		if idle(i) {
			c.Weight[i] = faint * cmp.Or(least, 1) / count
			c.Claim[i] = cmp.Or(least, 1) / (2 * count)
		}
	}
	return c
}

// mostPenalty limits the penalty, as a multiple of the dearest service, so that
// a price which holds it still has digits left for costs.
const mostPenalty = 1e7

// NewRates makes a thousandth of the least claim outweigh the dearest plan, as
// far as precision allows, and a least load outweigh any claim.
func NewRates(c Clients, farthest, opening float64) Rates {
	total, least := transport.Sum(c.Claim), math.Inf(1)
	for _, claim := range c.Claim {
		if claim > 0 {
			least = min(least, claim)
		}
	}
	if total == 0 {
		return Rates{1, 1}
	}
	dearest := cmp.Or(transport.Sum(c.Weight)*farthest+opening, 1)
	penalty := dearest / total * min(1e3*total/least, mostPenalty)
	return Rates{penalty, 16 * penalty * total / cmp.Or(transport.Sum(c.Load), 1)}
}

// SetRates is NewRates for the problem as it stands.
func (p *Problem) SetRates() {
	in := p.In
	square := in.Widest()
	if in.Metric.ReachSquare > 0 {
		square = min(square, in.Metric.ReachSquare)
	}
	dearest := slices.Sorted(slices.Values(p.Opening))
	p.Rates = NewRates(p.Clients, in.Metric.Travel(square), transport.Sum(dearest[len(dearest)-p.Most:]))
}

// penalties is the cost of leaving each client unserved.
func (c Clients) penalties(rates Rates) []float64 {
	penalties := make([]float64, len(c.Claim))
	for i, claim := range c.Claim {
		penalties[i] = claim * rates.Penalty
	}
	return penalties
}

// Tighten rounds the limits inward to the loads that whole clients can add up to.
func (l Limits) Tighten(loads []float64) {
	unit := commonUnit(loads)
	if unit == 0 {
		return
	}
	for j := range l.Max {
		l.Min[j] = unit * math.Ceil(l.Min[j]/unit*(1-transport.Slack))
		l.Max[j] = unit * math.Floor(l.Max[j]/unit*(1+transport.Slack))
	}
}

// commonUnit divides every load: the load that they share, or the greatest
// common divisor of whole numbers. It is 0 if there is none.
func commonUnit(loads []float64) (unit float64) {
	for _, load := range loads {
		switch {
		case load == 0 || load == unit:
		case unit == 0:
			unit = load
		case load != math.Trunc(load) || unit != math.Trunc(unit):
			return 0
		default:
			for unit != 1 && load != 0 {
				unit, load = load, math.Mod(unit, load)
			}
		}
	}
	return unit
}

// ranked lists the fixed candidates, and then the others by rising key.
func (p *Problem) ranked(key func(candidate int32) float64) []int32 {
	order := p.In.FixedSites()
	fixed := len(order)
	for j, isFixed := range p.In.Fixed {
		if !isFixed {
			order = append(order, int32(j))
		}
	}
	slices.SortStableFunc(order[fixed:], func(a, b int32) int { return cmp.Compare(key(a), key(b)) })
	return order
}

// Room is the most load that an allowed number of sites can take.
func (p *Problem) Room() float64 {
	return total(p.Max, p.ranked(func(j int32) float64 { return -p.Max[j] })[:p.Most])
}

// Need is the least sum of least loads that an allowed number of sites has.
func (p *Problem) Need() float64 {
	return total(p.Min, p.ranked(func(j int32) float64 { return p.Min[j] })[:p.Least])
}

// Fewest is the fewest sites, fixed ones included, that have room for a load;
// Most if none have.
func (p *Problem) Fewest(load float64) int {
	room := 0.0
	for n, j := range p.ranked(func(j int32) float64 { return -p.Max[j] })[:p.Most] {
		if room += p.Max[j]; n+1 >= p.Least && room*(1+transport.Slack) >= load {
			return n + 1
		}
	}
	return p.Most
}

// Fillable is the most sites whose least loads there is load for; at least Least.
func (p *Problem) Fillable() int {
	need, load := 0.0, transport.Sum(p.Load)
	for n, j := range p.ranked(func(j int32) float64 { return p.Min[j] })[:p.Most] {
		if need += p.Min[j]; n >= p.Least && need*(1-transport.Slack) > load {
			return n
		}
	}
	return p.Most
}

func total(values []float64, chosen []int32) (sum float64) {
	for _, j := range chosen {
		sum += values[j]
	}
	return sum
}
