package kmeans

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/geokm/geokm/kmeans/internal/capacity"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// fewest is the search for the fewest sites, or the cheapest, that serve enough.
type fewest struct {
	*limited
	price   []float64 // of each candidate: its opening cost, or 1 if sites are counted
	counted bool
	even    bool    // all that are not fixed have one price
	spare   float64 // the claims that may go unserved
	best    *capacity.Plan
	bound   float64
}

// outweigh is how many times the sites' price outweighs the cost of service in a search for both.
// Less will do where counting down follows.
const outweigh, evenOutweigh = 1e4, 30.0

func (l *limited) solveFewest(ctx context.Context, progress span) (*Result, error) {
	f := l.newFewest()
	p := l.problem
	if p.In.Metric.ReachSquare > 0 && (l.Reach > 0 || l.Distances != nil) && l.relax(ctx, l.Problem) != nil && l.relaxed.Objective.Bounded {
		f.bound = l.relaxed.Objective.Bound
	}
	f.findEnough(ctx, progress.part(0, 0.4))
	began := time.Now()
	f.prove(ctx)
	proving := time.Since(began)
	if f.even {
		f.countDown(ctx, progress.part(0.4, 0.7))
	} else {
		f.trim(ctx, progress.part(0.4, 0.7))
	}

	final := *p
	final.Least, final.Most = len(f.best.Sites), len(f.best.Sites)
	if !f.even { // other sites would have another price
		final = f.only(f.best.Sites)
	}
	s := l.start(&final, f.best.Sites, progress.part(0.7, 1))
	s.Offer(f.best)
	result, err := l.finish(ctx, s)
	if err != nil {
		return nil, err
	}
	if !f.even && !l.NoBound {
		result.LowerBound, result.Bounded, result.WhyUnbounded = 0, false, "with unequal opening costs, the bound is on those alone"
	}
	value := f.priceOf(s.Plan())
	l.attain(ctx, result, value, min(value, f.bound))
	if !l.NoBound {
		result.BoundTime += proving
	}
	return result, nil
}

func (l *limited) newFewest() *fewest {
	f := &fewest{limited: l, price: l.in.Opening, even: true}
	var free []float64
	for j, fixed := range l.in.Fixed {
		if !fixed {
			free = append(free, f.price[j])
		}
	}
	if len(free) > 0 {
		f.even = slices.Min(free) == slices.Max(free)
	}
	if f.counted = len(free) == 0 || slices.Max(free) == 0; f.counted {
		f.price = slices.Repeat([]float64{1}, len(f.price))
	}
	if l.Cover > 0 {
		all := 0.0
		for point := range l.clientOf {
			all += l.demand(point)
		}
		reachable := 0.0
		for client, point := range l.pointOf {
			reachable += min(l.problem.Claim[client], l.demand(int(point)))
		}
		f.spare = max(0, reachable-l.Cover*all)
	}
	return f
}

func (f *fewest) priceOf(plan *capacity.Plan) float64 {
	return transport.Sum(space.Gather(nil, f.price, plan.Sites))
}

// only is the problem in which the sites are fixed and no other opens.
func (f *fewest) only(sites []int32) capacity.Problem {
	p, in := *f.problem, *f.problem.In
	in.Fixed = make([]bool, len(in.Fixed))
	for _, j := range sites {
		in.Fixed[j] = true
	}
	p.In, p.Least, p.Most = &in, len(sites), len(sites)
	return p
}

func (f *fewest) enough(plan *capacity.Plan) bool {
	return plan.Lacking == 0 && plan.Unserved <= f.spare*(1+transport.Slack)
}

// neededLoad is the least load of clients that are enough.
func (f *fewest) neededLoad() float64 {
	return f.problem.Lightest(transport.Sum(f.problem.Claim) - f.spare)
}

// keep takes a plan that serves enough at a lower price, and reports whether it did.
func (f *fewest) keep(plan *capacity.Plan) bool {
	better := f.enough(plan) && (f.best == nil || !f.enough(f.best) || f.priceOf(plan) < f.priceOf(f.best))
	if better {
		f.best = plan
	}
	return better
}

// findEnough finds a first plan. If none serves enough, the most that is served becomes enough.
func (f *fewest) findEnough(ctx context.Context, progress span) {
	least := f.problem.Fewest(f.neededLoad())
	if f.even && f.Reach == 0 && f.tryCount(ctx, least, progress.part(0, 0.3)) {
		return
	}
	if plan := f.tryPrices(ctx, 0, progress.part(0.3, 1)); !f.keep(plan) {
		f.best, f.spare, f.bound = plan, max(f.spare, plan.Unserved), 0
	}
}

// countDown bisects on the number of sites, between the bound and the best plan.
func (f *fewest) countDown(ctx context.Context, progress span) {
	failed := f.problem.Fewest(f.neededLoad()) - 1
	if free := slices.Index(f.in.Fixed, false); free >= 0 {
		failed = max(failed, len(f.best.Sites)-1-int(math.Round((f.priceOf(f.best)-f.bound)/f.price[free])))
	}
	for len(f.best.Sites) > failed+1 && ctx.Err() == nil {
		count := (len(f.best.Sites) + failed + 1) / 2
		count = min(count, len(f.best.Sites)-1, failed+2+failed/8) // the bound is seldom that far off
		if !f.tryCount(ctx, count, progress) {
			failed = count
		}
	}
}

