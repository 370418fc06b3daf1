package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A job is a command line on the public data, with the best value known for it.
type job struct {
	name    string
	args    []string // paths are relative to the data's folder
	best    float64
	measure string // "cost", "coverage", "fewest" or "farthest"
}

// excess is the share by which a value is worse than the best known.
func (j job) excess(value float64) float64 {
	if j.measure == "coverage" {
		return 1 - value/j.best
	}
	return value/j.best - 1
}

// value is a run's figure in the job's measure. Where capacity is short, the cost is not what comes first.
func (j job) value(r commandRun) float64 {
	if j.measure == "cost" {
		return r.costs.median()
	}
	return r.values.median()
}

func (j job) with(more ...string) []string { return slices.Concat(j.args, more) }

// realJobs have opening costs or a count, and proven optima.
func (b *bench) realJobs() ([]job, error) {
	rows, err := b.readRows("jobs/optima.tsv")
	var jobs []job
	for _, row := range rows {
		best, parseErr := strconv.ParseFloat(row["optimum"], 64)
		err = errors.Join(err, parseErr)
		jobs = append(jobs, job{
			name: strings.TrimSuffix(row["input"], ".geojson") + " " + row["options"], best: best, measure: "cost",
			args: strings.Fields("site-select " + row["options"] + " jobs/" + row["input"]),
		})
	}
	return jobs, err
}

// modelJobs returns the rows of a suite whose arguments hold any of the words.
func (b *bench) modelJobs(suite string, words ...string) ([]job, error) {
	rows, err := b.readRows("models/jobs.tsv")
	var jobs []job
	for _, row := range rows {
		holds := func(word string) bool { return strings.Contains(row["arguments"], word) }
		if row["suite"] != suite || !slices.ContainsFunc(words, holds) {
			continue
		}
		best, parseErr := strconv.ParseFloat(row["best"], 64)
		err = errors.Join(err, parseErr)
		jobs = append(jobs, job{row["name"], strings.Fields(row["arguments"]), best, row["measure"]})
	}
	return jobs, err
}

// A group is the capacitated p-median rows of one kind, and their excess over the best known.
type group struct {
	name   string
	goal   float64
	excess series
}

// capacitatedMedians fills a table of those rows, and returns them by their points a site.
func (b *bench) capacitatedMedians(t *table, options ...string) ([2]group, error) {
	t.describe("The whole command. The best known values are Stefanello and others' (2015), or lower ones published since. There a\n"+
		"site must serve its own point and here it need not, so a plan may cost less.",
		"Instance", "Points", "Sites", "Above the best known", "Proven gap", "Time")
	groups := [2]group{{name: "nine or more points a site", goal: 0.001}, {name: "fewer than nine", goal: 0.007}}
	jobs, err := b.modelJobs("capacity", "models/cpmp/")
	if err != nil {
		return groups, err
	}
	for _, j := range jobs {
		if b.peersOnly || !b.wants(t, j.name) {
			continue
		}
		r, err := b.runCommand(b.seeds, j.with(options...)...)
		if err != nil {
			return groups, err
		}
		g := &groups[0]
		if r.points < 9*r.sites {
			g = &groups[1]
		}
		t.add(j.name, strconv.Itoa(r.points), strconv.Itoa(r.sites), change(g.excess.add(j.excess(r.values.median()))),
			percent(r.gaps.median()), seconds(r.total.median()))
	}
	for _, g := range groups {
		if len(g.excess) > 0 {
			t.add("Mean, "+g.name, "", "", change(g.excess.mean()), "", "")
		}
	}
	return groups, nil
}

func cpmpTable(b *bench, t *table) error {
	groups, err := b.capacitatedMedians(t)
	for _, g := range groups {
		if mean := g.excess.mean(); len(g.excess) > 0 {
			t.judge(fmt.Sprintf("%s: mean at most %.1f%% above the best known", g.name, 100*g.goal), change(mean), mean <= g.goal)
		}
	}
	return err
}

func cpmpTightTable(b *bench, t *table) error {
	_, err := b.capacitatedMedians(t, "--epsilon", "0.00001")
	return err
}

func freeTable(b *bench, t *table) error {
	t.describe("The whole `cluster` command. The best known values are Bagirov's (2008), and for d15112 geokm's own with a small epsilon.",
		"Instance", "Above the best known", "Proven gap", "Time", "With `--no-bound`", "Its time")
	jobs, err := b.modelJobs("free", "")
	if err != nil {
		return err
	}
	var excess series
	for _, j := range jobs {
		if b.peersOnly || !b.wants(t, j.name) {
			continue
		}
		proven, provenErr := b.runCommand(b.seeds, j.args...)
		plain, err := b.runCommand(b.seeds, j.with("--no-bound")...)
		if err := errors.Join(provenErr, err); err != nil {
			return err
		}
		t.add(j.name, change(excess.add(j.excess(proven.values.median()))), percent(proven.gaps.median()), seconds(proven.total.median()),
			change(j.excess(plain.values.median())), seconds(plain.total.median()))
	}
	t.judge("at most 0.1% above the best known", "at worst "+change(excess.max()), excess.max() <= 0.001)
	return nil
}
