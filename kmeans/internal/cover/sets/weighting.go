package sets

import (
	"math/rand/v2"
	"slices"
)

// weighting is a row weighting local search for a cheapest cover. It keeps a plan
// that is cheaper than the best cover, exchanges columns to cover the rows that
// it misses, and adds weight to those that stay uncovered.
type weighting struct {
	*plan
	columnsOf Lists
	penalty   []int64 // one a row
	score     []int64 // the penalty that a column would cover if closed, or alone covers if open
	changed   []int   // the step at which a column last opened or closed
	uncovered []int32
	slot      []int32 // a row's position in uncovered
	rng       *rand.Rand

	step, work int
	best       []int32
	bestCost   float64
	foundAt    int // the work at which best was found
}

// mostCompared is how many open columns compete to close.
const mostCompared = 64

func newWeighting(s *System, cover []int32, rng *rand.Rand) *weighting {
	rows := len(s.Weight)
	w := &weighting{
		plan: newPlan(s, nil), columnsOf: s.Columns.Transpose(rows), rng: rng,
		penalty: slices.Repeat([]int64{1}, rows), slot: make([]int32, rows),
		score: make([]int64, len(s.Cost)), changed: make([]int, len(s.Cost)),
		best: cover, bestCost: s.cost(cover),
	}
	for i := range int32(rows) {
		w.uncover(i)
	}
	for _, j := range cover {
		w.add(j)
	}
	return w
}

// run searches for some work, or until a cover costs no more than enough.
func (w *weighting) run(work int, enough float64) {
	for limit := w.work + work; w.work < limit && w.bestCost > enough; {
		w.step++
		added := int32(-1)
		if len(w.uncovered) > 0 {
			added = w.bestToOpen(w.uncovered[w.rng.IntN(len(w.uncovered))])
			w.add(added)
		}
		w.keepIfBetter()
		for len(w.sites) > 0 && w.paid >= w.bestCost*(1-rounding) {
			w.remove(w.bestToClose(added))
			w.keepIfBetter()
		}
		for _, i := range w.uncovered {
			w.penalty[i]++
			w.raise(i, 1)
		}
	}
}

func (w *weighting) keepIfBetter() {
	if len(w.uncovered) > 0 || w.paid >= w.bestCost*(1-rounding) {
		return
	}
	w.paid = w.cost(w.sites) // the running sum drifts
	if w.paid < w.bestCost {
		w.best, w.bestCost, w.foundAt = slices.Clone(w.sites), w.paid, w.work
	}
}

// bestToOpen prefers the highest score for the cost, then the column that has rested longest.
func (w *weighting) bestToOpen(row int32) int32 {
	columns := w.columnsOf.Of(row)
	best, most := columns[0], -1.0
	tabu := w.step - 2 - w.rng.IntN(3)
	for _, j := range columns {
		rate := float64(w.score[j]) / w.Cost[j]
		if w.changed[j] > max(tabu, 0) {
			rate = 0
		}
		if rate > most || rate == most && w.changed[j] < w.changed[best] {
			best, most = j, rate
		}
	}
	return best
}

// bestToClose compares a random run of the open columns, and those that share rows with the one just added.
func (w *weighting) bestToClose(added int32) int32 {
	best, least := added, 0.0
	consider := func(j int32) {
		if j == added {
			return
		}
		rate := float64(w.score[j]) / w.Cost[j]
		if best == added || rate < least || rate == least && w.changed[j] < w.changed[best] {
			best, least = j, rate
		}
	}
	run := w.sites
	if len(run) > mostCompared {
		run = run[w.rng.IntN(len(run)-mostCompared+1):][:mostCompared]
		if added >= 0 && w.isOpen(added) {
			for _, i := range w.Columns.Of(added) {
				if w.rows[i].count == 2 {
					consider(w.rows[i].owner ^ added)
				}
			}
		}
	}
	for _, j := range run {
		consider(j)
	}
	w.work += 2 * len(run)
	return best
}

func (w *weighting) add(j int32) {
	score := w.score[j]
	for _, i := range w.Columns.Of(j) {
		row := &w.rows[i]
		switch row.count {
		case 0:
			last := w.uncovered[len(w.uncovered)-1]
			w.uncovered[w.slot[i]] = last
			w.slot[last] = w.slot[i]
			w.uncovered = w.uncovered[:len(w.uncovered)-1]
			w.raise(i, -w.penalty[i])
		case 1:
			w.score[row.owner] -= w.penalty[i]
		}
		row.count++
		row.owner ^= j
	}
	w.score[j], w.changed[j] = score, w.step
	w.list(j)
}

func (w *weighting) remove(j int32) {
	w.score[j], w.changed[j] = 0, w.step
	for _, i := range w.Columns.Of(j) {
		row := &w.rows[i]
		row.count--
		row.owner ^= j
		switch row.count {
		case 0:
			w.uncover(i)
		case 1:
			w.score[row.owner] += w.penalty[i]
		}
	}
	w.work += 4 * len(w.Columns.Of(j))
	w.unlist(j)
}

func (w *weighting) uncover(i int32) {
	w.slot[i] = int32(len(w.uncovered))
	w.uncovered = append(w.uncovered, i)
	w.raise(i, w.penalty[i])
}

// raise changes the score of every column of a row.
func (w *weighting) raise(i int32, by int64) {
	columns := w.columnsOf.Of(i)
	for _, j := range columns {
		w.score[j] += by
	}
	w.work += len(columns) + 8
}
