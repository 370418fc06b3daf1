package kmeans

import (
	"context"
	"slices"
	"time"

	"github.com/geokm/geokm/kmeans/internal/discrete"
	"github.com/geokm/geokm/kmeans/internal/free"
	"github.com/geokm/geokm/kmeans/internal/prove"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/start"
)

const (
	// denseFrom is the number of clients, and of candidates, for each site from which
	// the search starts with free centres. It is about where that began to be faster.
	denseFrom = 256
	// freeShare is the share of the search's progress that those centres take.
	freeShare = 0.25
)

// Select chooses sites among the candidates. Of candidates that share a place
// only one can open, unless there are Distances or a Capacity: a fixed one, else
// the cheapest, else the first.
func Select(ctx context.Context, problem Problem, options Options) (*Result, error) {
	if problem.Capacity != nil {
		r, err := newRun(&problem, options)
		if err != nil {
			return nil, err
		}
		results, err := r.selectCapacitated(ctx, problem, nil)
		if err != nil {
			return nil, err
		}
		return results[0], nil
	}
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
	// start, unless nil, is an allowed plan for the next search to start from.
	start []int32
	cover *covering // made by the first solve that needs it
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
	return r.selection(p), nil
}

func (r *run) selection(p *prepared) *selection {
	return &selection{run: r, prepared: p, proof: prove.Proof{
		In: p.in, Rng: r.rng, Keep: r.Method == Paper, Distortion: p.Distortion, Reach: p.Reach * reachSlack,
		ReportGap: r.setGap,
	}}
}

// solve searches and proves, and takes the run's progress from one fraction to another.
func (s *selection) solve(ctx context.Context, from, to float64) (*Result, error) {
	if s.covering() {
		return s.solveCover(ctx, from, to)
	}
	return s.solveMedian(ctx, from, to)
}

// solveMedian is solve for the least cost: the p-median or facility location problem.
func (s *selection) solveMedian(ctx context.Context, from, to float64) (*Result, error) {
	s.gap = 0
	middle := to
	if !s.NoBound {
		middle = (from + to) / 2
	}
	if err := s.search(ctx, s.settings("search", from, middle).Report); err != nil {
		return nil, err
	}
	if s.Distances != nil && s.Reach == 0 && s.proof.Solver.Parts().Unserved > 0 {
		return s.servedOnly().solveMedian(ctx, middle, to)
	}
	return s.finish(ctx, middle, to), nil
}

// servedOnly returns a selection that starts from the plan, and leaves out the
// demand that the plan does not serve. Its bound covers the plans that serve the rest.
func (s *selection) servedOnly() *selection {
	in := *s.in
	in.Demand = slices.Clone(in.Demand)
	for i, square := range s.proof.Solver.Assignment().Square {
		if !in.Metric.InReach(square) {
			in.Demand[i] = 0
		}
	}
	p := *s.prepared
	p.in = &in
	rest := s.selection(&p)
	rest.start = s.proof.Solver.Sites()
	return rest
}

// finish proves the plan that search left, and returns it.
func (s *selection) finish(ctx context.Context, from, to float64) *Result {
	searched := time.Now()
	var outcome prove.Outcome
	if !s.NoBound {
		s.proof.Settings = s.settings("bound", from, to)
		outcome = s.proof.Run(ctx)
	}
	proving := time.Since(searched) - outcome.SearchTime
	s.proof.Solver.Prune()
	result := s.result(s.proof.Solver.Sites(), s.Threads)
	s.conclude(ctx, result, outcome, proving, to)
	return result
}

// search leaves a plan in s.proof.Solver. It starts from s.start, else from the
// plan of the count before, else afresh.
func (s *selection) search(ctx context.Context, report func(fraction, cost float64)) error {
	if s.Method == Paper {
		sites, err := solvePaper(ctx, s.in, s.Options, report)
		if err == nil {
			s.proof.Solver = discrete.New(s.in, sites, s.Threads)
		}
		return err
	}
	settled := false // the plan is nearly final
	done := 0.0
	sites := s.start
	s.start = nil
	if sites == nil && s.proof.Solver != nil {
		s.proof.Solver.Grow()
		settled = true
	} else {
		if sites == nil {
			sites = start.Sites(s.in, s.Threads)
			if s.dense(len(sites)) {
				done = freeShare
				sites, settled = s.searchFreely(ctx, len(sites), func(fraction, cost float64) { report(freeShare*fraction, cost) })
			}
		}
		s.proof.Solver = discrete.New(s.in, sites, s.Threads)
		s.proof.Solver.NoMerge = s.NoMerge
	}
	solver := s.proof.Solver
	effort := discrete.EffortFor(s.Epsilon, len(solver.Sites()))
	s.proof.Brief = !settled && s.proposalsFollow(len(solver.Sites()))
	if settled {
		effort.Window = search.Stretch(1, s.Epsilon)
	} else if s.proof.Brief {
		effort = discrete.BriefEffort(s.Epsilon)
	}
	solver.Search(ctx, effort, func(fraction, cost float64) { report(done+(1-done)*fraction, cost) }, s.rng)
	solver.Cover()
	return nil
}

// proposalsFollow reports whether the bound's relaxation will finish the search. An
// accuracy finer than the default needs all of both.
func (s *selection) proposalsFollow(sites int) bool {
	usual := search.Stretch(2, s.Epsilon) == 2
	return usual && !s.NoBound && s.in.Metric.ReachSquare == 0 && s.Objective == "" && !s.dense(sites)
}

// dense reports whether so many sites are almost free to go anywhere.
func (s *selection) dense(sites int) bool {
	straight := s.in.Given == nil && s.in.Metric.ReachSquare == 0
	return straight && min(len(s.in.Demand), len(s.in.Opening)) >= denseFrom*sites
}

// searchFreely returns a first plan, since free centres are far cheaper to search.
// The plan is settled if moving them onto candidates is all that was left out.
func (s *selection) searchFreely(ctx context.Context, count int, report func(fraction, cost float64)) (sites []int32, settled bool) {
	in := s.in
	settings := search.Settings{Epsilon: s.Epsilon, Threads: s.Threads, NoMerge: s.NoMerge, Report: report}
	centres := free.Solve(ctx, &free.Instance{
		Metric: in.Metric, Clients: in.Clients, Demand: in.Demand,
		Existing: in.Candidates.Points.Rows(nil, in.FixedSites()),
		Min:      count, Max: count,
	}, settings, s.rng)
	cheapest, dearest := space.Range(in.Opening)
	settled = in.Candidates == in.Clients && cheapest == dearest && in.MinSites == in.MaxSites
	return start.Snap(in, centres, s.Threads), settled
}
