package graph

// Nearest calls found for each target that one of the listed sources reaches.
// The label's number is a position in the list; ties go to the earlier.
func (h *Hierarchy) Nearest(sources []int32, found func(target int, label Label)) {
	labels := h.blankLabels()
	defer h.labels.Put(&labels)
	for i, source := range sources {
		if stop := h.sources[source]; stop.Node >= 0 {
			labels[stop.Node] = min(labels[stop.Node], newLabel(stop.Cost, int32(i)))
		}
	}
	for node := int32(len(labels)) - 1; node >= h.core; node-- {
		pass(labels, node, h.up)
	}
	settle(labels[:h.core], h.up)
	for node := range int32(len(labels)) {
		pass(labels, node, h.down)
	}
	for i, target := range h.targets {
		if target.Node < 0 {
			continue
		}
		if label := labels[target.Node].plus(target.Cost); label < Unreached {
			found(i, label)
		}
	}
}

func (h *Hierarchy) blankLabels() []Label {
	labels := *h.labels.Get().(*[]Label)
	for i := range labels {
		labels[i] = Unreached
	}
	return labels
}

// pass hands a node's label on along its arcs.
func pass(labels []Label, node int32, g *Graph) {
	if label := labels[node]; label < Unreached {
		for _, arc := range g.Of(node) {
			labels[arc.To] = min(labels[arc.To], label.plus(arc.Cost))
		}
	}
}

// tileSize is how many consecutive nodes settle takes together. Tuned on a street grid.
const tileSize = 128

// settle passes the labels on until none can be lowered.
//
// It runs Dijkstra's search to the end within one tile, and then turns to the tile with the lowest
// label waiting. Some nodes are settled twice, but on a large graph that costs
// less than a long queue and a jump through memory at every step.
func settle(labels []Label, g *Graph) {
	waiting := newBitSet(len(labels))
	lowest := filled(len(labels)/tileSize+1, uint32(None)) // of the labels waiting in each tile
	var tiles, nodes queue
	wait := func(node int32) {
		waiting.add(node)
		if tile, cost := node/tileSize, labels[node].Cost(); cost < lowest[tile] {
			lowest[tile] = cost
			tiles.push(cost, tile)
		}
	}
	for node, label := range labels {
		if label < Unreached {
			wait(int32(node))
		}
	}

	for len(tiles) > 0 {
		cost, tile := tiles.pop()
		if cost != lowest[tile] {
			continue
		}
		lowest[tile] = None
		first := tile * tileSize
		for node := range waiting.between(first, first+tileSize) {
			nodes.push(labels[node].Cost(), node)
		}
		for len(nodes) > 0 {
			_, node := nodes.pop()
			if !waiting.has(node) {
				continue
			}
			waiting.remove(node)
			label := labels[node]
			for _, arc := range g.Of(node) {
				next := label.plus(arc.Cost)
				if next >= labels[arc.To] {
					continue
				}
				labels[arc.To] = next
				if uint32(arc.To-first) < tileSize {
					waiting.add(arc.To)
					nodes.push(next.Cost(), arc.To)
				} else {
					wait(arc.To)
				}
			}
		}
	}
}
