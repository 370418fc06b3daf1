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

// These tables time what comes after the solver: areas, and writing.

func boundaryTable(b *bench, t *table) error {
	t.describe("`geokm cluster -k 1000 --no-bound` on 100,000 synthetic points, with and without a `--boundary` of 100,000 vertices.\n"+
		"The boundary's time is what it adds to reading and writing.", "Areas", "Read and search", "Boundary", "Ratio")
	const n = 100_000
	if b.peersOnly || !b.wants(t, "coast") {
		return nil
	}
	coast, coastErr := b.coastFile(n)
	input, inputErr := b.townFile(n)
	plain, plainErr := b.runCommand(b.seeds, "cluster", "-k", "1000", "--no-bound", input)
	clipped, err := b.runCommand(b.seeds, "cluster", "-k", "1000", "--no-bound", "--boundary", coast, input)
	solving := plain.read.median() + plain.search.median()
	added := clipped.read.median() + clipped.write.median() - plain.read.median() - plain.write.median()
	t.add("1000", seconds(solving), seconds(added), times(added/solving))
	t.judge("no longer than reading and solving 100,000 points", times(added/solving)+" as long", added <= solving)
	return errors.Join(coastErr, inputErr, plainErr, err)
}

func lineTable(b *bench, t *table) error {
	t.describe("The `write` time of `geokm assign --layers areas` for 300,000 points that are all sites. It holds the areas, but also\n"+
		"scoring and output; `go test -run - -bench Voronoi ./facility/internal/areas` times the areas alone.",
		"Sites", "Write", "Total", "Against scattered")
	if b.peersOnly || !b.wants(t, "line") {
		return nil
	}
	var write, ratios series
	for _, shape := range siteShapes {
		input, err := b.shapeFile(shape, 300_000)
		if err != nil {
			return err
		}
		r, err := b.runCommand(1, "assign", "--layers", "areas", "--sites", input, input)
		if err != nil {
			return err
		}
		took := write.add(r.write.median())
		t.add(shape.name, seconds(took), seconds(r.total.median()), times(ratios.add(took/write[0])))
	}
	worst := ratios[1:].max()
	t.judge("at most twice the time of scattered ones", "at worst "+times(worst), worst <= 2)
	return nil
}

func filesTable(b *bench, t *table) error {
	t.describe("`geokm cluster -k 1 --no-bound --layers assignments` writes every feature back, with more properties, and its summary\n"+
		"gives the time to read and write. `ogr2ogr` copies the same GeoJSON file, once.",
		"Features", "Read", "Write", "Whole program", "ogr2ogr", "Read and write faster by", "Whole program faster by")
	const n = 1_000_000
	if !b.wants(t, fmt.Sprint("n=", n)) {
		return nil
	}
	input, err := b.townFile(n)
	if err != nil {
		return err
	}
	theirs, peerErr := b.copyWithGDAL(t, input)
	ours, err := b.runCommand(b.seeds, "cluster", "-k", "1", "--no-bound", "--layers", "assignments",
		"-o", filepath.Join(b.scratch, "plan.geojson"), input)
	faster := theirs / (ours.read.median() + ours.write.median())
	t.add(strconv.Itoa(n), seconds(ours.read.median()), seconds(ours.write.median()), seconds(ours.total.median()),
		seconds(theirs), times(faster), times(theirs/ours.total.median()))
	t.judge("3 times faster than `ogr2ogr` copies the file", times(faster), faster >= 3)
	return errors.Join(peerErr, err)
}

// copyWithGDAL returns the seconds that ogr2ogr takes to copy a file.
func (b *bench) copyWithGDAL(t *table, input string) (float64, error) {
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
