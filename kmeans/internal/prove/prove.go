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
	"github.com/geokm/geokm/kmeans/internal/tune"
)

var (
	coreEffort    = discrete.Effort{RegionSize: tune.I("CRS", 40), Kicks: tune.F("CKICKS", 0.5), Clients: 256, Candidates: 64, Window: tune.I("CWIN", 2), Enough: 0.1}
	firstProposal = tune.I("FP", 3)
	stall         = tune.F("STALL", 0.15)
	baseRounds    = tune.F("ROUNDS", 10)
)

// The work budget. It counts work and not seconds, so that results repeat.
const (
	mostPairs  = 6e9 // of a client and a candidate, in one certificate
	mostPlaces = 2_000_000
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
}

// Outcome is what a Proof reached.
type Outcome struct {
	Bound      float64
	Missing    string // why there is no bound, if there is none
	Proven     bool   // the gap is within Epsilon
	SearchTime time.Duration
}

// Run proves a bound for the instance's present count. A later call, after the
// count has changed, starts from the prices that this one leaves.
func (p *Proof) Run(ctx context.Context) Outcome {
	if why := p.begin(ctx); why != "" {
		return Outcome{Missing: why}
	}
	var outcome Outcome
	// A tenth of the gap takes about three times the rounds.
	rounds := int(min(max(baseRounds*math.Sqrt(0.001/p.Epsilon), baseRounds), 100))
	best, gaps := p.prover.Survey(ctx), []float64{}
	for round := 1; round <= 3*rounds && ctx.Err() == nil && !p.proven(p.prover.Bound); round++ {
		p.prover.Ascend(ctx)
		estimate := p.prover.Survey(ctx)
		if round > 1 && p.cost()-estimate > 1.5*(p.cost()-best) {
			p.prover.Calm()
		}
		best = max(best, estimate)
		if !p.Keep && round >= firstProposal && (round-firstProposal)%2 == 0 && !p.proven(best) {
			began := time.Now()
			p.propose(ctx)
			outcome.SearchTime += time.Since(began)
		}
		if p.proven(estimate) {
			p.prover.Certify(ctx)
		}
		p.Report(min(0.99, float64(round)/float64(rounds)), p.Solver.Parts().Paid)
		if bound.Debug > 0 {
			fmt.Printf("%.4f/%.7g ", (p.cost()/estimate-1)*100, p.cost())
		}
		window := 2 + rounds/8
		if gaps = append(gaps, p.cost()-best); round > window+1 && gaps[round-1] > (1-stall)*gaps[round-1-window] {
			break
		}
		// Only a gap that is still wide, and still closing, earns further rounds.
		if round >= rounds && gaps[round-1] <= 2*max(p.Epsilon, 0.001)*p.cost() {
			break
		}
	}
	if bound.Debug > 0 {
	fmt.Println("k", p.In.MinSites)
	}
	if !p.proven(p.prover.Bound) {
		p.prover.Certify(ctx)
	}
	if ctx.Err() != nil && p.prover.Bound == 0 {
		outcome.Missing = "the run ended before a bound was proven"
	}
	outcome.Bound, outcome.Proven = p.prover.Bound, p.proven(p.prover.Bound)
	return outcome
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
	if p.prover == nil {
		metric := p.In.Metric
		if p.Reach > 0 {
			metric.ReachSquare = max(metric.ReachSquare, metric.ChordSquare(p.Reach/(1-p.Distortion)))
		}
		p.prover = bound.New(p.In, metric, math.Pow(1-p.Distortion, metric.Power), p.Threads)
		p.prover.Start(p.Solver.Sites(), p.Solver.Assignment())
	} else {
		p.prover.Resume(p.Solver.Sites(), p.Solver.Assignment())
	}
	if pairs := p.prover.Pairs(); pairs > mostPairs {
		p.prover = nil
		return fmt.Sprintf("the input is too large for the bound's work budget: a proof would measure %.1e pairs of a point and a candidate, and the budget is %.0e", pairs, float64(mostPairs))
	}
	return ""
}

// cost is the most that the plan can truly cost.
func (p *Proof) cost() float64 {
	total, opening := p.Solver.Parts().Paid, p.In.OpeningCost(p.Solver.Sites())
	return opening + (total-opening)*math.Pow(1+p.Distortion, p.In.Metric.Power)
}

func (p *Proof) proven(bound float64) bool { return p.cost() <= bound*(1+p.Epsilon) }
