package kmeans

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/geokm/geokm/kmeans/internal/capacity"
	"github.com/geokm/geokm/kmeans/internal/prove"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

const whyTooLarge = "a proof for so many points and candidates is beyond the work budget"

// finish searches for the least cost, proves it and describes the plan.
func (l *limited) finish(ctx context.Context, s *capacity.Solver) (*Result, error) {
	began := time.Now()
	s.Relax(ctx)
	proving := time.Since(began)
	if bound := s.Bound(); !l.NoBound && bound > 0 && s.Plan().Unserved == 0 {
		l.gap = max(0, s.Plan().Paid/bound-1)
	}
	s.Search(ctx)
	plan := s.Plan()
	began = time.Now()
	if !l.NoBound && plan.Unserved == 0 && plan.Lacking == 0 {
		l.report("bound", l.fraction, plan.Paid)
		s.Prove(ctx)
	}
	result, err := l.describe(s.Problem, plan)
	if err != nil {
		return nil, err
	}
	if result.Stop = stopOf(ctx); l.NoBound {
		return result, nil
	}
	l.setBound(ctx, result, s)
	result.BoundTime = proving + time.Since(began)
	return result, nil
}

func (l *limited) setBound(ctx context.Context, result *Result, s *capacity.Solver) {
	plan, bound := s.Plan(), s.Bound()
	if plan.Unserved > 0 {
		result.WhyUnbounded = whyShort
		return
	}
	if plan.Paid == 0 {
		bound = 0
	}
	if !math.IsInf(bound, -1) {
		// Clients with no demand have a faint weight in the search, and none in the cost.
		faint := 0.0
		for i, weight := range s.Weight {
			if l.demand(int(l.pointOf[i])) == 0 {
				faint += weight * l.in.Metric.Travel(l.in.Widest())
			}
		}
		bound = max(0, bound-faint) * math.Pow(1-l.Distortion, l.Power)
	} else if ctx.Err() == nil && l.Objective == "" && l.relax(ctx, l.Problem) != nil && l.relaxed.Bounded && l.relaxesCost() {
		bound = l.relaxed.LowerBound
	} else {
		if result.WhyUnbounded = whyTooLarge; ctx.Err() != nil {
			result.WhyUnbounded = prove.EndedEarly
		}
		return
	}
	result.LowerBound, result.Bounded = min(bound, result.Cost), true
	if result.Cost <= bound*(1+l.Epsilon) {
		result.Stop = Proven
	}
}

// attain records the first objective. Its gap alone decides whether the plan is proven.
func (l *limited) attain(ctx context.Context, result *Result, value, bound float64) {
	result.Objective, result.Stop = Attained{Value: value}, stopOf(ctx)
	if l.NoBound {
		return
	}
	result.Objective.Bound, result.Objective.Bounded = bound, true
	if max(value, bound) <= min(value, bound)*(1+l.Epsilon) && ctx.Err() == nil {
		result.Stop = Proven
	}
}

// mostServed is at least the demand that any plan serves.
func (l *limited) mostServed(ctx context.Context, plan *capacity.Plan) float64 {
	p, served := *l.problem, l.served(plan)
	p.Claim = slices.Clone(p.Claim)
	for client, point := range l.pointOf {
		p.Claim[client] = min(p.Claim[client], l.demand(int(point)))
	}
	bound := p.Holdable(p.Room())
	if l.relaxed != nil && l.relaxed.Objective.Bounded {
		bound = min(bound, l.relaxed.Objective.Bound)
	}
	if !l.NoBound && bound > served*(1+l.Epsilon) {
		p.Claim = l.problem.Claim // with the faint claims, which are then taken off in full
		all := transport.Sum(p.Claim)
		goal := all - served*(1+l.Epsilon)
		bound = min(bound, all-p.BoundFreely(ctx, plan, make([]float64, len(p.Max)), 1, goal, true, l.Threads))
	}
	return max(bound, served)
}
