package kmeans

import (
	"context"
	"time"

	"github.com/geokm/geokm/kmeans/internal/discrete"
	"github.com/geokm/geokm/kmeans/internal/prove"
	"github.com/geokm/geokm/kmeans/internal/start"
	"github.com/geokm/geokm/kmeans/internal/tune"
)

var sweepWin = tune.I("SWIN", 1)

// Select chooses sites among the candidates. Of candidates that share a place
// only one can open: a fixed one, else the cheapest, else the first.
func Select(ctx context.Context, problem Problem, options Options) (*Result, error) {
	s, err := newSelection(problem, options)
	if err != nil {
		return nil, err
	}
	return s.solve(ctx, 0, 1)
}

// selection solves one instance, for one count or for rising ones.
type selection struct {
	*run
	*prepared
	proof prove.Proof
}

func newSelection(problem Problem, options Options) (*selection, error) {
	r, err := newRun(&problem, options)
	if err != nil {
		return nil, err
	}
	p, err := prepare(problem)
	if err != nil {
		return nil, err
	}
	return &selection{r, p, prove.Proof{
		In: p.in, Rng: r.rng, Keep: r.Method == Paper, Distortion: p.Distortion, Reach: p.Reach * reachSlack,
	}}, nil
}

// solve searches and proves, and takes the run's progress from one fraction to another.
func (s *selection) solve(ctx context.Context, from, to float64) (*Result, error) {
	middle := to
	if !s.NoBound {
		middle = (from + to) / 2
	}
	if err := s.search(ctx, s.settings("search", from, middle).Report); err != nil {
		return nil, err
	}
	searched := time.Now()
	var outcome prove.Outcome
	if !s.NoBound {
		s.proof.Settings = s.settings("bound", middle, to)
		outcome = s.proof.Run(ctx)
	}
	proving := time.Since(searched) - outcome.SearchTime
	s.proof.Solver.Prune()
	result := s.result(s.proof.Solver.Sites(), s.Threads)
	result.Stop, result.SearchTime = stopOf(ctx), time.Since(s.began)
	if !s.NoBound {
		result.SearchTime, result.BoundTime = result.SearchTime-proving, proving
		result.LowerBound, result.Bounded, result.WhyUnbounded = outcome.Bound, outcome.Missing == "", outcome.Missing
	}
	if outcome.Proven {
		result.Stop = Proven
	}
	s.report(s.stage, to, result.Cost)
	return result, nil
}

func (s *selection) search(ctx context.Context, report func(fraction, cost float64)) error {
	if s.Method == Paper {
		sites, err := solvePaper(ctx, s.in, s.Options, report)
		if err == nil {
			s.proof.Solver = discrete.New(s.in, sites, s.Threads)
		}
		return err
	}
	solver, warm := s.proof.Solver, s.proof.Solver != nil
	if warm {
		solver.Grow()
	} else {
		solver = discrete.New(s.in, start.Sites(s.in), s.Threads)
		s.proof.Solver, solver.NoMerge = solver, s.NoMerge
	}
	effort := discrete.EffortFor(s.Epsilon, len(solver.Sites()))
	if warm {
		effort.Window = sweepWin
	}
	solver.Search(ctx, effort, report, s.rng)
	solver.Cover()
	return nil
}
