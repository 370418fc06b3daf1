package bound

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/boxes"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Problem is what a Pool proves a bound for. Its distances are straight, in at most boxes.MostDims.
type Problem struct {
	Metric  model.Metric // without a reach
	Clients *space.Tree
	Demand  []float64
	Shrink  float64 // true service costs are at least this times the metric's

	// Places are where a site may open. With no candidates that is anywhere, at OpenCost.
	boxes.Places
	OpenCost float64
	// Fixed are the sites that are open anyway, point after point, and FixedCost is their opening cost.
	Fixed              []float64
	FixedCost          float64
	MinSites, MaxSites int // fixed ones included

	// Cost is that of the best plan so far, which says how finely to look.
	Cost    func() float64
	Epsilon float64
	Threads int
	Advance func(rounds float64) // as a Prover's
}

// Plan is a good plan, to start from.
type Plan struct {
	Centres []float64
	Sites   []int32 // the same as candidates, if there are any
	Nearest *space.Assignment
}

// Pool raises a lower bound where the places for a site are too many to list, by
// column generation. It ascends on merged clients and a small pool of places that
// changes each round, and certifies on the real clients by a descent over boxes.
type Pool struct {
	Problem
	plan        Plan
	demand      []float64 // as shrunk
	cheapest    []float64 // the least opening cost under each node of the candidates
	real, scout *judge    // of the real clients, and of the level's

	level     *Prover // on the merged clients and the pool
	groupOf   []int32 // the merged client of each real one
	ids       []int32 // the candidate of each place in the pool, or -1
	seeds     places  // those that are always in it
	peaks     places  // those that the last certificate found
	offset    float64 // what the plan costs more on the real clients than on the merged ones
	service   float64 // the cost of that in the plan that it started from
	estimate  float64
	certified bool
	bound     float64 // the best proven so far
	loss      float64 // how far the last certificate fell short of its estimate
}

// NewPool starts from a plan.
func NewPool(problem Problem, plan Plan) *Pool {
	p := &Pool{Problem: problem, plan: plan}
	p.plan.Centres, p.plan.Sites = slices.Clone(plan.Centres), slices.Clone(plan.Sites)
	p.demand = make([]float64, len(p.Demand))
	for i, demand := range p.Demand {
		p.demand[i] = p.Shrink * demand
	}
	if p.Candidates != nil {
		p.cheapest = p.Candidates.Fold(nil, p.Opening, math.Min)
	}
	p.service = p.Metric.Service(p.demand, plan.Nearest.Square, p.Threads).Paid
	if p.MaxSites*p.dim() == len(p.Fixed) || p.Cost() <= p.FixedCost { // there is no choice, or nothing to save
		p.bound = (p.FixedCost + p.service) * (1 - boxRounding)
		return p
	}
	p.real = p.newJudge(p.Clients, p.demand, plan.Nearest.Square)
	p.start()
	return p
}

// Closed reports whether the plan is the only one, or costs no more than it must. Only Proven may then be called.
func (p *Pool) Closed() bool { return p.level == nil }

func (p *Pool) dim() int { return len(p.Clients.Points) }

func (p *Pool) sites() int { return len(p.plan.Centres) / p.dim() }

// Relaxation returns the merged clients with the pool for candidates, how far
// each is open, and the real candidate that each stands for.
func (p *Pool) Relaxation() (in *model.Instance, fractions []float64, ids []int32) {
	return p.level.in, p.level.fractions, p.ids
}

// Ascend improves the multipliers, after Estimate, and then the pool: its columns
// climb, and a descent over the level's clients adds the places that it lacks.
func (p *Pool) Ascend(ctx context.Context) {
	b := p.level
	b.Ascend(ctx)
	if p.Candidates == nil && ctx.Err() == nil { // a descent over all of space costs several rounds
		p.bind(b.in.Clients, b.in.Demand, p.climb())
		b.lagrangian(ctx, true)
		b.Ascend(ctx)
	}
	value, slack, ok := p.judge(ctx, p.scout, b.multipliers, scoutTolerance)
	if !ok {
		return
	}
	p.estimate, p.certified = value+slack+p.offset, false
	if !p.Merged() {
		p.bound = max(p.bound, value)
	}
	p.bind(b.in.Clients, b.in.Demand, p.climb())
}

// Estimate prices the pool, and returns what the last round's multipliers seem to prove.
func (p *Pool) Estimate(ctx context.Context) float64 {
	p.level.lagrangian(ctx, true)
	return p.estimate
}

// Certify raises the bound to what the present multipliers prove on the real
// clients, unless ctx ends first. It follows Estimate.
func (p *Pool) Certify(ctx context.Context) {
	if p.certified || ctx.Err() != nil || !p.Merged() && p.Candidates != nil {
		return
	}
	multipliers := p.level.multipliers
	if p.Merged() {
		multipliers = p.lift(p.Clients, p.demand, p.groupOf)
	}
	if value, _, ok := p.judge(ctx, p.real, multipliers, finalTolerance); ok {
		p.bound = max(p.bound, value)
		p.certified, p.loss = true, p.estimate-value
	}
}

// Proven returns the bound, and how far the last certificate fell short of its estimate.
func (p *Pool) Proven() (bound, loss float64) { return p.bound, p.loss }

// Work is a Prover's, for one round.
func (p *Pool) Work() (pairs float64, clients int) { return 0, len(p.level.in.Demand) }

// ByReducedCost lists the candidates in the pool, those nearest to opening first.
func (p *Pool) ByReducedCost() []int32 { return space.Gather(nil, p.ids, p.level.ByReducedCost()) }

// Restart is a Prover's.
func (p *Pool) Restart() { p.level.Restart() }

// Damp is a Prover's.
func (p *Pool) Damp() { p.level.Damp() }
