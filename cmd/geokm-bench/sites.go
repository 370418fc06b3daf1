package main

import (
	"errors"
	"fmt"
	"strconv"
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
	t.describe("geokm runs with `--no-bound`. R's `cluster::pam`, variant \"faster\", has one thread; its time includes its distance\n"+
		"matrix, and above 10,000 points it runs once. Costs are above the optimum.",
		"Instance", "geokm", "FasterPAM", "geokm time", "FasterPAM time", "Faster by")
	var costlier, faster series
	err := b.eachMedian(t, func(in instance) error {
		theirs, peerErr := b.askPAM(t, in)
		ours, err := b.solve(in, variant{NoBound: true})
		costlier.add(ours.cost()/theirs.cost() - 1)
		t.add(in.name, percent(ours.cost()/in.optimum-1), percent(theirs.cost()/in.optimum-1),
			seconds(ours.seconds()), seconds(theirs.seconds()), times(faster.add(theirs.seconds()/ours.seconds())))
		return errors.Join(peerErr, err)
	})
	t.judge("never more than 0.01% costlier", "at worst "+change(costlier.max()), costlier.max() <= 0.0001)
	t.judge("20 times faster (geometric mean)", times(faster.geometricMean()), faster.geometricMean() >= 20)
	return err
}

func highsTable(b *bench, t *table) error {
	t.describe("geokm's time includes its proof. HiGHS gets the strong model with geodesic costs, without the pairs that cannot be\n"+
		"used, and stops at geokm's default gap of 0.1%. It runs once, and building its model is not timed.",
		"Job", "geokm above the optimum", "Proven gap", "HiGHS above the optimum", "geokm time", "HiGHS time", "Faster by")
	rows, err := b.readRows("jobs/optima.tsv")
	if err != nil {
		return err
	}
	var faster series
	proven := true
	for _, row := range rows {
		if !b.wants(t, row["input"]+" "+row["options"]) {
			continue
		}
		in, err := b.jobInstance(row["input"], row["options"])
		optimum, optimumErr := strconv.ParseFloat(row["optimum"], 64)
		if err := errors.Join(err, optimumErr); err != nil {
			return err
		}
		theirs, peerErr := b.ask(t, highs, in, 1)
		ours, err := b.solve(in, variant{})
		if err := errors.Join(peerErr, err); err != nil {
			return err
		}
		proven = proven && len(ours.gaps) == b.seeds
		t.add("`"+in.name+"`", change(ours.cost()/optimum-1), percent(ours.gaps.median()), change(theirs.cost()/optimum-1),
			seconds(ours.seconds()), seconds(theirs.seconds()), times(faster.add(theirs.seconds()/ours.seconds())))
	}
	t.judge("50 times faster, proof included (geometric mean)", times(faster.geometricMean()), proven && faster.geometricMean() >= 50)
	return nil
}
