// Package parallel spreads independent jobs over a few goroutines.
package parallel

import "sync/atomic"

// For calls do once for each job from 0 to jobs-1. Calls that share a worker
// number, which is below threads, never overlap, so it can index scratch space.
// Which worker gets which job varies; results must not depend on it.
func For(threads, jobs int, do func(worker, job int)) {
	if min(threads, jobs) <= 1 {
		for job := range jobs {
			do(0, job)
		}
		return
	}
	var next, done atomic.Int64
	finished := make(chan struct{})
	work := func(worker int) {
		for job := int(next.Add(1)) - 1; job < jobs; job = int(next.Add(1)) - 1 {
			if do(worker, job); done.Add(1) == int64(jobs) {
				close(finished)
			}
		}
	}
	for worker := 1; worker < min(threads, jobs); worker++ {
		start(func() { work(worker) })
	}
	work(0)
	if !awaitAwake(func() bool { return done.Load() == int64(jobs) }) {
		<-finished
	}
}

// Ranges is For over the pieces, size long, of the range from 0 to n.
func Ranges(threads, n, size int, do func(lo, hi int)) {
	For(threads, (n+size-1)/size, func(_, job int) { do(job*size, min(n, (job+1)*size)) })
}
