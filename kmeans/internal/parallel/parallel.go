// Package parallel spreads independent jobs over a few goroutines.
package parallel

import (
	"sync"
	"sync/atomic"
)

// For calls do once for each job from 0 to jobs-1. Calls that share a worker
// number, which is below threads, never overlap, so it can index scratch space.
// Which worker gets which job varies; results must not depend on it.
func For(threads, jobs int, do func(worker, job int)) {
	var next atomic.Int64
	work := func(worker int) {
		for job := int(next.Add(1)) - 1; job < jobs; job = int(next.Add(1)) - 1 {
			do(worker, job)
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < min(threads, jobs); worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
}

// Ranges is For over the pieces, size long, of the range from 0 to n.
func Ranges(threads, n, size int, do func(lo, hi int)) {
	For(threads, (n+size-1)/size, func(_, job int) { do(job*size, min(n, (job+1)*size)) })
}
