package kmeans

import (
	"context"

	"github.com/geokm/geokm/kmeans/internal/cover"
	"github.com/geokm/geokm/kmeans/internal/prove"
	"github.com/geokm/geokm/kmeans/internal/start"
)

const (
	// Reach binds a plan that serves some demand from beyond this share of it.
	bindingFrom = 0.9
	// unmergedUpTo is about the most clients that the search for cost sees unmerged with few sites.
	unmergedUpTo = 256

	whyShort = "some demand that a candidate could reach is unserved, and the cost's bound covers only plans that serve it all"
)

// solveMost serves the most demand within the reach, and then at the least cost.
func (s *selection) solveMost(ctx context.Context, from, middle, to float64) (*Result, error) {
	c := s.coverSolver(from, (from+middle)/2)
	var plan *cover.Plan
	var bound float64
	if !s.loose() || s.Method == Paper {
		plan, bound = c.Most(ctx)
	}
	proof := s.unproven(ctx, whyShort)
	if plan != nil && plan.Complete() && s.Method != Paper && s.huge() {
		// A search from nothing would spend its time on reaching everyone again.
		stage := s.stageFor(plan, s.in.MinSites, s.in.MaxSites, s.Reach)
		plan = stage.searchCost(ctx, plan, c.Measure, (from+middle)/2, middle)
		plan, proof = stage.proveCost(ctx, plan, c.Measure, middle, to)
	} else if plan == nil || plan.Complete() || s.Method == Paper {
		// The plain search is the better one wherever it serves all.
		if s.proof.Solver != nil && len(s.proof.Solver.Sites()) != s.in.MinSites-1 {
			s.proof.Solver = nil
		}
		if err := s.search(ctx, s.settings("search", (from+middle)/2, middle).Report); err != nil {
			return nil, err
		}
		plain := c.Measure(s.proof.Solver.Sites())
		if plan == nil {
			plan, bound = s.rival(ctx, plain)
		}
		plan, proof = s.proveBetter(ctx, plain, plan, middle, to)
	} else if len(s.in.Demand) <= unmergedUpTo {
		plan = s.cheapen(ctx, plan, middle, to)
	}
	c.before = plan
	result, plan := s.coverResult(plan.Sites, proof)
	s.attain(ctx, result, plan.Served, max(bound, plan.Served))
	if plan.Complete() && result.Stop == Proven { // the cost is then what is left to prove
		result.Stop = proof.Stop
	}
	return result, nil
}

// huge reports whether the places are very many, and many for each site.
func (s *selection) huge() bool {
	return len(s.in.Demand) >= max(prove.HugeFrom, denseFrom*s.in.MaxSites)
}

// loose reports whether the count can plainly serve all that is reachable.
func (s *selection) loose() bool {
	if s.cover.before != nil {
		return s.cover.before.Complete()
	}
	return s.in.MaxSites == len(s.in.Opening) || s.cover.Measure(start.Sites(s.in, s.Threads)).Complete()
}

// rival returns a plan made for covering, or nil if reach does not bind the plain one, and the bound on the demand served.
func (s *selection) rival(ctx context.Context, plain *cover.Plan) (*cover.Plan, float64) {
	c := s.cover
	binds := plain.Widest > s.in.Metric.ChordSquare(bindingFrom*s.Reach)
	if binds && c.Priced() && s.in.MinSites < s.in.MaxSites {
		if plan, _ := c.Fewest(ctx, 0); len(plan.Sites) <= s.in.MaxSites {
			return plan, c.Ceiling()
		}
	}
	if plain.Complete() {
		return nil, c.Ceiling()
	}
	return c.Most(ctx)
}

// proveBetter proves the cost of the plain search's plan or of its rival, which may be nil.
func (s *selection) proveBetter(ctx context.Context, plain, rival *cover.Plan, from, to float64) (*cover.Plan, *Result) {
	best, prover := plain, s
	if rival != nil && s.Method != Paper {
		middle := (from + to) / 2
		stage := s.stageFor(rival, s.in.MinSites, s.in.MaxSites, s.Reach)
		if rival = stage.searchCost(ctx, rival, s.cover.Measure, from, middle); rival.Beats(plain) {
			best, prover = rival, stage
		}
		from = middle
	}
	if !best.Complete() {
		return best, s.unproven(ctx, whyShort)
	}
	return prover.proveCost(ctx, best, s.cover.Measure, from, to)
}

// cheapen searches for a cheaper plan that serves as much.
func (s *selection) cheapen(ctx context.Context, plan *cover.Plan, from, to float64) *cover.Plan {
	return s.stageFor(plan, s.in.MinSites, s.in.MaxSites, s.Reach).searchCost(ctx, plan, s.cover.Measure, from, to)
}

// solveRouted is for given distances with no reach, where only a missing route leaves demand unserved.
func (s *selection) solveRouted(ctx context.Context, from, middle, to float64) (*Result, error) {
	if err := s.search(ctx, s.settings("search", from, middle).Report); err != nil {
		return nil, err
	}
	if s.proof.Solver.Parts().Unserved == 0 {
		return s.finish(ctx, middle, to), nil
	}
	c := s.coverSolver(middle, middle)
	plan, bound := c.Most(ctx)
	if plan = s.cheapen(ctx, plan, middle, middle); plan.Beats(c.Measure(s.proof.Solver.Sites())) {
		s.proof.Solver.SetSites(plan.Sites)
	}
	result, err := s.servedOnly().solveMedian(ctx, middle, to)
	if err != nil {
		return nil, err
	}
	served, stop := 0.0, result.Stop
	for point, site := range result.Assignment {
		if site >= 0 {
			served += s.demand(point)
		}
	}
	if s.attain(ctx, result, served, max(bound, served)); result.Stop == Proven {
		result.Stop = stop
	}
	return result, nil
}
