package discrete

import (
	"context"
	"math/rand/v2"

	"github.com/geokm/geokm/kmeans/internal/search"
)

// Effort says how hard a search tries.
type Effort struct {
	RegionSize          int     // the most sites in a region
	Clients, Candidates int     // the most in a region's matrix, for each site
	Window              int     // steps that must together gain too little before the search stops
	Enough              float64 // what is too little, as a share of the cost
}

// EffortFor is the effort for an accuracy and a number of sites. Few sites get
// more steps, since each step makes few kicks. The sizes were tuned on the
// benchmark's p-median instances; a matrix then fits the second-level cache.
func EffortFor(epsilon float64, sites int) Effort {
	return Effort{
		RegionSize: 24, Clients: 24, Candidates: 24,
		Window: search.Stretch(3+100/max(10, sites), epsilon), Enough: epsilon / 2,
	}
}

// BriefEffort is for a plan that the relaxation's proposals will finish. They gain
// the last percent in less time than further steps would: on the benchmark's
// p-median instances this saves a third of the time, and the plans are no dearer.
func BriefEffort(epsilon float64) Effort {
	return Effort{RegionSize: 24, Clients: 12, Candidates: 12, Window: 1, Enough: 10 * epsilon}
}

// givenWindow is the longest window under given distances. On roads and on the
// OR-Library's matrices, longer ones gained nothing that a proposal did not.
const givenWindow = 4

// Search runs the local search from the present plan.
func (s *Solver) Search(ctx context.Context, effort Effort, report func(fraction, cost float64), rng *rand.Rand) {
	s.Effort = effort
	s.done = 0
	s.report = func(fraction float64) { report(s.done+(1-s.done)*fraction, s.cost.Paid) }
	if s.in.Given != nil {
		effort.Window = min(effort.Window, search.Stretch(givenWindow, 2*effort.Enough))
		s.fallback = nil // the count, or the horizons, may have changed
		if s.cost.Unserved > 0 {
			s.coverPieces(ctx)
		}
	}
	enough := func() float64 { return effort.Enough * s.cost.Paid }
	search.Run(ctx, s, search.Patience(effort.Window, enough, func(fraction, _ float64) { s.report(fraction) }), rng)
}

// fetchShare is the share of a search's progress that fetching given distances takes.
const fetchShare = 0.5

// fetched reports a share of that work. Only the caller's goroutine may call it.
func (s *Solver) fetched(share float64) {
	if s.report != nil && s.done < fetchShare {
		s.done = min(fetchShare, s.done+fetchShare*share)
		s.report(0)
	}
}
