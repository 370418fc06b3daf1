package facility_test

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/geokm/geokm/facility"
)

func wantRefusal(t *testing.T, line string, usage bool, parts ...string) {
	t.Helper()
	out, err := command(t, line)
	if err == nil || out != "" {
		t.Errorf("%s: wrote %d bytes with the error %v", line, len(out), err)
		return
	}
	if _, is := errors.AsType[*facility.UsageError](err); is != usage || strings.Count(err.Error(), "\n") > 1 {
		t.Errorf("%s: usage error %v, want %v and at most two lines: %v", line, is, usage, err)
	}
	wantText(t, err.Error(), parts...)
}

// The input does not exist, so each of these is refused before anything is read.
func TestWrongUsage(t *testing.T) {
	t.Chdir(t.TempDir())
	for line, parts := range map[string][]string{
		"site-select":                                    {"-k", "--max-sites", "--weights", "--open-cost"},
		"site-select open-cost=0":                        {"how many"},
		"cluster":                                        {"-k", "--open-cost"},
		"assign":                                         {"--sites"},
		"sweep":                                          {"--to"},
		"sweep from=5 to=2":                              {"--from 5", "--to 2"},
		"sweep to=2 k=1":                                 {"sweep takes no -k"},
		"sweep to=2 output=x.gpkg":                       {".csv or .svg"},
		"solve k=1":                                      {`"solve"`},
		"cluster k=2 weights=people":                     {"opening cost", "--demand people"},
		"cluster k=2 max-distance=1":                     {"cluster takes no --max-distance"},
		"assign sites=s k=2":                             {"assign takes no -k"},
		"site-select k=2 max-sites=3":                    {"-k", "--max-sites", "not both"},
		"site-select weights=a open-cost=3":              {"--weights", "--open-cost", "not both"},
		"site-select k=1 planar crs=EPSG:4326":           {"--planar", "--crs"},
		"site-select k=0":                                {"-k", `"0"`},
		"site-select k=2.5":                              {"whole number"},
		"site-select k=99999999999999999999":             {"whole number"},
		"site-select k=1 power=NaN":                      {"--power", "1 to 4"},
		"site-select k=1 power=5":                        {"--power", `"5"`},
		"site-select k=1 rate=0":                         {"--rate", "above 0"},
		"site-select k=1 rate=Inf":                       {"--rate"},
		"site-select open-cost=-1":                       {"--open-cost"},
		"site-select k=1 epsilon=5":                      {"0.001 for 0.1%"},
		"site-select k=1 seed=-1":                        {"--seed"},
		"site-select k=1 time-limit=soon":                {"30s"},
		"site-select k=1 time-limit=NaN":                 {"30s"},
		"site-select k=1 unit=yd":                        {`"yd"`, "mi"},
		"site-select k=1 max-distance=3yd":               {`"3yd"`},
		"site-select k=1 max-distance=3mm":               {`"3mm"`},
		"site-select k=1 max-distance=-3":                {"above 0"},
		"site-select k=1 planar max-distance=3km":        {"--planar", "plain number"},
		"site-select k=1 method=lloyd":                   {"fast or paper"},
		"site-select k=1 delta=2":                        {"--method paper"},
		"site-select k=1 demand=":                        {"--demand"},
		"site-select k=1 colour=red":                     {`"colour"`},
		"site-select k=1 layers=cells":                   {`"cells"`, "links"},
		"site-select k=1 output=x.shp":                   {".geojson", ".gpkg", "/"},
		"site-select k=1 output=x.csv layers=areas":      {"one layer"},
		"site-select k=1 output=x.json summary=./x.json": {"--summary"},
		"site-select k=1 summary=-":                      {"stdout"},
		"site-select k=1 existing=-":                     {"stdin"},
	} {
		wantRefusal(t, line+" input=missing.geojson", true, parts...)
	}
	wantRefusal(t, "site-select k=1", true, "INPUT")
}

func TestFieldsSetDirectlyAreCheckedToo(t *testing.T) {
	for _, o := range []facility.Options{
		{K: -1}, {K: 1, Power: math.NaN()}, {K: 1, Rate: -1}, {OpenCost: math.Inf(1)}, {K: 1, TimeLimit: -1}, {K: 1, Threads: -1},
	} {
		o.Input = inline(row{})
		_, err := facility.Run(t.Context(), facility.SiteSelect, o, nil)
		if _, is := errors.AsType[*facility.UsageError](err); !is {
			t.Errorf("%+v gave %v, want a usage error", o, err)
		}
	}
}

func TestSetTakesValuesAsPeopleWriteThem(t *testing.T) {
	var o facility.Options
	err := errors.Join(o.Set("k", "5.0"), o.Set("seed", "0"), o.Set("time-limit", "1.5"), o.Set("layers", "Sites, links"))
	if err != nil || o.K != 5 || *o.Seed != 0 || o.TimeLimit != 1500*time.Millisecond || strings.Join(o.Layers, "+") != "sites+links" {
		t.Errorf("got %+v, %v", o, err)
	}
	if o.SetSource("sites", inline()) != nil || o.Sites.Reader == nil || o.SetSource("demand", inline()) == nil {
		t.Error("SetSource must take the layers, and only them")
	}
}

