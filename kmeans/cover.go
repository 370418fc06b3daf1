package kmeans

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/geokm/geokm/kmeans/internal/cover"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// covering is what the solves of a selection share when something comes before the cost.
type covering struct {
	*cover.Solver
	demand []float64   // one a client; 0 if no candidate can serve it
	before *cover.Plan // the plan of the count before
}

// covering reports whether something can come before the cost.
func (s *selection) covering() bool { return s.Objective != "" || s.Reach > 0 || s.Distances != nil }

// coverShare is the share of a solve's progress that its first objective takes.
const coverShare = 0.6

// solveCover is solve for the covering objectives.
func (s *selection) solveCover(ctx context.Context, from, to float64) (*Result, error) {
	if err := s.checkObjective(); err != nil {
		return nil, err
	}
	middle := from + coverShare*(to-from)
	var result *Result
	var err error
	switch {
	case s.Objective == Fewest:
		result = s.solveFewest(ctx, from, middle, to)
	case s.Objective == Farthest:
		result = s.solveFarthest(ctx, from, middle, to)
	case s.Reach > 0:
		result, err = s.solveMost(ctx, from, middle, to)
	default:
		result, err = s.solveRouted(ctx, from, middle, to)
	}
	if err != nil {
		return nil, err
	}
	result.SearchTime = time.Since(s.began) - result.BoundTime
	s.report(s.stage, to, result.Cost)
	return result, nil
}

func (s *selection) checkObjective() error {
	switch {
	case s.Objective != "" && s.Method == Paper:
		return errors.New("the paper's method minimises only the cost")
	case s.Objective == Fewest && s.Reach == 0 && s.Distances == nil:
		return errors.New("the fewest sites need a reach")
	case s.Objective == Fewest && (s.K > 0 || s.MaxK > 0):
		return errors.New("the fewest sites cannot be given a number of sites")
	case s.Objective == Farthest && s.K == 0 && s.MaxK == 0:
		return errors.New("the least largest distance needs a number of sites")
	case s.Objective != Fewest && s.Cover > 0:
		return errors.New("a share to cover goes only with the fewest sites")
	}
	return nil
}

// coverSolver readies the covering solver for a stage that takes the progress from one fraction to another.
func (s *selection) coverSolver(from, to float64) *covering {
	if s.cover == nil {
		s.cover = s.newCovering()
	}
	s.cover.Settings = s.settings("search", from, to)
	return s.cover
}

func (s *selection) newCovering() *covering {
	c := &covering{demand: make([]float64, len(s.in.Demand))}
	pointOf := make([]int32, len(c.demand))
	for point, client := range s.clientOf {
		c.demand[client] += s.demand(point)
		pointOf[client] = int32(point)
	}
	truth := cover.Truth{Distortion: s.Distortion}
	if s.Exact != nil {
		truth.Exact = func(client, candidate int32) float64 { return s.Exact(int(pointOf[client]), int(s.origin[candidate])) }
	}
	reach := cmp.Or(s.Reach*reachSlack, math.Inf(1))
	c.Solver = cover.New(s.in, slices.Clone(c.demand), reach, truth, s.settings("search", 0, 0), s.rng)
	c.NoBound = s.NoBound
	s.unreachable = 0
	for point, client := range s.clientOf {
		if !c.Reachable(client) && s.demand(point) > 0 {
			c.demand[client] = 0
			s.unreachable++
		}
	}
	return c
}

// coverResult reports some sites, with reach decided on true distances. The cost's bound is taken from proof.
func (s *selection) coverResult(sites []int32, proof *Result) (*Result, *cover.Plan) {
	sites = slices.Clone(sites)
	slices.SortFunc(sites, func(a, b int32) int { return cmp.Compare(s.origin[a], s.origin[b]) })
	plan := s.cover.Measure(sites)
	result := *proof
	result.Sites, result.Centres = nil, nil
	for _, j := range sites {
		candidate := int(s.origin[j])
		result.Sites = append(result.Sites, candidate)
		result.Centres = append(result.Centres, s.candidatePlaces()[candidate*s.Dim:][:s.Dim]...)
	}
	result.Assignment = space.Gather(nil, plan.Owner, s.clientOf)
	result.Cost = plan.Cost()
	result.Unreachable = s.unreachable
	result.LowerBound = min(result.LowerBound, result.Cost)
	return &result, plan
}

// unproven stands for the proof of a cost that has none.
func (s *selection) unproven(ctx context.Context, why string) *Result {
	if s.NoBound {
		why = ""
	}
	return &Result{WhyUnbounded: why, Stop: stopOf(ctx)}
}

// attain records the first objective. Its gap alone decides whether the plan is proven.
func (s *selection) attain(ctx context.Context, result *Result, value, bound float64) {
	result.Objective = Attained{Value: value}
	result.Stop = stopOf(ctx)
	if s.NoBound {
		return
	}
	result.Objective.Bound = bound
	result.Objective.Bounded = true
	if max(value, bound) <= min(value, bound)*(1+s.Epsilon) && ctx.Err() == nil {
		result.Stop = Proven
	}
}
