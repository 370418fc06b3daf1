package bound

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Sifter raises a lower bound where given distances have too many candidates for
// all to have columns. It ascends on a shortlist, and certifies by a scan of all,
// which also shows what the shortlist lacks.
type Sifter struct {
	*Prover // on the shortlist; its own bound proves nothing

	whole  *model.Instance
	cellOf []int32 // for each of the whole's candidates
	ids    []int32 // the whole's candidate for each of the shortlist's

	bound    float64
	estimate float64
	loss     float64 // how far the last certificate fell short of its estimate
	scanned  bool    // bound reflects the present multipliers
}

// NewSifter starts from a plan, and from a shortlist if there is one.
func NewSifter(ctx context.Context, in *model.Instance, sites []int32, nearest *space.Assignment, shortlist []int32, threads int) *Sifter {
	in.Focus(sites, horizonRank, threads)
	var cells space.Assignment
	in.AssignCandidates(&cells, sites, nearest, threads)
	sub, ids := in.Restrict(slices.Concat(sites, shortlist))
	s := &Sifter{Prover: New(sub, in.Metric, 1, threads), whole: in, cellOf: cells.Owner, ids: ids}
	s.Start(space.Gather(nil, s.positions(), sites), nearest)
	if len(shortlist) == 0 {
		s.Certify(ctx)
	}
	return s
}

// positions says where in the shortlist each of its members is, by the whole's numbers.
func (s *Sifter) positions() []int32 {
	positions := make([]int32, len(s.cellOf))
	for position, j := range s.ids {
		positions[j] = int32(position)
	}
	return positions
}

// Names lists the whole's candidate for each of Fractions.
func (s *Sifter) Names() []int32 { return s.ids }

// ByReducedCost lists the shortlist by the whole's numbers, those nearest to opening first.
func (s *Sifter) ByReducedCost() []int32 { return space.Gather(nil, s.ids, s.Prover.ByReducedCost()) }

// Ascend is a Prover's.
func (s *Sifter) Ascend(ctx context.Context) {
	s.Prover.Ascend(ctx)
	s.scanned = false
}

// Estimate returns what the multipliers would prove if the shortlist were all.
func (s *Sifter) Estimate(ctx context.Context) float64 {
	s.estimate = s.lagrangian(ctx, true)
	return s.estimate
}

// Proven returns the bound. A scan mends the shortlist, so no loss is expected of the next.
func (s *Sifter) Proven() (bound, loss float64) { return s.bound, 0 }

// Loss is how far the last certificate fell short of its estimate.
func (s *Sifter) Loss() float64 { return s.loss }

// scanRounds is about what a scan costs, in rounds.
const scanRounds = 4

// Certify raises the bound to what the present multipliers prove, unless ctx ends first.
func (s *Sifter) Certify(ctx context.Context) {
	if s.scanned {
		return
	}
	offers := make([]float64, len(s.whole.Demand))
	sum := 0.0
	for i, demand := range s.whole.Demand {
		if demand > 0 {
			offers[i] = s.multipliers[i] / demand
			sum += s.multipliers[i]
		}
	}
	reduced := s.whole.Scan(ctx, offers, s.threads, func(share float64) { s.Advance(scanRounds * share) })
	if reduced == nil {
		return
	}
	least, size := (&Prover{in: s.whole, reducedCosts: reduced}).leastReducedCosts()
	value := sum + least - rounding*(sum+size)
	s.bound = max(s.bound, value)
	s.loss = s.estimate - value
	s.scanned = true
	s.extend(reduced)
}

// A scan adds at most so many candidates for each site, spread over its cell and
// the best in it, if they are within this share of the surplus that opens them.
const (
	addedSpread, addedBest = 20, 8
	worthAdding            = 0.05
)

// extend adds the candidates that are nearly open to the shortlist.
func (s *Sifter) extend(reduced []float64) {
	cells := len(s.cellSizes)
	added := slices.DeleteFunc(model.Shortlist(reduced, s.cellOf, cells, addedSpread, addedBest), func(j int32) bool {
		return reduced[j]+s.price > worthAdding*math.Abs(s.price+s.whole.Opening[j])
	})
	old, fractions := s.ids, s.fractions
	sub, ids := s.whole.Restrict(slices.Concat(old, added))
	s.ids = ids
	s.bind(sub)
	positions := s.positions()
	for n, j := range old {
		s.fractions[positions[j]] = fractions[n]
	}
	s.setCells(space.Gather(nil, s.cellOf, ids), cells)
	s.reducedCosts = space.Gather(s.reducedCosts, reduced, ids)
	s.setCaps()
}
