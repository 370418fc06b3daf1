package facility_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/geokm/geokm/facility"
)

func (f feature) numberOrNaN(name string) float64 {
	if value, present := f.Properties[name]; !present {
		panic(name + " is missing")
	} else if value == nil {
		return math.NaN()
	}
	return f.number(name)
}

// costOf is the total of some open sites, or NaN if they drop a point that the plan serves.
func (in *instance) costOf(sites []feature, plan result) float64 {
	var places [][2]float64
	total := 0.0
	for _, site := range sites {
		places, total = append(places, site.at()), total+site.number("opening_cost")
	}
	for _, point := range plan.layer("assignment") {
		inReach := func(at [2]float64) bool { return in.reach == 0 || in.distance(point.at(), at) <= in.reach }
		if point.Properties["site_id"] != nil && !slices.ContainsFunc(places, inReach) {
			return math.NaN()
		}
	}
	_, service := in.score(places)
	return total + service
}

func wantRise(t *testing.T, what string, got, want, total float64) {
	t.Helper()
	if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-9*(total+math.Abs(want)) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func TestWorthOfSitesMatchesBruteForce(t *testing.T) {
	for _, r := range regions {
		for seed := range uint64(16) {
			t.Run(fmt.Sprint(r.name, seed), func(t *testing.T) {
				in := newInstance(r, seed)
				if seed%4 == 0 { // several batches of candidates, and a tree of points
					in.points = r.draw(rand.New(rand.NewPCG(seed, 2)), 90)
					in.options.Input, in.options.Candidates = inline(in.points...), facility.Source{}
					in.options.Weights, in.options.Fixed, in.options.MaxSites, in.options.K = "", "", 0, 6
				}
				in.options.Epsilon, in.options.Layers = 0.01, []string{"sites", "assignments", "candidates"}
				plan := parse(t, streamed(t, facility.SiteSelect, in.options))
				in.checkSecondSites(t, plan)
				in.checkClosingAndSwaps(t, plan)
			})
		}
	}
}

func (in *instance) checkSecondSites(t *testing.T, plan result) {
	for _, point := range plan.layer("assignment") {
		id, distance := math.NaN(), math.NaN()
		for _, site := range plan.layer("site") {
			d := in.distance(point.at(), site.at())
			if own := point.Properties["site_id"]; own != nil && own != site.number("site_id") && !(d >= distance) {
				id, distance = site.number("site_id"), d
			}
		}
		wantRise(t, "second_site_id", point.numberOrNaN("second_site_id"), id, 0)
		wantRise(t, "second_distance", point.numberOrNaN("second_distance"), distance, 0)
	}
}

func (in *instance) checkClosingAndSwaps(t *testing.T, plan result) {
	sites, total := plan.layer("site"), plan.Summary.Cost.Total
	without := func(i int) []feature { return slices.Delete(slices.Clone(sites), i, i+1) }
	for i, site := range sites {
		wantRise(t, "closing_cost", site.numberOrNaN("closing_cost"), in.costOf(without(i), plan)-total, total)
	}
	candidates := plan.layer("candidate")
	if len(candidates) == 0 && len(sites) < len(in.candidates) || plan.Summary.Estimates != nil {
		t.Errorf("%d candidates, with the estimates %v", len(candidates), plan.Summary.Estimates)
	}
	for _, candidate := range candidates {
		rises, best := make([]float64, len(sites)), math.NaN()
		for i, site := range sites {
			rises[i] = in.costOf(append(without(i), candidate), plan) - total
			if site.Properties["fixed"] == false && !math.IsNaN(rises[i]) && !(rises[i] >= best) {
				best = rises[i]
			}
		}
		wantRise(t, "swap_cost", candidate.numberOrNaN("swap_cost"), best, total)
		if id := candidate.numberOrNaN("replaces"); !math.IsNaN(best) {
			wantRise(t, "the cost of replacing that site", rises[int(id)-1], best, total)
		}
	}
}

func TestAddCountsNewSitesWhateverTheExistingRowsRepeat(t *testing.T) {
	depot := row{[2]float64{4.82, 45.72}, props{"name": "Depot", "id": 1}}
	workIn(t, map[string]string{"twice.geojson": layerText(depot, depot, depot)})
	for line, sites := range map[string]int{"site-select": 3, "cluster": 3, "site-select capacity=3": 5} {
		s := planOf(t, line+" add=2 existing=twice.geojson input=town.geojson").Summary
		if s.Sites != sites || s.NewSites != 2 || !strings.Contains(s.Headline, "(2 new)") {
			t.Errorf("%s: %d sites, %d new: %s", line, s.Sites, s.NewSites, s.Headline)
		}
	}
	wantRefusal(t, "site-select add=8 existing=twice.geojson input=town.geojson", false, "--add 8", "7 distinct places")
}

func TestCloseMatchesBruteForce(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 3))
		in := &instance{region: regions[0], points: regions[0].draw(random, 40), candidates: regions[0].draw(random, 7)}
		for i, c := range in.candidates {
			c.props["cost"], c.props["name"] = 0.0, fmt.Sprint("School ", i+1)
		}
		closing := 1 + int(seed%4)
		in.options = facility.Options{Power: 1, Rate: 1, K: 7 - closing}
		_, best := in.best()
		plan := parse(t, streamed(t, facility.SiteSelect, facility.Options{
			Input: inline(in.points...), Existing: inline(in.candidates...), Close: closing, Demand: "demand", Power: 1, Epsilon: 1e-6,
		}))
		s := plan.Summary
		_, today := in.score(placesOf(in.candidates))
		wantNear(t, "the total", s.Cost.Total, best)
		wantNear(t, "the saving", s.Existing.Saved, today-best)
		if len(s.Closed) != closing || s.NewSites != 0 || s.Closed[0].Name != fmt.Sprint("School ", s.Closed[0].Row) {
			t.Errorf("closed %v, and opened %d", s.Closed, s.NewSites)
		}
		for _, site := range plan.layer("site") {
			if site.Properties["existing"] != true || float64(s.Closed[0].Row) == site.number("row") {
				t.Errorf("the site %v is open", site.Properties)
			}
		}
	}
}

