package prove

import (
	"context"
	"math"
	"time"

	"github.com/geokm/geokm/kmeans/internal/bound"
	"github.com/geokm/geokm/kmeans/internal/search"
)

// Tuned on the TSPLIB p-median instances and the synthetic towns of the benchmark.
const (
	usualRounds = 10
	// stall is the share of the gap that the last few rounds must close.
	stall = 0.15
	// A gap that is over wide, as a share of the cost, and closes slowly gets larger steps again.
	wide         = 0.02
	mostRestarts = 12
	// swing is how many times the least gap a round's may be before the ascent is damped.
	swing = 1.5
	// A proposal follows every second round from this one, where it is cheap.
	firstProposal = 3
)

// The work budget. It counts work and not seconds, so that results repeat.
const (
	// mostWork limits the rounds together. A round counts its pairs of a client and
	// a candidate, and clientWork for each client. There are always leastRounds.
	mostWork    = 2e10
	clientWork  = 1000
	leastRounds = 4
)

// EndedEarly is why a run that was stopped has no bound.
const EndedEarly = "the run ended before a bound was proven"

// Outcome is what a proof reached.
type Outcome struct {
	Bound      float64
	Missing    string // why there is no bound, if there is none
	Proven     bool   // the gap is within Epsilon
	SearchTime time.Duration
}

// relaxation is a bound.Prover or a bound.Pool.
type relaxation interface {
	Ascend(ctx context.Context)
	Estimate(ctx context.Context) float64
	Certify(ctx context.Context)
	// Proven returns the bound, and how far an estimate is expected to overstate it.
	Proven() (bound, loss float64)
	Work() (pairs float64, clients int)
	Damp()
	Restart()
}

// plan is what a loop proves.
type plan interface {
	// cost returns the plan's cost, and the most that it can truly cost.
	cost() (paid, most float64)
}

// loop raises a bound, and reports on it.
type loop struct {
	search.Settings
	plan       plan
	reportGap  func(gap float64)
	relaxation relaxation
	sifting    bool // a certificate adds candidates, which voids the estimates before it
	partial    bool // the relaxation leaves out the reach, so a wide gap may never close

	bound      float64
	best       float64 // of the present relaxation's estimates
	done       float64 // in rounds
	reported   time.Time
	searchTime time.Duration
}

// ascend runs rounds until the plan is proven or more would be in vain. Unless
// it is nil, propose is called between them.
func (l *loop) ascend(ctx context.Context, most int, propose func()) {
	r := l.relaxation
	usual := search.Stretch(usualRounds, l.Epsilon)
	pairs, clients := r.Work()
	l.best = r.Estimate(ctx)
	most = min(most, max(leastRounds, int(mostWork/(pairs+clientWork*float64(clients)))))
	var gaps []float64
	restarts := 0
	for round := 1; round <= most && ctx.Err() == nil && !l.proven(); round++ {
		r.Ascend(ctx)
		estimate := r.Estimate(ctx)
		if round > 1 && l.cost()-estimate > swing*(l.cost()-l.best) {
			r.Damp()
		}
		// The estimate before the first round may be from a sample, or from coarser clients.
		if l.best = max(l.best, estimate); round == 1 {
			l.best = estimate
		}
		if propose != nil && round >= firstProposal && (round-firstProposal)%2 == 0 && l.open(ctx) {
			propose()
		}
		if _, loss := r.Proven(); l.within(estimate - loss) {
			r.Certify(ctx)
			if l.sifting {
				return
			}
		}
		gaps = append(gaps, l.cost()-l.best)
		if gap := gaps[round-1]; gap > wide*l.cost() && round > 1 && gap > (1-stall)*gaps[round-2] && restarts < mostRestarts && !l.partial {
			r.Restart()
			restarts++
		} else if l.spent(gaps, usual) || clients >= costlyFrom && l.creeps(gaps) {
			break
		}
	}
}

// costlyFrom is the number of clients, real or merged, from which a round must be worth its time.
const costlyFrom = 64_000

