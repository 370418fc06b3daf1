package facility_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/geokm/geokm/facility"
)

const townPlan = "site-select weights=cost demand=people input=town.geojson "

func namesIn(t *testing.T, folder string) string {
	t.Helper()
	entries, err := os.ReadDir(folder)
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return strings.Join(names, " ")
}

func TestFolder(t *testing.T) {
	workIn(t, nil)
	whole := planOf(t, townPlan)
	if out := mustRun(t, townPlan+"output=plan/ layers=links,sites,areas,assignments summary=timed.json"); out != "" {
		t.Errorf("the stream got %q", out)
	}
	want := "areas.geojson areas.qml assignments.geojson assignments.qml links.geojson links.qml map.html sites.geojson sites.qml summary.json"
	if got := namesIn(t, "plan"); got != want {
		t.Errorf("the folder holds %s", got)
	}
	for _, role := range []string{"site", "assignment", "area"} {
		if got := parse(t, readFile(t, "plan/"+role+"s.geojson")).Features; fmt.Sprint(got) != fmt.Sprint(whole.layer(role)) {
			t.Errorf("the folder's %ss differ from the stream's", role)
		}
	}
	wantText(t, readFile(t, "timed.json"), `"seconds"`, `"read"`, `"search"`, `"bound"`, `"write"`, `"format": 1`)
	if strings.Contains(readFile(t, "plan/summary.json"), "seconds") {
		t.Error("the folder's summary has timings, so two runs would differ")
	}

	mustRun(t, townPlan+"output=plan summary=plan/summary.json")
	wantText(t, readFile(t, "plan/summary.json"), `"seconds"`, "links.geojson was there before")
}

func TestCSVHoldsOneLayer(t *testing.T) {
	workIn(t, nil)
	mustRun(t, townPlan+"output=points.csv")
	mustRun(t, townPlan+"output=sites.CSV layers=sites")
	points := readFile(t, "points.csv")
	if wantText(t, points, "row,site_id,distance,"); strings.Count(points, "\n") != 8 {
		t.Errorf("the table is %s", points)
	}
	wantText(t, readFile(t, "sites.CSV"), "site_id,row,opening_cost,")
}

func TestSweepOutputs(t *testing.T) {
	workIn(t, nil)
	const sweep = "sweep from=2 to=4 weights=cost input=town.geojson "
	table := mustRun(t, sweep)
	lines := strings.Split(table, "\n")
	if len(lines) != 5 || lines[0] != "k,total,opening,service,lower_bound,mean_distance,max_distance,served_share" || !strings.HasPrefix(lines[3], "4,") {
		t.Errorf("the table is %s", table)
	}
	mustRun(t, sweep+"output=out/")
	if namesIn(t, "out") != "sites-2.geojson sites-3.geojson sites-4.geojson summary.json sweep.csv sweep.svg" || readFile(t, "out/sweep.csv") != table {
		t.Errorf("the folder holds %s", namesIn(t, "out"))
	}
	wantText(t, mustRun(t, sweep+"output=chart.svg summary=-"), `"cheapest"`, `"seconds"`)
	wantText(t, readFile(t, "chart.svg"), "<svg")
	wantText(t, mustRun(t, sweep+"max-distance=1m"), "lower_bound,unserved,unserved_demand,mean_distance,", ",,5,5,")
}

func TestAResultIsALayerAsItIs(t *testing.T) {
	workIn(t, nil)
	want := planOf(t, townPlan).Summary
	for _, path := range []string{"plan.geojson", "plan/", "plan.gpkg"} {
		mustRun(t, townPlan+"output="+path)
		for _, line := range []string{
			"assign weights=cost input=town.geojson sites=" + path,
			"assign weights=opening_cost input=" + path + " sites=" + path,
			"assign weights=cost input=town.geojson boundary=" + path + " sites=" + path,
		} {
			got := planOf(t, line+" demand=people").Summary
			if got.Sites != want.Sites || got.Points != want.Points || got.Cost != want.Cost {
				t.Errorf("%s: %+v, want %+v", line, got, want)
			}
		}
		more := planOf(t, fmt.Sprintf("site-select demand=people input=town.geojson k=%d existing=%s", want.Sites+1, path)).Summary
		if more.Existing.Sites != want.Sites || more.Existing.Cost != want.Cost.Service || more.Existing.Saved <= 0 {
			t.Errorf("adding to %s: %+v", path, more.Existing)
		}
	}
	if got := planOf(t, "assign input=town.geojson sites=plan.gpkg:sites existing=plan/").Summary; got.Sites != want.Sites {
		t.Errorf("sites that are also existing count twice: %d", got.Sites)
	}
	mustRun(t, townPlan+"output=points.geojson layers=assignments")
	wantRefusal(t, "assign input=town.geojson sites=points.geojson", false, "without its sites")
}

