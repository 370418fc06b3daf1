// Package bound proves a lower bound on the cost of every allowed plan, by the
// Lagrangian relaxation of the p-median and facility location problems.
//
// It drops the rule that each client is served once, and pays the client's
// multiplier instead. A candidate's reduced cost is then its opening cost less
// what the multipliers exceed its service costs by. No plan costs less than the
// sum of the multipliers plus the least allowed sum of reduced costs. That holds
// for any multipliers, so the search for good ones may round and thin freely:
// only the reduced cost of every candidate, on the real clients, is proof.
package bound

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// The constants of this package were tuned on the TSPLIB p-median instances and
// the synthetic towns of the benchmark, unless they give a reason.
const (
	// The margin falls as the steps do, which keeps the columns short.
	firstMargin, leastMargin = 0.5, 0.15
	marginSteps              = 60 // after which it has halved
	sampledPerSite           = 64 // candidates in an estimate from a sample
	columnsPerSite           = 16 // in the working set, besides those that are partly open
	// horizonRank is the site, nearest first, at which given distances are cut. Where
	// the relaxation is tight, no multiplier is above the cost at the second.
	horizonRank = 3
	// rounding is the share of its sums that a bound gives up. It is far above
	// the rounding of any sum that fits in memory.
	rounding = 1e-10
)

// Prover raises a lower bound for one instance.
type Prover struct {
	// Advance is told of work as it is done, in rounds, on the caller's goroutine.
	Advance func(rounds float64)

	in      *model.Instance
	metric  model.Metric
	pairs   model.Pairs
	threads int
	walkers []walker
	// anywhere says that the candidates are a pool that stands for all of space.
	anywhere bool

	// For each client, padded to whole blocks.
	demand, multipliers []float64
	caps, unitCaps      []float64 // the most that a multiplier may be in this round, and that for a unit of demand
	scales              []float64 // the size of a step of the multiplier
	ceilings            []float64 // the most that it may ever be; nil if there is no limit

	// For each candidate.
	reducedCosts []float64
	fractions    []float64 // how far it is open in the relaxation, from 0 to 1
	cellOf       []int32   // the nearest site of the plan that the multipliers started from

	cellSizes []int32 // for each site of that plan, its candidates

	bound          float64 // the best proven so far
	estimates      int
	columnsPerSite int
	roundSteps     int
	price          float64 // of a site: a candidate opens when its reduced cost plus this is negative
	steps          int
	margin         float64 // how far a multiplier may rise in this round, as a share of its scale
	pace           float64
	certified      bool // the bound reflects the present multipliers
	ascent         ascent
}

// New returns a prover for true costs that are at least shrink times the
// instance's service costs, with the reach of the given metric.
func New(in *model.Instance, metric model.Metric, shrink float64, threads int) *Prover {
	b := &Prover{
		Advance: func(float64) {}, metric: metric, threads: threads, walkers: make([]walker, threads),
		columnsPerSite: columnsPerSite, roundSteps: roundSteps,
	}
	b.bind(in)
	for _, list := range []*[]float64{&b.demand, &b.multipliers, &b.caps, &b.scales, &b.unitCaps} {
		*list = make([]float64, kernel.Padded(len(in.Demand)))
	}
	for i, demand := range in.Demand {
		b.demand[i] = shrink * demand
	}
	return b
}

// bind takes an instance with the same clients, and perhaps other candidates.
func (b *Prover) bind(in *model.Instance) {
	b.in, b.pairs = in, in.Pairs(b.metric)
	b.reducedCosts = make([]float64, len(in.Opening))
	b.fractions = make([]float64, len(in.Opening))
	for n := range b.walkers {
		b.walkers[n].Walker = b.pairs.Walker()
	}
}

// follow divides the candidates among the sites of a plan, and sets the ceilings.
func (b *Prover) follow(sites []int32, nearest *space.Assignment) {
	cells := space.Assignment{Owner: b.cellOf}
	b.in.AssignCandidates(&cells, sites, nearest, b.threads)
	b.setCells(cells.Owner, len(sites))
	b.setCeilings(sites)
}

func (b *Prover) setCells(cellOf []int32, cells int) {
	b.cellOf, b.cellSizes = cellOf, make([]int32, cells)
	for _, cell := range cellOf {
		b.cellSizes[cell]++
	}
}

// setCeilings keeps each multiplier under the cost at the nearest fixed site,
// above which it gains nothing, and within the horizon of given distances.
func (b *Prover) setCeilings(sites []int32) {
	b.ceilings = slices.Clone(b.in.Focus(sites, horizonRank, b.threads))
	if fixed := b.in.FixedSites(); len(fixed) > 0 {
		if b.ceilings == nil {
			b.ceilings = slices.Repeat([]float64{math.Inf(1)}, len(b.in.Demand))
		}
		var nearest space.Assignment
		b.in.Assign(&nearest, fixed, b.threads)
		for i, square := range nearest.Square {
			if b.metric.InReach(square) {
				b.ceilings[i] = min(b.ceilings[i], b.metric.Travel(square))
			}
		}
	}
	for i := range b.ceilings {
		if b.demand[i] > 0 {
			b.ceilings[i] *= b.demand[i]
		}
	}
}