// creeps reports whether the last round gained under half of Epsilon, or a twelfth of a narrow gap.
func (l *loop) creeps(gaps []float64) bool {
	last := len(gaps) - 1
	return last > 2 && gaps[last] < wide*l.cost() && gaps[last-1]-gaps[last] < max(l.Epsilon/2*l.cost(), gaps[last]/12)
}

// allRounds is the most rounds that an ascent from the start may take.
func (l *loop) allRounds() int { return 3 * search.Stretch(usualRounds, l.Epsilon) }

// spent says, from the gap after each round, whether more rounds would be in
// vain. Beyond the usual number, only a gap that is still wide earns another.
func (l *loop) spent(gaps []float64, usual int) bool {
	last := len(gaps) - 1
	window := 1 + usual/8
	return last > window && gaps[last] > (1-stall)*gaps[last-window] ||
		len(gaps) >= usual && gaps[last] <= 2*max(l.Epsilon, 0.001)*l.cost()
}

const (
	// A pool is refined while its certificate loses more than this share of the gap.
	worthRefining = 0.3
	// laterRounds is the most rounds after a refinement, at the default epsilon.
	laterRounds = 4
)

// ascendPool ascends and certifies in turn, while finer clients may narrow the gap.
func (l *loop) ascendPool(ctx context.Context, pool *bound.Pool, propose, proposeLast func()) {
	l.relaxation = pool
	if pool.Closed() {
		return
	}
	l.ascend(ctx, l.allRounds(), propose)
	l.certify(ctx) // first, so that there is a gap to show and to keep
	if l.open(ctx) {
		proposeLast()
	}
	for {
		_, loss := pool.Proven()
		if l.proven() || ctx.Err() != nil || loss < worthRefining*(l.cost()-l.bound) || !pool.Refine() {
			return
		}
		l.ascend(ctx, search.Stretch(laterRounds, l.Epsilon), propose)
		l.certify(ctx)
	}
}

func (l *loop) certify(ctx context.Context) {
	if !l.proven() {
		l.relaxation.Certify(ctx)
		l.proven()
	}
}

// open reports whether a better plan is worth looking for.
func (l *loop) open(ctx context.Context) bool {
	return ctx.Err() == nil && !l.within(l.best)
}

func (l *loop) cost() float64 {
	_, most := l.plan.cost()
	return most
}

func (l *loop) within(bound float64) bool { return l.cost() <= bound*(1+l.Epsilon) }

// proven takes the relaxation's bound, and reports whether the gap is within Epsilon.
func (l *loop) proven() bool {
	if l.relaxation != nil {
		bound, _ := l.relaxation.Proven()
		l.bound = max(l.bound, bound)
	}
	return l.within(l.bound)
}

// timed counts a search's time apart from the bound's.
func (l *loop) timed(search func()) {
	began := time.Now()
	search()
	l.searchTime += time.Since(began)
}

const (
	// typicalRounds is the work, in rounds, at which the progress is about two thirds.
	typicalRounds = 16
	// reportEvery spares the caller; no result depends on it.
	reportEvery = 20 * time.Millisecond
)

// advance counts work toward the progress, and reports now and then.
func (l *loop) advance(rounds float64) {
	l.done += rounds
	if time.Since(l.reported) >= reportEvery {
		l.report()
	}
}

func (l *loop) report() {
	paid, most := l.plan.cost()
	if l.reportGap != nil && l.bound > 0 {
		l.reportGap(max(0, most/l.bound-1))
	}
	l.Report(min(0.99, 1-math.Exp(-l.done/typicalRounds)), paid)
	l.reported = time.Now()
}

// searching is the Report of a search that a loop runs.
func (l *loop) searching(_, _ float64) { l.advance(0.25) }

func (l *loop) outcome(ctx context.Context) Outcome {
	outcome := Outcome{Proven: l.proven(), SearchTime: l.searchTime}
	outcome.Bound = l.bound
	if ctx.Err() != nil && l.bound == 0 {
		outcome.Missing = EndedEarly
	}
	l.report()
	return outcome
}

// dearest is the most that a plan can truly cost, where distances may be longer by a share.
func dearest(paid, opening, distortion, power float64) float64 {
	return opening + (paid-opening)*math.Pow(1+distortion, power)
}
