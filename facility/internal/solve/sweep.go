package solve

import (
	"context"
	"errors"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/kmeans"
)

// Sweep solves for each count, and leaves it to Chosen to allocate them one at
// a time. The stop is kmeans.Proven unless counts are missing.
func Sweep(ctx context.Context, in *load.Inputs, model travel.Model, spec *Spec, warnings *message.Warnings) ([]*kmeans.Result, kmeans.Stop, error) {
	problem := spec.problem(in, model)
	from := spec.From
	if from == 0 {
		from = min(spec.To, max(1, fixedCount(&problem, in)))
	}
	ctx, cancel := spec.limit(ctx)
	defer cancel()
	results, err := kmeans.Sweep(ctx, problem, from, spec.To, spec.Search)
	if err != nil {
		return nil, "", explain(err, in, spec)
	}
	timedOut := errors.Is(ctx.Err(), context.DeadlineExceeded)
	asked := spec.To - from + 1
	switch {
	case len(results) == asked:
		return results, kmeans.Proven, nil
	case len(results) == 0 && timedOut && spec.TimeLimit > 0:
		return nil, "", message.Errorf("--time-limit %v ended the sweep before its first plan; allow more time", spec.TimeLimit)
	case len(results) == 0:
		return nil, "", message.Errorf("the sweep ended before its first plan: %w", ctx.Err())
	}
	warnings.Add("the sweep ended early, with %d of its %d counts", len(results), asked)
	if timedOut {
		return results, kmeans.TimeLimit, nil
	}
	return results, kmeans.Interrupted, nil
}
