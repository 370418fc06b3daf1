package facility_test

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/geokm/geokm/facility"
	"github.com/geokm/geokm/projection"
)

// A region is a part of the world with difficulties of its own.
type region struct {
	name           string
	lon, lat, span float64
	planar         bool
}

var regions = []region{
	{name: "city", lon: 4.8, lat: 45.7, span: 0.2},
	{name: "antimeridian", lon: 179.5, lat: -17, span: 1},
	{name: "pole", lon: -180, lat: 88, span: 360},
	{name: "continent", lon: -120, lat: 25, span: 40},
	{name: "world", lon: -180, lat: -90, span: 360},
	{name: "planar", span: 100, planar: true},
}

func (r region) draw(random *rand.Rand, n int) []row {
	rows := make([]row, n)
	for i := range rows {
		x, y := r.lon+r.span*random.Float64(), r.lat+min(r.span, 90-r.lat)*random.Float64()
		if !r.planar {
			x = math.Remainder(x, 360)
		}
		rows[i] = row{[2]float64{x, y}, props{"demand": float64(1 + random.IntN(9))}}
	}
	return rows
}

func (r region) distance(a, b [2]float64) float64 {
	if r.planar {
		return math.Sqrt(float64((a[0]-b[0])*(a[0]-b[0])) + float64((a[1]-b[1])*(a[1]-b[1])))
	}
	return projection.Distance(a, b) / 1000
}

// instance is a question small enough to try every answer.
type instance struct {
	region
	points, candidates, existing []row
	options                      facility.Options
	reach                        float64
}

func newInstance(r region, seed uint64) *instance {
	random := rand.New(rand.NewPCG(seed, 1))
	coin := func() bool { return random.IntN(2) == 0 }
	in := &instance{region: r, points: r.draw(random, 6+random.IntN(4))}
	o := &in.options
	o.Planar, o.Demand, o.Weights, o.Epsilon = r.planar, "demand", "cost", 1e-5
	o.Power, o.Rate = []float64{1, 1.5, 2, 4}[random.IntN(4)], []float64{1, 0.25}[random.IntN(2)]
	typical := r.distance(in.points[0].at, in.points[1].at)/2 + r.distance(in.points[2].at, in.points[3].at)/2

	in.candidates = in.points
	separate := coin()
	if separate {
		in.candidates = r.draw(random, 8)
	}
	for _, c := range in.candidates {
		c.props["cost"], c.props["keep"] = 3*random.Float64()*math.Pow(typical, o.Power), false
	}
	kept := 0
	if coin() {
		o.Fixed, in.candidates[2].props["keep"], kept = "keep", true, 1
	}
	if coin() {
		in.existing = r.draw(random, 1+random.IntN(2))
		o.Existing, kept = inline(in.existing...), kept+len(in.existing)
	}
	if coin() {
		in.reach = typical * (0.3 + random.Float64())
		o.MaxDistance = strconv.FormatFloat(in.reach, 'g', -1, 64)
	}
	switch count := kept + 1 + random.IntN(3); random.IntN(3) {
	case 0:
		o.K = count
	case 1:
		o.MaxSites = count
	}
	if o.Input = inline(in.points...); separate {
		o.Candidates = inline(in.candidates...)
	}
	return in
}

// score returns the unserved demand and the service cost of some sites.
func (in *instance) score(sites [][2]float64) (unserved, service float64) {
	for _, p := range in.points {
		d := math.Inf(1)
		for _, s := range sites {
			d = min(d, in.distance(p.at, s))
		}
		if demand := p.props["demand"].(float64); in.reach > 0 && d > in.reach {
			unserved += demand
		} else {
			service += in.options.Rate * demand * math.Pow(d, in.options.Power)
		}
	}
	return unserved, service
}

func (in *instance) best() (unserved, total float64) {
	unserved = math.Inf(1)
	o := in.options
	for open := range uint(1) << len(in.candidates) {
		k := bits.OnesCount(open) + len(in.existing)
		if k == 0 || o.K > 0 && k != o.K || o.MaxSites > 0 && k > o.MaxSites || o.Fixed != "" && open&(1<<2) == 0 {
			continue
		}
		sites, opening := placesOf(in.existing), 0.0
		for i, c := range in.candidates {
			if open>>i&1 == 1 {
				sites, opening = append(sites, c.at), opening+c.props["cost"].(float64)
			}
		}
		if left, service := in.score(sites); left < unserved || left == unserved && opening+service < total {
			unserved, total = left, opening+service
		}
	}
	return unserved, total
}