func TestOptionsForReadingDoNotMisreadAFurtherFile(t *testing.T) {
	workIn(t, map[string]string{
		"homes.csv": "a,b\n640000,5062000\n641000,5062000\n650000,5070000\n",
		"depot.csv": "a,b\n640000,5062000\n",
		"old.csv":   "x,y\n-0.1,51.5\n",
	})
	const homes = " input=homes.csv crs=EPSG:32631 lon=a lat=b"
	mustRun(t, "site-select k=3 output=plan.geojson"+homes)
	if total := planOf(t, "assign sites=plan.geojson"+homes).Summary.Cost.Total; total != 0 {
		t.Errorf("the result in lon/lat costs %v as the sites of its own points", total)
	}
	if d := planOf(t, "assign sites=depot.csv"+homes).layer("assignment")[1].number("distance"); d < 0.999 || d > 1.001 {
		t.Errorf("a table like the input's is %v km from a point 1 km away", d)
	}
	if total := planOf(t, "assign input=old.csv sites=old.csv crs=EPSG:4277").Summary.Cost.Total; total != 0 {
		t.Errorf("a table on an old datum costs %v as its own sites", total)
	}
}

func TestInputFieldsKeepTheirValues(t *testing.T) {
	text := `{"type":"Feature","id":"a-1","geometry":{"type":"Point","coordinates":[4,45]},"properties":
		{"site_id":"007","input_site_id":"older","role":"shop","points":9007199254740993,"nested":{"a":[null]}}}`
	out := streamed(t, facility.SiteSelect, facility.Options{Input: facility.Source{Reader: strings.NewReader(text)}, K: 1})
	plan := parse(t, out)
	for _, f := range []feature{plan.layer("site")[0], plan.layer("assignment")[0]} {
		p := f.Properties
		if p["feature_id"] != "a-1" || p["site_id"] != 1.0 || p["input_site_id"] != "older" || p["input_input_site_id"] != "007" || p["input_role"] != "shop" {
			t.Errorf("the feature is %v", f)
		}
	}
	if strings.Count(out, `"input_points":9007199254740993,"nested":{"a":[null]}`) != 2 {
		t.Errorf("values changed in %s", out)
	}
}

func TestLinksAreCutAtTheAntimeridian(t *testing.T) {
	plan := parse(t, streamed(t, facility.Assign, facility.Options{
		Input: inline(row{at: [2]float64{-177, 14}}, row{at: [2]float64{0, 0}}, row{at: [2]float64{178, 9}}, row{at: [2]float64{-180, 9}}),
		Sites: inline(row{at: [2]float64{179, 10}}), MaxDistance: "1000", Layers: []string{"links"},
	}))
	var got []string
	for _, f := range plan.Features {
		got = append(got, fmt.Sprint(f.number("row"), " ", string(f.Geometry.Coordinates)))
	}
	want := []string{"1 [[[-177,14],[-180,11]],[[180,11],[179,10]]]", "3 [[178,9],[179,10]]", "4 [[180,9],[179,10]]"}
	if !slices.Equal(got, want) {
		t.Errorf("the links are %v, want %v", got, want)
	}
}

func TestBoundaryClipsTheAreas(t *testing.T) {
	square := `{"type":"Polygon","coordinates":[[[0,0],[4,0],[4,4],[0,4],[0,0]]]}`
	sites := []row{{at: [2]float64{50, 50}}, {at: [2]float64{1, 1}}}
	areas := parse(t, streamed(t, facility.Assign, facility.Options{
		Input: inline(sites...), Sites: inline(sites...), Planar: true, Boundary: facility.Source{Reader: strings.NewReader(square)},
	})).layer("area")
	if len(areas) != 1 || areas[0].number("site_id") != 2 {
		t.Fatalf("the areas are %v, want only that of site 2", areas)
	}
	wantText(t, string(areas[0].Geometry.Coordinates), "[0,0]", "[4,0]", "[4,4]", "[0,4]")
}

