package facility_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/geokm/geokm/facility"
)

func TestUnitsScaleTheCost(t *testing.T) {
	workIn(t, nil)
	km := planOf(t, "site-select k=2 input=town.geojson").Summary
	for unit, perKm := range map[string]float64{"m": 1000, "mi": 1 / 1.609344, "ft": 1000 / 0.3048} {
		s := planOf(t, "site-select k=2 input=town.geojson unit="+unit).Summary
		wantNear(t, "the total in "+unit, s.Cost.Total, km.Cost.Total*perKm*perKm)
		wantNear(t, "the median in "+unit, s.Distance.Median, km.Distance.Median*perKm)
		if s.Unit != unit || s.Stop != km.Stop {
			t.Errorf("in %s the unit is %s and the stop %s", unit, s.Unit, s.Stop)
		}
	}
}

func TestOutputIsTheSameOnAnyNumberOfThreads(t *testing.T) {
	points := regions[0].draw(rand.New(rand.NewPCG(3, 3)), 4500)
	for _, c := range []facility.Command{facility.SiteSelect, facility.Cluster} {
		with := func(threads int) string {
			return streamed(t, c, facility.Options{Input: inline(points...), K: 40, Demand: "demand", Threads: threads, Epsilon: 0.02, NoBound: true})
		}
		if with(1) != with(5) {
			t.Errorf("%s writes other bytes on five threads than on one", c)
		}
	}
}

func TestGapWhenNothingIsSpent(t *testing.T) {
	workIn(t, nil)
	if s := planOf(t, "site-select k=7 input=town.geojson").Summary; s.Cost.Total != 0 || *s.LowerBound != 0 || *s.Gap != 0 || s.Stop != "proven" {
		t.Errorf("with a site at every point the summary is %+v", s)
	}
	if s := planOf(t, "cluster k=7 input=town.geojson").Summary; s.Cost.Total != 0 {
		t.Errorf("with a centre at every point the total is %v", s.Cost.Total)
	}
}

func TestANullBoundSaysWhy(t *testing.T) {
	workIn(t, nil)
	for line, why := range map[string]string{
		"site-select k=2 no-bound": "--no-bound", "site-select k=1 max-distance=1": "unserved",
		"cluster k=2 no-bound": "--no-bound", "assign sites=town.geojson": "as given",
	} {
		s := planOf(t, line+" input=town.geojson").Summary
		if s.LowerBound != nil || s.Gap != nil || s.Stop != "converged" || !strings.Contains(s.WhyNoBound, why) {
			t.Errorf("%s: %+v", line, s.Outcome)
		}
	}
}

func TestClusterKeepsExistingSitesAndOrdersTheRest(t *testing.T) {
	var points []row
	for _, x := range []float64{50, 0, -50} {
		points = append(points, row{[2]float64{x, 0}, props{"w": 1}}, row{[2]float64{x, 4}, props{"w": 3}})
	}
	plan := parse(t, streamed(t, facility.Cluster, facility.Options{
		Input: inline(points...), Existing: inline(row{[2]float64{0, 0}, props{"name": "old"}}), Planar: true, Demand: "w", OpenCost: 100,
	}))
	sites := plan.layer("site")
	if len(sites) != 3 || sites[0].Properties["name"] != "old" || sites[0].number("opening_cost") != 0 || sites[1].Properties["row"] != nil {
		t.Fatalf("the sites are %v", sites)
	}
	for i, want := range [][2]float64{{0, 0}, {-50, 3}, {50, 3}} {
		if at := sites[i].at(); math.Hypot(at[0]-want[0], at[1]-want[1]) > 1e-6 {
			t.Errorf("site %d is at %v, want %v", i+1, at, want)
		}
	}
	wantNear(t, "the total", plan.Summary.Cost.Total, 200+12+12+48)
}

