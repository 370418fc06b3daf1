package kmeans

import (
	"context"
	"time"

	"github.com/geokm/geokm/kmeans/internal/discrete"
	"github.com/geokm/geokm/kmeans/internal/free"
	"github.com/geokm/geokm/kmeans/internal/prove"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/start"
)

// denseFrom is the number of clients, and of candidates, for each site from
// which the search starts with free centres.
const denseFrom = 256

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
	settled, head := s.proof.Solver != nil, 0.0
	if settled {
		s.proof.Solver.Grow()
	} else {
		sites := start.Sites(s.in, s.Threads)
		if s.Reach == 0 && min(len(s.in.Demand), len(s.in.Opening)) >= denseFrom*len(sites) {
			head = 0.25
			sites, settled = s.searchFreely(ctx, len(sites), func(fraction, cost float64) { report(head*fraction, cost) })
		}
		s.proof.Solver = discrete.New(s.in, sites, s.Threads)
		s.proof.Solver.NoMerge = s.NoMerge
	}
	solver := s.proof.Solver
	effort := discrete.EffortFor(s.Epsilon, len(solver.Sites()))
	if settled {
		effort.Window = search.Stretch(1, s.Epsilon)
	}
	solver.Search(ctx, effort, func(fraction, cost float64) { report(head+(1-head)*fraction, cost) }, s.rng)
	solver.Cover()
	return nil
}

// searchFreely returns a first plan. Among many candidates a site is almost free
// to go anywhere, and free centres are far cheaper to search. The plan is
// settled if moving them onto candidates is all that was left out.
func (s *selection) searchFreely(ctx context.Context, count int, report func(fraction, cost float64)) (sites []int32, settled bool) {
	in := s.in
	settings := search.Settings{Epsilon: s.Epsilon, Threads: s.Threads, NoMerge: s.NoMerge, Report: report}
	centres := free.Solve(ctx, &free.Instance{
		Metric: in.Metric, Clients: in.Clients, Demand: in.Demand,
		Existing: in.Candidates.Points.Rows(nil, in.FixedSites()),
		Min:      count, Max: count,
	}, settings, s.rng)
	cheapest, dearest := space.Range(in.Opening)
	return start.Snap(in, centres, s.Threads), in.Candidates == in.Clients && cheapest == dearest && in.MinSites == in.MaxSites
}
