package discrete

import (
	"context"
	"math/rand/v2"

	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/tune"
)

// Effort says how hard a search tries.
type Effort struct {
	RegionSize          int     // the most sites in a region
	Kicks               float64 // for each site of a region
	Clients, Candidates int     // the most in a region's matrix, for each site
	Window              int     // steps that must together gain too little before the search stops
	Enough              float64 // what is too little, as a share of the cost
}

var (
 refineHope = tune.F("RH", 3)
 rtol = tune.F("RTOL", 0.02)
	refineWithin      = tune.F("RW", 0.01)
	mergeGuess        = tune.F("MG", 2)
	fineClients       = tune.I("FC", 512)
	mostRefinements   = tune.I("MR", 8)
	nearestCandidates = tune.I("NC", 12)
	fresh             = tune.F("FRESH", 0.5)
	first             = Effort{RegionSize: tune.I("RS", 24), Kicks: tune.F("KICKS", 0.5), Clients: tune.I("CN", 24), Candidates: tune.I("CM", 24), Window: tune.I("WIN", 3), Enough: tune.F("EN", 0.5)}
	small             = tune.F("SMALL", 40)
)

// EffortFor is the effort for an accuracy and a number of sites.
func EffortFor(epsilon float64, sites int) Effort {
	e := first
	e.Enough *= epsilon
	e.Window += int(small / float64(max(10, sites)))
	return e
}

// Search runs the local search from the present plan.
func (s *Solver) Search(ctx context.Context, effort Effort, report func(fraction, cost float64), rng *rand.Rand) {
	s.Effort = effort
	enough := func() float64 { return effort.Enough * s.cost.Paid }
	search.Run(ctx, s, search.Patience(effort.Window, enough, func(fraction, _ float64) { report(fraction, s.cost.Paid) }), rng)
}
