package cover

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/cover/sets"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// bisection narrows the least radius within which the count covers every client.
// It covers only a few of them, and adds those that a plan leaves farthest out.
type bisection struct {
	*Solver
	sites  []int32
	high   float64 // their largest distance
	failed float64 // the largest radius at which the search found no plan
	low    float64 // no plan has a smaller largest distance
	rows   []int32
	guess  float64 // a radius that a merged try may refute
	work   float64 // pairs listed
}

// Tuned on stores, house sales and earthquakes with 8 to 25 sites, and on 100,000 points with 100.
const (
	// Bisection goes on until the plan is within closeEnough of a radius that failed. Each further try asks for any gain at all.
	closeEnough = 1.03
	// boundEnough is the ratio at which the search for a higher bound ends.
	boundEnough = 1.004
	// decisionPatience is the effort for one radius, of which there are many.
	decisionPatience = 0.1
	// mostListed limits the pairs of all tries for a plan, and again for the bound, as a multiple of MostPairs.
	mostListed = 6.0
	// slowRounds of adding clients at one radius show that it is quicker to take them all.
	slowRounds = 10
	// sparseUpTo is the most candidates for which all are tried at every radius.
	sparseUpTo = 50_000
)

// Farthest returns sites of the instance's count with a short largest distance to any reachable
// client, that distance, and a lower limit on it. It is +Inf if the sites leave a client with no route.
func (s *Solver) Farthest(ctx context.Context, start []int32) (sites []int32, largest, bound float64) {
	b := &bisection{Solver: s, high: math.Inf(1)}
	for _, i := range s.clients {
		b.low = max(b.low, s.distance(s.closest.Square[i]))
	}
	if s.truth.Exact != nil {
		b.low *= 1 - s.doubt()
	}
	if start == nil {
		start = s.fixed
	}
	b.offer(start)
	if b.high < math.Inf(1) {
		s.remember(ended(ctx), s.edgeAt(b.high*(1+s.doubt())))
		b.even(ctx, b.sites, b.high)
	}
	if len(s.fixed) == s.in.MaxSites {
		return b.sites, b.high, b.high * (1 - s.blindness())
	}
	b.failed = b.low
	b.search(ctx)
	if !s.NoBound {
		b.raiseBound(ctx)
	}
	s.Report(1, 0)
	return b.sites, b.high, min(b.low, b.high) * (1 - s.blindness())
}

// raiseBound seeks the largest radius that the relaxation refutes.
func (b *bisection) raiseBound(ctx context.Context) {
	b.work = 0
	top := min(b.failed, b.high)
	for b.low*boundEnough < top && top < math.Inf(1) && top > 0.3*b.high && b.affordable(ctx) {
		radius := max((b.low+top)/2, 0.9*top)
		if b.guess > 0 { // a merged try is dear, so the first refutation is enough
			if radius = min(b.guess, 0.98*top); b.low > 0.9*radius {
				return
			}
		}
		if b.try(ctx, radius, 0); b.low < radius {
			top = radius
		}
	}
}

// affordable reports whether the run goes on, and the work is within its limit.
func (b *bisection) affordable(ctx context.Context) bool {
	return ctx.Err() == nil && b.work < mostListed*b.effort(1).Patience*float64(b.MostPairs)
}

func (b *bisection) search(ctx context.Context) {
	for tries := 1.0; b.high > b.low*(1+b.Epsilon/4) && b.affordable(ctx); tries++ {
		b.Report(tries/(tries+6), 0)
		radius, last := max((b.failed+b.high)/2, 0.85*b.high), b.high <= b.failed*closeEnough
		patience := decisionPatience
		if last {
			radius = b.high * (1 - b.leastGain())
			patience *= 3
		}
		before := b.high
		if !b.try(ctx, min(radius, math.MaxFloat64), patience) || b.high >= before {
			if b.failed = max(b.failed, radius); last {
				return
			}
		}
	}
}

// leastGain is the share of the radius that is worth another try. Small inputs are solved exactly.
func (b *bisection) leastGain() float64 {
	if len(b.in.Opening) <= triesAll {
		return 1e-9
	}
	return b.Epsilon / 2
}

// offer grows some sites to the count, and keeps them if their largest distance is the least so far.
func (b *bisection) offer(sites []int32) (largest float64) {
	sites = b.grow(sites, b.in.MaxSites, func(i int32, square float64) float64 { return square - b.closest.Square[i] })
	p := b.measure(sites, b.edgeAt(math.Inf(1)))
	if largest = b.Largest(p); !p.Complete() {
		largest = math.Inf(1)
	}
	if largest < b.high || b.sites == nil {
		b.sites, b.high = sites, largest
	}
	return largest
}

// even polishes sites, whose largest distance is given, and offers the result.
func (b *bisection) even(ctx context.Context, sites []int32, largest float64) {
	if largest < math.Inf(1) {
		b.offer(b.polish(ctx, sites, b.evenness(b.edgeAt(largest*(1+b.doubt())*(1+1e-12))), mostPasses/2))
	}
}

