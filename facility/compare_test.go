package facility_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/geokm/geokm/facility"
)

func compared(t *testing.T, before, after string) *facility.Comparison {
	t.Helper()
	c, err := facility.Compare(t.Context(), facility.Source{Path: before}, facility.Source{Path: after}, facility.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestCompareMatchesThePlansPointByPoint(t *testing.T) {
	points := regions[0].draw(rand.New(rand.NewPCG(1, 4)), 200)
	reversed := slices.Clone(points)
	slices.Reverse(reversed)
	workIn(t, map[string]string{"points.geojson": layerText(points...), "reversed.geojson": layerText(reversed...), "two.geojson": layerText(points[:2]...)})
	const common = "site-select demand=demand existing=two.geojson max-distance=6 "
	before, after := planOf(t, common+"k=4 input=points.geojson output=-"), planOf(t, common+"k=6 input=points.geojson")

	var want facility.DemandChange
	siteOf := func(plan result, point feature) [2]float64 {
		return plan.layer("site")[int(point.number("site_id"))-1].at()
	}
	for i, was := range before.layer("assignment") {
		is, demand := after.layer("assignment")[i], was.number("demand")
		want.Total += demand
		switch wasServed, isServed := was.Properties["site_id"] != nil, is.Properties["site_id"] != nil; {
		case isServed && !wasServed:
			want.NewlyServed += demand
		case wasServed && !isServed:
			want.NoLongerServed += demand
		case isServed && siteOf(before, was) != siteOf(after, is):
			if want.Moved += demand; is.number("distance") < was.number("distance") {
				want.BetterOff += demand
			} else {
				want.WorseOff += demand
			}
		}
	}
	if want.BetterOff*want.WorseOff*want.NewlyServed == 0 {
		t.Fatalf("the plans are too alike to test with: %+v", want)
	}

	mustRun(t, common+"k=4 input=points.geojson output=before.geojson")
	mustRun(t, common+"k=6 input=points.geojson output=after/")
	mustRun(t, common+"k=6 input=points.geojson output=after.gpkg")
	mustRun(t, "assign demand=demand max-distance=6km unit=mi sites=after/ input=reversed.geojson output=miles.geojson")
	for _, name := range []string{"after", "after.gpkg", "miles.geojson"} {
		c := compared(t, "before.geojson", name)
		if c.Demand != want || len(c.Kept) < 2 || len(c.Kept)+len(c.Opened) != 6 || len(c.Kept)+len(c.Closed) != 4 {
			t.Errorf("%s: %+v, want %+v; %s", name, c.Demand, want, c.Headline)
		}
		wantNear(t, "the mean distance", c.After.MeanDistance, after.Summary.Distance.Mean)
		if (c.CostChange == nil) != (name == "miles.geojson") {
			t.Errorf("%s: the cost changes by %v, with %v", name, c.CostChange, c.Warnings)
		} else if c.CostChange != nil {
			wantNear(t, "the change in cost", *c.CostChange, after.Summary.Cost.Total-before.Summary.Cost.Total)
		}
	}
}

func TestCompareClosesNoRepeatedRow(t *testing.T) {
	workIn(t, map[string]string{"p.csv": "lon,lat\n1,1\n2,1\n5,1\n", "s.csv": "lon,lat\n1,1\n2,1\n1,1\n"})
	mustRun(t, "assign sites=s.csv input=p.csv output=today/")
	mustRun(t, "site-select existing=s.csv add=1 input=p.csv output=plan/")
	if c := compared(t, "today", "plan"); len(c.Opened) != 1 || len(c.Closed) != 0 || len(c.Kept) != 2 {
		t.Errorf("%+v", c)
	}
	if c := compared(t, "plan", "today"); len(c.Opened) != 0 || len(c.Closed) != 1 {
		t.Errorf("backwards: %+v", c)
	}
}

func TestCompareFollowsSharesAndSitesWithNoPlace(t *testing.T) {
	workIn(t, map[string]string{"p.csv": "id,n\na,4\nb,4\n", "s.csv": "id\nX\nY\nZ\n", "m.csv": "id,X,Y,Z\na,1,2,9\nb,1,5,2\n"})
	const common = "site-select matrix=m.csv key=id demand=n candidates=s.csv input=p.csv "
	mustRun(t, common+"k=1 output=one.geojson")
	mustRun(t, common+"k=2 capacity=5 split output=two/")
	c := compared(t, "one.geojson", "two")
	if len(c.Kept) != 1 || len(c.Opened) != 1 || fmt.Sprintf("%.6f", []float64{c.Demand.Moved, c.Demand.Total, *c.CostChange}) != "[3.000000 8.000000 3.000000]" {
		t.Errorf("%+v", c)
	}
}

func TestCompareRefusesWhatIsNotTwoResultsForTheSamePoints(t *testing.T) {
	workIn(t, map[string]string{"other.geojson": layerText(regions[0].draw(rand.New(rand.NewPCG(1, 1)), 7)...), "one.geojson": layerText(row{at: [2]float64{4, 45}})})
	for _, name := range []string{"town", "other", "one"} {
		mustRun(t, "site-select k=1 input="+name+".geojson output="+name+"/")
	}
	for after, want := range map[string]string{"other": "same points", "one": "7 points", "town.geojson": "not a geokm result"} {
		_, err := facility.Compare(t.Context(), facility.Source{Path: "town"}, facility.Source{Path: after}, facility.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", after, err, want)
		}
	}
	if _, err := facility.Compare(t.Context(), facility.Source{Path: "town"}, facility.Source{Path: "town"}, facility.Options{Output: "town/"}); err == nil {
		t.Error("a comparison may replace a plan's map")
	}
}
