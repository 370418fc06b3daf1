package sets

import (
	"container/heap"
	"math"
	"slices"
)

// plan is a set of open columns, with what each alone covers.
type plan struct {
	*System
	sites   []int32
	at      []int32 // a column's position in sites, or -1
	rows    []coverage
	loss    []int64 // for an open column, the weight that only it covers
	reached int64
	paid    float64
}

// coverage says how many open columns cover a row. Their numbers are combined
// by exclusive or, so the owner is right whenever there is just one.
type coverage struct{ count, owner int32 }

func newPlan(s *System, sites []int32) *plan {
	p := &plan{System: s, at: slices.Repeat([]int32{-1}, len(s.Cost)), rows: make([]coverage, len(s.Weight)), loss: make([]int64, len(s.Cost))}
	for _, j := range sites {
		p.open(j)
	}
	return p
}

func (p *plan) isOpen(j int32) bool { return p.at[j] >= 0 }

func (p *plan) open(j int32) {
	for _, i := range p.Columns.Of(j) {
		row := &p.rows[i]
		switch row.count {
		case 0:
			p.loss[j] += p.Weight[i]
		case 1:
			p.loss[row.owner] -= p.Weight[i]
		}
		row.count++
		row.owner ^= j
	}
	p.reached += p.loss[j]
	p.list(j)
}

func (p *plan) close(j int32) {
	for _, i := range p.Columns.Of(j) {
		row := &p.rows[i]
		row.count--
		row.owner ^= j
		if row.count == 1 {
			p.loss[row.owner] += p.Weight[i]
		}
	}
	p.reached -= p.loss[j]
	p.loss[j] = 0
	p.unlist(j)
}

func (p *plan) list(j int32) {
	p.at[j] = int32(len(p.sites))
	p.sites = append(p.sites, j)
	p.paid += p.Cost[j]
}

func (p *plan) unlist(j int32) {
	last := p.sites[len(p.sites)-1]
	p.sites[p.at[j]] = last
	p.at[last] = p.at[j]
	p.at[j] = -1
	p.sites = p.sites[:len(p.sites)-1]
	p.paid -= p.Cost[j]
}

// gain is the weight that opening a column would add.
func (p *plan) gain(j int32) (gain int64) {
	for _, i := range p.Columns.Of(j) {
		if p.rows[i].count == 0 {
			gain += p.Weight[i]
		}
	}
	return gain
}

// fill is the lazy greedy method. It opens the columns that gain most for their
// cost, times their favour if that is given, while the budget allows and the
// plan is short of the target. It returns the last one's gain for its cost.
func (p *plan) fill(budget float64, target int64, favour []float64) (last float64) {
	rate := func(j int32) float64 {
		if favour == nil {
			return float64(p.gain(j)) / p.Cost[j]
		}
		return float64(p.gain(j)) / p.Cost[j] * favour[j]
	}
	var queue offers
	cheapest := math.Inf(1)
	for j := range p.columnCount() {
		if favour == nil || favour[j] > 0 {
			queue = append(queue, offer{rate(j), j})
			cheapest = min(cheapest, p.Cost[j])
		}
	}
	heap.Init(&queue)
	for len(queue) > 0 && queue[0].rate > 0 && p.reached < target && p.paid+cheapest <= budget {
		top := &queue[0]
		switch now := rate(top.column); {
		case p.paid+p.Cost[top.column] > budget:
			top.rate = 0
		case now < top.rate:
			top.rate = now
		default:
			p.open(top.column)
			last = now
			top.rate = 0
		}
		heap.Fix(&queue, 0)
	}
	return last
}

// trim closes columns while the plan still reaches the target.
func (p *plan) trim(target int64) {
	p.closeWeakest(func(j int32) bool { return p.reached-p.loss[j] >= target })
}

// shrink closes columns until the budget holds.
func (p *plan) shrink(budget float64) {
	p.closeWeakest(func(int32) bool { return p.paid > budget })
}

// closeWeakest goes through the open columns, the least missed for its cost first, and closes those that may.
func (p *plan) closeWeakest(may func(j int32) bool) {
	use := func(j int32) float64 { return float64(p.loss[j]+1) / p.Cost[j] }
	var queue offers
	for _, j := range p.sites {
		queue = append(queue, offer{-use(j), j})
	}
	heap.Init(&queue)
	for len(queue) > 0 {
		top := &queue[0]
		if now := -use(top.column); now < top.rate {
			top.rate = now
			heap.Fix(&queue, 0)
			continue
		}
		if may(top.column) {
			p.close(top.column)
		}
		heap.Pop(&queue)
	}
}

type offer struct {
	rate   float64
	column int32
}

// offers is a heap with the highest rate on top.
type offers []offer

func (o offers) Len() int           { return len(o) }
func (o offers) Less(a, b int) bool { return o[a].rate > o[b].rate }
func (o offers) Swap(a, b int)      { o[a], o[b] = o[b], o[a] }
func (o *offers) Push(x any)        { *o = append(*o, x.(offer)) }
func (o *offers) Pop() any {
	*o = (*o)[:len(*o)-1]
	return nil
}

// Greedy returns the plan that the greedy method finds from some open columns, within a budget and up to a target.
func Greedy(s *System, open []int32, budget float64, target int64) []int32 {
	p := newPlan(s, open)
	p.fill(budget, target, nil)
	p.trim(min(target, p.reached))
	return p.sites
}
