// Package prove closes the gap of a plan from both sides: it raises the lower
// bound, and lets the bound's relaxation propose better plans.
package prove

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/bound"
	"github.com/geokm/geokm/kmeans/internal/boxes"
	"github.com/geokm/geokm/kmeans/internal/discrete"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/search"
)

const (
	// mostPairs limits the pairs of a client and a candidate in one certificate, where no boxes apply.
	mostPairs = 6e9
	// poolFrom is the clients, or candidates, for each site from which a pool is the faster way.
	// From largeFrom places, largePoolFrom will do.
	poolFrom      = 600
	largeFrom     = 20_000
	largePoolFrom = 200
	// proposeOftenUpTo is the most clients for which a proposal follows every second
	// round. On more, one costs as much as the search, and is made once, at the end.
	proposeOftenUpTo = 32_000
	// resumedRounds is how long the multipliers of the count before are given to prove a plan.
	resumedRounds = 4
)

// Proof works on the plan of one Solver.
type Proof struct {
	search.Settings
	In     *model.Instance
	Solver *discrete.Solver
	Rng    *rand.Rand
	// Keep leaves the plan as it is.
	Keep bool
	// Brief says that the search was cut short, and is to go on if the gap stays open.
	Brief bool
	// True distances are within Distortion of the instance's, and Reach is the
	// longest of them that is served.
	Distortion, Reach float64
	// ReportGap, if set, is told the proven gap before each Report.
	ReportGap func(gap float64)

	loop   loop
	prover *bound.Prover // of the count before, if it proved that
}

// Run proves a bound for the instance's present count. A later call, after the
// count has changed, first tries the multipliers that this one leaves.
func (p *Proof) Run(ctx context.Context) Outcome {
	switch {
	case ctx.Err() != nil:
		return Outcome{Missing: EndedEarly}
	case p.Solver.Parts().Unserved > 0:
		return Outcome{Missing: "some demand that a candidate could reach is unserved, and the bound covers only plans that serve it all"}
	}
	p.loop = loop{Settings: p.Settings, plan: p, reportGap: p.ReportGap}
	boxed := p.In.Given == nil && p.In.Dim() <= boxes.MostDims
	places := max(len(p.In.Demand), len(p.In.Opening))
	perSite := places / len(p.Solver.Sites())
	dense := perSite >= poolFrom || perSite >= largePoolFrom && places >= largeFrom
	if p.In.Crowded(len(p.Solver.Sites())) {
		p.runSifted(ctx)
	} else if boxed && dense && (p.In.Metric.ReachSquare == 0 || huge(places, p.Epsilon)) {
		p.runPool(ctx)
	} else if pairs := p.runList(ctx); pairs > mostPairs && boxed {
		p.runPool(ctx) // so wide a reach seldom binds, and leaving it out only lowers the bound
	} else if pairs > mostPairs {
		return Outcome{Missing: fmt.Sprintf("the input is too large for the bound's work budget: a proof would measure "+
			"%.1e pairs of a point and a candidate, and the budget is %.0e", pairs, mostPairs)}
	}
	if p.Brief && len(p.In.Demand) <= proposeOftenUpTo && !p.loop.proven() {
		effort := discrete.EffortFor(p.Epsilon, len(p.Solver.Sites()))
		p.loop.timed(func() { p.Solver.Search(ctx, effort, p.loop.searching, p.Rng) })
	}
	return p.loop.outcome(ctx)
}

func (p *Proof) shrink() float64 { return math.Pow(1-p.Distortion, p.In.Metric.Power) }

func (p *Proof) cost() (paid, most float64) {
	paid = p.Solver.Parts().Paid
	return paid, dearest(paid, p.In.OpeningCost(p.Solver.Sites()), p.Distortion, p.In.Metric.Power)
}

// runList prices every candidate, unless that takes more than mostPairs. It returns the pairs.
func (p *Proof) runList(ctx context.Context) (pairs float64) {
	l, prover := &p.loop, p.prover
	fractions := func() ([]int32, []float64) { return partlyOpen(prover.Fractions(), nil) }
	often, last := p.proposals(ctx, false, fractions, func() []int32 { return prover.ByReducedCost() })
	if p.prover = nil; prover != nil {
		l.relaxation = prover
		prover.Resume(p.Solver.Sites(), p.Solver.Assignment())
		l.ascend(ctx, resumedRounds, often)
	} else {
		metric := p.In.Metric
		if p.Reach > 0 {
			metric.ReachSquare = max(metric.ReachSquare, metric.ChordSquare(p.Reach/(1-p.Distortion)))
		}
		prover = bound.New(p.In, metric, p.shrink(), p.Threads)
		prover.Advance = l.advance
	}
	if l.relaxation == nil || !l.proven() && ctx.Err() == nil {
		prover.Start(p.Solver.Sites(), p.Solver.Assignment())
		if pairs, _ = prover.Work(); pairs > mostPairs {
			return pairs
		}
		l.relaxation = prover
		l.ascend(ctx, l.allRounds(), often)
		if l.open(ctx) {
			last()
		}
		l.certify(ctx)
	}
	if l.proven() {
		p.prover = prover
	}
	return pairs
}

// runPool proves the plan by column generation and boxes.
func (p *Proof) runPool(ctx context.Context) {
	in, fixed, sites := p.In, p.In.FixedSites(), p.Solver.Sites()
	p.loop.partial = in.Metric.ReachSquare > 0
	opening := in.Opening
	if len(fixed) > 0 {
		opening = slices.Clone(opening)
		for _, j := range fixed {
			opening[j] = math.Inf(1)
		}
	}
	pool := bound.NewPool(bound.Problem{
		Metric:  model.Metric{Power: in.Metric.Power, Radius: in.Metric.Radius},
		Clients: in.Clients, Demand: in.Demand, Shrink: p.shrink(),
		Places: boxes.Places{Candidates: in.Candidates, Opening: opening},
		Fixed:  in.Candidates.Points.Rows(nil, fixed), FixedCost: in.OpeningCost(fixed),
		MinSites: in.MinSites, MaxSites: in.MaxSites,
		Cost: p.loop.cost, Epsilon: p.Epsilon, Threads: p.Threads, Advance: p.loop.advance,
	}, bound.Plan{Centres: in.Candidates.Points.Rows(nil, sites), Sites: sites, Nearest: p.Solver.Assignment()})
	often, last := p.proposals(ctx, true, func() ([]int32, []float64) {
		_, fractions, ids := pool.Relaxation()
		return partlyOpen(fractions, ids)
	}, pool.ByReducedCost)
	p.loop.ascendPool(ctx, pool, often, last)
}
