package kmeans

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/geokm/geokm/kmeans/internal/search"
)

// run is what the stages of one call share.
type run struct {
	Options
	rng      *rand.Rand
	began    time.Time
	stage    string // of the last report
	fraction float64
}

// newRun checks the problem and the options, and fills in their defaults.
func newRun(problem *Problem, options Options) (*run, error) {
	r := &run{rng: rand.New(rand.NewPCG(options.Seed, 0)), began: time.Now(), stage: "search"}
	var err error
	if *problem, err = problem.withDefaults(); err != nil {
		return nil, err
	}
	r.Options, err = options.withDefaults()
	return r, err
}

func (r *run) report(stage string, fraction, cost float64) {
	r.stage, r.fraction = stage, min(1, max(r.fraction, fraction))
	if r.Progress != nil {
		r.Progress(Progress{Stage: stage, Fraction: r.fraction, Cost: cost})
	}
}

// settings are those of a stage that takes the run from one fraction to another.
func (r *run) settings(stage string, from, to float64) search.Settings {
	return search.Settings{
		Epsilon: r.Epsilon, Threads: r.Threads, NoMerge: r.NoMerge,
		Report: func(fraction, cost float64) { r.report(stage, from+fraction*(to-from), cost) },
	}
}

func stopOf(ctx context.Context) Stop {
	switch err := ctx.Err(); {
	case err == nil:
		return Converged
	case errors.Is(err, context.DeadlineExceeded):
		return TimeLimit
	}
	return Interrupted
}