func TestBadInput(t *testing.T) {
	two := func(a, b any) string {
		return layerText(row{[2]float64{4, 45}, props{"n": a}}, row{[2]float64{5, 46}, props{"n": b}})
	}
	workIn(t, map[string]string{
		"text.geojson": two(1, "n/a"), "null.geojson": two(nil, 1), "negative.geojson": two(1, -3), "nan.geojson": two("NaN", "Inf"),
		"huge.geojson": two(1e308, 1e308), "zero.geojson": two(0, 0), "empty.geojson": layerText(),
		"vast.geojson": layerText(row{at: [2]float64{1e200, 0}}, row{at: [2]float64{-1e200, 0}}),
		"bow.geojson":  `{"type":"Polygon","coordinates":[[[4,45],[5,46],[5,45],[4,46],[4,45]]]}`,
	})
	for line, parts := range map[string][]string{
		"k=1 input=text.geojson weights=n":                            {"text.geojson", "row 2", `"n"`, "n/a", "--weights is the opening cost", "--skip-invalid"},
		"k=1 input=null.geojson demand=n":                             {"row 1", "--demand is the weight"},
		"k=1 input=negative.geojson demand=n":                         {"row 2", "-3 is negative"},
		"k=1 input=nan.geojson demand=n skip-invalid":                 {"row 1", "no rows at all"},
		"k=1 input=negative.geojson fixed=n":                          {"row 2", "--fixed"},
		"k=1 input=huge.geojson demand=n":                             {"--demand", "too large"},
		"k=1 input=huge.geojson weights=n":                            {"--weights", "too large"},
		"k=1 input=town.geojson rate=1e300":                           {"--rate", "too large"},
		"k=1 input=vast.geojson planar power=1":                       {"coordinates", "too large"},
		"k=1 input=zero.geojson demand=n":                             {"0 in every row"},
		"k=1 input=empty.geojson":                                     {"empty.geojson", "no rows"},
		"k=1 input=town.geojson existing=empty.geojson":               {"empty.geojson", "no rows"},
		"k=1 input=town.geojson existing=gone.geojson":                {"--existing", "gone.geojson"},
		"k=1 input=town.geojson weights=rent":                         {"--weights", "rent", "cost", "people"},
		"k=1 input=town.geojson weights=cost candidates=zero.geojson": {"--candidates", "not from town.geojson"},
		"k=9 input=town.geojson":                                      {"-k 9", "7 distinct places"},
		"k=1 input=town.geojson existing=zero.geojson":                {"-k 1", "2 sites", "count towards"},
		"max-sites=1 input=town.geojson existing=zero.geojson":        {"--max-sites 1"},
		"k=1 input=town.geojson boundary=zero.geojson":                {"--boundary", "no polygons"},
		"k=1 input=town.geojson boundary=bow.geojson":                 {"--boundary", "bow.geojson", "polygon 1"},
	} {
		wantRefusal(t, "site-select "+line, false, parts...)
	}
	wantRefusal(t, "sweep to=8 input=town.geojson", false, "--to 8", "7 distinct places")
}

func TestSkipInvalidKeepsTheRowNumbers(t *testing.T) {
	plan := parse(t, streamed(t, facility.SiteSelect, facility.Options{
		Input: inline(
			row{[2]float64{0, 0}, props{"people": "many", "cost": 1}},
			row{[2]float64{1, 0}, props{"people": 1, "cost": 9}},
			row{[2]float64{2, 0}, props{"people": -1, "cost": nil}},
			row{[2]float64{4, 0}, props{"people": 2, "cost": 1}},
		),
		Planar: true, K: 1, Demand: "people", Weights: "cost", SkipInvalid: true,
	}))
	points, site := plan.layer("assignment"), plan.layer("site")[0]
	if s := plan.Summary; s.Points != 2 || s.Skipped != 2 || s.Cost.Total != 10 {
		t.Errorf("the summary is %+v", s)
	}
	if points[0].number("row") != 2 || points[1].number("row") != 4 || site.number("row") != 4 || site.number("people") != 2 {
		t.Errorf("the points are %v and the site is %v", points, site)
	}
	wantText(t, plan.warnings(), "2 rows", "row 1", "many")
}

func TestWarnings(t *testing.T) {
	depot := row{[2]float64{4.82, 45.72}, props{"keep": true}}
	workIn(t, map[string]string{
		"depot.geojson": layerText(depot), "twice.geojson": layerText(depot, depot),
		"sea.geojson":     `{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1],[0,0]]]}`,
		"swapped.geojson": layerText(row{at: [2]float64{45.72, 4.82}}),
	})
	for line, parts := range map[string][]string{
		"site-select weights=cost demand=people":                 nil,
		"site-select weights=cost rate=1e-6 k=1":                 nil,
		"site-select weights=cost rate=1e-6 max-sites=1":         nil,
		"site-select max-sites=9":                                nil,
		"site-select weights=cost rate=1e-6":                     {"only one site", "raise --rate", "-k"},
		"site-select weights=cost rate=1e6":                      {"nearly all", "lower --rate", "-k"},
		"cluster open-cost=1e9":                                  {"only one site"},
		"site-select open-cost=1e9 existing=depot.geojson":       {"no new site", "--rate", "-k"},
		"site-select k=2 weights=people":                         {"use --demand"},
		"site-select k=2 existing=twice.geojson":                 {"twice.geojson", "1 existing site"},
		"site-select k=1 candidates=twice.geojson fixed=keep":    {"1 fixed site"},
		"site-select k=2 existing=swapped.geojson":               {"swapped.geojson", "check the coordinates"},
		"site-select k=2 boundary=sea.geojson":                   {"no point", "sea.geojson"},
		"site-select k=2 planar unit=km":                         {"--unit km is ignored"},
		"assign sites=depot.geojson max-distance=4000m":          {"4 of 7 points", "4 km"},
		"assign sites=depot.geojson max-distance=2.4855 unit=mi": {"4 of 7 points", "2.49 mi"},
	} {
		warnings := planOf(t, line+" input=town.geojson").warnings()
		if wantText(t, warnings, parts...); parts == nil && warnings != "" {
			t.Errorf("%s warns: %s", line, warnings)
		}
	}
}
