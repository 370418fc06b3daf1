package kmeans

import (
	"context"
	"math"

	"github.com/geokm/geokm/kmeans/internal/cover"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// measurer costs some sites on true distances.
type measurer func(sites []int32) *cover.Plan

// stageFor returns a selection that minimises the cost once the first objective is settled.
// It has from least to most sites, and its bound holds within a true reach, where 0 is none.
func (s *selection) stageFor(plan *cover.Plan, least, most int, reach float64) *selection {
	in := *s.in
	in.Demand = s.cover.demand
	in.MinSites, in.MaxSites = least, most
	p := *s.prepared
	p.Reach = reach
	p.in = &in
	if reach > 0 { // the plan's own pairs are in reach, even those that were in doubt
		sure := in.Metric.ChordSquare(reach * reachSlack / (1 + s.Distortion))
		p.in = in.WithReach(max(sure, plan.Widest*reachSlack))
	}
	return s.selection(&p)
}

// searchCost runs the search for cost from a plan. That search may misjudge
// a pair near the reach, so its outcome is measured and kept only if better.
func (s *selection) searchCost(ctx context.Context, plan *cover.Plan, measure measurer, from, to float64) *cover.Plan {
	s.start = plan.Sites
	_ = s.search(ctx, s.settings("search", from, to).Report) // only the paper's method can fail
	s.proof.Solver.Prune()
	if next := measure(s.proof.Solver.Sites()); next.Beats(plan) {
		return next
	}
	return plan
}

// proveCost bounds the cost after a search, and keeps the proof's own plan if that is no worse.
func (s *selection) proveCost(ctx context.Context, plan *cover.Plan, measure measurer, from, to float64) (*cover.Plan, *Result) {
	proof := s.finish(ctx, from, to)
	if next := measure(s.proof.Solver.Sites()); !plan.Beats(next) {
		return next, proof
	}
	if plan.Cost() > proof.LowerBound*(1+s.Epsilon) {
		proof.Stop = stopOf(ctx)
	}
	return plan, proof
}

// solveFewest finds the fewest or the cheapest sites that serve enough, and then the least service cost.
func (s *selection) solveFewest(ctx context.Context, from, middle, to float64) *Result {
	c := s.coverSolver(from, middle)
	plan, bound := c.Fewest(ctx, s.Cover)
	proof := s.unproven(ctx, whyShort)
	cheapest, dearest := space.Range(c.FreeOpening())
	switch count := len(plan.Sites); {
	case cheapest < dearest:
		proof = s.unproven(ctx, "the opening cost comes first, and the service cost after it has no bound")
	case plan.Complete() || len(s.in.Demand) <= unmergedUpTo:
		stage := s.stageFor(plan, count, count, s.Reach)
		// With no site to spare, a rounded relaxation almost never serves everyone.
		stage.proof.Keep = len(s.in.Demand) > unmergedUpTo
		if plan = stage.searchCost(ctx, plan, c.Measure, middle, (middle+to)/2); plan.Complete() {
			plan, proof = stage.proveCost(ctx, plan, c.Measure, (middle+to)/2, to)
		}
	}
	result, plan := s.coverResult(plan.Sites, proof)
	s.attain(ctx, result, c.Outlay(plan), min(bound, c.Outlay(plan)))
	return result
}

// solveFarthest finds the least largest distance, and then the least cost within it.
func (s *selection) solveFarthest(ctx context.Context, from, middle, to float64) *Result {
	c := s.coverSolver(from, middle)
	var before []int32
	if c.before != nil {
		before = c.before.Sites
	}
	sites, largest, bound := c.Farthest(ctx, before)
	if math.IsInf(largest, 1) { // no plan found gives everyone a route
		plan, _ := c.Most(ctx)
		if !plan.Complete() {
			result, plan := s.coverResult(plan.Sites, s.unproven(ctx, whyShort))
			result.Objective.Value = c.Largest(plan)
			return result
		}
		sites, largest, bound = c.Farthest(ctx, plan.Sites)
	}
	plan := c.Shorten(ctx, sites, largest)
	measure := func(sites []int32) *cover.Plan {
		if next := c.MeasureAll(sites); next.Complete() && c.Largest(next) <= largest {
			return next
		}
		return &cover.Plan{Service: math.Inf(1)}
	}
	stage := s.stageFor(plan, s.in.MinSites, s.in.MaxSites, max(largest, math.SmallestNonzeroFloat64))
	plan = stage.searchCost(ctx, plan, measure, middle, (middle+to)/2)
	plan, proof := stage.proveCost(ctx, plan, measure, (middle+to)/2, to)
	c.before = plan
	largest = c.Largest(plan)
	result, served := s.coverResult(plan.Sites, proof)
	if !served.Complete() {
		result.LowerBound, result.Bounded = 0, false
		result.WhyUnbounded = s.unproven(ctx, whyShort).WhyUnbounded
	}
	s.attain(ctx, result, largest, min(bound, largest))
	return result
}