func placesOf(rows []row) (places [][2]float64) {
	for _, r := range rows {
		places = append(places, r.at)
	}
	return places
}

func TestSiteSelectMatchesBruteForce(t *testing.T) {
	for _, r := range regions {
		for seed := range uint64(30) {
			t.Run(fmt.Sprint(r.name, seed), func(t *testing.T) {
				in := newInstance(r, seed)
				plan := parse(t, streamed(t, facility.SiteSelect, in.options))
				s := plan.Summary
				in.checkWrittenPlan(t, plan)

				unserved, total := in.best()
				tolerance := 1e-4
				if r.name == "world" { // across the globe the search sees distances only to about 1%
					tolerance = 0.01 * s.Power
				}
				if s.UnservedDemand != unserved || s.Cost.Total < total*(1-1e-9) || s.Cost.Total > total*(1+tolerance) {
					t.Errorf("unserved %v at a total of %v; the best is %v at %v", s.UnservedDemand, s.Cost.Total, unserved, total)
				}
				unreachable, _ := in.score(placesOf(slices.Concat(in.existing, in.candidates)))
				if (s.LowerBound == nil) != (unserved > unreachable) || (s.Gap == nil) != (s.WhyNoBound != "") {
					t.Errorf("bound %v, gap %v, why %q, with %v unserved", s.LowerBound, s.Gap, s.WhyNoBound, unserved)
				}
				if s.LowerBound != nil && *s.LowerBound > total*(1+1e-9) {
					t.Errorf("the bound %v is above the best total %v", *s.LowerBound, total)
				}
				if proven := s.Gap != nil && *s.Gap <= in.options.Epsilon; proven != (s.Stop == "proven") {
					t.Errorf("stop is %s with a gap of %v", s.Stop, s.Gap)
				}
			})
		}
	}
}

// checkWrittenPlan costs a plan again from its features alone.
func (in *instance) checkWrittenPlan(t *testing.T, plan result) {
	t.Helper()
	var places, fixed [][2]float64
	var opening, service, points float64
	for i, site := range plan.layer("site") {
		if site.number("site_id") != float64(i+1) {
			t.Errorf("site %d has the id %v", i+1, site.number("site_id"))
		}
		from := in.candidates
		if site.Properties["existing"] == true {
			from = in.existing
		}
		if own := from[int(site.number("row"))-1]; own.at != site.at() || own.props["demand"] != site.Properties["demand"] {
			t.Errorf("site %d is not row %v of its file", i+1, site.number("row"))
		}
		if places = append(places, site.at()); site.Properties["fixed"] == true {
			fixed = append(fixed, site.at())
		}
		cost, _ := site.Properties["cost"].(float64)
		wantNear(t, "opening_cost", site.number("opening_cost"), cost)
		opening, service, points = opening+cost, service+site.number("service_cost"), points+site.number("points")
	}
	wantFixed := placesOf(in.existing)
	if in.options.Fixed != "" {
		wantFixed = append(wantFixed, in.candidates[2].at)
	}
	if !slices.Equal(fixed, wantFixed) {
		t.Errorf("the fixed sites are %v, want %v", fixed, wantFixed)
	}

	s := plan.Summary
	unserved, trueService := in.score(places)
	wantNear(t, "the unserved demand", s.UnservedDemand, unserved)
	wantNear(t, "the sites' service costs", service, trueService)
	wantNear(t, "the total", s.Cost.Total, opening+trueService)
	wantNear(t, "the points served", points, float64(s.Points-s.Unserved))
	if in.existing != nil {
		_, alone := in.score(placesOf(in.existing))
		wantNear(t, "the existing sites' cost", s.Existing.Cost, alone)
		if saved := alone - s.Cost.Total; in.reach == 0 && math.Abs(s.Existing.Saved-saved) > 1e-9*alone {
			t.Errorf("the new sites save %v, want %v", s.Existing.Saved, saved)
		}
	}
}

