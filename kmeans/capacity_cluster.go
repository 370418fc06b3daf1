package kmeans

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/geokm/geokm/kmeans/internal/capacity"
	"github.com/geokm/geokm/kmeans/internal/prove"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// limitedCluster is Cluster with limits on load.
type limitedCluster struct {
	*run
	*prepared
	clients  capacity.Clients
	existing int
	relaxed  *Result // the plan without the limits
}

// clusterCapacitated starts from the plan without limits, whose bound holds with them too.
func (r *run) clusterCapacitated(ctx context.Context, problem Problem) (*Result, error) {
	c := &limitedCluster{run: r, prepared: prepareClients(problem), existing: len(problem.Candidates) / problem.Dim}
	if err := problem.Capacity.checkLimits(c.existing, problem.K); err != nil {
		return nil, err
	}
	c.clients = capacity.NewClients(c.in.Demand, c.loads())
	least, most, err := countRange(problem.K, problem.MaxK, c.existing, c.existing+len(c.clientOf))
	if err != nil {
		return nil, err
	}
	if least, most, err = c.usefulCounts(least, most); err != nil {
		return nil, err
	}
	if err := c.relax(ctx); err != nil {
		return nil, err
	}
	result, err := c.searchCounts(ctx, min(max(len(c.relaxed.Centres)/c.Dim, least), most), least, most)
	if err != nil {
		return nil, err
	}
	result.Stop, result.BoundTime = stopOf(ctx), c.relaxed.BoundTime
	result.SearchTime = time.Since(r.began) - result.BoundTime
	switch {
	case r.NoBound:
	case result.Objective.Bounded:
		result.WhyUnbounded = whyShort
	case c.relaxed.Bounded:
		result.LowerBound, result.Bounded = min(c.relaxed.LowerBound, result.Cost), true
		if result.Cost <= result.LowerBound*(1+r.Epsilon) {
			result.Stop = Proven
		}
	default:
		result.WhyUnbounded = c.relaxed.WhyUnbounded
	}
	r.report(r.stage, 1, result.Cost)
	return result, nil
}

// relaxedShare is the share of the progress that the plan without limits takes.
const relaxedShare = 0.3

func (c *limitedCluster) relax(ctx context.Context) error {
	problem, options := c.Problem, c.Options
	problem.Capacity = nil
	options.Progress = func(p Progress) { c.report("search", relaxedShare*p.Fraction, p.Cost) }
	r, err := newRun(&problem, options)
	if err != nil {
		return err
	}
	rival := len(c.clientOf) < prove.HugeFrom // beyond that it doubles the time, for a plan that is only a start
	c.relaxed, err = r.cluster(ctx, problem, rival)
	var tooFew *CountError
	if errors.As(err, &tooFew) { // only limits call for two centres at one place
		problem.K, problem.MaxK = tooFew.Places, 0
		c.relaxed, err = r.cluster(ctx, problem, rival)
	}
	return err
}

// limitsFor returns the limits of so many centres, as given and as the solver takes them.
func (c *limitedCluster) limitsFor(count int) (given, tight capacity.Limits) {
	centres := append(space.Count(nil, c.existing), slices.Repeat([]int32{-1}, count-c.existing)...)
	given = c.Capacity.limits(centres, c.clients.Load, count)
	return given, c.Capacity.tightened(given, c.clients.Load)
}

