package bound

import (
	"slices"
	"sync"

	"github.com/geokm/geokm/kmeans/internal/kernel"
)

// Chunks double in size up to the largest, so small problems take little.
const (
	firstChunk   = 1 << 10
	largestChunk = 1 << 17
)

// arena holds the columns of a working set, which are most of the bound's
// memory. Its chunks serve one working set after another and leave no garbage.
type arena struct {
	mutex  sync.Mutex
	chunks [][]kernel.Block
	at     int // the chunk being filled
}

func (a *arena) reset() {
	for n := range a.chunks {
		a.chunks[n] = a.chunks[n][:0]
	}
	a.at = 0
}

// keep returns a copy of a column that lasts until reset.
func (a *arena) keep(column []kernel.Block) []kernel.Block {
	kept := a.reserve(len(column))
	copy(kept, column)
	return kept
}

func (a *arena) reserve(size int) []kernel.Block {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	for ; ; a.at++ {
		if a.at == len(a.chunks) {
			a.chunks = append(a.chunks, make([]kernel.Block, 0, max(4*size, min(largestChunk, firstChunk<<min(a.at, 10)))))
		}
		if chunk := a.chunks[a.at]; len(chunk)+size <= cap(chunk) {
			a.chunks[a.at] = chunk[:len(chunk)+size]
			return slices.Clip(a.chunks[a.at][len(chunk):])
		}
	}
}
