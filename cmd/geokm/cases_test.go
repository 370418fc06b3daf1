package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/geokm/geokm/projection"
)

// A knownCase is a small input of a kind that breaks other tools, with its right answer.
type knownCase struct {
	Name, Args                       string
	Error                            []string // patterns that the refusal must match
	Total                            *float64
	Sites, Points, Skipped, Unserved *int
	SiteNear                         [][3]float64 `json:"site_near"` // lon, lat, metres
	Text                             []string
}

func TestKnownCases(t *testing.T) {
	runCases(t, cases)
	runCases(t, cases+"/inputs")
}

func runCases(t *testing.T, folder string) {
	text, err := os.ReadFile(folder + "/cases.json")
	if err != nil {
		t.Fatal(err)
	}
	var known []knownCase
	if err := json.Unmarshal(text, &known); err != nil {
		t.Fatal(err)
	}
	for _, c := range known {
		t.Run(c.Name, func(t *testing.T) {
			cmd := program(folder, "geokm "+c.Args)
			if c.Error != nil {
				c.checkRefusal(t, execute(t, cmd))
			} else {
				c.checkPlan(t, succeed(t, cmd))
			}
		})
	}
}

func (c knownCase) checkRefusal(t *testing.T, done outcome) {
	if done.status != exitFailed && done.status != exitUsage || done.stdout != "" || strings.Count(done.stderr, "\n") > 2 {
		t.Errorf("not a short, clean refusal: %+v", done)
	}
	for _, pattern := range c.Error {
		if !regexp.MustCompile("(?i)" + pattern).MatchString(done.stderr) {
			t.Errorf("%q lacks %s", done.stderr, pattern)
		}
	}
}

func (c knownCase) checkPlan(t *testing.T, text string) {
	plan := parsePlan(t, text)
	s := plan.Summary
	if c.Total != nil && math.Abs(s.Cost.Total-*c.Total) > 1e-3**c.Total+1e-6 {
		t.Errorf("total %v, want %v", s.Cost.Total, *c.Total)
	}
	checkCount := func(name string, got int, want *int) {
		if want != nil && got != *want {
			t.Errorf("%s is %d, want %d", name, got, *want)
		}
	}
	checkCount("sites", s.Sites, c.Sites)
	checkCount("points", s.Points, c.Points)
	checkCount("skipped", s.Skipped, c.Skipped)
	checkCount("unserved", s.Unserved, c.Unserved)
	for _, near := range c.SiteNear {
		if !plan.hasSiteNear(t, projection.LonLat{near[0], near[1]}, near[2]) {
			t.Errorf("no site of %v is near %v", plan.sites(t), near)
		}
	}
	for _, want := range c.Text {
		if !strings.Contains(text, strings.ReplaceAll(want, `": `, `":`)) {
			t.Errorf("%s is not in the output", want)
		}
	}
}

func TestPlainCommandGivesAnInterestingPlanOnTheSample(t *testing.T) {
	s := parsePlan(t, succeed(t, program(samples, "geokm site-select --weights cost stores.geojson"))).Summary
	if s.Sites < 8 || s.Sites > 25 || len(s.Warnings) > 0 || s.Gap == nil || *s.Gap > 0.005 {
		t.Errorf("summary: %+v", s)
	}
}

func TestOutputIsTheSameOnAnyThreadCountAndWithoutAVX2(t *testing.T) {
	for _, line := range []string{
		"site-select --weights cost stores.geojson",
		"site-select -k 150 --power 1 --demand deliveries --seed 7 --layers sites,areas,links stores.geojson",
		"site-select --weights cost --candidates candidates.geojson --fixed leased --max-distance 4 --boundary boundary.geojson stores.geojson",
		"cluster -k 60 --demand deliveries stores.geojson",
		"cluster -k 7 --power 1 --existing existing.geojson stores.geojson",
		"site-select -k 9 --max-distance 2 --demand deliveries --layers sites,candidates stores.geojson",
		"site-select -k 6 --roads streets.geojson --unit min --layers sites,areas,links,candidates stores.geojson",
		"site-select -k 6 --capacity 210 --candidates candidates.geojson stores.geojson",
		"cluster -k 7 --balance 0% stores.geojson",
		"sweep --from 9 --to 12 --weights cost stores.geojson",
	} {
		t.Run(line, func(t *testing.T) {
			output := func(threads int, godebug string) string {
				cmd := program(samples, fmt.Sprintf("geokm %s --threads %d", line, threads))
				cmd.Env = append(os.Environ(), "GODEBUG="+godebug)
				return succeed(t, cmd)
			}
			want := output(1, "")
			if output(5, "") != want {
				t.Error("five threads differ from one")
			}
			if output(2, "cpu.avx2=off") != want {
				t.Error("plain Go differs from AVX2")
			}
		})
	}
}
