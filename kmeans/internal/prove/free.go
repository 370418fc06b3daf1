package prove

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/bound"
	"github.com/geokm/geokm/kmeans/internal/boxes"
	"github.com/geokm/geokm/kmeans/internal/free"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Free is a Proof for centres that may be anywhere.
type Free struct {
	search.Settings
	In         *free.Instance
	Plan       *free.Plan
	Rng        *rand.Rand
	Keep       bool
	Distortion float64
	ReportGap  func(gap float64)

	loop loop
	pool *bound.Pool
}

// Run proves a bound, and may leave a better Plan.
func (f *Free) Run(ctx context.Context) Outcome {
	in := f.In
	switch {
	case ctx.Err() != nil:
		return Outcome{Missing: EndedEarly}
	case f.Plan.Cost() == 0:
		return Outcome{Proven: true}
	case len(in.Clients.Points) > boxes.MostDims:
		return Outcome{Missing: fmt.Sprintf("free centres have a bound in at most %d dimensions", boxes.MostDims)}
	}
	f.loop = loop{Settings: f.Settings, plan: f, reportGap: f.ReportGap}
	f.pool = bound.NewPool(bound.Problem{
		Metric: in.Metric, Clients: in.Clients, Demand: in.Demand, Shrink: math.Pow(1-f.Distortion, in.Metric.Power),
		OpenCost: in.OpenCost, Fixed: in.Existing, MinSites: in.Min, MaxSites: in.Max,
		Cost: f.loop.cost, Epsilon: f.Epsilon, Threads: f.Threads, Advance: f.loop.advance,
	}, bound.Plan{Centres: f.Plan.Centres, Nearest: &f.Plan.Nearest})
	var often func()
	if !f.Keep && len(in.Demand) <= proposeOftenUpTo {
		often = func() { f.loop.timed(func() { f.propose(ctx, false) }) }
	}
	f.loop.ascendPool(ctx, f.pool, often, func() {
		if !f.Keep {
			f.loop.timed(func() { f.proposeAtRandom(ctx) })
		}
	})
	return f.loop.outcome(ctx)
}

func (f *Free) cost() (paid, most float64) {
	return f.Plan.Cost(), dearest(f.Plan.Cost(), f.Plan.Opening, f.Distortion, f.In.Metric.Power)
}

// Random proposals end after mostPatience without a gain, or fewer if those would
// search more than randomWork merged clients in all.
const mostPatience, randomWork = 8, 40_000

// searchAgain challenges the plan with a new search. Where points are even, the
// relaxation is too, and says little about which of many like patterns is best.
func (f *Free) searchAgain(ctx context.Context, in *free.Instance) {
	settings := f.Settings
	settings.Report = f.loop.searching
	f.challenge(ctx, in, free.Solve(ctx, in, settings, f.Rng))
}

// proposeAtRandom takes turns to search anew and to round the relaxation another
// way, until a few in a row gain nothing.
func (f *Free) proposeAtRandom(ctx context.Context) {
	in, _, _ := f.pool.Relaxation()
	patience := search.Stretch(min(mostPatience, randomWork/len(in.Demand)), f.Epsilon)
	f.propose(ctx, false)
	for failures, tries := 0, 0; failures < patience && tries < 3*patience && f.loop.open(ctx); tries++ {
		before := f.Plan.Cost()
		if tries%2 == 0 {
			f.searchAgain(ctx, f.merged(in))
		} else {
			f.propose(ctx, true)
		}
		if failures++; f.Plan.Cost() < before*(1-f.Epsilon/20) {
			failures = 0
		}
	}
}

// propose rounds the relaxation to a plan, searches from it on the merged clients,
// first among the pool and then freely, and keeps the parts that are better.
func (f *Free) propose(ctx context.Context, atRandom bool) {
	in, all, _ := f.pool.Relaxation()
	ids, fractions := partlyOpen(all, nil)
	if atRandom {
		shake(fractions, f.Rng)
	}
	if len(ids) < in.MinSites {
		return
	}
	rival, origin := searchRounded(ctx, in, ids, fractions, &f.loop, f.Rng)
	sites := slices.DeleteFunc(space.Gather(nil, origin, rival.Sites()), func(j int32) bool { return in.Fixed[j] })
	centres := in.Candidates.Points.Rows(slices.Clone(f.In.Existing), sites)
	if f.In.Allows(centres) {
		f.challenge(ctx, f.merged(in), centres)
	}
}

func (f *Free) merged(in *model.Instance) *free.Instance {
	if in.Clients == f.In.Clients {
		return f.In
	}
	merged := *f.In
	merged.Clients, merged.Demand = in.Clients, in.Demand
	return &merged
}
