package main

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo/osm"
	"github.com/geokm/geokm/kmeans"
)

func TestMain(m *testing.M) {
	if os.Getenv(childVariable) != "" {
		main()
		return
	}
	os.Exit(m.Run())
}

func TestScore(t *testing.T) {
	line := kmeans.Problem{Dim: 2, Points: []float64{0, 0, 1.5, 0, 10, 0}, Power: 1, K: 1}
	weighted := line
	weighted.Power, weighted.K, weighted.Demand, weighted.Opening = 2, 0, []float64{1, 4, 1}, []float64{5, 6, 7}
	for _, c := range []struct {
		in   instance
		plan plan
		want float64 // negative for an error
	}{
		{instance{problem: line}, plan{Sites: []int{0}}, 11.5},
		{instance{problem: line, floor: true}, plan{Sites: []int{0}}, 11},
		{instance{problem: weighted}, plan{Sites: []int{2, 0}}, 5 + 7 + 4*2.25},
		{instance{problem: line, free: true}, plan{Centres: []float64{2, 0}}, 10.5},
		{instance{problem: line}, plan{Sites: []int{0, 1}}, -1},
		{instance{problem: line}, plan{Sites: []int{3}}, -1},
		{instance{problem: line}, plan{}, -1},
	} {
		if got, err := c.in.score(c.plan); (err != nil) != (c.want < 0) || err == nil && got != c.want {
			t.Errorf("%+v: got %g, %v; want %g", c.plan, got, err, c.want)
		}
	}
}

func TestNearestDistanceMatchesAScan(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var centres [][2]float64
	for i := range 60 {
		centres = append(centres, [2]float64{float64(i / 3), 20 * rng.Float64()})
	}
	for range 500 {
		x, y, want := 30*rng.Float64()-5, 20*rng.Float64(), math.Inf(1)
		for _, c := range centres {
			want = min(want, math.Hypot(c[0]-x, c[1]-y))
		}
		if got := nearestDistance(centres, x, y); math.Abs(got-want) > 1e-12 {
			t.Fatalf("at %g, %g: got %g, want %g", x, y, got, want)
		}
	}
}

func TestCacheRunsOnlyMissingSeeds(t *testing.T) {
	cache := t.TempDir()
	for _, step := range []struct {
		runs   int
		want   []string
		cached bool
	}{{2, []string{"1", "2"}, false}, {3, []string{"3"}, true}, {1, nil, true}} {
		b := &bench{cache: cache, versions: map[string]bool{}, fresh: map[string]bool{}}
		var tab table
		var ran []string
		plans, err := b.remembered(&tab, "peer", step.runs, func(seeds []string) ([]plan, error) {
			ran = seeds
			return make([]plan, len(seeds)), nil
		})
		if err != nil || len(plans) != step.runs || !slices.Equal(ran, step.want) || tab.cached != step.cached {
			t.Errorf("%+v: ran %v for %d plans, cached %t, error %v", step, ran, len(plans), tab.cached, err)
		}
	}
}

func TestTablesOnAToy(t *testing.T) {
	data := t.TempDir()
	if err := os.Mkdir(filepath.Join(data, "benchmarks"), 0o755); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"toy.tsp":             "NAME : toy\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 7.5 0\n4 100 0\nEOF\n",
		"p-median-optima.tsv": "instance\tk\toptimum\ntoy\t2\t7\ntoy\t3\t3\n",
	} {
		if err := os.WriteFile(filepath.Join(data, "benchmarks", name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	var out strings.Builder
	if err := run(t.Context(), []string{"-data", data, "optima", "cpu", "-seeds", "1", "-rows", "k=2"}, &out, io.Discard); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"| toy k=2 | 7 | 0.000% |", "| true |", "| 0.000% (some rows only) | yes |", "seeds 1 to 1"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in:\n%s", want, &out)
		}
	}
}

func TestHiGHSTimeToAGap(t *testing.T) {
	p := plan{Seconds: 60, Steps: []step{{1, 0, 0}, {2, 120, 0}, {3, 110, 100}, {9, 101, 100}}}
	for _, c := range []struct{ gap, want float64 }{{math.NaN(), 2}, {0.1, 3}, {0.05, 9}, {0.001, 60}} {
		if got := p.secondsTo(c.gap); got != c.want {
			t.Errorf("a gap of %g: got %g s, want %g", c.gap, got, c.want)
		}
	}
}

func TestExcessIsPositiveWhenWorse(t *testing.T) {
	cost, coverage := job{best: 8}.excess(10), job{best: 8, measure: "coverage"}.excess(6)
	if cost != 0.25 || coverage != 0.25 {
		t.Errorf("got %g for a cost and %g for coverage, want 0.25", cost, coverage)
	}
}

func TestSimplifiedArcsKeepLengthsAndDirections(t *testing.T) {
	city := &osm.Extract[street]{
		Kinds:  []street{{forward: true}, {forward: true, backward: true}},
		Starts: []int32{0, 5, 7},
		Nodes:  []int32{0, 1, 2, 3, 4, 2, 5},
		Points: []orb.Point{{0, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}, {5, 0}},
	}
	arcs, nodes := arcsBetween(city, []int32{3})
	for i := 2; i < len(arcs); i += 3 {
		arcs[i] = math.Round(arcs[i] / 111_319.5) // degrees of the equator
	}
	if want := []float64{0, 2, 2, 2, 3, 1, 3, 4, 1, 2, 5, 3, 5, 2, 3}; nodes != 5 || !slices.Equal(arcs, want) {
		t.Errorf("got %v on %d nodes, want %v on 5", arcs, nodes, want)
	}
}

func TestSummariesOfBothPrograms(t *testing.T) {
	var r commandRun
	path := filepath.Join(t.TempDir(), "summary.json")
	for _, text := range []string{
		`{"cost": {"total": 7}, "gap": 0.5}`,
		`{"cost": {"total": 7}, "gap": 0.5, "objective": {"value": 3, "gap": null}}`,
	} {
		if err := errors.Join(os.WriteFile(path, []byte(text), 0o600), r.addSummary(path)); err != nil {
			t.Fatal(err)
		}
	}
	if !slices.Equal(r.values, series{7, 3}) || !slices.Equal(r.gaps, series{0.5}) {
		t.Errorf("got values %v and gaps %v", r.values, r.gaps)
	}
}

func TestChartIsWellFormed(t *testing.T) {
	svg := drawChart([]panel{{"a < b", "the optimum", []mark{{"ours", true, 1, 0}, {"theirs", false, 1, 0}}}})
	var chart struct {
		Circles []struct {
			X float64 `xml:"cx,attr"`
		} `xml:"g>circle"`
	}
	if err := xml.Unmarshal([]byte(svg), &chart); err != nil || len(chart.Circles) != 2 || strings.Contains(svg, "NaN") {
		t.Errorf("error %v in:\n%s", err, svg)
	}
}
