package graph

import (
	"github.com/geokm/geokm/facility/internal/travel/road/lanes"
)

// A Range finds the targets that sources reach within a limit for each target. It is safe for concurrent use.
type Range struct {
	*Hierarchy
	// A search that comes to a node at a cost of its ceiling or more is too late for every target beyond it.
	// So one remote target with a wide limit widens only the searches that head its way.
	ceilings []uint32
}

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

	r := &Range{h, make([]uint32, len(labels))}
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
	if !r.together {
		for first, source := range sources {
			r.searchAlone(first, r.sources[source], visit)
		}
		return
	}
	s := r.sweeps.Get().(*sweep)
	defer r.sweeps.Put(s)
	for lane, source := range sources {
		if stop := r.sources[source]; stop.Node >= 0 {
			row := s.rowOrBlank(stop.Node)
			row[lane] = stop.Cost
			s.starts.add(stop.Node)
		}
	}
	r.goUp(s)
	r.crossCore(s)
	r.goDown(s, len(sources), visit)
	for _, source := range sources {
		if node := r.sources[source].Node; node >= 0 {
			s.starts.remove(node)
		}
	}
}

func (r *Range) goUp(s *sweep) {
	for node := s.reached.lastBefore(int32(len(r.ceilings))); node >= r.core; node = s.reached.lastBefore(node) {
		row := s.row(node)
		for _, arc := range r.up.Of(node) {
			lanes.Lower(s.rowOrBlank(arc.To), row, arc.Cost)
		}
	}
}

// crossCore is a label-correcting search: a node is queued by the least of its costs that has changed.
func (r *Range) crossCore(s *sweep) {
	for node := s.reached.lastBefore(r.core); node >= 0; node = s.reached.lastBefore(node) {
		s.enqueue(node, lanes.Least(s.row(node)), r.ceilings[node])
	}
	for len(s.queue) > 0 {
		cost, node := s.queue.pop()
		if cost != s.queued[node] {
			continue
		}
		s.queued[node] = None
		row := s.row(node)
		for _, arc := range r.up.Of(node) {
			if ceiling := r.ceilings[arc.To]; cost+arc.Cost < ceiling {
				s.enqueue(arc.To, lanes.Improve(s.rowOrBlank(arc.To), row, arc.Cost), ceiling)
			}
		}
	}
}

// goDown leaves the sweep with no rows.
func (r *Range) goDown(s *sweep, count int, visit Visit) {
	for node := range s.reached.drain {
		row := s.row(node)
		least := lanes.Least(row)
		for _, arc := range r.down.Of(node) {
			switch {
			case least+arc.Cost >= r.ceilings[arc.To]:
			case s.reached.has(arc.To):
				lanes.Lower(s.row(arc.To), row, arc.Cost)
			default:
				lanes.Set(s.newRow(arc.To), row, arc.Cost)
			}
		}
		if targets := r.targetsAt.Of(node); len(targets) > 0 {
			visit(targets, 0, count, row, least, s.starts.has(node))
		}
		s.free = append(s.free, row)
	}
}