// try seeks a plan within a radius, and raises the bound if there can be none. With no patience it seeks only the bound.
func (b *bisection) try(ctx context.Context, radius, patience float64) (found bool) {
	e := b.thinEdge(radius)
	// Across a globe much of a disc is in doubt, and true distances are dear. Bisection can do without.
	rough := patience == decisionPatience && b.doubt() > 0.01 && len(b.in.Opening) > triesAll
	if rough {
		e.inner = min(b.in.Metric.ChordSquare(radius), math.MaxFloat64)
		e.outer = e.inner
	}
	q := task{open: b.fixed, clients: b.measure(b.fixed, e).missed, candidates: b.free, edge: e}
	question := sets.Question{Start: b.sites, Budget: float64(b.in.MaxSites - len(b.fixed))}
	if len(b.free) > sparseUpTo || b.in.Given != nil && b.known == nil || b.pairs(b.rows, b.free, e) > float64(b.MostPairs) {
		if k := b.outline(q.clients, b.free, e, nil); !k.exact {
			k.System = b.system(ctx, k.rows, k.columns, e, nil)
			return b.tryMerged(ctx, q, k, question, patience)
		}
		b.rows = b.clients
	}
	for round := 1; b.affordable(ctx); round++ {
		if round == slowRounds && b.pairs(q.clients, b.free, e) <= float64(b.MostPairs) {
			b.rows = b.clients
		}
		rows := space.Gather(nil, q.clients, positions(q.clients, b.rows))
		k := &sketch{System: b.system(ctx, rows, b.free, e, nil), rows: rows, columns: b.free}
		cover, sites := b.coverSketch(ctx, q, k, question, patience)
		b.work += float64(k.Columns.Size() + 4*len(b.clients) + 16*len(b.free))
		if cover.Bound > question.Budget {
			if !rough {
				b.low = max(b.low, radius)
			}
			return false
		}
		if ctx.Err() != nil || cover.Cost > question.Budget && (patience > 0 || round >= slowRounds/2) {
			return false
		}
		if cover.Cost <= question.Budget {
			b.offer(sites)
		}
		if question.Start = sites; !b.addRows(sites, e) {
			return cover.Cost <= question.Budget
		}
	}
	return false
}

// rowsAtOnce is how many clients each site may add to the rows in one round.
const rowsAtOnce = 3

// addRows adds the clients that sites leave farthest beyond an edge, on several sides of each. It reports whether there were any.
func (b *bisection) addRows(sites []int32, e edge) bool {
	if len(sites) == 0 {
		sites = b.sites
		e = edge{}
	}
	missed := b.measure(sites, e).missed
	var a space.Assignment
	b.in.Assign(&a, sites, b.Threads)
	before := len(b.rows)
	pain := slices.Clone(a.Square)
	var x []float64
	for range rowsAtOnce {
		worst := b.worstOfEach(missed, a, len(sites), func(i int32) float64 { return pain[i] })
		b.rows = union(b.rows, worst)
		added := make([]int32, len(sites))
		for _, i := range worst {
			added[a.Owner[i]] = i
		}
		for _, i := range missed {
			if other := added[a.Owner[i]]; b.in.Given == nil {
				x = b.in.Clients.Points.Append(x[:0], int(other))
				pain[i] = min(pain[i], b.in.Clients.Points.Square(int(i), x))
			} else if other == i {
				pain[i] = 0
			}
		}
	}
	return len(b.rows) > before
}

// tryMerged is try where clients and candidates are merged. Its plans miss the radius a little, and are then evened out.
func (b *bisection) tryMerged(ctx context.Context, q task, k *sketch, question sets.Question, patience float64) bool {
	if patience == 0 { // the relaxation must run to its end, whatever it shows of the budget
		question.Budget = 0
	}
	cover, sites := b.coverSketch(ctx, q, k, question, patience)
	question.Budget = float64(b.in.MaxSites - len(b.fixed))
	b.work += float64(k.Columns.Size() + 4*len(b.clients))
	if patience == 0 {
		least := b.proveCover(ctx, q, k, cover)
		if least > question.Budget {
			b.low = max(b.low, q.edge.radius)
		}
		// On a surface, the number of sites falls with the square of the radius.
		b.guess = 0.98 * q.edge.radius * math.Sqrt(max(least/question.Budget, 0.25))
		return false
	}
	if cover.Cost > question.Budget || ctx.Err() != nil {
		return false
	}
	sites = b.grow(sites, b.in.MaxSites, func(_ int32, square float64) float64 { return square })
	b.even(ctx, sites, b.offer(sites))
	return true
}

// Shorten polishes sites for cost, and keeps every client within their largest distance.
func (s *Solver) Shorten(ctx context.Context, sites []int32, largest float64) *Plan {
	e := s.thinEdge(largest * (1 + 1e-12))
	return s.MeasureAll(s.polish(ctx, sites, s.thrift(e), mostPasses))
}

// MeasureAll costs a plan with no limit on reach.
func (s *Solver) MeasureAll(sites []int32) *Plan { return s.measure(sites, s.edgeAt(math.Inf(1))) }
