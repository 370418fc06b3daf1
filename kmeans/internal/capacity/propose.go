package capacity

import (
	"context"
	"iter"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// proposals yields sets of columns for a region, with from least to most sites:
// its own, improved; a dive; and a dive for one site more or fewer.
func (w *worker) proposals(ctx context.Context, job search.Job, least, most int) iter.Seq[[]int32] {
	count := len(w.present.Sites)
	low, high := count, count
	if job.Free {
		low, high = least, most
	}
	return func(yield func([]int32) bool) {
		offer := func(sites []int32, low, high int) bool {
			sites = w.polish(ctx, sites, low, high)
			return sites != nil && yield(sites)
		}
		if !offer(w.present.Sites, low, high) || !slices.Contains(w.table.fixed, false) || len(w.rows) == 0 {
			return
		}
		w.loadAscent()
		if !offer(w.dive(ctx, low, high), low, high) || job.Free {
			return
		}
		other := count - 1
		if w.wantsMore {
			other = count + 1
		}
		if least <= other && other <= most {
			offer(w.dive(ctx, other, other), other, other)
		}
	}
}

// polish exchanges sites where a flow can judge them. It returns nil if the context ends.
func (w *worker) polish(ctx context.Context, sites []int32, least, most int) []int32 {
	t := w.table
	wanting := w.present.Lacking > 0 || w.present.Unserved > 0
	if t.lumpy(len(sites)) && !wanting && least == most || !slices.Contains(t.fixed, false) {
		return sites
	}
	plan := w.exchanger.improve(ctx, t, sites, least, most, 4+int(testsPerSite*float64(len(sites))), w.rng)
	if plan == nil {
		return nil
	}
	return plan.Sites
}

// loadAscent makes a column of the relaxation for each of the table's.
func (w *worker) loadAscent() {
	a, t := &w.ascent, w.table
	a.load, a.whole, a.threads, a.pace = t.Load, !t.split, 1, divePace
	a.sacks = space.Resize(a.sacks, 1)
	a.ceiling = space.Resize(a.ceiling, len(t.rows))
	reference := make([]float64, len(t.rows))
	for i, scale := range a.scale {
		a.ceiling[i] = min(t.Claim[i]*w.prover.Penalty, mostMultiplier*scale)
		a.multiplier[i] = min(a.multiplier[i], a.ceiling[i])
		reference[i] = a.multiplier[i] + regionMargin*scale
	}
	filler := mostMultiplier * transport.Sum(a.scale) / max(transport.Sum(a.load), 1e-290)
	a.columns = space.Resize(a.columns, len(t.columns))
	for id, j := range t.columns {
		c, sack := &a.columns[id], &a.sacks[0]
		*c = column{
			bounds: bounds{t.Min[id], t.Max[id], filler}, id: int32(id), opening: t.opening[id],
			high: 1, fraction: w.prover.fractions[j], pairs: c.pairs, taken: c.taken[:0],
		}
		if t.fixed[id] {
			c.low = 1
		}
		sack.reset(c.bounds, a.whole)
		for i, cost := range t.column(c.id) {
			if profit := reference[i] - cost; sack.wants(profit, t.Load[i]) {
				sack.add(int32(i), profit, t.Load[i])
			}
		}
		c.list(sack, reference, t.Weight, len(t.columns))
	}
	w.warm, w.warmFractions = nil, nil
}

// dive fits the multipliers to the region and to a count, and rounds the fractions.
func (w *worker) dive(ctx context.Context, least, most int) []int32 {
	a := &w.ascent
	a.least, a.most = least, most
	first := w.warm == nil
	if !first {
		copy(a.multiplier, w.warm)
		for c, fraction := range w.warmFractions {
			a.columns[c].fraction, a.columns[c].idle = fraction, 0
		}
	}
	price := 0.0
	for step := 0; step < warmSteps && ctx.Err() == nil; step++ {
		a.step(diveRate)
		price += a.price / float64(warmSteps)
	}
	if first {
		w.wantsMore = price > w.prover.ascent.price
		w.warm = slices.Clone(a.multiplier)
		for _, c := range a.columns {
			w.warmFractions = append(w.warmFractions, c.fraction)
		}
	}
	return a.dive(ctx, w.rng)
}
