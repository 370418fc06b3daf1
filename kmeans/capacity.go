package kmeans

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/geokm/geokm/kmeans/internal/capacity"
)

// selectCapacitated is Select, or Sweep if counts are given, with limits on load.
func (r *run) selectCapacitated(ctx context.Context, problem Problem, counts []int) ([]*Result, error) {
	if err := problem.checkLimitedObjective(counts != nil); err != nil {
		return nil, err
	}
	if counts == nil {
		counts = []int{problem.K}
	} else {
		problem.K, problem.MaxK = 0, 0
	}
	reach := problem.Reach
	problem.Reach = 0
	p, err := prepare(problem)
	if err != nil {
		return nil, err
	}
	var results []*Result
	for n, k := range counts {
		if n > 0 && ctx.Err() != nil {
			break
		}
		l, err := r.newLimited(p, reach, k, problem.MaxK)
		if err != nil {
			return nil, err
		}
		result, err := l.solve(ctx, span{float64(n) / float64(len(counts)), float64(n+1) / float64(len(counts))})
		if err != nil && n > 0 && ctx.Err() != nil {
			break
		}
		if err != nil {
			return nil, err
		}
		result.SearchTime = time.Since(r.began) - result.BoundTime
		r.report(r.stage, float64(n+1)/float64(len(counts)), result.Cost)
		results, r.began, r.gap = append(results, result), time.Now(), 0
	}
	return results, nil
}

// sweepWithCapacity is Sweep with limits on load.
func sweepWithCapacity(ctx context.Context, problem Problem, from, to int, options Options) ([]*Result, error) {
	r, err := newRun(&problem, options)
	if err != nil {
		return nil, err
	}
	if _, candidates, _ := problem.size(); to > candidates {
		return nil, &CountError{Asked: to, Places: candidates, Fixed: len(problem.Fixed)}
	}
	var counts []int
	for k := from; k <= to; k++ {
		counts = append(counts, k)
	}
	return r.selectCapacitated(ctx, problem, counts)
}

func (p *Problem) checkLimitedObjective(sweep bool) error {
	counted := sweep || p.K > 0 || p.MaxK > 0
	switch {
	case p.Objective == Fewest && counted:
		return errors.New("the fewest sites cannot be given a number of sites")
	case p.Objective == Farthest && !counted:
		return errors.New("the least largest distance needs a number of sites")
	case p.Objective != Fewest && p.Cover > 0:
		return errors.New("a share to cover goes only with the fewest sites")
	}
	return nil
}

// span is a stretch of a run's progress.
type span struct{ from, to float64 }

func (s span) part(from, to float64) span {
	return span{s.from + from*(s.to-s.from), s.from + to*(s.to-s.from)}
}

// denseShare is the share of the progress that free centres take.
const denseShare = 0.2

// looseShare is the most sites at a limit, as a share, for which the plan without limits is worth a try.
const looseShare = 0.25

func (l *limited) solve(ctx context.Context, progress span) (*Result, error) {
	switch l.Objective {
	case Fewest:
		return l.solveFewest(ctx, progress)
	case Farthest:
		return l.solveFarthest(ctx, progress)
	}
	p := l.problem
	sites := p.FirstSites(l.Threads, l.rng)
	dense := p.DenseSites(ctx, sites, l.settings("search", progress.from, progress.part(0, denseShare).to), l.rng)
	if dense != nil {
		sites, progress = dense, progress.part(denseShare, 1)
	}
	s := l.start(p, sites, progress)
	chooses := p.Most > len(p.In.FixedSites())
	binding := len(slices.DeleteFunc(slices.Clone(s.Plan().Prices), func(price float64) bool { return price == 0 }))
	loose := binding == 0 || dense != nil && float64(binding) <= looseShare*float64(len(sites))
	if outOfReach := s.Plan().Unserved > 0 && p.In.Metric.ReachSquare > 0; chooses && (loose || outOfReach) {
		if l.relax(ctx, l.Problem) != nil && l.keepsLimits(l.relaxed) {
			return l.relaxed, nil
		}
		s = l.better(s, l.start(p, l.relaxedSites(p, sites), progress))
	}
	s.Settled = dense != nil && p.Least == p.Most
	result, err := l.finish(ctx, s)
	if err == nil && (l.Reach > 0 || s.Plan().Unserved > 0) {
		began, stop := time.Now(), result.Stop
		l.attain(ctx, result, l.served(s.Plan()), l.mostServed(ctx, s.Plan()))
		if result.BoundTime += time.Since(began); s.Plan().Unserved == 0 {
			result.Stop = stop // the cost is what is left to prove
		}
	}
	return result, err
}

// start allocates the clients to the sites.
func (l *limited) start(p *capacity.Problem, sites []int32, progress span) *capacity.Solver {
	return capacity.New(p, sites, l.settings("search", progress.from, progress.to), l.rng)
}

func (l *limited) better(a, b *capacity.Solver) *capacity.Solver {
	if a.Gain(a.Plan().Score, b.Plan().Score) > 0 {
		return b
	}
	return a
}
