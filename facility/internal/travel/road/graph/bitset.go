package graph

import (
	"iter"
	"math/bits"
)

// A bitSet is a set of nodes or blocks.
type bitSet []uint64

func newBitSet(size int) bitSet { return make(bitSet, size/64+1) }

func (s bitSet) has(i int32) bool { return s[i>>6]>>(i&63)&1 != 0 }
func (s bitSet) add(i int32)      { s[i>>6] |= 1 << (i & 63) }
func (s bitSet) remove(i int32)   { s[i>>6] &^= 1 << (i & 63) }

// lastBefore returns the highest member below end, or -1.
func (s bitSet) lastBefore(end int32) int32 {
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

// between yields the members from one multiple of 64 up to another.
func (s bitSet) between(from, to int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for word := from >> 6; word < min(to>>6, int32(len(s))); word++ {
			for set := s[word]; set != 0; set &= set - 1 {
				if !yield(word<<6 + int32(bits.TrailingZeros64(set))) {
					return
				}
			}
		}
	}
}

// drain removes and yields the members from the lowest. Higher ones may be added meanwhile.
func (s bitSet) drain(yield func(int32) bool) {
	for word := range s {
		for s[word] != 0 {
			i := int32(word<<6 + bits.TrailingZeros64(s[word]))
			s[word] &= s[word] - 1
			if !yield(i) {
				return
			}
		}
	}
}
