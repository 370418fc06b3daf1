package capacity

import (
	"cmp"
	"math"

	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// tally sums what a site serves.
type tally struct {
	weight, load, cost float64
	farthest           float64 // the greatest cost of a unit of weight
}

func (p *Problem) tallies(plan *Plan) (bySite map[int32]*tally, all tally) {
	bySite = make(map[int32]*tally, len(plan.Sites))
	for _, j := range plan.Sites {
		bySite[j] = &tally{}
	}
	for _, part := range plan.Parts {
		if part.Site == Unserved {
			continue
		}
		weight := part.Share * p.Weight[part.Client]
		for _, t := range []*tally{bySite[part.Site], &all} {
			t.weight += weight
			t.load += part.Share * p.Load[part.Client]
			t.cost += part.Cost
			if weight > 0 {
				t.farthest = max(t.farthest, part.Cost/weight)
			}
		}
	}
	return bySite, all
}

// loadScale is how much the part of a multiplier that goes with load adds to its scale.
// That part moves alike for all clients, so large steps would only blur their costs.
const loadScale = 0.3

// nearlyFull is the share of its capacity from which a site's limit explains its multipliers.
const nearlyFull = 0.9

// firstDuals guesses multipliers at which every site of a plan makes the same
// profit. They are level around a site; where it is full, they rise with load.
func (p *Problem) firstDuals(plan *Plan) duals {
	d := duals{multiplier: make([]float64, len(p.Load)), scale: make([]float64, len(p.Load))}
	tallies, all := p.tallies(plan)
	if p.Most > len(p.In.FixedSites()) {
		d.price = search.FirstPrice(&p.In.Metric, max(2, p.In.Dim()), search.Outline{
			Count: len(plan.Sites), Min: p.Least, Max: p.Most, Service: all.cost, Opening: total(p.Opening, plan.Sites),
		})
	}
	prices := make(map[int32]float64, len(plan.Sites))
	for n, j := range plan.Sites {
		prices[j] = plan.Prices[n]
	}
	usual := (all.cost + total(p.Opening, plan.Sites)) / max(transport.Sum(p.Claim), math.SmallestNonzeroFloat64)
	for _, part := range plan.Parts {
		i, t := part.Client, tallies[part.Site]
		least := p.Claim[i] * cmp.Or(usual, p.Penalty)
		multiplier, scale := 2*least, least
		switch {
		case part.Site == Unserved:
		case p.In.Fixed[part.Site] && p.Most == len(p.In.FixedSites()):
			multiplier = part.Cost/part.Share + p.Load[i]*prices[part.Site]
			scale = cmp.Or(p.Weight[i]*t.cost/cmp.Or(t.weight, 1), least)
		case usual == 0: // only penalties count
			multiplier, scale = least/2, least/2
		default:
			needed := max(0, d.price+p.Opening[part.Site])
			level, rest := (needed+t.cost)/cmp.Or(t.weight, 1), 0.0
			if t.load > 0 && (t.weight == 0 || t.load >= nearlyFull*p.Max[part.Site]) && (level > t.farthest || t.weight == 0) {
				level, rest = t.farthest, (needed+t.cost-t.farthest*t.weight)/t.load
			}
			multiplier = max(part.Cost/part.Share, min(p.Weight[i]*level, needed+part.Cost)+p.Load[i]*rest)
			scale = multiplier - (1-loadScale)*p.Load[i]*rest
		}
		d.multiplier[i] = min(multiplier, p.Claim[i]*p.Penalty)
		d.scale[i] = max(scale, least/100)
	}
	return d
}
