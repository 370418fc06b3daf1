package graph

import "math/bits"

// A nodeSet has a bit for each node.
type nodeSet []uint64

func newNodeSet(nodes int) nodeSet { return make(nodeSet, nodes/64+1) }

func (s nodeSet) has(node int32) bool { return s[node>>6]>>(node&63)&1 != 0 }
func (s nodeSet) add(node int32)      { s[node>>6] |= 1 << (node & 63) }
func (s nodeSet) remove(node int32)   { s[node>>6] &^= 1 << (node & 63) }

// lastBefore returns the highest member below end, or -1.
func (s nodeSet) lastBefore(end int32) int32 {
	word := end >> 6
	set := s[word] & (1<<(end&63) - 1)
	for set == 0 {
		if word--; word < 0 {
			return -1
		}
		set = s[word]
	}
	return word<<6 + int32(bits.Len64(set)) - 1
}

// drain removes and yields the members from the lowest. Higher ones may be added meanwhile.
func (s nodeSet) drain(yield func(node int32) bool) {
	for word := range s {
		for s[word] != 0 {
			node := int32(word*64 + bits.TrailingZeros64(s[word]))
			s[word] &= s[word] - 1
			if !yield(node) {
				return
			}
		}
	}
}
