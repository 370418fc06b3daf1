package facility

import (
	"cmp"
	"context"
	"time"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/solve"
	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/internal/message"
)

var solvers = map[Command]func(context.Context, *load.Inputs, travel.Model, *solve.Spec) (*solve.Solution, error){
	SiteSelect: solve.Select, Cluster: solve.Cluster, Assign: solve.Assign,
}

// Run answers a command. The options and output paths are checked before
// anything is read. progress may be nil; it is called on the caller's goroutine.
//
// If ctx ends during the search, the best plan so far is returned with no error,
// and its Summary.Stop says so. If it ends earlier, the error is the context's.
func Run(ctx context.Context, command Command, o Options, progress func(Progress)) (*Plan, error) {
	if solvers[command] == nil {
		return nil, usagef("the command must be %s, %s or %s, not %q", SiteSelect, Cluster, Assign, command)
	}
	j, err := prepare(ctx, command, o, progress)
	if err != nil {
		return nil, err
	}
	solution, err := solvers[command](ctx, j.inputs, j.model, &j.solve)
	if err != nil {
		return nil, err
	}
	j.seconds.addSolve(solution.Result)

	start := time.Now()
	j.progress.report(Progress{Stage: "cost", Fraction: solveTo, Cost: solution.Result.Cost})
	plan, err := j.assess(ctx, solution)
	if err != nil {
		return nil, err
	}
	plan.seconds.Write = time.Since(start).Seconds()
	j.progress.report(Progress{Stage: "cost", Fraction: 1, Cost: plan.Summary.Cost.Total})
	return plan, nil
}

// job is a request after the stages that every verb starts with: load and travel.
type job struct {
	*request
	inputs *load.Inputs
	model  travel.Model

	progress reporter
	warnings message.Warnings
	seconds  seconds
}

func prepare(ctx context.Context, command Command, o Options, progress reporter) (j *job, err error) {
	start := time.Now()
	j = &job{progress: progress}
	if j.request, err = newRequest(ctx, command, o, progress, &j.warnings); err != nil {
		return nil, err
	}
	progress.report(Progress{Stage: "read"})
	if j.inputs, err = load.Read(ctx, &j.load, &j.warnings); err != nil {
		return nil, err
	}
	if j.model, err = travel.New(ctx, j.inputs, &j.travel, &j.warnings); err != nil {
		return nil, asUsage(cmp.Or(ctx.Err(), err))
	}
	if err := solve.CheckMagnitudes(j.inputs, j.model, &j.solve); err != nil {
		return nil, err
	}
	j.seconds.Read = time.Since(start).Seconds()
	if command != Assign || j.inputs.Limited {
		progress.report(Progress{Stage: "search", Fraction: solveFrom})
	}
	return j, nil
}