func TestAnOutputNeverReplacesAnInput(t *testing.T) {
	workIn(t, map[string]string{"file": ""})
	mustRun(t, townPlan+"output=plan/")
	town, sites := readFile(t, "town.geojson"), readFile(t, "plan/sites.geojson")
	// -k 99 would fail in the solve, so these messages show that paths are checked before it.
	for _, outputs := range []string{"output=./town.geojson", "summary=town.geojson", "existing=plan/ output=plan/", "boundary=plan output=plan/areas.geojson"} {
		wantRefusal(t, townPlan+"k=99 "+outputs, false, "replace")
	}
	wantRefusal(t, townPlan+"k=99 output=file/plan.geojson", false, "cannot write")

	stdin, err := os.Open("town.geojson")
	if err != nil {
		t.Fatal(err)
	}
	defer stdin.Close()
	if _, err := facility.Run(t.Context(), facility.SiteSelect, facility.Options{Input: facility.Source{Path: "-"}, Stdin: stdin, K: 1, Output: "town.geojson"}, nil); err == nil {
		t.Error("the file on stdin may be replaced")
	}
	if readFile(t, "town.geojson") != town || readFile(t, "plan/sites.geojson") != sites {
		t.Error("an input changed")
	}
}

type brokenPipe struct{}

func (brokenPipe) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestAFailedWriteLeavesNothing(t *testing.T) {
	workIn(t, nil)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for output, ctx := range map[string]context.Context{"new/plan/": ended, "-": t.Context()} {
		o := facility.Options{Input: facility.Source{Path: "town.geojson"}, K: 2, Layers: []string{"sites"}, Output: output, Summary: "summary.json"}
		plan, err := facility.Run(t.Context(), facility.SiteSelect, o, nil)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := plan.Write(ctx, brokenPipe{}); !errors.Is(err, context.Canceled) && !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("-o %s gave %v", output, err)
		}
		if left := namesIn(t, "."); left != "town.geojson" {
			t.Errorf("-o %s left %s", output, left)
		}
	}
}

func TestNothingIsAllocatedForARow(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	const n = 20000
	points, sites := layerText(regions[0].draw(random, n)...), regions[0].draw(random, 5)
	allocations := testing.AllocsPerRun(1, func() {
		plan, err := facility.Run(t.Context(), facility.Assign, facility.Options{
			Input: facility.Source{Reader: strings.NewReader(points)}, Sites: inline(sites...), Demand: "demand", Layers: []string{"assignments", "links"},
		}, nil)
		if err == nil {
			_, err = plan.Write(t.Context(), io.Discard)
		}
		if err != nil {
			t.Fatal(err)
		}
	})
	if allocations > n/10 {
		t.Errorf("%v allocations for %d rows", allocations, n)
	}
}

// testdata/format1.geojson is a stored result. It is never written again: every
// later version must read it, and must still write each of its values.
func TestFormat1(t *testing.T) {
	stored := readFile(t, filepath.Join("testdata", "format1.geojson"))
	workIn(t, map[string]string{"stored.geojson": stored, "depot.geojson": layerText(row{at: [2]float64{4.82, 45.72}})})
	want := parse(t, stored).Summary
	wantNear(t, "the stored sites' service cost", planOf(t, "assign demand=people input=town.geojson sites=stored.geojson").Summary.Cost.Total, want.Cost.Service)

	var old, now any
	today := mustRun(t, townPlan+"k=3 existing=depot.geojson layers=sites,assignments,areas,links")
	if err := errors.Join(json.Unmarshal([]byte(stored), &old), json.Unmarshal([]byte(today), &now)); err != nil {
		t.Fatal(err)
	}
	wantKept(t, "", old, now)
}

// wantKept checks that now has all that old has. A value that better methods may change need only keep its type.
func wantKept(t *testing.T, path string, old, now any) {
	t.Helper()
	if fmt.Sprintf("%T", old) != fmt.Sprintf("%T", now) {
		t.Errorf("%s was %v and is now %v", path, old, now)
		return
	}
	switch old := old.(type) {
	case map[string]any:
		for name, value := range old {
			if name == "coordinates" && old["type"] == "Polygon" {
				continue
			}
			wantKept(t, path+"."+name, value, now.(map[string]any)[name])
		}
	case []any:
		if len(old) != len(now.([]any)) {
			t.Fatalf("%s had %d elements and now has %d", path, len(old), len(now.([]any)))
		}
		for i, value := range old {
			wantKept(t, fmt.Sprintf("%s[%d]", path, i), value, now.([]any)[i])
		}
	default:
		free := slices.ContainsFunc([]string{".lower_bound", ".gap", ".projection."}, func(part string) bool { return strings.Contains(path, part) })
		if number, is := old.(float64); !free && old != now && (!is || !near(number, now.(float64))) {
			t.Errorf("%s was %v and is now %v", path, old, now)
		}
	}
}
