package capacity

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// Prover searches for multipliers over the whole problem. Its bound is on the
// cost of any plan, with the penalty for what that leaves unserved.
type Prover struct {
	// Bound is the best certified so far; minus infinity before the first.
	Bound float64

	*surveyor
	ascent    ascent
	penalty   []float64
	floor     []float64 // one a client: the least scale
	fractions []float64 // one a candidate, like the next two
	profits   []float64
	fillers   []float64
	sites     int // in the plan that it started from
	rounds    int
	rate      float64   // of the next round's steps
	warmed    bool      // it started from the multipliers of merged clients
	history   []float64 // the best estimate after each round
	certified bool      // the present multipliers are
}

// Tuned on published capacitated p-median and facility location instances.
const (
	roundSteps     = 30
	firstRate      = 0.07
	boundPace      = 0.4
	rateFall       = 0.8
	margin         = 0.25 // how far a multiplier may rise in a round, in scales
	columnsPerSite = 8
	nearlyOpen     = 0.15 // how far below the price a column may be, as a share of it
)

const (
	allColumnsUpTo = 400
	// mostInRun stops fractions from spreading ever thinner, since each costs a knapsack a step.
	mostInRun = 5
	// roundPairs is the most pairs in a round's survey; beyond it candidates are sampled.
	roundPairs = 3e7
	// MostPairs is the most in a certificate, as for the bound without limits.
	MostPairs = 6e9
	// mostListed keeps the columns of a round within about 300 MB.
	mostListed = 2e7
)

// NewProver starts from a plan.
func NewProver(p *Problem, plan *Plan, threads int) *Prover {
	b := newProver(p, p.firstDuals(plan), len(plan.Sites), threads)
	for _, j := range plan.Sites {
		b.fractions[j] = 1
	}
	return b
}

func newProver(p *Problem, first duals, sites, threads int) *Prover {
	b := &Prover{Bound: math.Inf(-1), surveyor: newSurveyor(p, threads), sites: sites, rate: firstRate}
	b.penalty = p.penalties(p.Rates)
	b.ascent = ascent{duals: first, load: p.Load, least: p.Least, most: p.Most, whole: !p.Split, pace: boundPace, threads: threads}
	b.ascent.ceiling = make([]float64, len(p.Load))
	b.floor = slices.Clone(b.ascent.scale)
	b.fractions = make([]float64, len(p.Max))
	b.fillers = make([]float64, len(p.Max))
	b.profits = make([]float64, len(p.Max))
	return b
}

// Ascend runs rounds until the bound passes goal, or rises by too little: by
// less than a share of what is left to goal. It can be called again.
func (b *Prover) Ascend(ctx context.Context, goal, share float64, rounds int) {
	window, least := 3, 7
	if b.warmed {
		window, least = 2, 2
	}
	for range rounds {
		wanted := b.estimate(ctx)
		if ctx.Err() != nil {
			return
		}
		last := len(b.history) - 1
		now := b.history[last]
		left := goal - now
		if share <= stall { // a wide gap may be the plan's
			left = min(left, math.Abs(now)/50)
		}
		if b.rounds > 0 && now >= goal || last >= least && now-b.history[last-window] < share*left && (now > b.history[0] || last > 2*least) {
			return
		}
		b.load(ctx, wanted)
		b.climb(ctx)
	}
	b.estimate(ctx)
}

// Certify surveys every candidate at the present multipliers, unless that was
// done or is beyond the budget.
func (b *Prover) Certify(ctx context.Context) {
	if b.certified || b.countPairs() > MostPairs {
		return
	}
	b.surveyAll(ctx, slices.Repeat([]bool{true}, len(b.Max)))
}

func (b *Prover) countPairs() float64 {
	b.setCaps(func(i int) float64 { return b.ascent.multiplier[i] })
	return b.pairs.Count()
}

// surveyAll returns the bound as far as the wanted candidates show it, and keeps it if they are all.
func (b *Prover) surveyAll(ctx context.Context, wanted []bool) float64 {
	for j := range b.profits {
		b.profits[j] = math.Inf(-1)
	}
	b.survey(ctx, &b.ascent.duals, wanted, b.profits, b.fillers)
	bound := b.certify(b.ascent.multiplier, b.profits)
	if ctx.Err() == nil && !slices.Contains(wanted, false) {
		b.certified = true
		if bound > b.Bound {
			b.Bound = bound
		}
	}
	return bound
}

