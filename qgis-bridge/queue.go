package bridge

import (
	"context"
	"sync"

	"github.com/go-json-experiment/json/jsontext"
)

// A job is a request that has not been answered.
type job struct {
	request
	size    int   // of its line, which the request keeps in memory
	refusal error // why it cannot be run, if that was plain on reading it
	found   bool  // for "cancel": whether there was such a request

	ctx    context.Context
	cancel context.CancelFunc
}

// jobOverhead makes a flood of tiny requests count towards the queue's limit.
const jobOverhead = 512

// A queue holds the running job and, behind it, those that wait.
type queue struct {
	mutex   sync.Mutex
	changed sync.Cond
	jobs    []*job
	room    int // bytes
	closed  bool
}

func newQueue(room int) *queue {
	q := &queue{room: room}
	q.changed.L = &q.mutex
	return q
}

// add appends a job, then blocks while those that wait take more than the room.
func (q *queue) add(j *job) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.jobs = append(q.jobs, j)
	if len(q.jobs) > 1 {
		q.room -= j.size + jobOverhead
	}
	q.changed.Broadcast()
	for q.room < 0 && !q.closed {
		q.changed.Wait()
	}
}

// first waits for a job and leaves it in the queue, where cancel can find it.
// It returns nil when the queue is closed and empty.
func (q *queue) first() *job {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for len(q.jobs) == 0 {
		if q.closed {
			return nil
		}
		q.changed.Wait()
	}
	return q.jobs[0]
}

func (q *queue) removeFirst() {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.jobs[0].cancel()
	q.jobs[0] = nil
	if q.jobs = q.jobs[1:]; len(q.jobs) > 0 {
		q.room += q.jobs[0].size + jobOverhead
	}
	q.changed.Broadcast()
}

// cancel cancels every job with this id and reports whether there was one.
func (q *queue) cancel(id jsontext.Value) (found bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for _, j := range q.jobs {
		if sameID(j.id, id) {
			j.cancel()
			found = true
		}
	}
	return found
}

func (q *queue) close() {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.closed = true
	q.changed.Broadcast()
}
