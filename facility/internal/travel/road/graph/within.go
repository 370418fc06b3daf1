package graph

import "github.com/geokm/geokm/facility/internal/travel/road/lanes"

// A Range finds the targets that sources reach within a limit for each target. It is safe for concurrent use.
type Range struct {
	*Hierarchy
	// A search that comes to a node at a cost of its ceiling or more is too late for every target beyond it.
	// So one remote target with a wide limit widens only the searches that head its way.
	ceilings []uint32
	goals    *Lists[goal] // by node
	exits    *Lists[exit] // by block, if there are blocks
}

// A goal is a target that is wanted.
type goal struct {
	Stop
	target  int32
	ceiling uint32
}

// Within prepares searches for the routes that cost less than their target's ceiling, which is at most None.
func (h *Hierarchy) Within(ceilings []uint32) *Range {
	r := &Range{Hierarchy: h, ceilings: make([]uint32, h.up.Len())}
	r.goals = Collect(h.up.Len(), func(add func(int32, goal)) {
		for i, target := range h.targets {
			if target.Node >= 0 && ceilings[i] > 0 {
				add(target.Node, goal{target, int32(i), ceilings[i]})
			}
		}
	})

	// The ceilings are None less the costs of one search backward from all goals.
	labels := h.blankLabels()
	defer h.labels.Put(&labels)
	for _, g := range r.goals.Items {
		labels[g.Node] = min(labels[g.Node], newLabel(None-g.ceiling+g.Cost, 0))
	}
	for node := int32(len(labels)) - 1; node >= 0; node-- {
		for _, arc := range h.down.Of(node) {
			labels[node] = min(labels[node], labels[arc.To].plus(arc.Cost))
		}
	}
	settle(labels[:h.core], h.coreBack)
	for node, label := range labels {
		r.ceilings[node] = None - label.Cost()
	}
	if h.blocks != nil {
		r.exits = h.blocks.exits(r.ceilings)
	}
	return r
}

// A Visit gets the costs to a target's node from count sources, starting with
// the first; the target's own cost is still to be added. Those of routes under
// its ceiling are exact, and others may be too high. atSource says that one of
// the sources is at the same node.
type Visit func(target int32, own uint32, first, count int, costs *lanes.Row, atSource bool)

// Search visits the wanted targets that are in range of the sources, at most
// lanes.Width of them, or at their nodes. It comes to each pair once at most.
func (r *Range) Search(sources []int32, visit Visit) {
	if r.blocks != nil {
		r.searchTogether(sources, visit)
		return
	}
	for first, source := range sources {
		r.searchAlone(first, r.sources[source], visit)
	}
}