func TestSitesHaveOneNameInEveryLayer(t *testing.T) {
	workIn(t, nil)
	for options, field := range map[string]string{"": "name", "label=people": "people"} {
		plan := planOf(t, "site-select k=2 layers=sites,assignments,areas,links input=town.geojson "+options)
		for _, f := range plan.Features {
			if want := fmt.Sprint(plan.layer("site")[int(f.number("site_id"))-1].Properties[field]); f.Properties["site_name"] != want {
				t.Errorf("%v, want the name %s", f.Properties, want)
			}
		}
	}
	wantRefusal(t, "site-select k=2 label=title input=town.geojson", false, "--label", "title", "people")
}

func TestNewFieldsGiveWayToTheInputsButNotToAnEarlierPlans(t *testing.T) {
	own := func(x float64) row {
		return row{[2]float64{x, 45}, props{"name": fmt.Sprint(x), "Site_Name": "mine", "closing_cost": "mine", "share": 0.5}}
	}
	workIn(t, map[string]string{"own.geojson": layerText(own(4), own(5), own(7))})
	plan := planOf(t, "site-select k=2 label=name capacity=1.5 split input=own.geojson")
	site, point := plan.layer("site")[0].Properties, plan.layer("assignment")[0].Properties
	if site["closing_cost"] != "mine" || site["Site_Name"] != "mine" || site["geokm_site_name"] != site["name"] || point["share"] != 0.5 || point["geokm_share"] == nil {
		t.Errorf("%v\n%v", site, point)
	}
	if got := plan.Summary.RenamedFields; len(got) != 3 || got["share"] != "geokm_share" {
		t.Errorf("renamed %v", got)
	}

	mustRun(t, "site-select k=2 input=town.geojson output=first/")
	plan = planOf(t, "site-select add=2 existing=first/ input=town.geojson")
	for _, site := range plan.layer("site") {
		if plan.Summary.RenamedFields != nil || site.Properties["closing_cost"] == nil || site.Properties["site_name"] != site.Properties["name"] {
			t.Errorf("%v", site.Properties)
		}
	}
}

