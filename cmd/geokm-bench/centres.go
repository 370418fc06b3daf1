package main

import (
	"errors"
	"fmt"
)

// scikitStarts is how many single runs make scikit-learn's "best of 10".
const scikitStarts = 10

var meansSets = []struct{ name, file string }{
	{"usa13509", "benchmarks/usa13509.tsp"},
	{"d15112", "benchmarks/d15112.tsp"},
	{"birch3", "benchmarks/birch3.csv"},
	{"california", "jobs/california.geojson"},
}

func clusterTable(b *bench, t *table) error {
	t.describe("Plain k-means; California is projected for all and has no weights. Costs are against the best of 10 scikit-learn\n"+
		"runs, and \"one run\" is their median. QGIS has one thread and no seed, and runs once, between memory layers.",
		"Instance", "geokm", "One scikit-learn run", "QGIS", "geokm time", "One run's time", "QGIS time", "Faster than one run by")
	var all, from25, faster series
	for _, set := range meansSets {
		points, err := b.readMeans(set.file)
		if err != nil {
			return err
		}
		for _, k := range []int{10, 25, 100, 1000} {
			in := meansInstance(set.name, points, k)
			if !b.wants(t, in.name) {
				continue
			}
			scikit, scikitErr := b.ask(t, scikitLearn, in, scikitStarts)
			qgis, qgisErr := b.ask(t, qgisKMeans, in, 1)
			ours, err := b.solve(in, variant{})
			if err := errors.Join(scikitErr, qgisErr, err); err != nil {
				return err
			}
			best := scikit.costs.min()
			excess := all.add(ours.cost()/best - 1)
			if k >= 25 {
				from25.add(excess)
			}
			t.add(in.name, change(excess), change(scikit.cost()/best-1), change(qgis.cost()/best-1), seconds(ours.seconds()),
				seconds(scikit.seconds()), seconds(qgis.seconds()), times(faster.add(scikit.seconds()/ours.seconds())))
		}
	}
	t.judge("never more than 0.01% above scikit-learn's best of 10", "at worst "+change(all.max()), all.max() <= 0.0001)
	if len(from25) > 0 {
		t.judge("below it wherever k is 25 or more", "at worst "+change(from25.max()), from25.max() < 0)
	}
	t.judge("no slower than one run (geometric mean)", times(faster.geometricMean())+" as fast", faster.geometricMean() >= 1)
	return nil
}

func millionTable(b *bench, t *table) error {
	t.describe(syntheticAbout+"\nscikit-learn runs once.",
		"Instance", "geokm against scikit-learn", "geokm time", "scikit-learn time", "Faster by")
	const n = 1_000_000
	points := make([]float64, 0, 2*n)
	for x, y := range townPoints(n) {
		points = append(points, x, y)
	}
	for _, k := range []int{5, 1000} {
		in := meansInstance(fmt.Sprint("n=", n), points, k)
		if !b.wants(t, in.name) {
			continue
		}
		theirs, peerErr := b.ask(t, scikitLearn, in, 1)
		ours, err := b.solve(in, variant{})
		if err := errors.Join(peerErr, err); err != nil {
			return err
		}
		excess, faster := ours.cost()/theirs.cost()-1, theirs.seconds()/ours.seconds()
		t.add(in.name, change(excess), seconds(ours.seconds()), seconds(theirs.seconds()), times(faster))
		if k == 1000 {
			t.judge("k = 1000: 4% below one scikit-learn run", change(excess), excess <= -0.04)
			t.judge("k = 1000: 20 times faster", times(faster), faster >= 20)
		}
	}
	return nil
}