// runs divides the candidates into runs of neighbours, about so many for each site.
func (b *Prover) runs(perSite int) iter.Seq2[int, int] {
	return func(yield func(lo, hi int) bool) {
		lo, filled := 0, float32(0)
		for j, cell := range b.cellOf {
			part := float32(perSite) / float32(b.cellSizes[cell])
			filled += part
			if filled+part > 1 || j == len(b.cellOf)-1 {
				if !yield(lo, j+1) {
					return
				}
				lo, filled = j+1, 0
			}
		}
	}
}

// Fractions says how far each candidate is open in the relaxation. The best
// plans are mostly made of those that are partly open.
func (b *Prover) Fractions() []float64 { return b.fractions }

// ByReducedCost lists the candidates, those nearest to opening at the last estimate first.
func (b *Prover) ByReducedCost() []int32 {
	ids := space.Count(nil, len(b.reducedCosts))
	slices.SortStableFunc(ids, func(i, j int32) int { return cmp.Compare(b.reducedCosts[i], b.reducedCosts[j]) })
	return ids
}

// Estimate computes reduced costs and returns what the present multipliers seem
// to prove. Where a site has very many candidates, every other estimate takes
// only a sample of them, and then proves nothing.
func (b *Prover) Estimate(ctx context.Context) float64 {
	b.estimates++
	few := len(b.reducedCosts) < 2*sampledPerSite*len(b.cellSizes)
	return b.lagrangian(ctx, few || b.estimates > 1 && b.estimates%2 == 1)
}

// Certify raises the bound to what the present multipliers prove, unless ctx ends first.
func (b *Prover) Certify(ctx context.Context) {
	if !b.certified {
		b.lagrangian(ctx, true)
	}
}

// Proven returns the bound, and 0 for what a certificate loses against an estimate.
func (b *Prover) Proven() (bound, loss float64) { return b.bound, 0 }

// lagrangian is the value of the relaxation, over all candidates or a sample.
func (b *Prover) lagrangian(ctx context.Context, all bool) float64 {
	b.setCaps()
	if b.in.Given == nil { // the caps reach twice as many pairs, and given ones are found once for both uses
		b.limitPairs(b.multipliers)
		defer b.limitPairs(b.caps)
	}
	b.setReducedCosts(ctx, all)
	if ctx.Err() != nil { // some candidates were skipped
		return b.bound
	}
	sum := 0.0
	for _, multiplier := range b.multipliers {
		sum += multiplier
	}
	least, size := b.leastReducedCosts()
	value := sum + least - rounding*(sum+size)
	b.certified = all
	if all && value > b.bound {
		b.bound = value
	}
	return value
}

// leastReducedCosts is the least sum of reduced costs of an allowed set of
// candidates, and the sum of the sizes of its terms.
func (b *Prover) leastReducedCosts() (sum, size float64) {
	var others []float64
	count := 0
	take := func(reduced float64) {
		sum += reduced
		size += math.Abs(reduced)
		count++
	}
	for j, reduced := range b.reducedCosts {
		if b.in.Fixed[j] {
			take(reduced)
		} else if !math.IsInf(reduced, 1) {
			others = append(others, reduced)
		}
	}
	negative := 0
	for _, reduced := range others {
		if reduced < 0 {
			negative++
		}
	}
	wanted := min(max(negative, b.in.MinSites-count), b.in.MaxSites-count, len(others))
	for _, reduced := range smallest(others, wanted) {
		take(reduced)
	}
	return sum, size
}

// smallest moves so many of the least values to the front, by quickselect, and returns them.
func smallest(values []float64, count int) []float64 {
	for lo, hi := 0, len(values)-1; lo < count && count <= hi; {
		pivot, i, j := values[(lo+hi)/2], lo, hi
		for i <= j {
			for values[i] < pivot {
				i++
			}
			for values[j] > pivot {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		if count <= j {
			hi = j
		} else {
			lo = i
		}
	}
	return values[:count]
}

// setCaps sets how far each multiplier may rise before the next certificate.
func (b *Prover) setCaps() {
	b.margin = max(leastMargin, firstMargin/(1+float64(b.steps)/marginSteps))
	for i, demand := range b.demand {
		b.caps[i] = 0
		if demand > 0 {
			b.scales[i] = max(b.scales[i], b.multipliers[i]/2)
			b.caps[i] = b.multipliers[i] + b.margin*b.scales[i]
			if b.ceilings != nil {
				b.caps[i] = min(b.caps[i], b.ceilings[i])
				b.multipliers[i] = min(b.multipliers[i], b.caps[i])
			}
		}
	}
	b.limitPairs(b.caps)
}

// limitPairs has the walkers give the pairs that cost less than each client's limit.
func (b *Prover) limitPairs(limits []float64) {
	for i, demand := range b.demand {
		b.unitCaps[i] = 0
		if demand > 0 {
			b.unitCaps[i] = limits[i] / demand
		}
	}
	b.pairs.SetCaps(b.unitCaps)
}