func TestHeadlineLeadsWithWhatWasAskedFor(t *testing.T) {
	workIn(t, map[string]string{"line.csv": "x,y,n\n0,0,5\n1,0,1\n2,0,1\n10,0,2\n30,0,1\n"})
	for options, want := range map[string][2]string{
		"k=2 power=1":                                {"2 sites for 5 points at a mean distance of 2.3, proven within", "demand x distance, in straight lines"},
		"k=2":                                        {"; their cost is proven within", "demand x distance squared"},
		"open-cost=50 rate=2":                        {"3 sites for 5 points, proven within", "opening costs + 2 x demand x distance squared"},
		"k=2 max-distance=1":                         {"2 sites reach 90% of the demand within 1; no 2 sites reach more"},
		"k=1 max-distance=1 objective=coverage":      {"1 site reaches 70% of the demand within 1; no plan reaches more"},
		"objective=fewest max-distance=1":            {"3 sites reach all the demand within 1; no plan does it with fewer than 3"},
		"objective=fewest max-distance=1 cover=80%":  {"2 sites reach 90% of the demand within 1; no plan does it with fewer than 2"},
		"objective=fewest capacity=5":                {"2 sites serve all the demand; no plan does it with fewer than 2"},
		"objective=farthest k=2":                     {"2 sites reach all the demand within 8; no 2 sites can do it in less than"},
		"objective=fewest max-distance=1 weights=n ": {"for an opening cost of 4; no plan does it for less than"},
	} {
		s := planOf(t, "site-select planar demand=n input=line.csv "+options).Summary
		wantText(t, s.Headline, want[0])
		wantText(t, s.Model, want[1])
	}
}

func TestObjectiveIsInTheUsersDemandWhateverTheRate(t *testing.T) {
	workIn(t, nil)
	for _, options := range []string{"max-distance=4", "capacity=5"} {
		line := "site-select k=1 demand=people input=town.geojson " + options
		plain, rated := planOf(t, line).Summary, planOf(t, line+" rate=7").Summary
		a, b := plain.Objective, rated.Objective
		if a.Name != "coverage" || a.Value != plain.Demand-plain.UnservedDemand || a.Value != b.Value || math.Abs(*a.Bound / *b.Bound - 1) > 0.01 {
			t.Errorf("%s: %+v at rate 1 and %+v at rate 7", options, a, b)
		}
	}
}

func TestAPlanGivesItsSitesAndAssignments(t *testing.T) {
	workIn(t, nil)
	o := facility.Options{Input: facility.Source{Path: "town.geojson"}, K: 2, Demand: "people", MaxDistance: "4"}
	plan, err := facility.Run(t.Context(), facility.SiteSelect, o, nil)
	if err != nil {
		t.Fatal(err)
	}
	written := parse(t, streamed(t, facility.SiteSelect, o))
	sites, assignments := plan.Sites(), slices.Collect(plan.Assignments())
	for i, f := range written.layer("site") {
		if s := sites[i]; s.At != f.at() || s.Name != f.Properties["name"] || float64(s.Row) != f.number("row") || s.DemandServed != f.number("demand_served") {
			t.Errorf("%+v, want %v", s, f.Properties)
		}
	}
	for i, f := range written.layer("assignment") {
		id, _ := f.Properties["site_id"].(float64)
		if a := assignments[i]; a.At != f.at() || a.Row != i+1 || float64(a.SiteID) != id || id > 0 && a.Distance != f.number("distance") {
			t.Errorf("%+v, want %v", a, f.Properties)
		}
	}
}

func TestAnErrorCarriesItsSubject(t *testing.T) {
	workIn(t, nil)
	_, err := command(t, "site-select k=1 demand=name input=town.geojson")
	if got := facility.SubjectOf(err); got != (facility.Subject{Option: "demand", Layer: "town.geojson", Row: 1, Field: "name"}) {
		t.Errorf("%+v from %v", got, err)
	}
}
