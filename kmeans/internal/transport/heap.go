package transport

// keyed is a member of a heap: a client and one of its arcs, or a node.
type keyed struct {
	key      float64
	who, arc int32
}

// heap is a binary heap with the least key first.
type heap []keyed

func (h heap) order() {
	for at := len(h)/2 - 1; at >= 0; at-- {
		h.sink(at)
	}
}

func (h heap) sink(at int) {
	member := h[at]
	for child := 2*at + 1; child < len(h); child = 2*at + 1 {
		if child+1 < len(h) && h[child+1].key < h[child].key {
			child++
		}
		if h[child].key >= member.key {
			break
		}
		h[at], at = h[child], child
	}
	h[at] = member
}

func (h *heap) push(member keyed) {
	*h = append(*h, member)
	members, at := *h, len(*h)-1
	for ; at > 0 && members[(at-1)/2].key > member.key; at = (at - 1) / 2 {
		members[at] = members[(at-1)/2]
	}
	members[at] = member
}

func (h *heap) pop() keyed {
	members := *h
	least, last := members[0], len(members)-1
	members[0] = members[last]
	if *h = members[:last]; last > 0 {
		h.sink(0)
	}
	return least
}
