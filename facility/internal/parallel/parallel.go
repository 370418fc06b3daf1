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
func Blocks(n, threads int, work func(from, to int)) {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(threads, (n+blockSize-1)/blockSize) {
		workers.Go(func() {
			for {
				from := int(next.Add(blockSize)) - blockSize
				if from >= n {
					return
				}
				work(from, min(from+blockSize, n))
			}
		})
	}
	workers.Wait()
}
