package discrete

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// refiner is the memory for moving sites a short way.
type refiner struct {
	near, runnerUp []kernel.Hit
	siteOf         []int32      // for each client its nearest site, and then for each its second
	watchers       space.Groups // those two halves, by site
	circle         space.Cloud  // the clients whom one site's move can touch
	offers         []float64    // what each of them pays without the site
	around         []int32
	squares        []float64
}

const (
	mostRefinements   = 4
	nearestCandidates = 8 // that a site may move to in one refinement
	// refineWithin is the shortfall, as a share of the region's cost, beyond
	// which a plan is not refined.
	refineWithin = 0.01
	// leastRefinement is the gain that earns another, as a share of what is enough for a step.
	leastRefinement = 0.02
)

// refine takes a plan that a thinned search found, and moves its sites among the
// real candidates around them for as long as that pays. It gives up when its
// steps are too small to make up the plan's shortfall against the present cost.
// It returns the best plan and its cost for the clients.
func (w *worker) refine(clients space.Cloud, plan []int32, present model.Cost, region int) ([]int32, model.Cost) {
	n := clients.Len()
	w.near, w.runnerUp, w.siteOf = space.Resize(w.near, n), space.Resize(w.runnerUp, n), space.Resize(w.siteOf, 2*n)
	widest := model.Diagonal(w.in.Clients.Box(0), w.in.Candidates.Box(0))
	best, least := plan, model.Cost{}
	restless := slices.Repeat([]bool{true}, len(plan))
	for step := 0; ; step++ {
		w.x = w.in.Candidates.Points.Rows(w.x[:0], plan)
		kernel.Nearest(w.near, w.runnerUp, clients.Points, 0, w.x)
		cost := model.Cost{Paid: w.in.OpeningCost(plan)}
		for i, hit := range w.near {
			cost.Add(&w.in.Metric, clients.Weights[i], hit.Square())
			w.siteOf[i], w.siteOf[n+i] = int32(hit.Centre()), int32(w.runnerUp[i].Centre())
		}
		shortfall := w.price*float64(len(plan)-len(w.sites)) - w.in.Metric.Gain(present, cost)
		switch gain := w.in.Metric.Gain(least, cost); {
		case step == 0 && shortfall > refineWithin*present.Paid:
			return plan, cost
		case step == 0:
		case gain <= 0:
			return best, least
		case shortfall > gain || gain < leastRefinement*w.Effort.Enough*cost.Paid:
			return plan, cost
		}
		if best, least, plan = plan, cost, slices.Clone(plan); step == mostRefinements {
			return best, least
		}
		w.watchers.Fill(w.siteOf[:n*min(2, len(plan))], len(plan))
		var moved []int
		for site := w.fixed; site < len(plan); site++ {
			if restless[site] {
				if j := w.bestPlace(clients, plan, site, region, widest); j != plan[site] {
					plan[site], moved = j, append(moved, site)
				}
			}
		}
		if len(moved) == 0 {
			return best, least
		}
		clear(restless)
		for _, site := range moved {
			for _, at := range w.watchers.Of(site) {
				if restless[site] = true; int(at) < n && len(plan) > 1 {
					restless[w.siteOf[int(at)+n]] = true
				}
			}
		}
	}
}

// bestPlace returns the best candidate for one site near the point that its
// clients pull it to, counting the clients that it would win and lose.
func (w *worker) bestPlace(clients space.Cloud, plan []int32, site, region int, widest float64) int32 {
	watchers, metric, n := w.watchers.Of(site), &w.in.Metric, int32(clients.Len())
	if len(watchers) == 0 {
		return plan[site]
	}
	size := kernel.Padded(len(watchers))
	w.around, w.offers, w.row = space.Resize(w.around, size), space.Resize(w.offers, size), space.Resize(w.row, size)
	clear(w.around[len(watchers):])
	clear(w.offers[len(watchers):])
	own, pulls := 0, 0.0
	for at, i := range watchers {
		var without kernel.Hit
		if i < n {
			without, own = w.runnerUp[i], at+1
			w.row[at] = 0
			if square := w.near[i].Square(); square > 0 {
				w.row[at] = clients.Weights[i] * metric.Travel(square) / square
				pulls += w.row[at]
			}
		} else {
			i -= n
			without = w.near[i]
		}
		w.around[at], w.offers[at] = i, clients.Weights[i]*metric.Cost(min(without.Square(), widest))
	}
	w.circle.Pick(clients, w.around)

	target := w.in.Candidates.Points.Append(make([]float64, 0, 4), int(plan[site]))
	for a, axis := range w.circle.Points {
		shift := 0.0
		for at, pull := range w.row[:own] {
			shift += pull * (axis[at] - target[a])
		}
		if pulls > 0 {
			target[a] += shift / pulls * 2 / metric.Power // Newton's step, on a surface
		}
	}
	best, most := plan[site], math.Inf(-1)
	for _, j := range w.nearestTo(target, plan, site, region) {
		w.x = w.in.Candidates.Points.Append(w.x[:0], int(j))
		w.rows.Fill(w.row, w.circle.Points, 0, w.x)
		if worth := kernel.Surplus(w.row, w.circle.Weights, w.offers) - w.in.Opening[j]; worth > most {
			best, most = j, worth
		}
	}
	return best
}

// nearestTo lists a site and then the region's closed candidates nearest to x.
func (w *worker) nearestTo(x []float64, plan []int32, site, region int) []int32 {
	w.around, w.squares = append(w.around[:0], plan[site]), append(w.squares[:0], -1)
	limit := math.Inf(1)
	w.in.Candidates.Near(x, func(_ int32, square float64) bool { return square < limit }, func(j int32, square float64) {
		if square >= limit || int(w.regionOf[w.candidates.Owner[j]]) != region || slices.Contains(plan, j) {
			return
		}
		at, _ := slices.BinarySearch(w.squares, square)
		kept := min(len(w.around), nearestCandidates)
		w.around, w.squares = slices.Insert(w.around[:kept], at, j), slices.Insert(w.squares[:kept], at, square)
		if len(w.around) > nearestCandidates {
			limit = w.squares[nearestCandidates]
		}
	})
	return w.around
}
