package discrete

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/model"
)

// givenMover refines a plan under given distances, on the real clients.
type givenMover struct{ *givenView }

func (v givenMover) watch(sites int) {
	v.owners = v.owners[:0]
	for _, i := range v.members {
		v.owners = append(v.owners, v.nearest[i]+1)
		v.setOffer(i, v.first[i])
	}
	v.clientsOf.Fill(v.owners, sites+1)
}

// setOffer counts no route as the longest, which keeps the other clients' digits.
func (v givenMover) setOffer(client int32, cost float32) {
	v.offers[client] = v.in.Demand[client] * min(float64(cost), v.longestCost)
}

func (v givenMover) bestPlace(plan []int32, site int) int32 {
	own := v.clientsOf.Of(site + 1)
	for _, n := range own {
		v.setOffer(v.members[n], v.second[v.members[n]])
	}
	x := v.in.Candidates.Points.Append(make([]float64, 0, 4), int(plan[site]))
	around := v.nearestTo(x, plan, site)
	best, most := plan[site], math.Inf(-1)
	v.in.Given.Columns(v.ctx, around, func(n int, column *model.Column) {
		if gain := column.Surplus(v.demand, v.offers) - v.in.Opening[around[n]]; gain > most {
			best, most = around[n], gain
		}
	})
	for _, n := range own {
		v.setOffer(v.members[n], v.first[v.members[n]])
	}
	return best
}

func (v givenMover) wake(site int, active []bool) {
	active[site] = true
	for _, n := range v.clientsOf.Of(site + 1) {
		if next := v.next[v.members[n]]; next >= 0 {
			active[next] = true
		}
	}
}
