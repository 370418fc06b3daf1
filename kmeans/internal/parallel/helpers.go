package parallel

import (
	"runtime"
	"sync/atomic"
	"time"
)

// linger is how long a goroutine waits awake. A small solve makes a parallel
// call every few hundred microseconds, and waking a thread takes about as long.
const linger = 300 * time.Microsecond

var (
	// idle counts the lingering helpers that no task has been promised to.
	idle     atomic.Int32
	promised = make(chan func(), 256)
)

// start runs a task on a lingering helper, or else on a new one.
func start(task func()) {
	if claimIdle() {
		promised <- task
	} else {
		go help(task)
	}
}

func claimIdle() bool {
	for n := idle.Load(); n > 0; n = idle.Load() {
		if idle.CompareAndSwap(n, n-1) {
			return true
		}
	}
	return false
}

// help runs tasks until none comes in time.
func help(task func()) {
	for {
		task()
		idle.Add(1)
		taken := awaitAwake(func() bool {
			select {
			case task = <-promised:
				return true
			default:
				return false
			}
		})
		if !taken {
			if claimIdle() {
				return
			}
			task = <-promised
		}
	}
}

// awaitAwake polls ready without sleeping, and gives up after linger.
func awaitAwake(ready func() bool) bool {
	for began := time.Now(); !ready(); runtime.Gosched() {
		if time.Since(began) > linger {
			return false
		}
	}
	return true
}
