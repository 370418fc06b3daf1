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

// givenView reads given distances from their columns. Each row of its matrix is
// the sum of a group of clients, and a cost that a column lacks is the client's fallback.
type givenView struct {
	*worker
	ctx context.Context

	// For every client of the instance, padded.
	rowOf         []int32 // 0 outside the region, and else 1 more than its row
	first, second []float32
	nearest, next []int32   // the sites of first and second; -1 for the fallback
	offers        []float64 // what it pays now; 0 outside the region

	loaded       []int32 // the members that those are set for
	rows         []row
	sums         []row
	matrix       []float64 // column after column; minus the demand unserved, where any is
	line         []float64
	real, merged space.Cloud
	owners       []int32
	clientsOf    space.Groups // positions in members, by site
}

// row sums what clients pay, and the demand of those who have no fallback.
type row struct{ paid, stranded float64 }

func (v *givenView) load(ctx context.Context) model.Cost {
	v.ctx = ctx
	if n := len(v.demand); v.rowOf == nil {
		v.rowOf = make([]int32, n)
		v.offers = make([]float64, n)
		v.first, v.second = make([]float32, n), make([]float32, n)
		v.nearest, v.next = make([]int32, n), make([]int32, n)
	}
	for _, i := range v.loaded {
		v.rowOf[i], v.offers[i], v.second[i] = 0, 0, 0
	}
	v.loaded = append(v.loaded[:0], v.members...)
	v.groupRows()
	return v.serve(v.sites)
}

// groupRows gives a row to each run of neighbouring clients. Those with no
// fallback may lie on different pieces of a network, so they are parted by site.
func (v *givenView) groupRows() {
	v.real.Pick(space.Cloud{Points: v.in.Clients.Points, Weights: v.in.Demand}, v.members)
	firsts := v.mergeClients(&v.merged, v.real, v.Effort.Clients).Firsts
	v.rows = append(v.rows[:0], row{})
	run, runRows := 0, 0
	for n, i := range v.members {
		if firsts == nil || run < len(firsts) && int(firsts[run]) == n {
			run++
			runRows = len(v.rows)
			v.owners = v.owners[:0]
		}
		stranded := math.IsInf(v.fallback[i], 1)
		owner := int32(-1)
		if stranded && v.in.Metric.InReach(v.clients.Square[i]) {
			owner = v.clients.Owner[i]
		}
		at := slices.Index(v.owners, owner)
		if at < 0 {
			at = len(v.owners)
			v.owners = append(v.owners, owner)
			v.rows = append(v.rows, row{})
		}
		v.rowOf[i] = int32(runRows + at)
		if r := &v.rows[runRows+at]; stranded {
			r.stranded += v.in.Demand[i]
		} else {
			r.paid += v.in.Demand[i] * v.fallback[i]
		}
	}
}

// pick takes the candidate with the least hash, so that samples overlap from
// step to step and few new columns are fetched.
func (v *givenView) pick(run []int32, _ *rand.Rand) int32 {
	const golden = 0x9E3779B9 // spreads consecutive numbers most evenly
	best := run[0]
	for _, j := range run {
		if uint32(j)*golden < uint32(best)*golden {
			best = j
		}
	}
	return best
}

func (v *givenView) quantise() (price int64) {
	height := len(v.rows) - 1
	v.matrix = space.Resize(v.matrix, height*len(v.ids))
	clear(v.matrix)
	v.in.Given.Columns(v.ctx, v.ids, func(n int, column *model.Column) {
		v.sum(v.matrix[n*height:][:height], column)
		if v.calling && n%space.LeafSize == space.LeafSize-1 {
			v.fetched(float64(space.LeafSize*v.threads) / float64(min(len(v.in.Opening), v.Effort.Candidates*len(v.Solver.sites))))
		}
	})
	f := v.newFrame()
	if v.cost.Unserved > 0 {
		v.penalise(&f)
	}
	entry := func(value float64) float64 {
		if value < 0 {
			return max(f.ceiling, f.penalty(-value))
		}
		return min(value, max(f.ceiling, f.floor))
	}
	v.caps = space.Resize(v.caps, height)
	clear(v.caps)
	for n := range v.ids {
		column := v.matrix[n*height:][:height]
		for r, value := range column {
			column[r] = entry(value)
			if column[r] > v.caps[r] {
				v.caps[r] = column[r]
			}
		}
	}
	scale, price := v.resetMatrix(f)
	v.line = space.Resize(v.line, len(v.ids))
	for r := range height {
		for n := range v.line {
			v.line[n] = v.matrix[n*height+r]
		}
		kernel.Quantise(v.search.Row(r), v.line, scale, v.caps[r]*scale)
	}
	return price
}

