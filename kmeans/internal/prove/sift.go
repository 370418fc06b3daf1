package prove

import (
	"context"

	"github.com/geokm/geokm/kmeans/internal/bound"
	"github.com/geokm/geokm/kmeans/internal/search"
)

// mostSifts limits the ascents on ever longer shortlists. On roads the third gains little.
const mostSifts = 6

// worthSifting is the share of the gap that the shortlist must have lacked to earn another ascent.
const worthSifting = 0.15

// runSifted proves a plan among very many candidates under given distances.
func (p *Proof) runSifted(ctx context.Context) {
	l := &p.loop
	sifter := bound.NewSifter(ctx, p.In, p.Solver.Sites(), p.Solver.Assignment(), p.Solver.Shortlist(), p.Threads)
	sifter.Advance = l.advance
	l.relaxation = sifter
	l.sifting = true
	fractions := func() ([]int32, []float64) { return partlyOpen(sifter.Fractions(), sifter.Names()) }
	often, last := p.proposals(ctx, false, fractions, sifter.ByReducedCost)
	for range search.Stretch(mostSifts, l.Epsilon) {
		l.ascend(ctx, l.allRounds(), often)
		if l.open(ctx) {
			last()
		}
		l.certify(ctx)
		if l.proven() || ctx.Err() != nil || sifter.Loss() < worthSifting*(l.cost()-l.bound) {
			return
		}
	}
}
