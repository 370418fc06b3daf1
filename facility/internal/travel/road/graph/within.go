package graph

import (
	"math/bits"

	"github.com/geokm/geokm/facility/internal/travel/road/lanes"
)

// A Range finds the targets that sources reach within a limit for each target. It is safe for concurrent use.
type Range struct {
	*Hierarchy
	// A search that comes to a node at a cost of its ceiling or more is too late for every target beyond it.
	// So one remote target with a wide limit widens only the searches that head its way.
	ceilings []uint32
	mostRows int
}

// mostRows keeps a search of the core to 64 MiB. A wider one is made for one source at a time.
const mostRows = 1 << 19

// Within prepares searches for the routes that cost less than their target's ceiling, which is at most None.
func (h *Hierarchy) Within(ceilings []uint32) *Range {
	// The ceilings are None less the costs of one search backward from all targets.
	labels := h.blankLabels()
	defer h.labels.Put(&labels)
	for i, target := range h.targets {
		if target.Node >= 0 {
			labels[target.Node] = min(labels[target.Node], newLabel(None-ceilings[i]+target.Cost, 0))
		}
	}
	for node := int32(len(labels)) - 1; node >= 0; node-- {
		for _, arc := range h.down.Of(node) {
			labels[node] = min(labels[node], labels[arc.To].plus(arc.Cost))
		}
	}
	settle(labels[:h.core], h.coreBack)

	r := &Range{h, make([]uint32, len(labels)), mostRows}
	for node, label := range labels {
		r.ceilings[node] = None - label.Cost()
	}
	return r
}

// A Visit gets the costs from the sources first, first+1 and so on, count in
// all, to the node of some targets. The targets' own costs are not included.
// Those that lead to a route under its ceiling are exact; others may be too high.
// least is the lowest of them, and start says that one of the sources is at this node.
type Visit func(targets []int32, first, count int, costs *lanes.Row, least uint32, start bool)

// Search visits the nodes of the sources, at most lanes.Width of them, and of
// all targets in their range. It comes to each pair of a source and a node once at most.
func (r *Range) Search(sources []int32, visit Visit) {
	s := r.sweeps.Get().(*sweep)
	defer r.sweeps.Put(s)
	for lane, source := range sources {
		if stop := r.sources[source]; stop.Node >= 0 {
			row := s.rowOrBlank(stop.Node)
			row[lane] = stop.Cost
			s.state(stop.Node).start = true
		}
	}
	r.goUp(s)
	if r.crossCore(s) {
		r.goDown(s, len(sources), visit)
		return
	}
	s.clear()
	for first, source := range sources {
		r.searchAlone(first, source, visit)
	}
}

func (r *Range) goUp(s *sweep) {
	for node := s.lastBefore(int32(len(r.ceilings))); node >= r.core; node = s.lastBefore(node) {
		row := s.row(node)
		for _, arc := range r.up.Of(node) {
			lanes.Lower(s.rowOrBlank(arc.To), row, arc.Cost)
		}
	}
}

// crossCore is a label-correcting search: a node is queued by the least of its
// costs that has changed. It reports false if it ran out of rows.
func (r *Range) crossCore(s *sweep) bool {
	for node := s.lastBefore(r.core); node >= 0; node = s.lastBefore(node) {
		s.enqueue(node, lanes.Least(s.row(node)), r.ceilings[node])
	}
	for len(s.queue) > 0 {
		cost, node := s.queue.pop()
		state := s.state(node)
		if cost != state.queued {
			continue
		}
		if len(s.states)-len(s.free) > r.mostRows {
			return false
		}
		state.queued = None
		row := s.row(node)
		for _, arc := range r.up.Of(node) {
			if ceiling := r.ceilings[arc.To]; cost+arc.Cost < ceiling {
				s.enqueue(arc.To, lanes.Improve(s.rowOrBlank(arc.To), row, arc.Cost), ceiling)
			}
		}
	}
	return true
}

// goDown leaves the sweep empty.
func (r *Range) goDown(s *sweep, count int, visit Visit) {
	for word := range s.reached {
		for s.reached[word] != 0 {
			node := int32(word*64 + bits.TrailingZeros64(s.reached[word]))
			row := s.row(node)
			least := lanes.Least(row)
			for _, arc := range r.down.Of(node) {
				switch {
				case least+arc.Cost >= r.ceilings[arc.To]:
				case s.has(arc.To):
					lanes.Lower(s.row(arc.To), row, arc.Cost)
				default:
					lanes.Set(s.newRow(arc.To), row, arc.Cost)
				}
			}
			if targets := r.targetsAt.Of(node); len(targets) > 0 {
				visit(targets, 0, count, row, least, s.state(node).start)
			}
			s.release(node)
		}
	}
}

func (r *Range) searchAlone(first int, source int32, visit Visit) {
	var row lanes.Row
	target := make([]int32, 1)
	r.Nearest([]int32{source}, func(i int, label Label) {
		target[0] = int32(i)
		row[0] = label.Cost() - r.targets[i].Cost
		visit(target, first, 1, &row, row[0], r.targets[i].Node == r.sources[source].Node)
	})
}
