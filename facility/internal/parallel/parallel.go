// Package parallel shares a loop among threads.
package parallel

import (
	"sync"
	"sync/atomic"
)

// blockSize is long enough to repay a goroutine and short enough to share uneven work.
const blockSize = 2048

// Blocks covers 0..n with calls of work, on several threads. Work that writes
// only to its own range gives the same result on any number of them.
func Blocks(n, threads int, work func(from, to int)) { Chunks(n, blockSize, threads, work) }

// Chunks is Blocks with a given length.
func Chunks(n, size, threads int, work func(from, to int)) {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(threads, (n+size-1)/size) {
		workers.Go(func() {
			for {
				from := int(next.Add(int64(size))) - size
				if from >= n {
					return
				}
				work(from, min(from+size, n))
			}
		})
	}
	workers.Wait()
}
