package start

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/parallel"
)

const (
	// batchesFrom is the count from which a heap's jumps through memory cost more than the splits.
	batchesFrom = 4096
	// A batch is the best quarter of the cells. A split's halves gain about a
	// quarter of what it did, so few of them would have come before its worst.
	batchShare = 4
	// rankedCells is a large enough sample to find a batch's least gain.
	rankedCells = 2048
)

// splitInBatches splits cells until there are so many, in parallel, and keeps neighbours together.
func (s *Splitter) splitInBatches(cells []*Cell, count int) []*Cell {
	var next, fresh []*Cell
	for len(cells) < count {
		room := count - len(cells)
		least := leastGain(cells, min(len(cells)/batchShare, room*3/4))
		next, fresh = next[:0], fresh[:0]
		for _, c := range cells {
			if c.gain < least || c.children[0] == nil || room == 0 {
				next = append(next, c)
				continue
			}
			room--
			next = append(next, c.children[:]...)
			fresh = append(fresh, c.children[:]...)
		}
		if len(fresh) == 0 {
			break
		}
		parallel.Ranges(s.Threads, len(fresh), 1+len(fresh)/64, func(lo, hi int) {
			for _, c := range fresh[lo:hi] {
				s.plan(c)
			}
		})
		cells, next = next, cells
	}
	return cells
}

// leastGain is about that of the cell at a rank, the best first.
func leastGain(cells []*Cell, rank int) float64 {
	stride := 1 + len(cells)/rankedCells
	var gains []float64
	for n := 0; n < len(cells); n += stride {
		if cells[n].children[0] != nil {
			gains = append(gains, cells[n].gain)
		}
	}
	if rank/stride >= len(gains) {
		return math.Inf(-1)
	}
	slices.Sort(gains)
	return gains[len(gains)-1-rank/stride]
}
