package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
)

// These tables run the released program beside this one.

func releaseTable(b *bench, t *table) error {
	t.describe("The whole `site-select` command on 1,000,000 points, from GeoJSON to all its layers on a discarded stdout. Each runs once.\n"+
		syntheticAbout, "Sites", "Release", "Now", "Faster by", "Release's gap", "Gap now", "Cost now", "Release's memory", "Memory now")
	const n = 1_000_000
	for _, k := range []int{5, 1000, n / 3} {
		name := fmt.Sprint("k=", k)
		if b.peersOnly || !b.wants(t, name) {
			continue
		}
		input, err := b.townFile(n)
		if err != nil {
			return err
		}
		args := []string{"site-select", "-k", strconv.Itoa(k), input}
		old, oldErr := b.runProgram(&b.release, 1, args...)
		now, err := b.runCommand(1, args...)
		if err := errors.Join(oldErr, err); err != nil {
			return err
		}
		faster, oldGap, gap := old.total[0]/now.total[0], old.gaps.median(), now.gaps.median()
		t.add(name, seconds(old.total[0]), seconds(now.total[0]), times(faster), percent(oldGap), percent(gap),
			change(now.values[0]/old.values[0]-1), mebibytes(old.peak[0]), mebibytes(now.peak[0]))
		if k == 5 {
			judgeGap(t, name, now, 0.01)
			continue
		}
		t.judge(name+": 3 times faster", times(faster), faster >= 3)
		t.judge(name+": no wider gap", percent(gap)+" against "+percent(oldGap), !math.IsNaN(gap) && !(gap > oldGap))
	}
	return nil
}

func readingTable(b *bench, t *table) error {
	t.describe("The `read` time in the summary of `cluster -k 1 --no-bound --layers sites`, which includes checking and projecting.\n"+
		"Each file has 1,000,000 points with three fields.", "Format", "Release", "Now", "Faster by")
	for _, format := range []struct {
		name string
		file func(n int) (string, error)
	}{{"GeoJSON", b.townFile}, {"CSV", b.townTable}} {
		if b.peersOnly || !b.wants(t, format.name) {
			continue
		}
		input, err := format.file(1_000_000)
		if err != nil {
			return err
		}
		args := []string{"cluster", "-k", "1", "--no-bound", "--layers", "sites", input}
		old, oldErr := b.runProgram(&b.release, b.seeds, args...)
		now, err := b.runCommand(b.seeds, args...)
		if err := errors.Join(oldErr, err); err != nil {
			return err
		}
		faster := old.read.median() / now.read.median()
		t.add(format.name, seconds(old.read.median()), seconds(now.read.median()), times(faster))
		t.judge(format.name+": 2 times faster", times(faster), faster >= 2)
	}
	return nil
}
