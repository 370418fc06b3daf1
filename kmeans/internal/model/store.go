package model

import (
	"math"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

const (
	// batchSize is the most candidates in one search of the caller's distances.
	batchSize = space.LeafSize
	// limitSlack widens a horizon by more than the rounding of a power and its root.
	limitSlack = 1e-9
)

// MostKept is the most costs in a store, 4 bytes each. With the collector's
// headroom that is about half of 1 GiB. Results do not depend on it; tests lower it.
var MostKept int64 = 64 << 20

// store fetches the columns under one horizon, and keeps them while there is room.
type store struct {
	*source
	horizon []float64 // for each client, a cost
	limits  []float64 // the same as distances, for each of the caller's points
	search  func() func(candidates []int32, visit func(point int32, first int, d []float64))
	used    atomic.Bool

	kept     []atomic.Pointer[Column] // for each of the caller's candidates
	size     atomic.Int64
	builders sync.Pool
}

func (s *source) newStore(horizon []float64) *store {
	_, candidates := s.distances.Size()
	t := &store{source: s, horizon: horizon, kept: make([]atomic.Pointer[Column], candidates)}
	t.search = sync.OnceValue(func() func([]int32, func(int32, int, []float64)) {
		t.used.Store(true)
		reach := s.metric.Longest()
		t.limits = make([]float64, len(horizon))
		for point, client := range s.clientOf {
			t.limits[point] = min(reach, s.metric.distance(horizon[client])*(1+limitSlack))
		}
		return s.distances.Within(t.limits)
	})
	return t
}

// Longest is the longest distance in reach, to the last bit.
func (m *Metric) Longest() float64 {
	if m.ReachSquare == math.MaxFloat64 {
		return math.Inf(1)
	}
	distance := math.Sqrt(m.ReachSquare) * (1 + 1e-15)
	for !m.InReach(distance * distance) {
		distance = math.Nextafter(distance, 0)
	}
	return distance
}

// columns returns those of at most batchSize of the caller's candidates. If the
// store is full, a caller who walks them all lends spare memory for them, and
// any other, who will want them again, empties the store.
func (t *store) columns(candidates []int32, spare *[]float32) []*Column {
	columns := make([]*Column, len(candidates))
	var missing []int32
	for n, j := range candidates {
		columns[n] = t.kept[j].Load()
		if columns[n] == nil {
			missing = append(missing, j)
		}
	}
	if len(missing) == 0 {
		return columns
	}
	fetched := t.fetch(missing, spare)
	for n := range columns {
		if columns[n] == nil {
			columns[n] = &fetched[0]
			fetched = fetched[1:]
		}
	}
	return columns
}

func (t *store) fetch(candidates []int32, spare *[]float32) []Column {
	b, ok := t.builders.Get().(*builder)
	if !ok {
		b = &builder{store: t, slotOf: make([]int32, kernel.Padded(len(t.horizon))/kernel.Lanes)}
	}
	defer t.builders.Put(b)
	t.search()(candidates, b.visit)
	size := b.size()
	if spare != nil && t.size.Load()+int64(size) > MostKept-MostKept/8 {
		*spare = space.Resize(*spare, size)
		return b.finish(len(candidates), *spare)
	}
	if t.size.Add(int64(size)) > MostKept {
		for j := range t.kept {
			t.kept[j].Store(nil)
		}
		t.size.Store(int64(size))
	}
	columns := b.finish(len(candidates), make([]float32, size))
	for n, j := range candidates {
		t.kept[j].Store(&columns[n])
	}
	return columns
}

// builder turns the pairs of a batch, which come in any order, into columns.
type builder struct {
	*store
	slotOf []int32 // for each block of kernel.Lanes clients, 1 more than its slot; 0 if it has none
	blocks []int32 // those that have one
	slots  []slot
}

// slot holds the costs of a block of clients at each candidate of the batch.
type slot struct {
	present uint32 // a bit for each candidate whose costs are set
	costs   [batchSize][kernel.Lanes]float32
}

var (
	none   = float32(math.Inf(1))
	noCost = [kernel.Lanes]float32{none, none, none, none, none, none, none, none}
)

func (b *builder) visit(point int32, first int, distances []float64) {
	client := b.clientOf[point]
	s := b.slot(client / kernel.Lanes)
	lane := client & (kernel.Lanes - 1)
	limit := min(b.limits[point], math.MaxFloat64)
	plain := b.metric.Power == 1
	for n, cost := range distances {
		if !(cost <= limit) {
			continue
		}
		if !plain {
			cost = b.metric.Straight(cost * cost)
		}
		at := (first + n) & (batchSize - 1)
		if s.present&(1<<at) == 0 {
			s.present |= 1 << at
			s.costs[at] = noCost
		}
		s.costs[at][lane] = narrow(cost)
	}
}

func (b *builder) slot(block int32) *slot {
	if b.slotOf[block] == 0 {
		b.blocks = append(b.blocks, block)
		b.slots = slices.Grow(b.slots, 1)[:len(b.blocks)]
		b.slots[len(b.slots)-1].present = 0
		b.slotOf[block] = int32(len(b.slots))
	}
	return &b.slots[b.slotOf[block]-1]
}

// size is the number of costs in the batch's columns.
func (b *builder) size() (size int) {
	for n := range b.slots {
		size += kernel.Lanes * bits.OnesCount32(b.slots[n].present)
	}
	return size
}

// finish returns the columns, with their costs in memory, and readies b for another batch.
func (b *builder) finish(count int, memory []float32) []Column {
	var sizes [batchSize]int
	for n := range b.slots {
		for rest := b.slots[n].present; rest != 0; rest &= rest - 1 {
			sizes[bits.TrailingZeros32(rest)] += kernel.Lanes
		}
	}
	columns := make([]Column, count)
	for n := range columns {
		columns[n].Costs = memory[:0:sizes[n]]
		memory = memory[sizes[n]:]
	}
	slices.Sort(b.blocks)
	for _, block := range b.blocks {
		s := &b.slots[b.slotOf[block]-1]
		for rest := s.present; rest != 0; rest &= rest - 1 {
			n := bits.TrailingZeros32(rest)
			columns[n].add(block*kernel.Lanes, &s.costs[n])
		}
		b.slotOf[block] = 0
	}
	b.blocks = b.blocks[:0]
	b.slots = b.slots[:0]
	return columns
}
