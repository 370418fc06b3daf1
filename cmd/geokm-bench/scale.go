package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

// These tables time the whole program, from a GeoJSON file to all its layers.

const gibibyte = 1 << 30

var solveCommands = []string{"site-select", "cluster"}

func describeCommands(t *table, more string) {
	t.describe("The whole program, from GeoJSON to sites, assignments and areas on a discarded stdout. "+more+"\n"+syntheticAbout,
		"Run", "Read", "Search", "Bound", "Write", "Total", "Peak memory", "Proven gap")
}

// commandRow adds a row for one command and size. Its figures are empty if -rows leaves it out.
func (b *bench) commandRow(t *table, command string, n, k, runs int) (commandRun, error) {
	name := fmt.Sprintf("%s n=%d k=%d", command, n, k)
	if b.peersOnly || !b.wants(t, name) {
		return commandRun{}, nil
	}
	r, err := b.runCommand(n, runs, command, "-k", strconv.Itoa(k))
	t.add(name, seconds(r.read.median()), seconds(r.search.median()), seconds(r.bound.median()), seconds(r.write.median()),
		seconds(r.total.median()), mebibytes(r.peak.max()), percent(r.gaps.median()))
	return r, err
}

func judgeMemory(t *table, command string, r commandRun, gibibytes float64) {
	if peak := r.peak.max(); peak > 0 {
		t.judge(fmt.Sprintf("`%s`: at most %g GiB", command, gibibytes), mebibytes(peak), peak <= gibibytes*gibibyte)
	}
}

func scaleTable(b *bench, t *table) error {
	describeCommands(t, "Memory is the largest of the seeds.")
	for _, command := range solveCommands {
		small, smallErr := b.commandRow(t, command, 100_000, 100, b.seeds)
		large, err := b.commandRow(t, command, 1_000_000, 1000, b.seeds)
		if err := errors.Join(smallErr, err); err != nil {
			return err
		}
		if growth := large.total.median() / small.total.median(); growth > 0 {
			t.judge("`"+command+"`: at most 13 times the time", times(growth), growth <= 13)
		}
		judgeMemory(t, command, large, 1)
	}
	return nil
}

func extremesTable(b *bench, t *table) error {
	describeCommands(t, "The extremes run once.")
	const n = 1_000_000
	for _, command := range solveCommands {
		for _, k := range []int{5, 1000, n / 3} {
			if _, err := b.commandRow(t, command, n, k, 1); err != nil {
				return err
			}
		}
	}
	return nil
}

func hugeTable(b *bench, t *table) error {
	describeCommands(t, "Each runs once.")
	for _, command := range solveCommands {
		r, err := b.commandRow(t, command, 10_000_000, 10_000, 1)
		if err != nil {
			return err
		}
		judgeMemory(t, command, r, 8)
	}
	return nil
}

func boundaryTable(b *bench, t *table) error {
	t.describe("`geokm cluster -k 1000` on 100,000 synthetic points, with and without a `--boundary` of 100,000 vertices.\n"+
		"The boundary's time is what it adds to reading and writing.", "Areas", "Read and search", "Boundary", "Ratio")
	const n = 100_000
	if b.peersOnly || !b.wants(t, "coast") {
		return nil
	}
	coast, coastErr := b.coastFile(n)
	plain, plainErr := b.runCommand(n, b.seeds, "cluster", "-k", "1000")
	clipped, err := b.runCommand(n, b.seeds, "cluster", "-k", "1000", "--boundary", coast)
	solving := plain.read.median() + plain.search.median()
	added := clipped.read.median() + clipped.write.median() - plain.read.median() - plain.write.median()
	t.add("1000", seconds(solving), seconds(added), times(added/solving))
	t.judge("no longer than reading and solving 100,000 points", times(added/solving)+" as long", added <= solving)
	return errors.Join(coastErr, plainErr, err)
}

func filesTable(b *bench, t *table) error {
	t.describe("`geokm cluster -k 1 --layers assignments` writes every feature back, with four more properties, and its summary\n"+
		"gives the time to read and write. `ogr2ogr` copies the same GeoJSON file, once.",
		"Features", "Read", "Write", "Whole program", "ogr2ogr", "Read and write faster by", "Whole program faster by")
	const n = 1_000_000
	if !b.wants(t, fmt.Sprint("n=", n)) {
		return nil
	}
	theirs, peerErr := b.copyWithGDAL(t, n)
	ours, err := b.runCommand(n, b.seeds, "cluster", "-k", "1", "--layers", "assignments", "-o", filepath.Join(b.scratch, "plan.geojson"))
	faster := theirs / (ours.read.median() + ours.write.median())
	t.add(strconv.Itoa(n), seconds(ours.read.median()), seconds(ours.write.median()), seconds(ours.total.median()),
		seconds(theirs), times(faster), times(theirs/ours.total.median()))
	t.judge("3 times faster than `ogr2ogr` copies the file", times(faster), faster >= 3)
	return errors.Join(peerErr, err)
}

// copyWithGDAL returns the seconds that ogr2ogr takes to copy n synthetic features.
func (b *bench) copyWithGDAL(t *table, n int) (float64, error) {
	input, err := b.townFile(n)
	if err != nil {
		return 0, err
	}
	file, err := os.Open(input)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	digest := sha256.New()
	if _, err := io.Copy(digest, file); err != nil {
		return 0, err
	}
	plans, err := b.remembered(t, fmt.Sprintf("ogr2ogr-%x", digest.Sum(nil)[:8]), 1, func([]string) ([]plan, error) {
		about, err := outputOf(exec.CommandContext(b.ctx, "ogr2ogr", "--version"))
		if err != nil {
			return nil, fmt.Errorf("ogr2ogr, which is in Debian's gdal-bin: %w", err)
		}
		version, _, _ := strings.Cut(string(about), ",")
		output := filepath.Join(b.scratch, "copy.geojson")
		defer os.Remove(output)
		took, _, err := watch(exec.CommandContext(b.ctx, "ogr2ogr", "-f", "GeoJSON", output, input))
		return []plan{{Seconds: took, Version: version}}, err
	})
	if err != nil {
		return 0, err
	}
	return plans[0].Seconds, nil
}
