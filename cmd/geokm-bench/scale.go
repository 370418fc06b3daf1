package main

import (
	"errors"
	"fmt"
	"strings"
)

// These tables time the whole program on large synthetic inputs.

const gibibyte = 1 << 30

func describeCommands(t *table, more string) {
	t.describe("The whole program, from its files to sites, assignments and areas on a discarded stdout. Each runs once.\n"+more,
		"Run", "Read", "Search", "Bound", "Write", "Total", "Peak memory", "Proven gap")
}

func (t *table) addCommand(name string, r commandRun) {
	t.add(name, seconds(r.read.median()), seconds(r.search.median()), seconds(r.bound.median()), seconds(r.write.median()),
		seconds(r.total.median()), mebibytes(r.peak.max()), percent(r.gaps.median()))
}

// townRow adds a row for a command on n synthetic points. Its figures are empty if -rows leaves it out.
func (b *bench) townRow(t *table, command string, n, k int) (commandRun, error) {
	name := fmt.Sprintf("%s n=%d k=%d", command, n, k)
	if b.peersOnly || !b.wants(t, name) {
		return commandRun{}, nil
	}
	input, err := b.townFile(n)
	if err != nil {
		return commandRun{}, err
	}
	r, err := b.runCommand(1, append(strings.Fields(command), "-k", fmt.Sprint(k), input)...)
	t.addCommand(name, r)
	return r, err
}

func judgeMemory(t *table, name string, r commandRun, gibibytes float64) {
	if peak := r.peak.max(); peak > 0 {
		t.judge(fmt.Sprintf("`%s`: at most %g GiB", name, gibibytes), mebibytes(peak), peak <= gibibytes*gibibyte)
	}
}

func judgeGap(t *table, name string, r commandRun, most float64) {
	if len(r.total) > 0 {
		t.judge(fmt.Sprintf("`%s`: proven within %g%%", name, 100*most), percent(r.gaps.median()), r.gaps.median() <= most)
	}
}

// grow runs commands on 100,000 and 1,000,000 points, with a site for each 1,000.
func (b *bench) grow(t *table, mostTimes, gibibytes float64, commands ...string) error {
	describeCommands(t, syntheticAbout)
	for _, command := range commands {
		small, smallErr := b.townRow(t, command, 100_000, 100)
		large, err := b.townRow(t, command, 1_000_000, 1000)
		if err := errors.Join(smallErr, err); err != nil {
			return err
		}
		if growth := large.total.median() / small.total.median(); growth > 0 {
			t.judge(fmt.Sprintf("`%s`: at most %g times the time", command, mostTimes), times(growth), growth <= mostTimes)
		}
		judgeMemory(t, command, large, gibibytes)
	}
	return nil
}

func scaleTable(b *bench, t *table) error { return b.grow(t, 13, 1, "site-select", "cluster") }

// The narrow reach is half a town's usual spread; the wide one holds whole towns.
func coverScaleTable(b *bench, t *table) error {
	const command = "site-select --objective coverage --demand people --max-distance "
	return b.grow(t, 15, 2, command+"1", command+"10")
}

func capacityScaleTable(b *bench, t *table) error {
	if err := b.grow(t, 15, 1, "cluster --balance 0%"); err != nil {
		return err
	}
	for _, power := range []string{"2", "1"} {
		command := "site-select --demand people --capacity 30000 --power " + power // the mean load is 27,000
		r, err := b.townRow(t, command, 100_000, 100)
		if err != nil {
			return err
		}
		judgeGap(t, command, r, 0.02)
		if command = "site-select -k 100 --capacity 1111 --power " + power; b.peersOnly || !b.wants(t, command+" even") {
			continue
		}
		input, inputErr := b.shapeFile(siteShapes[0], 100_000)
		r, err = b.runCommand(1, append(strings.Fields(command), input)...)
		if err := errors.Join(inputErr, err); err != nil {
			return err
		}
		t.addCommand(command+" on 100,000 even points", r)
		judgeGap(t, command+" on even points", r, 0.02)
	}
	return nil
}

func extremesTable(b *bench, t *table) error {
	describeCommands(t, syntheticAbout)
	const n = 1_000_000
	for _, command := range []string{"site-select", "cluster"} {
		for _, k := range []int{5, 1000, n / 3} {
			if _, err := b.townRow(t, command, n, k); err != nil {
				return err
			}
		}
	}
	return nil
}

func hugeTable(b *bench, t *table) error {
	describeCommands(t, syntheticAbout)
	for _, command := range []string{"site-select", "cluster"} {
		r, err := b.townRow(t, command, 10_000_000, 10_000)
		if err != nil {
			return err
		}
		judgeGap(t, command, r, 0.02)
		judgeMemory(t, command, r, 8)
	}
	return nil
}