// usefulCounts narrows a range of counts to those with room for the load and load for their least.
func (c *limitedCluster) usefulCounts(least, most int) (int, int, error) {
	given, tight := c.limitsFor(min(most, max(least, c.existing+1)))
	for j := range tight.Max {
		switch {
		case tight.Min[j] <= tight.Max[j]:
		case j < c.existing:
			return 0, 0, crossError(given, tight, j, int32(j), c.K)
		case j < least:
			return 0, 0, crossError(given, tight, j, -1, c.K)
		default:
			most = least
		}
	}
	if err := c.checkSizes(c.clients, slices.Max(given.Max[:min(most, len(given.Max))]), c.K); err != nil {
		return 0, 0, err
	}
	load := transport.Sum(c.clients.Load)
	need, room := transport.Sum(tight.Min[:least]), transport.Sum(tight.Max[:least])
	if need*(1-transport.Slack) > load {
		if asGiven := transport.Sum(given.Min[:least]); asGiven > load {
			need = asGiven
		}
		return 0, 0, newLoadError(LeastAboveTotal, load, need, least)
	}
	last := len(tight.Max) - 1
	if tight.Min[last] > 0 {
		most = int(min(float64(most), float64(least)+max(0, load*(1+transport.Slack)-need)/tight.Min[last]))
	}
	if short := load*(1-transport.Slack) - room; short > 0 {
		least = int(min(float64(most), float64(least)+max(1, math.Ceil(short/tight.Max[last]))))
	}
	return least, most, nil
}

// searchCounts solves for a count, and then for others while that pays.
func (c *limitedCluster) searchCounts(ctx context.Context, count, least, most int) (*Result, error) {
	best, err := c.solve(ctx, count, span{relaxedShare, 0.9})
	for _, direction := range []int{1, -1} {
		began := count
		for step := 1 + count/32; ctx.Err() == nil; {
			next := min(max(count+direction*step, least), most)
			if next == count {
				break
			}
			result, failure := c.solve(ctx, next, span{0.9, 0.9})
			if failure != nil || err == nil && !servesMoreOrCostsLess(result, best) {
				if err != nil && direction < 0 { // fewer sites make least loads easier
					count = next
					continue
				}
				break
			}
			best, err, count = result, nil, next
		}
		if count != began {
			break
		}
	}
	return best, err
}

func servesMoreOrCostsLess(a, b *Result) bool {
	served := func(r *Result) float64 {
		if r.Objective == (Attained{}) {
			return math.Inf(1)
		}
		return r.Objective.Value
	}
	return served(a) > served(b) || served(a) == served(b) && a.Cost < b.Cost
}

func (c *limitedCluster) solve(ctx context.Context, count int, progress span) (*Result, error) {
	_, limits := c.limitsFor(count)
	problem := capacity.Clustering{
		Metric: c.in.Metric, Places: c.in.Clients, Clients: c.clients, Limits: limits,
		Existing: c.Candidates, Split: c.Capacity.Split,
	}
	centres, plan := problem.Solve(ctx, c.relaxed.Centres, c.settings("search", progress.from, progress.to), c.rng)
	result := &Result{Centres: centres, Assignment: make([]int32, len(c.clientOf))}
	if slices.Contains(c.clients.Claim, 0) { // those take no room, and go to the nearest
		result = c.serve(centres, c.Threads)
	}
	result.Cost = c.OpenCost * float64(count-c.existing)
	pointOf, parts, served := space.Invert(c.clientOf), make([]Part, len(plan.Parts)), 0.0
	for n, part := range plan.Parts {
		parts[n] = Part{Point: pointOf[part.Client], Site: part.Site, Share: part.Share}
		if demand := part.Share * c.in.Demand[part.Client]; part.Site != capacity.Unserved {
			served += demand
			result.Cost += demand * c.in.Metric.Travel(c.in.Clients.Points.Square(int(part.Client), centres[int(part.Site)*c.Dim:]))
		}
	}
	if plan.Unserved > 0 {
		demanded := capacity.Clients{Load: c.clients.Load, Claim: c.in.Demand}
		bound := transport.Sum(c.in.Demand)
		if count == max(c.K, c.MaxK) {
			bound = demanded.Holdable(transport.Sum(limits.Max))
		}
		result.Objective = Attained{Value: served, Bound: max(served, bound), Bounded: true}
	}
	return result, c.allocate(result, parts, count, plan.Score)
}
