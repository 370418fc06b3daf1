package graph

import "github.com/geokm/geokm/facility/internal/travel/road/lanes"

// A sweep is the memory of a search from several sources, each in its lane.
type sweep struct {
	starts  bitSet       // the nodes of the sources
	reached bitSet       // the nodes that have a row
	rows    []*lanes.Row // by node
	free    []*lanes.Row

	queue  queue
	queued []uint32 // the cost at which a node of the core is in the queue, or None

	due   bitSet      // the blocks still to be swept
	block []lanes.Row // the rows of the present one
}

var blanks = filled(blockSize, lanes.Row(filled(lanes.Width, uint32(None))))

func (h *Hierarchy) newSweep() *sweep {
	nodes := h.up.Len()
	return &sweep{
		starts:  newBitSet(nodes),
		reached: newBitSet(nodes),
		rows:    make([]*lanes.Row, nodes),
		queued:  filled(int(h.core), uint32(None)),
		due:     newBitSet(h.blocks.steps.Len()),
		block:   make([]lanes.Row, h.blocks.mostRows),
	}
}

// row gives a node a blank one if it has none.
func (s *sweep) row(node int32) *lanes.Row {
	if !s.reached.has(node) {
		s.addRow(node)
	}
	return s.rows[node]
}

func (s *sweep) addRow(node int32) {
	if len(s.free) == 0 {
		s.free = append(s.free, new(lanes.Row))
	}
	last := len(s.free) - 1
	s.rows[node] = s.free[last]
	s.free = s.free[:last]
	*s.rows[node] = blanks[0]
	s.reached.add(node)
	s.due.add(node / blockSize)
}

func (r *Range) searchTogether(sources []int32, visit Visit) {
	s := r.sweeps.Get().(*sweep)
	defer r.sweeps.Put(s)
	for lane, source := range sources {
		if stop := r.sources[source]; stop.Node >= 0 {
			s.row(stop.Node)[lane] = stop.Cost
			s.starts.add(stop.Node)
		}
	}
	for node := s.reached.lastBefore(int32(len(s.rows))); node >= r.core; node = s.reached.lastBefore(node) {
		for _, arc := range r.up.Of(node) {
			lanes.Improve(s.row(arc.To), s.rows[node], arc.Cost)
		}
	}
	r.crossCore(s)
	for block := range s.due.drain {
		r.fillBlock(s, block)
		r.leaveBlock(s, block)
		first := block * blockSize
		for _, g := range r.goals.Items[r.goals.Start(first):r.goals.Start(min(first+blockSize, int32(len(s.rows))))] {
			row, atSource := &s.block[g.Node-first], s.starts.has(g.Node)
			if atSource || lanes.Least(row)+g.Cost < g.ceiling {
				visit(g.target, g.Cost, 0, len(sources), row, atSource)
			}
		}
	}
	for node := range s.reached.drain {
		s.free = append(s.free, s.rows[node])
		s.starts.remove(node)
	}
}

// crossCore is a label-correcting search: a node is queued by the least of its costs that has changed.
func (r *Range) crossCore(s *sweep) {
	enqueue := func(node int32, cost uint32) {
		if cost < min(r.ceilings[node], s.queued[node]) {
			s.queued[node] = cost
			s.queue.push(cost, node)
		}
	}
	for node := s.reached.lastBefore(r.core); node >= 0; node = s.reached.lastBefore(node) {
		enqueue(node, lanes.Least(s.rows[node]))
	}
	for len(s.queue) > 0 {
		cost, node := s.queue.pop()
		if cost != s.queued[node] {
			continue
		}
		s.queued[node] = None
		for _, arc := range r.up.Of(node) {
			if cost+arc.Cost < r.ceilings[arc.To] {
				enqueue(arc.To, lanes.Improve(s.row(arc.To), s.rows[node], arc.Cost))
			}
		}
	}
}

func (r *Range) fillBlock(s *sweep, block int32) {
	copy(s.block, blanks)
	first := block * blockSize
	for node := range s.reached.between(first, first+blockSize) {
		s.block[node-first] = *s.rows[node]
	}
	for i, input := range r.blocks.inputs.Of(block) {
		row := &blanks[0]
		if s.reached.has(input) {
			row = s.rows[input]
		}
		s.block[blockSize+i] = *row
	}
	lanes.Run(s.block, r.blocks.steps.Of(block))
}

// leaveBlock keeps the rows that later blocks need, and makes those blocks due.
func (r *Range) leaveBlock(s *sweep, block int32) {
	node, least, kept := int32(-1), uint32(0), false
	for _, e := range r.exits.Of(block) {
		row := &s.block[e.node-block*blockSize]
		if e.node != node {
			node, least, kept = e.node, lanes.Least(row), false
		}
		if least >= e.ceiling {
			continue
		}
		s.due.add(e.block)
		if !kept {
			*s.row(node), kept = *row, true
		}
	}
	s.due.remove(block) // which a new row has added again
}