// tryCount searches for so many sites that serve enough.
func (f *fewest) tryCount(ctx context.Context, count int, progress span) bool {
	p := *f.problem
	p.Least, p.Most = count, count
	var sites []int32
	if f.best != nil {
		sites = p.Fit(f.best.Sites, f.Threads, f.rng)
	} else {
		sites = p.FirstSites(f.Threads, f.rng)
	}
	s := f.start(&p, sites, progress)
	return f.keep(s.Attempt(ctx, f.enough))
}

// tryPrices searches with the sites' prices before the cost of service. A unit
// of claim that is unserved has the given price; 0 puts serving first.
func (f *fewest) tryPrices(ctx context.Context, unserved float64, progress span) *capacity.Plan {
	p := *f.problem
	p.Opening = f.price
	sites := f.relaxedSites(&p, p.Fit(nil, f.Threads, f.rng))
	if f.best != nil {
		sites = f.best.Sites
	}
	first := f.start(f.problem, sites, progress).Plan()
	service := max(0, first.Paid-f.in.OpeningCost(sites))
	weight := outweigh
	if f.even {
		weight = evenOutweigh
	}
	scale := weight * cmp.Or(service, 1) / cmp.Or(f.priceOf(first), slices.Max(f.price))
	p.Opening = make([]float64, len(f.price))
	for j, price := range f.price {
		p.Opening[j] = scale * price
	}
	if p.SetRates(); unserved > 0 {
		p.Penalty = scale * unserved
	}
	s := f.start(&p, sites, progress)
	if s.Relax(ctx); !f.even || len(f.pointOf) <= cheapPoints {
		s.Search(ctx)
	} else {
		s.Attempt(ctx, f.enough)
	}
	if unserved == 0 {
		return s.Plan()
	}
	only := f.only(s.Plan().Sites)
	return f.start(&only, s.Plan().Sites, progress).Plan()
}

const (
	trimTries = 8  // prices for unserved demand
	mostDrops = 64 // sites that are tried for closing
)

// trim lowers the price of sites that serve more than enough: it bisects on a
// price for unserved demand, and then closes single sites.
func (f *fewest) trim(ctx context.Context, progress span) {
	if f.Cover == 0 {
		return
	}
	usual := f.priceOf(f.best) / transport.Sum(f.problem.Claim)
	low, high := usual/8, usual*32
	for try := 0; try < trimTries && ctx.Err() == nil && usual > 0; try++ {
		price := math.Sqrt(low * high)
		plan := f.tryPrices(ctx, price, progress.part(float64(try)/trimTries, float64(try+1)/trimTries))
		if f.keep(plan); f.enough(plan) {
			high = price
		} else {
			low = price
		}
	}
	dearest := slices.DeleteFunc(slices.Clone(f.best.Sites), func(j int32) bool { return f.in.Fixed[j] })
	slices.SortStableFunc(dearest, func(a, b int32) int { return cmp.Compare(f.price[b], f.price[a]) })
	for _, j := range dearest[:min(len(dearest), mostDrops)] {
		if sites := slices.DeleteFunc(slices.Clone(f.best.Sites), func(site int32) bool { return site == j }); len(sites) > 0 && ctx.Err() == nil {
			only := f.only(sites)
			f.keep(f.start(&only, sites, progress).Plan())
		}
	}
}

// prove raises the bound by the room that the load needs, and then by the relaxation.
func (f *fewest) prove(ctx context.Context) {
	p := *f.problem
	p.Opening = f.price
	value, load := f.priceOf(f.best), f.neededLoad()
	raise := func(bound float64) { f.bound = max(f.bound, f.roundUp(bound)) }
	raise(p.CheapestRoom(load))
	claims := transport.Sum(p.Claim)
	// Any price for unserved demand gives a bound. With none to spare, a high one is best.
	prices := []float64{1e3 * float64(len(p.Claim))}
	if f.spare > 0 {
		prices = []float64{1, 2, 4, 16}
	}
	for _, price := range prices {
		if value <= f.bound*(1+f.Epsilon) || claims == 0 {
			return
		}
		price *= value / claims
		spared := price * f.spare * (1 + transport.Slack)
		raise(f.problem.BoundFreely(ctx, f.best, f.price, price, value/(1+f.Epsilon)+spared, true, f.Threads) - spared)
	}
}

// roundUp raises a bound to the next price that a plan can have, if all free sites have one price.
func (f *fewest) roundUp(bound float64) float64 {
	free := slices.Index(f.in.Fixed, false)
	if !f.even || free < 0 {
		return bound
	}
	fixed := f.priceOf(&capacity.Plan{Sites: f.in.FixedSites()})
	return fixed + f.price[free]*math.Ceil(max(0, bound-fixed)/f.price[free]*(1-1e-9))
}
