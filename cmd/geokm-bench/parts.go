package main

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/geokm/geokm/kmeans"
)

// These tables measure geokm against itself, with one part switched off.

func cpuTable(b *bench, t *table) error {
	t.describe("The whole `site-select` search, without the bound. Plain Go is a child process with `GODEBUG=cpu.avx2=off`.",
		"Instance", "Plain Go, 1 thread", "AVX2, 1 thread", "AVX2, 2 threads", "AVX2 gains", "2 threads gain", "Same costs")
	var vector, threads series
	err := b.eachMedian(t, func(in instance) error {
		runs, err := b.solveEach(in, variant{NoBound: true, Threads: 1, NoAVX2: true},
			variant{NoBound: true, Threads: 1}, variant{NoBound: true, Threads: 2})
		if err != nil {
			return err
		}
		plain, one, two := runs[0], runs[1], runs[2]
		t.add(in.name, seconds(plain.seconds()), seconds(one.seconds()), seconds(two.seconds()),
			times(vector.add(plain.seconds()/one.seconds())), times(threads.add(one.seconds()/two.seconds())),
			fmt.Sprint(slices.Equal(plain.costs, one.costs) && slices.Equal(one.costs, two.costs)))
		return nil
	})
	t.judge("AVX2 2.5 times plain Go (geometric mean)", times(vector.geometricMean()), vector.geometricMean() >= 2.5)
	t.judge("two threads 1.6 times one (geometric mean)", times(threads.geometricMean()), threads.geometricMean() >= 1.6)
	return err
}

func mergeTable(b *bench, t *table) error {
	t.describe("Without the merge, every region keeps its number of centres. Without the bound, the search also lacks the plans that\n"+
		"the relaxation proposes. Each cell has the cost above the optimum, and the time.",
		"Instance", "Merge and bound", "Bound only", "Merge only", "Neither")
	var excess, took [4]series
	cell := func(excess, took float64) string { return percent(excess) + ", " + seconds(took) }
	err := b.eachMedian(t, func(in instance) error {
		runs, err := b.solveEach(in, variant{}, variant{NoMerge: true}, variant{NoBound: true}, variant{NoBound: true, NoMerge: true})
		row := []string{in.name}
		for i, run := range runs {
			row = append(row, cell(excess[i].add(run.cost()/in.optimum-1), took[i].add(run.seconds())))
		}
		t.add(row...)
		return err
	})
	if len(t.rows) > 0 {
		row := []string{"Mean"}
		for i := range excess {
			row = append(row, cell(excess[i].mean(), took[i].mean()))
		}
		t.add(row...)
	}
	return err
}

func sweepTable(b *bench, t *table) error {
	t.describe("Both sides prove a bound for every count. The cost is the sweep's against the separate runs', over the counts.",
		"Job", "Counts", "Mean cost", "Worst cost", "Sweep time", "Separate runs' time", "Faster by")
	var faster, costlier series
	for _, job := range []struct {
		file, options string
		from, to      int
	}{
		{"sacramento.geojson", "--weights cost --demand population", 5, 30},
		{"walmart.geojson", "--power 1", 10, 40},
		{"stores.geojson", "--weights cost --demand bedrooms --power 1", 60, 100},
	} {
		if b.peersOnly || !b.wants(t, job.file+" "+job.options) {
			continue
		}
		in, err := b.jobInstance(job.file, job.options)
		if err != nil {
			return err
		}
		swept, took, err := b.sweep(in, job.from, job.to)
		if err != nil {
			return err
		}
		var excess series
		separate := 0.0
		for i, plans := range swept {
			one := in
			one.problem.K = job.from + i
			one.name = fmt.Sprintf("%s -k %d", in.name, one.problem.K)
			together, scoreErr := one.scoreAll(plans)
			alone, err := b.solve(one, variant{})
			if err := errors.Join(scoreErr, err); err != nil {
				return err
			}
			excess.add(together.cost()/alone.cost() - 1)
			separate += alone.seconds()
		}
		t.add("`"+in.name+"`", fmt.Sprintf("%d to %d", job.from, job.to), change(costlier.add(excess.mean())),
			change(excess.max()), seconds(took), seconds(separate), times(faster.add(separate/took)))
	}
	t.judge("3 times faster (geometric mean)", times(faster.geometricMean()), faster.geometricMean() >= 3)
	t.judge("the same quality: each job's mean within 0.05%", "at worst "+change(costlier.max()), costlier.max() <= 0.0005)
	return nil
}

// sweep returns, for each count, the plans of all seeds, and the median time of a sweep.
func (b *bench) sweep(in instance, from, to int) ([][]plan, float64, error) {
	plans := make([][]plan, to-from+1)
	var took series
	for seed := range uint64(b.seeds) {
		start := time.Now()
		results, err := kmeans.Sweep(b.ctx, in.problem, from, to, kmeans.Options{Seed: seed + 1})
		if err := errors.Join(err, b.ctx.Err()); err != nil {
			return nil, 0, err
		}
		took.add(time.Since(start).Seconds())
		for i, result := range results {
			plans[i] = append(plans[i], planOf(result, 0))
		}
	}
	return plans, took.median(), nil
}
