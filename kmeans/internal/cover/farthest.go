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
	work   float64 // pairs listed
}

var (
	// Bisection goes on until the plan is within closeEnough of a radius that failed. Each further try asks for any gain at all.
	closeEnough = 1.03
	// boundEnough is the ratio at which the search for a higher bound ends.
	boundEnough = 1.004
	// decisionPatience is the effort for one radius, of which there are many.
	decisionPatience = 0.1
	// mostListed limits the pairs of all tries together, as a multiple of MostPairs.
	mostListed = 6.0
	// sparseUpTo is the most candidates for which all are tried at every radius.
	sparseUpTo = 50_000
)

// Farthest returns sites of the instance's count with a short largest distance to any reachable
// client, that distance, and a lower limit on it. It is +Inf if the sites leave a client with no route.
func (s *Solver) Farthest(ctx context.Context, start []int32) (sites []int32, largest, bound float64) {
	b := &bisection{Solver: s, high: math.Inf(1)}
	for _, i := range s.clients {
		b.low = max(b.low, s.distance(s.closest.Square[i])*(1-s.doubt()))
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
		return b.sites, b.high, b.high * (1 - s.doubt())
	}
	b.failed = b.low
	b.search(ctx)
	for top := min(b.failed, b.high); !s.NoBound && b.low*boundEnough < top && top < math.Inf(1) && b.affordable(ctx, 1.5); {
		radius := max((b.low+top)/2, 0.9*top)
		if b.try(ctx, radius, 0); b.low < radius {
			if top = radius; top < 0.3*b.high {
				break
			}
		}
	}
	s.Report(1, 0)
	return b.sites, b.high, min(b.low, b.high)
}

func (b *bisection) affordable(ctx context.Context, share float64) bool {
	return ctx.Err() == nil && b.work < share*mostListed*b.effort(1).Patience*float64(b.MostPairs)
}

func (b *bisection) search(ctx context.Context) {
	for tries := 1.0; b.high > b.low*(1+b.Epsilon/4) && b.affordable(ctx, 1); tries++ {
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
	e := b.edgeAt(radius)
	if !b.sharp() { // decide by the instance's own distances, and allow for the doubt in the bound
		e.inner = min(b.in.Metric.ChordSquare(radius), math.MaxFloat64)
		e.outer = e.inner
	}
	refute := func() {
		if b.sharp() {
			b.low = max(b.low, radius)
		} else {
			b.low = max(b.low, radius*(1-b.doubt()))
		}
	}
	q := task{open: b.fixed, clients: b.measure(b.fixed, e).missed, candidates: b.free, edge: e}
	question := sets.Question{Start: b.sites, Budget: float64(b.in.MaxSites - len(b.fixed))}
	if len(b.free) > sparseUpTo || b.in.Given != nil && b.known == nil || b.pairs(b.rows, b.free, e) > float64(b.MostPairs) {
		if k := b.outline(q.clients, b.free, e, nil, float64(b.MostPairs)); !k.exact {
			return b.tryMerged(ctx, q, k, question, patience, refute)
		}
		b.rows = b.clients
	}
	for b.affordable(ctx, 1.5) {
		rows := space.Gather(nil, q.clients, positions(q.clients, b.rows))
		cover, sites := b.coverRows(ctx, q, rows, b.free, e, question, patience)
		b.work += float64(cover.Pairs + 4*len(b.clients) + 16*len(b.free))
		if cover.Bound > question.Budget {
			refute()
			return false
		}
		if ctx.Err() != nil || cover.Cost > question.Budget && patience > 0 {
			return false
		}
		if cover.Cost <= question.Budget {
			b.offer(sites)
		}
		if question.Start = sites; !b.addRows(sites, e) {
			return b.high <= radius*(1+1e-12)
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
func (b *bisection) tryMerged(ctx context.Context, q task, k *sketch, question sets.Question, patience float64, refute func()) bool {
	cover, sites := b.coverRows(ctx, q, k.rows, k.columns, q.edge, question, patience)
	b.work += float64(cover.Pairs + 8*len(b.clients))
	if patience == 0 {
		if cover.Bound > question.Budget && b.certifyCover(ctx, q, k, cover.Multipliers) > question.Budget {
			refute()
		}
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
	e := s.edgeAt(largest * (1 + 1e-12))
	if !s.sharp() {
		e.inner = s.in.Metric.ChordSquare(e.radius)
		e.outer = e.inner
	}
	return s.MeasureAll(s.polish(ctx, sites, s.thrift(e), mostPasses))
}

// MeasureAll costs a plan with no limit on reach.
func (s *Solver) MeasureAll(sites []int32) *Plan { return s.measure(sites, s.edgeAt(math.Inf(1))) }
