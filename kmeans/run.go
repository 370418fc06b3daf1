package kmeans

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/geokm/geokm/kmeans/internal/prove"
	"github.com/geokm/geokm/kmeans/internal/search"
)

// run is what the stages of one call share.
type run struct {
	Options
	rng      *rand.Rand
	began    time.Time
	stage    string // of the last report
	fraction float64
	gap      float64 // proven so far, for the next report
}

// newRun checks the problem and the options, and fills in their defaults.
func newRun(problem *Problem, options Options) (*run, error) {
	r := &run{rng: rand.New(rand.NewPCG(options.Seed, 0)), began: time.Now(), stage: "search"}
	var err error
	if *problem, err = problem.withDefaults(); err != nil {
		return nil, err
	}
	if r.Options, err = options.withDefaults(); err != nil {
		return nil, err
	}
	if r.Method == Paper && (problem.Distances != nil || problem.Objective != "" || problem.Capacity != nil) {
		return nil, errors.New("the paper's method takes no Distances, Objective or Capacity")
	}
	return r, nil
}

func (r *run) report(stage string, fraction, cost float64) {
	r.stage = stage
	r.fraction = min(1, max(r.fraction, fraction))
	if r.Progress != nil {
		r.Progress(Progress{Stage: stage, Fraction: r.fraction, Cost: cost, Gap: r.gap})
	}
}

func (r *run) setGap(gap float64) { r.gap = gap }

// settings are those of a stage that takes the run from one fraction to another.
func (r *run) settings(stage string, from, to float64) search.Settings {
	return search.Settings{
		Epsilon: r.Epsilon, Threads: r.Threads, NoMerge: r.NoMerge,
		Report: func(fraction, cost float64) { r.report(stage, from+fraction*(to-from), cost) },
	}
}

// conclude gives a result its proof, its times and why the run ended, and reports it.
func (r *run) conclude(ctx context.Context, result *Result, outcome prove.Outcome, proving time.Duration, fraction float64) {
	result.Stop = stopOf(ctx)
	result.SearchTime = time.Since(r.began)
	if !r.NoBound {
		result.SearchTime -= proving
		result.BoundTime = proving
		result.LowerBound = outcome.Bound
		result.Bounded = outcome.Missing == ""
		result.WhyUnbounded = outcome.Missing
	}
	if outcome.Proven {
		result.Stop = Proven
	}
	r.report(r.stage, fraction, result.Cost)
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