// sum sets a column of the matrix.
func (v *givenView) sum(dst []float64, column *model.Column) {
	v.sums = space.Resize(v.sums, len(v.rows))
	clear(v.sums)
	for lo, costs := range column.Runs() {
		rowOf := v.rowOf[lo:][:len(costs)]
		for n, cost := range costs {
			if r := rowOf[n]; r != 0 && cost <= math.MaxFloat32 {
				demand, fallback := v.in.Demand[lo+n], v.fallback[lo+n]
				if fallback > math.MaxFloat64 {
					v.sums[r].stranded += demand
					fallback = 0
				}
				v.sums[r].paid += demand * (float64(cost) - fallback)
			}
		}
	}
	for r, all := range v.rows[1:] {
		// The same terms in the same order, so the difference is 0 if all are served.
		if unserved := all.stranded - v.sums[r+1].stranded; unserved > 0 {
			dst[r] = -unserved
		} else {
			dst[r] = max(0, all.paid+v.sums[r+1].paid)
		}
	}
}

// penalise is for plans that leave demand unserved. In others, to leave any
// costs the ceiling, which keeps more digits.
func (v *givenView) penalise(f *frame) {
	height := len(v.rows) - 1
	least, total, dearest := math.Inf(1), 0.0, 0.0
	for r, all := range v.rows[1:] {
		paid := 0.0
		for n := range v.ids {
			paid = max(paid, v.matrix[n*height+r])
		}
		dearest += paid
		total += all.stranded
		if all.stranded > 0 {
			least = min(least, all.stranded)
		}
	}
	if total > 0 {
		f.penalise(least, total, max(dearest, 1e-100)) // positive even where all service is free
	}
}

func (v *givenView) settle(plan []int32) ([]int32, model.Cost) {
	switch {
	case v.thinned || len(v.rows)-1 < len(v.members):
		return v.refine(givenMover{v}, plan, v.present)
	case slices.Equal(plan, v.sites):
		return plan, v.present
	}
	return plan, v.serve(plan)
}

// serve returns the cost of a plan, and notes each client's two nearest sites.
func (v *givenView) serve(plan []int32) model.Cost {
	for _, i := range v.members {
		v.first[i] = float32(v.fallback[i])
		v.second[i] = v.first[i]
		v.nearest[i], v.next[i] = -1, -1
	}
	v.in.Given.Columns(v.ctx, plan, func(site int, column *model.Column) {
		for lo, costs := range column.Runs() {
			for n, second := range v.second[lo:][:len(costs)] { // 0 outside the region
				if cost := costs[n]; cost < second {
					v.offer(lo+n, int32(site), cost)
				}
			}
		}
	})
	cost := model.Cost{Paid: v.in.OpeningCost(plan)}
	for _, i := range v.members {
		if first := float64(v.first[i]); math.IsInf(first, 1) {
			cost.Unserved += v.in.Demand[i]
		} else {
			cost.Paid += v.in.Demand[i] * first
		}
	}
	return cost
}

func (v *givenView) offer(client int, site int32, cost float32) {
	if cost < v.first[client] {
		cost, v.first[client] = v.first[client], cost
		site, v.nearest[client] = v.nearest[client], site
	}
	v.second[client] = cost
	v.next[client] = site
}
