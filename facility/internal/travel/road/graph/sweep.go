package graph

import (
	"math/bits"

	"github.com/geokm/geokm/facility/internal/travel/road/lanes"
)

// A sweep is the memory of one batch of searches. Only the nodes that are
// reached and not yet left behind have a row, so that the rows stay in the cache.
type sweep struct {
	reached []uint64 // a bit for each node that has a row
	slots   []int32  // where its row and state are
	pages   []*[pageSize]lanes.Row
	states  []rowState
	free    []int32
	queue   queue
}

// Rows come in pages so that none ever moves.
const pageSize = 1 << 10

type rowState struct {
	queued uint32 // the cost at which the node is in the queue, or None
	start  bool
}

var blank = lanes.Row(filled(lanes.Width, uint32(None)))

func newSweep(nodes int) *sweep {
	return &sweep{reached: make([]uint64, nodes/64+1), slots: make([]int32, nodes)}
}

func (s *sweep) has(node int32) bool { return s.reached[node>>6]>>(node&63)&1 != 0 }

func (s *sweep) row(node int32) *lanes.Row {
	slot := uint32(s.slots[node])
	return &s.pages[slot/pageSize][slot%pageSize]
}

func (s *sweep) state(node int32) *rowState { return &s.states[s.slots[node]] }

// newRow leaves the row's old contents in it.
func (s *sweep) newRow(node int32) *lanes.Row {
	if len(s.free) == 0 {
		s.addPage()
	}
	last := len(s.free) - 1
	s.slots[node] = s.free[last]
	s.free = s.free[:last]
	s.reached[node>>6] |= 1 << (node & 63)
	*s.state(node) = rowState{queued: None}
	return s.row(node)
}

func (s *sweep) addPage() {
	s.pages = append(s.pages, new([pageSize]lanes.Row))
	s.states = append(s.states, make([]rowState, pageSize)...)
	for i := range pageSize {
		s.free = append(s.free, int32(len(s.states)-1-i))
	}
}

func (s *sweep) rowOrBlank(node int32) *lanes.Row {
	if s.has(node) {
		return s.row(node)
	}
	row := s.newRow(node)
	*row = blank
	return row
}

func (s *sweep) release(node int32) {
	s.reached[node>>6] &^= 1 << (node & 63)
	s.free = append(s.free, s.slots[node])
}

func (s *sweep) clear() {
	s.queue = s.queue[:0]
	for node := s.lastBefore(int32(len(s.slots))); node >= 0; node = s.lastBefore(node) {
		s.release(node)
	}
}

// lastBefore returns the highest node below end that has a row, or -1.
func (s *sweep) lastBefore(end int32) int32 {
	word := end >> 6
	set := s.reached[word] & (1<<(end&63) - 1)
	for set == 0 {
		if word--; word < 0 {
			return -1
		}
		set = s.reached[word]
	}
	return word<<6 + int32(bits.Len64(set)) - 1
}

func (s *sweep) enqueue(node int32, cost, ceiling uint32) {
	if state := s.state(node); cost < min(ceiling, state.queued) {
		state.queued = cost
		s.queue.push(cost, node)
	}
}
