package main

import (
	"errors"
	"fmt"
)

// eachMedian calls do for each p-median instance that -rows keeps.
func (b *bench) eachMedian(t *table, do func(instance) error) error {
	all, err := b.medianInstances()
	for _, in := range all {
		if err == nil && b.wants(t, in.name) {
			err = do(in)
		}
	}
	return err
}

// excessTable fills a table of costs above the proven optima, and returns that column.
func (b *bench) excessTable(t *table, v variant) (excess series, err error) {
	t.describe("The search uses true distances; the score rounds them down, as the published optima do. Time includes the bound.",
		"Instance", "Optimum", "Above it", "Worst seed", "Proven gap", "Time")
	err = b.eachMedian(t, func(in instance) error {
		ours, err := b.solve(in, v)
		t.add(in.name, fmt.Sprintf("%.0f", in.optimum), percent(excess.add(ours.cost()/in.optimum-1)),
			percent(ours.costs.max()/in.optimum-1), percent(ours.gaps.median()), seconds(ours.seconds()))
		return err
	})
	return excess, err
}

func optimaTable(b *bench, t *table) error {
	excess, err := b.excessTable(t, variant{})
	t.judge("mean at most 0.08% above the optimum", percent(excess.mean()), excess.mean() <= 0.0008)
	t.judge("worst at most 0.3% above it", percent(excess.max()), excess.max() <= 0.003)
	return err
}

func tightTable(b *bench, t *table) error {
	excess, err := b.excessTable(t, variant{Epsilon: 0.00001})
	optimal := 0
	for _, e := range excess {
		if e <= 0 {
			optimal++
		}
	}
	t.judge("mean at most 0.01% above the optimum", fmt.Sprintf("%.4f%%", 100*excess.mean()), excess.mean() <= 0.0001)
	t.judge("the optimum itself on half", fmt.Sprintf("%d of %d", optimal, len(excess)), 2*optimal >= len(excess))
	return err
}

// askPAM runs FasterPAM, only once where its matrix makes it slow.
func (b *bench) askPAM(t *table, in instance) (outcome, error) {
	if len(in.problem.Points)/2 > 10_000 {
		return b.ask(t, fasterPAM, in, 1)
	}
	return b.ask(t, fasterPAM, in, b.seeds)
}

func pamTable(b *bench, t *table) error {
	t.describe("FasterPAM is its authors' `kmedoids` package, on one thread or all, whichever is faster. Its time includes SciPy's `cdist`\n"+
		"for its matrix, and above 10,000 points it runs once. geokm's includes its proof. Costs are above the optimum.",
		"Instance", "geokm", "FasterPAM", "geokm time", "FasterPAM time", "Faster by", "Without the matrix", "With `--no-bound`")
	var costlier, ourExcess, theirExcess, faster, withoutMatrix, withoutBound series
	err := b.eachMedian(t, func(in instance) error {
		theirs, peerErr := b.askPAM(t, in)
		runs, err := b.solveEach(in, variant{}, variant{NoBound: true})
		if err := errors.Join(peerErr, err); err != nil {
			return err
		}
		ours := runs[0]
		costlier.add(ours.cost()/theirs.cost() - 1)
		t.add(in.name, percent(ourExcess.add(ours.cost()/in.optimum-1)), percent(theirExcess.add(theirs.cost()/in.optimum-1)),
			seconds(ours.seconds()), seconds(theirs.seconds()), times(faster.add(theirs.seconds()/ours.seconds())),
			times(withoutMatrix.add(theirs.searchTimes.median()/ours.seconds())), times(withoutBound.add(theirs.seconds()/runs[1].seconds())))
		return nil
	})
	if len(faster) > 0 {
		t.add("Mean (geometric for ratios)", percent(ourExcess.mean()), percent(theirExcess.mean()), "", "",
			times(faster.geometricMean()), times(withoutMatrix.geometricMean()), times(withoutBound.geometricMean()))
	}
	t.judge("never costlier", "at worst "+change(costlier.max()), costlier.max() <= 0)
	t.judge("10 times faster with the proof (geometric mean)", times(faster.geometricMean()), faster.geometricMean() >= 10)
	return err
}
