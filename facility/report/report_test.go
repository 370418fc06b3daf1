package report

import (
	"errors"
	"strings"
	"testing"

	"github.com/paulmach/orb"
)

func TestAPlanReachesTheMapTheStylesAndTheChart(t *testing.T) {
	plan := &Plan{
		Title: "Depots", Unit: "km", Opening: 250, Service: 1750, LowerBound: new(1999.18), Gap: new(0.000411),
		Sites:  []Site{{At: orb.Point{10, 50}, Properties: []byte(`{"name":"North"}`)}, {At: orb.Point{11, 50}, Fixed: true}},
		Points: []orb.Point{{10, 51}}, SiteOf: []int32{0}, Bands: []Band{{50, 0.25}}, Facts: []Fact{{"Seed", "7"}},
	}
	var out strings.Builder
	rows := []SweepRow{{K: 1, Opening: 5, Service: 90}, {K: 2, Opening: 10, Service: 20, LowerBound: new(29.0)}, {K: 3, Opening: 15, Service: 16}}
	if err := errors.Join(WriteMap(&out, plan), WriteStyle(&out, "sites", plan), WriteSweep(&out, "Depots", rows)); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"<h1>Depots</h1>", `"Value":"2,000"`, "Proven within 0.042% of the best possible (lower bound 1,999.18).", `"kind":"fixed"`,
		`"Share":0.25`, `"Label":"Seed"`, `label="1 North"`, "Cheapest: 2 sites, at 30.", "lower bound 29", Colours(plan.Sites, false)[1],
	} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("the output lacks %s", want)
		}
	}
}
