package bridge

import (
	"time"

	"github.com/geokm/geokm/facility"
)

const (
	progressInterval = 100 * time.Millisecond
	solveShare       = 0.95 // of a request's progress; writing takes the rest
)

// A task is a running job, with the progress it has reported.
type task struct {
	*job
	server *server
	quiet  bool
	latest facility.Progress
	sent   time.Time
}

// await runs work that writes nothing, and relays its progress. On a cancel it
// returns at once: a stopped solve still costs its best plan, which nobody wants here.
func await[T any](t *task, work func(progress func(facility.Progress)) (*T, error)) (*T, error) {
	var result *T
	var err error
	reports := make(chan facility.Progress)
	t.server.workers.Go(func() {
		defer close(reports)
		defer recoverInto(&err)
		result, err = work(func(p facility.Progress) {
			select {
			case reports <- p:
			case <-t.ctx.Done():
			}
		})
	})
	for {
		select {
		case p, running := <-reports:
			if running {
				p.Fraction *= solveShare
				t.report(p)
			} else if t.ctx.Err() == nil {
				return result, err
			}
		case <-t.ctx.Done():
			return nil, t.ctx.Err()
		}
	}
}

func recoverInto(err *error) {
	if cause := recover(); cause != nil {
		*err = failf(internal, "internal error: %v", cause)
	}
}

func (t *task) reportWriting() {
	t.report(facility.Progress{Stage: "write", Fraction: solveShare, Cost: t.latest.Cost})
}

func (t *task) report(p facility.Progress) {
	due := p.Stage != t.latest.Stage || time.Since(t.sent) >= progressInterval
	t.latest = p
	if due && !t.quiet {
		t.sent = time.Now()
		t.server.send(t.id, "progress", p)
	}
}
