package discrete

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// fineClients is the most clients, for each site, on which plans are refined.
// Merging to that many moves a site by far less than refining does.
const fineClients = 256

// straightView measures in straight lines, so it can merge clients at their centroids.
type straightView struct {
	*worker
	rows *model.Rows

	real, fine, coarse     space.Cloud // the clients, and as merged for refining and for the matrix
	fineStore, coarseStore space.Cloud
	finePresent            model.Cost
	places                 space.Set // of the matrix's columns
	row                    []float64
	hits, next             []kernel.Hit

	// For refining.
	near, runnerUp []kernel.Hit
	siteOf         []int32      // for each client its nearest site, and then for each its second
	watchers       space.Groups // those two halves, by site
	circle         space.Cloud  // the clients whom one site's move can touch
	offers         []float64    // what each of them pays without the site
}

func (v *straightView) load(context.Context) model.Cost {
	v.real.Pick(space.Cloud{Points: v.in.Clients.Points, Weights: v.in.Demand}, v.members)
	v.fine = v.mergeClients(&v.fineStore, v.real, max(fineClients, v.Effort.Clients))
	v.coarse = v.mergeClients(&v.coarseStore, v.fine, v.Effort.Clients)
	v.finePresent = v.evaluate(v.fine, v.sites)
	if v.fine.Len() == v.real.Len() {
		return v.finePresent
	}
	return v.evaluate(v.real, v.sites)
}

func (v *straightView) pick(run []int32, rng *rand.Rand) int32 { return run[rng.IntN(len(run))] }

func (v *straightView) quantise() (price int64) {
	v.places = v.in.Candidates.Points.Pick(v.places, v.ids)
	f := v.newFrame()
	v.setCaps(&f)
	scale, price := v.resetMatrix(f)
	v.row = space.Resize(v.row, len(v.ids))
	for i, demand := range v.coarse.Weights {
		v.x = v.coarse.Points.Append(v.x[:0], i)
		v.rows.Fill(v.row, v.places, 0, v.x)
		kernel.Quantise(v.search.Row(i), v.row, demand*scale, v.caps[i]*scale)
	}
	return price
}

// setCaps sets the largest entry of each client's row. With a reach, that is its penalty.
func (v *straightView) setCaps(f *frame) {
	clients, metric := v.coarse, &v.in.Metric
	v.caps = space.Resize(v.caps, clients.Len())
	widest := model.Diagonal(v.places.Bounds(), clients.Points.Bounds())
	if metric.InReach(widest) || clients.Len() == 0 {
		farthest := metric.Travel(widest)
		for i, demand := range clients.Weights {
			v.caps[i] = min(f.ceiling, demand*farthest)
		}
		return
	}
	total := 0.0
	for _, demand := range clients.Weights {
		total += demand
	}
	f.penalise(slices.Min(clients.Weights), total, total*metric.Travel(metric.ReachSquare))
	for i, demand := range clients.Weights {
		v.caps[i] = f.penalty(demand)
	}
}

func (v *straightView) settle(plan []int32) ([]int32, model.Cost) {
	if v.thinned || v.coarse.Len() < v.real.Len() {
		var cost model.Cost
		plan, cost = v.refine(v, plan, v.finePresent)
		if v.fine.Len() == v.real.Len() {
			return plan, cost
		}
	}
	if slices.Equal(plan, v.sites) {
		return plan, v.present
	}
	return plan, v.evaluate(v.real, plan)
}

// evaluate is the cost of a plan for some clients.
func (v *straightView) evaluate(clients space.Cloud, plan []int32) model.Cost {
	const batch = 1024 // stays in the fastest cache
	v.x = v.in.Candidates.Points.Rows(v.x[:0], plan)
	v.hits = space.Resize(v.hits, batch)
	v.next = space.Resize(v.next, batch)
	cost := model.Cost{Paid: v.in.OpeningCost(plan)}
	for lo := 0; lo < clients.Len(); lo += batch {
		hits := v.hits[:min(batch, clients.Len()-lo)]
		kernel.Nearest(hits, v.next, clients.Points, lo, v.x)
		for n, hit := range hits {
			cost.Add(&v.in.Metric, clients.Weights[lo+n], hit.Square())
		}
	}
	return cost
}

