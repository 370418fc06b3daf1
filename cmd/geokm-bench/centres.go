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
	t.describe("Plain k-means; California is projected for all and has no weights. Each cell has the cost against the best of 10\n"+
		"scikit-learn runs, and the time. scikit-learn's is the median of those runs. faiss has its defaults, which train on a\n"+
		"sample. QGIS has one thread and no seed, and runs once, between memory layers. No peer proves a bound.",
		"Instance", "geokm", "Proven gap", "geokm `--no-bound`", "scikit-learn", "faiss", "QGIS")
	var excess, took [5]series // in the order of the columns
	var from25, gaps series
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
			sampled, faissErr := b.ask(t, faiss, in, b.seeds)
			qgis, qgisErr := b.ask(t, qgisKMeans, in, 1)
			ours, err := b.solveEach(in, variant{}, variant{NoBound: true})
			if err := errors.Join(scikitErr, faissErr, qgisErr, err); err != nil {
				return err
			}
			best := scikit.costs.min()
			var cells []string
			for i, o := range append(ours, scikit, sampled, qgis) {
				cells = append(cells, change(excess[i].add(o.cost()/best-1))+", "+seconds(took[i].add(o.seconds())))
			}
			if k >= 25 {
				from25.add(ours[1].cost()/best - 1)
			}
			t.add(append([]string{in.name, cells[0], percent(gaps.add(ours[0].gaps.median()))}, cells[1:]...)...)
		}
	}
	if len(t.rows) == 0 {
		return nil
	}
	var means []string
	for i := range excess {
		means = append(means, change(excess[i].mean())+", "+seconds(took[i].geometricMean()))
	}
	t.add(append([]string{"Mean (geometric for times)", means[0], percent(gaps.mean())}, means[1:]...)...)
	worst, faster := excess[1].max(), took[2].geometricMean()/took[1].geometricMean()
	t.judge("`--no-bound`: never more than 0.01% above scikit-learn's best of 10", "at worst "+change(worst), worst <= 0.0001)
	if len(from25) > 0 {
		t.judge("`--no-bound`: below it wherever k is 25 or more", "at worst "+change(from25.max()), from25.max() < 0)
	}
	t.judge("`--no-bound`: no slower than one run (geometric mean)", times(faster)+" as fast", faster >= 1)
	return nil
}

func millionTable(b *bench, t *table) error {
	t.describe(syntheticAbout+"\nThe peers run once, and geokm with `--no-bound`, as they prove nothing.",
		"Instance", "Peer", "geokm against it", "geokm time", "Its time", "Faster by")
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
		for _, p := range []peer{scikitLearn, faiss} {
			theirs, peerErr := b.ask(t, p, in, 1)
			ours, err := b.solve(in, variant{NoBound: true})
			if err := errors.Join(peerErr, err); err != nil {
				return err
			}
			t.add(in.name, p.packages, change(ours.cost()/theirs.cost()-1), seconds(ours.seconds()), seconds(theirs.seconds()),
				times(theirs.seconds()/ours.seconds()))
		}
	}
	return nil
}
