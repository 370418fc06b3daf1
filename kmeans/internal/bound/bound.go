// Package bound proves a lower bound on the cost of every allowed plan.
//
// It drops the rule that each client is served once and pays each client's
// price instead. A candidate is then worth what the prices exceed its service
// costs by, less its opening cost, and no plan costs less than the sum of the
// prices less the best allowed sum of worths. That holds for any prices, so the
// search for good ones may round and thin freely: only pricing every
// candidate on the real clients is proof.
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

const (
	margin   = 0.3 // how far a price may rise in an epoch, as a share of its scale
	surveyed = 64  // candidates for each site, in a sample
)

// Prover raises a lower bound for one instance.
type Prover struct {
	// Bound is the best proven so far.
	Bound float64

	in      *model.Instance
	metric  model.Metric
	rows    *model.Rows
	threads int
	pricers []pricer

	// For each client, padded to whole blocks.
	points               space.Set
	demand, prices, caps []float64
	scales               []float64 // the size of a step of the price
	ceilings             []float64 // the cost from the nearest fixed site, if there is one; no higher price gains
	unitCaps, nodeCaps   []float64 // caps for a unit of demand: by client, and the most by node

	// For each candidate.
	worths []float64
	shares []float64 // how far it is open in the relaxation, from 0 to 1
	cellOf []int32   // the nearest site of the plan that the prices started from

	cellSizes []int32 // for each site of that plan, its candidates

	surveys        int
	columnsPerSite int     // in the working set, besides those with a share
	threshold      float64 // the worth at which a candidate begins to open
	steps          int
	pace           float64
	certified      bool // Bound reflects the present prices
	ascent         ascent
}

// New returns a prover for true costs that are at least shrink times the
// instance's service costs, with the reach of the given metric.
func New(in *model.Instance, metric model.Metric, shrink float64, threads int) *Prover {
	n := kernel.Padded(len(in.Demand))
	b := &Prover{
		in: in, metric: metric, threads: threads, columnsPerSite: 16, pricers: make([]pricer, threads),
		rows:   model.NewRows(metric, in.Clients.Box(0), in.Candidates.Box(0)),
		points: space.NewSet(in.Dim(), n),
		worths: make([]float64, len(in.Opening)), shares: make([]float64, len(in.Opening)),
	}
	for _, list := range []*[]float64{&b.demand, &b.prices, &b.caps, &b.scales, &b.unitCaps} {
		*list = make([]float64, n)
	}
	for a, axis := range in.Clients.Points {
		copy(b.points[a], axis)
	}
	for i, demand := range in.Demand {
		b.demand[i] = shrink * demand
	}
	if fixed := in.FixedSites(); len(fixed) > 0 {
		var nearest space.Assignment
		in.Clients.Assign(&nearest, in.Candidates.Points.Rows(nil, fixed), threads)
		b.ceilings = nearest.Square
		for i, square := range nearest.Square {
			if b.ceilings[i] = b.demand[i] * metric.Travel(square); !metric.InReach(square) {
				b.ceilings[i] = math.Inf(1)
			}
		}
	}
	return b
}

// follow divides the candidates among the sites of a plan.
func (b *Prover) follow(sites []int32, nearest *space.Assignment) {
	cells := *nearest
	if b.in.Candidates != b.in.Clients {
		cells = space.Assignment{}
		b.in.Candidates.Assign(&cells, b.in.Candidates.Points.Rows(nil, sites), b.threads)
	}
	b.cellOf, b.cellSizes = append(b.cellOf[:0], cells.Owner...), make([]int32, len(sites))
	for _, cell := range b.cellOf {
		b.cellSizes[cell]++
	}
}

// runs divides the candidates into runs of neighbours, about so many for each site.
func (b *Prover) runs(perSite int) iter.Seq2[int, int] {
	return func(yield func(lo, hi int) bool) {
		lo, filled := 0, float32(0)
		for j, cell := range b.cellOf {
			part := float32(perSite) / float32(b.cellSizes[cell])
			if filled += part; filled+part > 1 || j == len(b.cellOf)-1 {
				if !yield(lo, j+1) {
					return
				}
				lo, filled = j+1, 0
			}
		}
	}
}

// Shares says how far each candidate is open in the relaxation. The best plans
// are mostly made of those with a share.
func (b *Prover) Shares() []float64 { return b.shares }

// ByWorth lists the candidates, those nearest to opening at the last survey first.
func (b *Prover) ByWorth() []int32 {
	ids := space.Count(nil, len(b.worths))
	slices.SortStableFunc(ids, func(i, j int32) int { return cmp.Compare(b.worths[j], b.worths[i]) })
	return ids
}

// Survey prices the candidates and returns what the present prices seem to
// prove. Where a site has very many candidates, every other survey prices only
// a sample of them, and then proves nothing.
func (b *Prover) Survey(ctx context.Context) float64 {
	b.surveys++
	return b.appraise(ctx, len(b.worths) < 2*surveyed*len(b.cellSizes) || b.surveys > 1 && b.surveys%2 == 1)
}

// Certify raises Bound to what the present prices prove, unless ctx ends first.
func (b *Prover) Certify(ctx context.Context) {
	if !b.certified {
		b.appraise(ctx, true)
	}
}

func (b *Prover) appraise(ctx context.Context, all bool) float64 {
	b.setCaps()
	b.price(ctx, all)
	if ctx.Err() != nil {
		return b.Bound
	}
	sum := 0.0
	for _, price := range b.prices {
		sum += price
	}
	best, size := b.bestWorths()
	// The allowance is far above the rounding of any sum that fits in memory.
	value := sum - best - 1e-10*(sum+size)
	if b.certified = all; b.certified {
		b.Bound = max(b.Bound, value)
	}
	return value
}

// bestWorths is the greatest sum of worths of an allowed set of candidates, and
// the sum of the sizes of its terms.
func (b *Prover) bestWorths() (sum, size float64) {
	var others []float64
	count := 0
	take := func(worth float64) { sum, size, count = sum+worth, size+math.Abs(worth), count+1 }
	for j, worth := range b.worths {
		if b.in.Fixed[j] {
			take(worth)
		} else if !math.IsInf(worth, -1) {
			others = append(others, worth)
		}
	}
	slices.Sort(others)
	for _, worth := range slices.Backward(others) {
		if count == b.in.MaxSites || count >= b.in.MinSites && worth <= 0 {
			break
		}
		take(worth)
	}
	return sum, size
}

// setCaps sets how far each price may rise before the next certificate.
func (b *Prover) setCaps() {
	for i, demand := range b.demand {
		b.caps[i], b.unitCaps[i] = 0, 0
		if demand > 0 {
			b.scales[i] = max(b.scales[i], b.prices[i]/2)
			b.caps[i] = b.prices[i] + margin*b.scales[i]
			if b.ceilings != nil {
				b.caps[i] = min(b.caps[i], b.ceilings[i])
				b.prices[i] = min(b.prices[i], b.caps[i])
			}
			b.unitCaps[i] = b.caps[i] / demand
		}
	}
	b.nodeCaps = b.in.Clients.Fold(b.nodeCaps, b.unitCaps, func(x, y float64) float64 { return max(x, y) })
}
