package graph

import "github.com/geokm/geokm/facility/internal/travel/road/lanes"

// A sweep is the memory of one batch of searches. Only the nodes that are
// reached and not yet left behind have a row, so that the rows stay in the cache.
type sweep struct {
	reached, starts nodeSet
	rows            []*lanes.Row // valid for the nodes in reached
	free            []*lanes.Row

	queue  queue
	queued []uint32 // the cost at which a node of the core is in the queue, or None
}

var blank = lanes.Row(filled(lanes.Width, uint32(None)))

func newSweep(nodes, core int) *sweep {
	return &sweep{
		reached: newNodeSet(nodes),
		starts:  newNodeSet(nodes),
		rows:    make([]*lanes.Row, nodes),
		queued:  filled(core, uint32(None)),
	}
}

func (s *sweep) row(node int32) *lanes.Row { return s.rows[node] }

// newRow leaves the row's old contents in it.
func (s *sweep) newRow(node int32) *lanes.Row {
	if len(s.free) == 0 {
		s.free = append(s.free, new(lanes.Row))
	}
	last := len(s.free) - 1
	s.rows[node] = s.free[last]
	s.free = s.free[:last]
	s.reached.add(node)
	return s.rows[node]
}

func (s *sweep) rowOrBlank(node int32) *lanes.Row {
	if !s.reached.has(node) {
		*s.newRow(node) = blank
	}
	return s.rows[node]
}

func (s *sweep) enqueue(node int32, cost, ceiling uint32) {
	if cost < min(ceiling, s.queued[node]) {
		s.queued[node] = cost
		s.queue.push(cost, node)
	}
}
