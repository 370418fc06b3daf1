package discrete

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
)

// mover is what refine needs of a region's costs.
type mover interface {
	// serve returns the cost of a plan, and notes each client's two nearest sites.
	serve(plan []int32) model.Cost
	// watch readies the moves from the plan last served.
	watch(sites int)
	// bestPlace returns the best candidate near one site, counting the clients
	// that it would win and lose.
	bestPlace(plan []int32, site int) int32
	// wake marks a site that moved, and those that are second for its clients.
	wake(site int, active []bool)
}

// These were tuned on the benchmark's p-median instances with 50 or more points a site.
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
// It returns the best plan and its cost.
func (w *worker) refine(m mover, plan []int32, present model.Cost) ([]int32, model.Cost) {
	best, least := plan, model.Cost{}
	active := slices.Repeat([]bool{true}, len(plan))
	for step := 0; ; step++ {
		cost := m.serve(plan)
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
		best, least = plan, cost
		if step == mostRefinements {
			return best, least
		}
		plan = slices.Clone(plan)
		if !w.move(m, plan, active) {
			return best, least
		}
	}
}

// move takes each active site to its best place, and reports whether any moved.
func (w *worker) move(m mover, plan []int32, active []bool) bool {
	m.watch(len(plan))
	var moved []int
	for site := w.fixed; site < len(plan); site++ {
		if !active[site] {
			continue
		}
		if j := m.bestPlace(plan, site); j != plan[site] {
			plan[site] = j
			moved = append(moved, site)
		}
	}
	clear(active)
	for _, site := range moved {
		m.wake(site, active)
	}
	return len(moved) > 0
}

// nearestTo lists a site and then the region's closed candidates nearest to x.
func (w *worker) nearestTo(x []float64, plan []int32, site int) []int32 {
	w.around = append(w.around[:0], plan[site])
	w.squares = append(w.squares[:0], -1)
	limit := math.Inf(1)
	w.in.Candidates.Near(x, func(_ int32, square float64) bool { return square < limit }, func(j int32, square float64) {
		if square >= limit || w.listed != nil && !w.listed[j] || int(w.regionOf[w.candidates.Owner[j]]) != w.region || slices.Contains(plan, j) {
			return
		}
		at, _ := slices.BinarySearch(w.squares, square)
		kept := min(len(w.around), nearestCandidates)
		w.around = slices.Insert(w.around[:kept], at, j)
		w.squares = slices.Insert(w.squares[:kept], at, square)
		if len(w.around) > nearestCandidates {
			limit = w.squares[nearestCandidates]
		}
	})
	return w.around
}
