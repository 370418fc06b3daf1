// Package prove closes the gap of a plan from both sides: it raises the lower
// bound, and lets the bound's relaxation propose better plans.
package prove

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/geokm/geokm/kmeans/internal/bound"
	"github.com/geokm/geokm/kmeans/internal/discrete"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/search"
)

// The work budget. It counts work and not seconds, so that results repeat.
const (
	mostPlaces = 2_000_000
	mostPairs  = 6e9 // of a client and a candidate, in one certificate
	// mostWork limits the rounds together. A round counts its pairs, and
	// clientWork for each client. There are always leastRounds.
	mostWork    = 2e10
	clientWork  = 1000
	leastRounds = 4
)

// Tuned on the TSPLIB p-median instances and the synthetic towns of the benchmark.
const (
	usualRounds = 10
	// stall is the share of the gap that the last few rounds must close.
	stall = 0.15
	// A gap that is over wide, as a share of the cost, and closes slowly gets larger steps again.
	wide         = 0.02
	mostRestarts = 12
	// proposeOftenUpTo is the most clients for which a proposal follows every second
	// round. On more, one costs as much as the search, and is made once, at the end.
	proposeOftenUpTo = 32_000
)

// Proof works on the plan of one Solver.
type Proof struct {
	search.Settings
	In     *model.Instance
	Solver *discrete.Solver
	Rng    *rand.Rand
	// Keep leaves the plan as it is.
	Keep bool
	// True distances are within Distortion of the instance's, and Reach is the
	// longest of them that is served.
	Distortion, Reach float64

	prover *bound.Prover
	pairs  float64
}

// Outcome is what a Proof reached.
type Outcome struct {
	Bound      float64
	Missing    string // why there is no bound, if there is none
	Proven     bool   // the gap is within Epsilon
	SearchTime time.Duration
}

// Run proves a bound for the instance's present count. A later call, after the
// count has changed, starts from the multipliers that this one leaves.
func (p *Proof) Run(ctx context.Context) Outcome {
	if why := p.begin(ctx); why != "" {
		return Outcome{Missing: why}
	}
	var outcome Outcome
	rounds := search.Stretch(usualRounds, p.Epsilon)
	best := p.prover.Estimate(ctx)
	affordable := max(leastRounds, int(mostWork/(p.pairs+clientWork*float64(len(p.In.Demand)))))
	most := min(3*rounds, affordable)
	often := len(p.In.Demand) <= proposeOftenUpTo
	wanted := func() bool { return !p.Keep && !p.proven(best) && ctx.Err() == nil }
	var gaps []float64
	restarts := 0
	for round := 1; round <= most && ctx.Err() == nil && !p.proven(p.prover.Bound); round++ {
		p.prover.Ascend(ctx)
		estimate := p.prover.Estimate(ctx)
		if round > 1 && p.cost()-estimate > 1.5*(p.cost()-best) {
			p.prover.Damp()
		}
		best = max(best, estimate)
		if often && round >= 3 && round%2 == 1 && wanted() {
			outcome.SearchTime += p.propose(ctx, p.prover.Fractions(), nil)
		}
		if p.proven(estimate) {
			p.prover.Certify(ctx)
		}
		p.Report(min(0.99, float64(round)/float64(min(rounds, most+1))), p.Solver.Parts().Paid)
		gaps = append(gaps, p.cost()-best)
		if gap := gaps[round-1]; gap > wide*p.cost() && round > 1 && gap > (1-stall)*gaps[round-2] && restarts < mostRestarts {
			p.prover.Restart()
			restarts++
		} else if p.spent(gaps, rounds) {
			break
		}
	}
	if often {
		outcome.SearchTime += p.proposeAtRandom(ctx, wanted)
	} else if wanted() {
		outcome.SearchTime += p.propose(ctx, p.prover.Fractions(), nil)
	}
	if !p.proven(p.prover.Bound) {
		p.prover.Certify(ctx)
	}
	if ctx.Err() != nil && p.prover.Bound == 0 {
		outcome.Missing = "the run ended before a bound was proven"
	}
	outcome.Bound = p.prover.Bound
	outcome.Proven = p.proven(p.prover.Bound)
	return outcome
}

// spent says, from the gap after each round, whether more rounds would be in
// vain. Beyond the usual number, only a gap that is still wide earns another.
func (p *Proof) spent(gaps []float64, usual int) bool {
	last := len(gaps) - 1
	window := 2 + usual/8
	return last > window && gaps[last] > (1-stall)*gaps[last-window] ||
		len(gaps) >= usual && gaps[last] <= 2*max(p.Epsilon, 0.001)*p.cost()
}

// begin readies the prover, or says why it cannot run.
func (p *Proof) begin(ctx context.Context) string {
	switch {
	case ctx.Err() != nil:
		return "the run ended before a bound was proven"
	case p.Solver.Parts().Unserved > 0:
		return "some demand that a candidate could reach is unserved, and the bound covers only plans that serve it all"
	case max(len(p.In.Demand), len(p.In.Opening)) > mostPlaces:
		return fmt.Sprintf("the input is too large for the bound's work budget of %d distinct places", mostPlaces)
	}
	first := p.prover == nil
	if first {
		metric := p.In.Metric
		if p.Reach > 0 {
			metric.ReachSquare = max(metric.ReachSquare, metric.ChordSquare(p.Reach/(1-p.Distortion)))
		}
		p.prover = bound.New(p.In, metric, math.Pow(1-p.Distortion, metric.Power), p.Threads)
		p.prover.Start(p.Solver.Sites(), p.Solver.Assignment())
	} else {
		p.prover.Resume(p.Solver.Sites(), p.Solver.Assignment())
	}
	p.pairs = p.prover.Pairs()
	if p.pairs > mostPairs {
		p.prover = nil
		return fmt.Sprintf("the input is too large for the bound's work budget: a proof would measure %.1e pairs of a point and a candidate, and the budget is %.0e", p.pairs, float64(mostPairs))
	}
	if first {
		p.prover.WarmStart(ctx, p.Solver.Sites(), p.Solver.Assignment())
	}
	return ""
}

// cost is the most that the plan can truly cost.
func (p *Proof) cost() float64 {
	total := p.Solver.Parts().Paid
	opening := p.In.OpeningCost(p.Solver.Sites())
	return opening + (total-opening)*math.Pow(1+p.Distortion, p.In.Metric.Power)
}

func (p *Proof) proven(bound float64) bool { return p.cost() <= bound*(1+p.Epsilon) }
