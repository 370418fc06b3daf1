package capacity

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/transport"
)

// Unserved is the site of a part that has none.
const Unserved = -1

// Part is a share of a client at a site.
type Part struct {
	Client, Site int32   // Site is a candidate, or Unserved
	Share        float64 // of the client
	Cost         float64 // of the share
}

// Plan is a set of sites and an allocation that keeps every Max.
type Plan struct {
	Sites  []int32
	Prices []float64 // one a site, from the flow
	Parts  []Part    // they add up to each client that has a claim
	Score
}

// Score keeps the aims apart, since a penalty would round the money away.
type Score struct {
	Lacking  float64 // load that sites lack of their Min; the plan is allowed only at 0
	Unserved float64 // claims
	Paid     float64
}

func (s *Score) add(other Score) {
	s.Lacking += other.Lacking
	s.Unserved += other.Unserved
	s.Paid += other.Paid
}

// Gain is how much better after is than before.
func (r Rates) Gain(before, after Score) float64 {
	return r.Shortfall*difference(before.Lacking, after.Lacking) +
		r.Penalty*difference(before.Unserved, after.Unserved) +
		difference(before.Paid, after.Paid)
}

// difference is 0 for sums that differ only by their rounding.
func difference(a, b float64) float64 {
	if math.Abs(a-b) <= 1e-11*max(a, b) {
		return 0
	}
	return a - b
}

// lack is how far a load is under its least, beyond rounding.
func lack(load, least float64) float64 {
	if load >= least*(1-2*transport.Slack) {
		return 0
	}
	return least - load
}

// ledger is what a score needs to know, in the numbering that a plan uses.
type ledger struct {
	Clients
	Limits
	Rates
	opening []float64
}

func (p *Problem) ledger() ledger { return ledger{p.Clients, p.Limits, p.Rates, p.Opening} }

// score sets a plan's score.
func (l *ledger) score(plan *Plan) *Plan {
	loads := make([]float64, len(l.Max))
	plan.Score = Score{}
	for _, part := range plan.Parts {
		if part.Site == Unserved {
			plan.Unserved += part.Share * l.Claim[part.Client]
		} else {
			plan.Paid += part.Cost
			loads[part.Site] += part.Share * l.Load[part.Client]
		}
	}
	for _, j := range plan.Sites {
		plan.Paid += l.opening[j]
		plan.Lacking += lack(loads[j], l.Min[j])
	}
	return plan
}

// dust is a share that only rounding has left behind.
const dust = 1e-11

// read makes a plan of a network's allocation to the sites.
func (l *ledger) read(net *transport.Network, sites []int32) *Plan {
	plan := &Plan{Sites: slices.Clone(sites), Prices: slices.Clone(net.Price)}
	plan.Parts = make([]Part, 0, len(net.Load)+len(sites))
	for i, claim := range l.Claim {
		for _, arc := range net.Arcs(i) {
			if arc.Share <= dust || claim == 0 {
				continue
			}
			part := Part{Client: int32(i), Site: Unserved, Share: arc.Share}
			if part.Share >= 1-dust {
				part.Share = 1
			}
			if arc.Site != net.Nowhere() {
				part.Site, part.Cost = sites[arc.Site], part.Share*arc.Cost
			}
			plan.Parts = append(plan.Parts, part)
		}
	}
	return l.score(plan)
}