// With this many points some lie so near a border that the projection alone would misplace them.
func TestEveryPointGoesToItsTrulyNearestSite(t *testing.T) {
	for _, r := range regions {
		t.Run(r.name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(2, 2))
			points, sites := r.draw(random, 5000), r.draw(random, 12)
			plan := parse(t, streamed(t, facility.Assign, facility.Options{
				Input: inline(points...), Sites: inline(sites...), Planar: r.planar, Layers: []string{"assignments"},
			}))
			for i, f := range plan.Features {
				best, shortest := 0, math.Inf(1)
				for j, s := range sites {
					if d := r.distance(points[i].at, s.at); d < shortest {
						best, shortest = j+1, d
					}
				}
				if f.number("site_id") != float64(best) || f.number("distance") != shortest {
					t.Fatalf("row %d is %v; want site %d at %v", i+1, f.Properties, best, shortest)
				}
			}
		})
	}
}

func TestNearTieIsSettledByTheGeodesic(t *testing.T) {
	// Far north and far east of a point on the equator, at nearly one distance: the chord prefers north.
	origin, east, north := [2]float64{0, 0}, [2]float64{60, 0}, [2]float64{0, 60.226}
	if margin := projection.Distance(origin, north) - projection.Distance(origin, east); margin < 0 || margin > 1000 {
		t.Fatalf("north is %v m farther, which is no near tie", margin)
	}
	plan := parse(t, streamed(t, facility.Assign, facility.Options{Input: inline(row{at: origin}), Sites: inline(row{at: north}, row{at: east})}))
	if id := plan.layer("assignment")[0].number("site_id"); id != 2 {
		t.Errorf("the point went to site %v, not to the nearer site 2", id)
	}
}

func TestTheEdgeOfReachIsTheTrueDistance(t *testing.T) {
	site, point := [2]float64{10, 60}, [2]float64{14, 63}
	metres := projection.Distance(site, point)
	for reach, want := range map[float64]int{metres: 0, metres * (1 - 1e-11): 1} {
		plan := parse(t, streamed(t, facility.Assign, facility.Options{
			Input: inline(row{at: point}), Sites: inline(row{at: site}), Unit: "m", MaxDistance: fmt.Sprint(reach),
		}))
		if plan.Summary.Unserved != want {
			t.Errorf("a reach of %v m leaves %d unserved at %v m, want %d", reach, plan.Summary.Unserved, metres, want)
		}
	}
}

func TestSweepMatchesBruteForce(t *testing.T) {
	for seed := range uint64(20) {
		in := newInstance(regions[seed%4], seed)
		in.options.K, in.options.MaxSites, in.options.To = 0, 0, 5
		curve, err := facility.Sweep(t.Context(), in.options, nil)
		if err != nil {
			t.Fatal(err)
		}
		first := len(in.existing)
		if in.options.Fixed != "" {
			first++
		}
		first = max(first, 1)
		if len(curve.Summary.Rows) != 6-first {
			t.Fatalf("seed %d: %d rows, want those from %d to 5", seed, len(curve.Summary.Rows), first)
		}
		cheapest := curve.Summary.Rows[curve.Summary.Cheapest-first]
		for i, row := range curve.Summary.Rows {
			in.options.K = first + i
			unserved, total := in.best()
			if row.K != first+i || row.UnservedDemand != unserved || math.Abs(row.Cost.Total/total-1) > 1e-4 {
				t.Errorf("seed %d: %+v; the best for %d is %v unserved at %v", seed, row, first+i, unserved, total)
			}
			if row.LowerBound != nil && *row.LowerBound > total*(1+1e-9) {
				t.Errorf("seed %d, k %d: the bound %v is above the best total %v", seed, row.K, *row.LowerBound, total)
			}
			if unserved < cheapest.UnservedDemand || unserved == cheapest.UnservedDemand && row.Cost.Total < cheapest.Cost.Total {
				t.Errorf("seed %d: %d sites beat the cheapest count, %d", seed, row.K, cheapest.K)
			}
		}
	}
}