// estimate surveys the candidates, or a sample, and picks the next round's columns.
func (b *Prover) estimate(ctx context.Context) (chosen []bool) {
	candidates := len(b.Max)
	stride := min(1+int(b.countPairs()/roundPairs), max(1, candidates/(3*columnsPerSite*b.sites)))
	wanted := make([]bool, candidates)
	for j := range wanted {
		wanted[j] = (j+b.rounds)%stride == 0 || b.fractions[j] > 0 || b.In.Fixed[j]
	}
	for _, c := range b.ascent.columns {
		wanted[c.id] = true
	}
	bound := b.surveyAll(ctx, wanted)
	if last := len(b.history) - 1; last >= 0 && !(bound > b.history[last]) {
		bound = b.history[last]
	}
	b.history = append(b.history, bound)
	return b.choose()
}

// choose marks what is partly open, and the best of each run of neighbours if it is nearly worth opening.
func (b *Prover) choose() []bool {
	candidates, price := len(b.Max), b.ascent.price
	chosen := slices.Clone(b.In.Fixed)
	perSite := max(1, min(columnsPerSite, mostListed/(len(b.Load)*(roomsListed+nearRoomsListed))))
	run := max(1, candidates/(perSite*b.sites))
	few := candidates <= allColumnsUpTo && candidates*len(b.Load) <= mostListed
	if few {
		run = 1
	}
	for lo := -(b.rounds * 7 % run); lo < candidates; lo += run {
		best, open := -1, 0
		for j := max(lo, 0); j < min(lo+run, candidates); j++ {
			if b.fractions[j] > 0 {
				chosen[j] = true
				open++
			} else if best < 0 || b.profits[j] > b.profits[best] {
				best = j
			}
		}
		if best >= 0 && open < mostInRun && (few || b.profits[best]-price >= -nearlyOpen*math.Abs(price+b.Opening[best])) {
			chosen[best] = true
		}
	}
	// There must be columns enough for the count, and to spare.
	for j, missing := 0, b.Least+1-countTrue(chosen); missing > 0 && j < candidates; j++ {
		if !chosen[j] {
			chosen[j] = true
			missing--
		}
	}
	return chosen
}

func countTrue(flags []bool) (count int) {
	for _, flag := range flags {
		if flag {
			count++
		}
	}
	return count
}

// load lists the pairs of the chosen candidates that can matter in a round.
func (b *Prover) load(ctx context.Context, chosen []bool) {
	a := &b.ascent
	reference := make([]float64, len(a.multiplier))
	for i, multiplier := range a.multiplier {
		a.ceiling[i] = min(b.penalty[i], multiplier+margin*a.scale[i])
		// With its grown scale, a rising client would crowd the others out of the lists.
		reference[i] = min(b.penalty[i], multiplier+margin*b.floor[i])
	}
	place := make([]int32, len(chosen))
	count, filler := 0, 0.0
	for j, isChosen := range chosen {
		if isChosen {
			place[j] = int32(count)
			count++
			filler = max(filler, b.fillers[j])
		}
	}
	a.columns = space.Resize(a.columns, count)
	b.setCaps(func(i int) float64 { return reference[i] + filler*b.Load[i] })
	b.each(ctx, reference, filler, chosen, nil, func(j int32, sack *knapsack) {
		c := &a.columns[place[j]]
		*c = column{
			bounds: bounds{b.Min[j], b.Max[j], filler}, id: j, opening: b.Opening[j],
			high: 1, fraction: b.fractions[j], pairs: c.pairs, taken: c.taken[:0],
		}
		if b.In.Fixed[j] {
			c.low = 1
		}
		c.list(sack, reference, b.Weight, count)
	})
}

// climb is the steps of one round. It ends at their mean, which is steadier than the last.
func (b *Prover) climb(ctx context.Context) {
	a := &b.ascent
	rate := b.rate
	b.rate = max(rate*rateFall, rate*(1-2/float64(2+b.rounds)))
	if b.warmed {
		b.rate = rate * warmFall
	}
	mean := make([]float64, len(a.multiplier))
	counted := roundSteps / 2
	for step := roundSteps; step > 0; step-- {
		if ctx.Err() != nil {
			return
		}
		if a.step(rate); step <= counted {
			for i, multiplier := range a.multiplier {
				mean[i] += multiplier / float64(counted)
			}
		}
	}
	for i := range mean {
		// One that is held down by its ceiling may have far to rise.
		if a.multiplier[i] >= a.ceiling[i] && a.served[i] < 0.9 && a.ceiling[i] < b.penalty[i] {
			a.scale[i] *= 2
		} else {
			a.scale[i] = max(b.floor[i], a.scale[i]*0.8)
		}
		a.multiplier[i] = min(mean[i], b.penalty[i])
	}
	for _, c := range a.columns {
		b.fractions[c.id] = c.fraction
	}
	b.rounds++
	b.certified = false
}