func TestDistanceFiguresMatchASort(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for trial := range 100 {
		scale, total := math.Pow10(random.IntN(9)-4), 0.0
		var points []row
		var each []float64 // a distance for each unit of demand
		for i := range 1 + random.IntN(40) {
			d, demand := scale*float64(random.IntN(30)), random.IntN(4)
			if i == 0 {
				d, demand = scale, 1
			}
			points, total = append(points, row{[2]float64{d, 0}, props{"w": demand}}), total+float64(demand)
			if trial%2 == 0 || d <= 20*scale {
				each = append(each, slices.Repeat([]float64{d}, demand)...)
			}
		}
		o := facility.Options{Input: inline(points...), Sites: inline(row{}), Planar: true, Demand: "w"}
		if trial%2 == 1 {
			o.MaxDistance = strconv.FormatFloat(20*scale, 'g', -1, 64)
		}
		got := parse(t, streamed(t, facility.Assign, o)).Summary.Distance

		slices.Sort(each)
		sum := 0.0
		for _, d := range each {
			sum += d
		}
		wantNear(t, "the mean", got.Mean, sum/float64(len(each)))
		wantNear(t, "the median", got.Median, each[(len(each)+1)/2-1])
		wantNear(t, "the 95th percentile", got.P95, each[(95*len(each)+99)/100-1])
		last := -1.0
		for _, band := range got.Bands {
			within, _ := slices.BinarySearch(each, math.Nextafter(band.Within, math.Inf(1)))
			if wantNear(t, "a band's share", band.Share, float64(within)/total); band.Within <= last {
				t.Errorf("the bands do not rise: %v", got.Bands)
			}
			last = band.Within
		}
		if last < got.Max || len(got.Bands) > 7 {
			t.Errorf("the bands %v do not suit a largest distance of %v", got.Bands, got.Max)
		}
	}
}

func TestAnEndedSearchStillGivesAPlan(t *testing.T) {
	points := regions[0].draw(rand.New(rand.NewPCG(5, 5)), 3000)
	for _, want := range []string{"interrupted", "time_limit"} {
		ctx, cancel := context.WithCancel(t.Context())
		o := facility.Options{Input: inline(points...), K: 100, Epsilon: 1e-9}
		if want == "time_limit" {
			o.TimeLimit = time.Nanosecond
		}
		fraction := 0.0
		plan, err := facility.Run(ctx, facility.SiteSelect, o, func(p facility.Progress) {
			if p.Fraction < fraction {
				t.Errorf("progress fell from %v to %v", fraction, p.Fraction)
			}
			if fraction = p.Fraction; p.Stage == "search" && want == "interrupted" {
				cancel()
			}
		})
		cancel()
		if err != nil {
			t.Fatal(err)
		}
		var out bytes.Buffer
		if _, err := plan.Write(t.Context(), &out); err != nil {
			t.Fatal(err)
		}
		written := parse(t, out.String())
		if written.Summary.Stop != want || len(written.layer("area")) != 100 || written.Summary.Cost.Total == 0 || fraction != 1 {
			t.Errorf("want %s; got %+v, with progress at %v", want, written.Summary, fraction)
		}
	}
}

func TestCancelBeforeTheSearchIsAnError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := facility.Run(ctx, facility.SiteSelect, facility.Options{Input: inline(row{}), K: 1}, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestInspect(t *testing.T) {
	d, err := facility.Inspect(t.Context(), facility.Options{Input: inline(
		row{[2]float64{179, 1}, props{"n": 3}}, row{[2]float64{-179, 2}, props{"n": "none"}}, row{[2]float64{178, 0}, props{"n": 5}},
	)})
	if err != nil {
		t.Fatal(err)
	}
	f := d.Fields[0]
	if d.Points != 3 || !slices.Equal(d.Extent, []float64{178, 0, -179, 2}) || f.Numbers != 2 || *f.Min != 3 || *f.Max != 5 || f.Example != `"none"` {
		t.Errorf("got %+v", d)
	}
}
