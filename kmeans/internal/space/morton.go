package space

import (
	"cmp"
	"math"
	"slices"
)

// sorter puts points in Morton order. An entry is a 32-bit key above the
// point's number. Points that share a key are keyed again within their own
// bounds, so a far outlier costs the others no resolution.
type sorter struct {
	dim            int
	rows           []float64
	entries, spare []uint64
	spread         [256]uint32 // a byte with room for the other axes between its bits
}

// mostKeyAxes is how many of the widest axes a key interleaves.
const mostKeyAxes = 8

func newSorter(dim int, rows []float64) *sorter {
	n := len(rows) / dim
	s := &sorter{dim: dim, rows: rows, entries: make([]uint64, n), spare: make([]uint64, n)}
	for i := range s.entries {
		s.entries[i] = uint64(i)
	}
	for b := range s.spread {
		for bit := range 8 {
			s.spread[b] |= uint32(b>>bit&1) << (bit * min(dim, mostKeyAxes))
		}
	}
	return s
}

func (s *sorter) key(i int) uint32 { return uint32(s.entries[i] >> 32) }

func (s *sorter) point(i int) []float64 {
	return s.rows[int(uint32(s.entries[i]))*s.dim:][:s.dim]
}

// refine keys and sorts a range. It reports false if all its points coincide.
func (s *sorter) refine(lo, hi int) bool {
	type extent struct {
		axis      int
		low, span float64
	}
	entries := s.entries[lo:hi]
	extents := make([]extent, s.dim)
	for a := range extents {
		low, high := math.Inf(1), math.Inf(-1)
		for _, e := range entries {
			v := s.rows[int(uint32(e))*s.dim+a]
			if v < low {
				low = v
			}
			if v > high {
				high = v
			}
		}
		extents[a] = extent{a, low, high - low}
	}
	slices.SortStableFunc(extents, func(p, q extent) int { return cmp.Compare(q.span, p.span) })
	if extents[0].span == 0 {
		return false
	}
	extents = extents[:min(s.dim, mostKeyAxes)]
	axes := uint(len(extents))
	steps, span := float64(uint32(1)<<min(16, 32/axes)-1), extents[0].span
	for i, e := range entries {
		x, key := s.rows[int(uint32(e))*s.dim:], uint32(0)
		for _, ext := range extents {
			cell := uint32((x[ext.axis] - ext.low) / span * steps)
			key = key<<1 | s.spread[uint8(cell)] | s.spread[uint8(cell>>8)]<<(8*axes)
		}
		entries[i] = uint64(key)<<32 | uint64(uint32(e))
	}
	sortEntries(entries, s.spare[lo:hi])
	return true
}

// sortEntries sorts by key, a byte a pass; equal keys stay in point order.
func sortEntries(entries, spare []uint64) {
	if len(entries) < 256 {
		slices.Sort(entries)
		return
	}
	var starts [4][256]int32
	for _, e := range entries {
		starts[0][uint8(e>>32)]++
		starts[1][uint8(e>>40)]++
		starts[2][uint8(e>>48)]++
		starts[3][uint8(e>>56)]++
	}
	for pass := range starts {
		next, sum := &starts[pass], int32(0)
		for b, count := range next {
			next[b], sum = sum, sum+count
		}
		shift := uint(32+8*pass) & 63
		for _, e := range entries {
			b := uint8(e >> shift)
			spare[next[b]] = e
			next[b]++
		}
		entries, spare = spare, entries
	}
}
