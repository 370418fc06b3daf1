package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const release = "testdata/release"

func inRelease(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(release)); err != nil {
		t.Fatal(err)
	}
	return dir
}

func linesOf(t *testing.T, path ...string) []string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(text)), "\n")
}

func TestReleasedFlagsAreAccepted(t *testing.T) {
	dir := inRelease(t)
	for _, line := range linesOf(t, release, "flags.txt") {
		if succeed(t, program(dir, "geokm "+line)) == "" {
			t.Errorf("%s printed nothing", line)
		}
	}
}

func TestReleasedBridgeMessagesGetTheirAnswers(t *testing.T) {
	cmd := program(inRelease(t), "geokm bridge")
	cmd.Stdin = strings.NewReader(strings.Join(linesOf(t, release, "requests.jsonl"), "\n") + "\n")
	got, want := strings.Split(strings.TrimSpace(succeed(t, cmd)), "\n"), linesOf(t, release, "answers.jsonl")
	if len(got) != len(want) {
		t.Fatalf("%d answers, want %d", len(got), len(want))
	}
	for i := range want {
		wantJSONKept(t, fmt.Sprint("answer ", i+1), want[i], got[i])
	}
}

// The released commands run over their own stored results, as a user's script would.
func TestReleasedOutputsKeepTheirFields(t *testing.T) {
	dir := inRelease(t)
	for _, line := range linesOf(t, release, "commands.txt") {
		succeed(t, program(dir, "geokm "+line))
	}
	for _, name := range []string{
		"plan.geojson", "summary.json", "sweep/summary.json",
		"folder/sites.geojson", "folder/assignments.geojson", "folder/areas.geojson", "folder/summary.json",
	} {
		wantJSONKept(t, name, strings.Join(linesOf(t, release, "stored", name), ""), strings.Join(linesOf(t, dir, "stored", name), ""))
	}
	for _, name := range []string{"plan.csv", "sites.csv", "sweep.csv", "sweep/sweep.csv"} {
		old, now := linesOf(t, release, "stored", name), linesOf(t, dir, "stored", name)
		if len(old) != len(now) || !strings.HasPrefix(now[0], strings.TrimSpace(old[0])) {
			t.Errorf("%s moved a column or a row:\n%s\n%s", name, old[0], now[0])
		}
	}
}

func TestStoredResultsOpenWhole(t *testing.T) {
	dir := inRelease(t)
	stored := parsePlan(t, strings.Join(linesOf(t, release, "stored", "plan.geojson"), "")).Summary
	for input, sites := range map[string]string{"plan.geojson": "plan.geojson", "plan.gpkg": "plan.gpkg", "folder": "folder", "plan.csv": "sites.csv"} {
		line := fmt.Sprintf("geokm assign --demand people --weights opening_cost --sites stored/%s stored/%s", sites, input)
		s := parsePlan(t, succeed(t, program(dir, line))).Summary
		if s.Sites != stored.Sites || s.Points != stored.Points || math.Abs(s.Cost.Total/stored.Cost.Total-1) > 1e-9 {
			t.Errorf("%s: %+v, want %+v", line, s, stored)
		}
	}
	for _, other := range []string{"plan.gpkg", "folder"} {
		if text := succeed(t, program(dir, "geokm compare stored/plan.geojson stored/"+other)); !strings.Contains(text, "0 sites opened, 0 closed and 3 kept") {
			t.Errorf("%s: %s", other, text)
		}
	}
}

func wantJSONKept(t *testing.T, name, oldText, nowText string) {
	t.Helper()
	var old, now any
	if json.Unmarshal([]byte(oldText), &old) != nil || json.Unmarshal([]byte(nowText), &now) != nil {
		t.Fatalf("%s is not JSON: %.200s", name, nowText)
	}
	wantKept(t, name, old, now)
}

// free matches the values that are words for people, or that better methods may change.
var free = regexp.MustCompile(`\.(lower_bound|gap|why_no_bound|stop|message|version|warnings|seconds|projection)\b`)

// wantKept checks that now has all that old has.
func wantKept(t *testing.T, path string, old, now any) {
	t.Helper()
	switch old := old.(type) {
	case map[string]any:
		members, _ := now.(map[string]any)
		for name, value := range old {
			member, present := members[name]
			switch {
			case !present && name != "why_no_bound":
				t.Errorf("%s.%s is gone", path, name)
			case name != "coordinates" || old["type"] != "Polygon":
				wantKept(t, path+"."+name, value, member)
			}
		}
	case []any:
		elements, _ := now.([]any)
		if len(old) != len(elements) {
			t.Fatalf("%s had %d elements and now has %d", path, len(old), len(elements))
		}
		for i, value := range old {
			wantKept(t, fmt.Sprintf("%s[%d]", path, i), value, elements[i])
		}
	default:
		before, isNumber := old.(float64)
		after, stillNumber := now.(float64)
		if old != now && !free.MatchString(path) && (!isNumber || !stillNumber || math.Abs(after-before) > 1e-9*math.Abs(before)) {
			t.Errorf("%s was %v and is now %v", path, old, now)
		}
	}
}
