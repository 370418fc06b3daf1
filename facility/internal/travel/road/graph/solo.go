package graph

import "github.com/geokm/geokm/facility/internal/travel/road/lanes"

// A solo is the memory of a search from one source.
type solo struct {
	reached bitSet
	costs   []uint32 // None outside reached
	queue   queue
	row     lanes.Row
}

func newSolo(nodes int) *solo {
	return &solo{reached: newBitSet(nodes), costs: filled(nodes, uint32(None))}
}

// searchAlone is Search for the source in one lane: Dijkstra's search up and across, then a sweep down.
func (r *Range) searchAlone(lane int, source Stop, visit Visit) {
	if source.Node < 0 {
		return
	}
	s := r.solos.Get().(*solo)
	defer r.solos.Put(s)
	s.costs[source.Node] = source.Cost
	s.queue.push(source.Cost, source.Node)
	for len(s.queue) > 0 {
		cost, node := s.queue.pop()
		if cost > s.costs[node] {
			continue
		}
		s.reached.add(node)
		for _, arc := range r.up.Of(node) {
			// Below the core, a ceiling holds only for the way down.
			if next := cost + arc.Cost; next < s.costs[arc.To] && (arc.To >= r.core || next < r.ceilings[arc.To]) {
				s.costs[arc.To] = next
				s.queue.push(next, arc.To)
			}
		}
	}

	for node := range s.reached.drain {
		cost := s.costs[node]
		s.costs[node] = None
		for _, arc := range r.down.Of(node) {
			if next := cost + arc.Cost; next < min(s.costs[arc.To], r.ceilings[arc.To]) {
				s.costs[arc.To] = next
				s.reached.add(arc.To)
			}
		}
		for _, g := range r.goals.Of(node) {
			if node == source.Node || cost+g.Cost < g.ceiling {
				s.row[0] = cost
				visit(g.target, g.Cost, lane, 1, &s.row, node == source.Node)
			}
		}
	}
}