func (v *straightView) serve(plan []int32) model.Cost {
	n := v.fine.Len()
	v.near = space.Resize(v.near, n)
	v.runnerUp = space.Resize(v.runnerUp, n)
	v.siteOf = space.Resize(v.siteOf, 2*n)
	v.x = v.in.Candidates.Points.Rows(v.x[:0], plan)
	kernel.Nearest(v.near, v.runnerUp, v.fine.Points, 0, v.x)
	cost := model.Cost{Paid: v.in.OpeningCost(plan)}
	for i, hit := range v.near {
		cost.Add(&v.in.Metric, v.fine.Weights[i], hit.Square())
		v.siteOf[i] = int32(hit.Centre())
		v.siteOf[n+i] = int32(v.runnerUp[i].Centre())
	}
	return cost
}

func (v *straightView) watch(sites int) {
	v.watchers.Fill(v.siteOf[:v.fine.Len()*min(2, sites)], sites)
}

func (v *straightView) wake(site int, active []bool) {
	n := v.fine.Len()
	for _, at := range v.watchers.Of(site) {
		active[site] = true
		if int(at) < n && len(active) > 1 {
			active[v.siteOf[int(at)+n]] = true
		}
	}
}

func (v *straightView) bestPlace(plan []int32, site int) int32 {
	watchers := v.watchers.Of(site)
	if len(watchers) == 0 {
		return plan[site]
	}
	pulls := v.encircle(watchers)
	best, most := plan[site], math.Inf(-1)
	for _, j := range v.nearestTo(v.pulledTo(plan[site], pulls), plan, site) {
		v.x = v.in.Candidates.Points.Append(v.x[:0], int(j))
		v.rows.Fill(v.row, v.circle.Points, 0, v.x)
		if gain := kernel.Surplus(v.row, v.circle.Weights, v.offers) - v.in.Opening[j]; gain > most {
			best, most = j, gain
		}
	}
	return best
}

// encircle sets the circle and the offers from a site's watchers. It returns the
// pull of each of the site's own clients, who come first.
func (v *straightView) encircle(watchers []int32) (pulls []float64) {
	metric := &v.in.Metric
	n := int32(v.fine.Len())
	size := kernel.Padded(len(watchers))
	v.around = space.Resize(v.around, size)
	v.offers = space.Resize(v.offers, size)
	v.row = space.Resize(v.row, size)
	clear(v.around[len(watchers):])
	clear(v.offers[len(watchers):])
	pulls = v.row[:0]
	for at, i := range watchers {
		var without kernel.Hit
		if i < n {
			without = v.runnerUp[i]
			pull := 0.0
			if square := v.near[i].Square(); square > 0 {
				pull = v.fine.Weights[i] * metric.Travel(square) / square
			}
			pulls = append(pulls, pull)
		} else {
			i -= n
			without = v.near[i]
		}
		v.around[at] = i
		v.offers[at] = v.fine.Weights[i] * metric.Cost(min(without.Square(), v.widest))
	}
	v.circle.Pick(v.fine, v.around)
	return pulls
}

// pulledTo is where Newton's step, on a surface, takes a site.
func (v *straightView) pulledTo(j int32, pulls []float64) []float64 {
	x := v.in.Candidates.Points.Append(make([]float64, 0, 4), int(j))
	total := 0.0
	for _, pull := range pulls {
		total += pull
	}
	if total == 0 {
		return x
	}
	for a, axis := range v.circle.Points {
		shift := 0.0
		for at, pull := range pulls {
			shift += pull * (axis[at] - x[a])
		}
		x[a] += shift / total * 2 / v.in.Metric.Power
	}
	return x
}
