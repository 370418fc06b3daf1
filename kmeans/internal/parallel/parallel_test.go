package parallel

import (
	"sync/atomic"
	"testing"
	"time"
)

// Calls nest, overlap and pause, so that helpers are reused, shared and lost.
func TestEachJobRunsOnceAndAWorkerNeverOverlapsItself(t *testing.T) {
	For(4, 400, func(_, round int) {
		threads, runs := 1+round%5, make([]int, round%23)
		busy := make([]atomic.Bool, threads)
		For(threads, len(runs), func(worker, job int) {
			if busy[worker].Swap(true) {
				t.Errorf("round %d: worker %d is in use twice", round, worker)
			}
			if (round+job)%50 == 0 {
				time.Sleep(2 * linger)
			}
			runs[job]++
			busy[worker].Store(false)
		})
		for job, n := range runs {
			if n != 1 {
				t.Errorf("round %d: job %d ran %d times", round, job, n)
			}
		}
	})
}
