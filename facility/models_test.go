package facility_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestModelsThatMakeNoSenseAreRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	for line, part := range map[string]string{
		"site-select k=1 objective=best":                            `"best"`,
		"site-select k=1 objective=coverage":                        "--max-distance",
		"site-select objective=coverage max-distance=1 open-cost=1": "count",
		"site-select objective=fewest":                              "--max-distance D or --capacity",
		"site-select objective=fewest max-distance=1 k=2":           "takes no -k",
		"site-select objective=farthest k=2 max-distance=1":         "no --max-distance",
		"site-select objective=fewest max-distance=1 cover=0.9":     "90%",
		"site-select k=2 cover=90%":                                 "--objective fewest",
		"sweep to=2 objective=fewest max-distance=1":                "sweep",
		"cluster k=2 roads=r.osm":                                   "cluster takes no --roads",
		"cluster k=2 capacity=beds":                                 "numbers",
		"cluster k=2 layers=candidates":                             "no candidates",
		"site-select k=1 roads=r.osm matrix=m.csv key=id":           "not both",
		"site-select k=1 roads=r.osm method=paper":                  "straight lines",
		"site-select k=1 roads=r.osm travel=bus":                    "car, bike or foot",
		"site-select k=1 roads=r.osm unit=km max-distance=5min":     "two lengths or two times",
		"site-select k=1 roads=r.osm unit=min max-snap=2":           "500m",
		"site-select k=1 roads=r.shp speed=30":                      "--unit min",
		"site-select k=1 max-distance=15min":                        "--roads or --matrix",
		"site-select k=1 travel=foot":                               "--travel needs --roads",
		"site-select k=1 matrix=m.csv":                              "--key",
		"site-select k=1 matrix=m.csv key=id max-distance=5km":      "--unit",
		"site-select k=1 matrix=m.csv key=id matrix-fields=a,b":     "POINT,SITE,VALUE",
		"site-select k=1 capacity=0":                                "above 0",
		"site-select k=1 capacity=5 min-load=6":                     "above --capacity",
		"site-select k=1 balance=5":                                 "5%",
		"site-select open-cost=1 balance=5%":                        "-k",
		"site-select k=1 split":                                     "--capacity",
		"site-select k=1 load=n":                                    "--demand",
		"site-select close=1":                                       "--existing",
		"site-select add=1 k=3":                                     "not both",
	} {
		wantRefusal(t, line+" input=missing.geojson", true, part)
	}
}

func TestLimitsThatCannotBeMetAreExplainedInTheUsersNumbers(t *testing.T) {
	workIn(t, map[string]string{"p.csv": "x,y,n\n0,0,3\n1,0,12\n5,0,3\n", "s.csv": "x,y,most,least\n0,0,4,6\n5,0,,\n"})
	for options, parts := range map[string][]string{
		"site-select k=3 capacity=10":                     {"p.csv", "row 2", "12", "10", "--split"},
		"site-select k=3 min-load=7":                      {"21", "18", "--min-load"},
		"assign sites=s.csv capacity=most min-load=least": {"s.csv", "row 1", "at least 6", "at most 4"},
		"site-select k=1 capacity=most":                   {"--capacity", `"most"`},
	} {
		wantRefusal(t, options+" planar demand=n input=p.csv", false, parts...)
	}
	s := planOf(t, "site-select k=1 capacity=10 split planar demand=n input=p.csv").Summary
	wantText(t, strings.Join(s.Warnings, ""), "(8)", "room", "nearest to site 1")
}

// A grid is a small town in which every model applies: points on the corners of its
// streets, and a matrix of the distances along them.
type grid struct{ points, sites [][2]float64 }

const gridSide = 9

func newGrid(t *testing.T) *grid {
	random, g := rand.New(rand.NewPCG(5, 5)), &grid{}
	points, sites, existing := "id,x,y,n\n", "id,x,y,cost,beds,keep\n", "id,x,y,beds\n"
	for i, corner := range random.Perm(gridSide * gridSide)[:60] {
		at := [2]float64{float64(corner % gridSide * 100), float64(corner / gridSide * 100)}
		switch {
		case i < 48:
			g.points, points = append(g.points, at), points+fmt.Sprintf("p%d,%v,%v,%d\n", i, at[0], at[1], 1+random.IntN(4))
		case i < 59:
			g.sites, sites = append(g.sites, at), sites+fmt.Sprintf("s%d,%v,%v,%d,%d,%v\n", i, at[0], at[1], 100+random.IntN(900), 30+random.IntN(20), i == 50)
		default:
			g.sites, existing = append(g.sites, at), existing+fmt.Sprintf("s%d,%v,%v,25\n", i, at[0], at[1])
		}
	}
	matrix, streets := "from_id,to_id,travel_time\n", "wkt\n"
	for i, p := range g.points {
		for j, s := range g.sites {
			matrix += fmt.Sprintf("p%d,s%d,%v\n", i, 48+j, alongStreets(p, s))
		}
	}
	for a := 0; a < gridSide*100; a += 100 {
		for b := 100; b < gridSide*100; b += 100 {
			streets += fmt.Sprintf("\"LINESTRING(%d %d,%d %d)\"\n\"LINESTRING(%d %d,%d %d)\"\n", a, b-100, a, b, b-100, a, b, a)
		}
	}
	workIn(t, map[string]string{"p.csv": points, "s.csv": sites, "e.csv": existing, "m.csv": matrix, "r.csv": streets})
	return g
}

func alongStreets(a, b [2]float64) float64 { return math.Abs(a[0]-b[0]) + math.Abs(a[1]-b[1]) }

func TestEveryAimWorksWithEveryTravelAndEveryLimit(t *testing.T) {
	newGrid(t)
	travels := map[string]func(a, b [2]float64) float64{"": regions[5].distance, "roads=r.csv": alongStreets, "matrix=m.csv key=id": alongStreets}
	const choose = "site-select candidates=s.csv layers=sites,assignments,areas,links,candidates "
	for _, aim := range []string{
		choose + "k=4", choose + "weights=cost fixed=keep", choose + "add=3 existing=e.csv", choose + "k=2 existing=e.csv max-distance=300",
		choose + "objective=fewest max-distance=500", choose + "objective=fewest max-distance=400 cover=70% existing=e.csv", choose + "objective=farthest k=4",
		"site-select existing=s.csv close=7", "assign sites=s.csv existing=e.csv max-distance=400",
	} {
		for _, limit := range []string{"", "capacity=beds", "capacity=33 split", "min-load=4", "balance=20%"} {
			if limit == "balance=20%" && (!strings.Contains(aim, "k=4") && !strings.Contains(aim, "add=")) || limit == "min-load=4" && strings.HasPrefix(aim, "assign") {
				continue
			}
			totals := map[string]float64{}
			for travel, distance := range travels {
				t.Run(aim+" "+limit+" "+travel, func(t *testing.T) {
					plan := planOf(t, aim+" "+limit+" "+travel+" planar power=1 demand=n input=p.csv")
					checkAgainstItself(t, plan, distance, aim+" "+limit)
					totals[travel] = plan.Summary.Objective.Value
				})
			}
			if road, matrix := totals["roads=r.csv"], totals["matrix=m.csv key=id"]; math.Abs(road-matrix) > 0.02*matrix {
				t.Errorf("%s %s: %v by road and %v by the same distances in a matrix", aim, limit, road, matrix)
			}
		}
	}
}

// checkAgainstItself measures, loads and costs a plan again from its features.
func checkAgainstItself(t *testing.T, plan result, distance func(a, b [2]float64) float64, options string) {
	s, sites := plan.Summary, plan.layer("site")
	var reach float64
	if _, rest, found := strings.Cut(options, "max-distance="); found {
		if _, err := fmt.Sscan(rest, &reach); err != nil {
			t.Fatal(err)
		}
	}
	loads, total, unserved := make([]float64, len(sites)), 0.0, 0.0
	for _, trip := range plan.layer("assignment") {
		demand := trip.number("n")
		if share, split := trip.Properties["share"].(float64); split {
			demand *= share
		}
		if trip.Properties["site_id"] == nil {
			unserved += demand
			continue
		}
		site := int(trip.number("site_id")) - 1
		d := distance(trip.at(), sites[site].at())
		if math.Abs(d-trip.number("distance")) > 1e-6*d || reach > 0 && d > reach {
			t.Errorf("%v is truly %v away", trip.Properties, d)
		}
		loads[site], total = loads[site]+demand, total+demand*d
	}
	for i, site := range sites {
		total += site.number("opening_cost")
		wantNear(t, "demand_served", site.number("demand_served"), loads[i])
		low, high := 0.0, math.Inf(1)
		switch mean := s.Demand / float64(len(sites)); {
		case strings.Contains(options, "capacity=beds"):
			high = site.number("beds")
		case strings.Contains(options, "capacity="):
			high = 33
		case strings.Contains(options, "min-load="):
			low = 4
		case strings.Contains(options, "balance="):
			low, high = math.Floor(0.8*mean), math.Ceil(1.2*mean)
		}
		if loads[i] < low || loads[i] > high*(1+1e-9) {
			t.Errorf("site %d carries %v, outside %v to %v", i+1, loads[i], low, high)
		}
		if !math.IsInf(high, 1) {
			wantNear(t, "utilisation", site.number("utilisation"), loads[i]/high)
			wantNear(t, "the summary's load", s.Loads[i].Load, site.number("load_served"))
		}
	}
	wantNear(t, "the unserved demand", s.UnservedDemand, unserved)
	if math.Abs(total-s.Cost.Total) > 1e-6*total || strings.Contains(plan.warnings(), "fault") {
		t.Errorf("the total is %v, truly %v; %s", s.Cost.Total, total, plan.warnings())
	}
	if plain := strings.HasPrefix(options, "assign") && s.Loads == nil; !plain && s.Objective.Gap == nil {
		t.Errorf("nothing is proven: %s", s.WhyNoBound)
	}
}

func TestAMatrixNeedsNoCoordinates(t *testing.T) {
	workIn(t, map[string]string{"p.csv": "id,n\na,1\nb,2\nlost,5\n", "s.csv": "code,name\nN1,North\nS1,South\n", "m.csv": "id,N1,S1\na,1,4\nb,3,1\nlost,,\n"})
	const line = "site-select k=1 matrix=m.csv key=id site-key=code demand=n candidates=s.csv input=p.csv layers=sites,assignments,links,candidates "
	plan := planOf(t, line)
	if s := plan.Summary; s.Cost.Total != 6 || s.Unreachable != 1 || s.Gap == nil || s.Power != 1 || s.Unit != "" || plan.layer("site")[0].Geometry.Type != "" {
		t.Errorf("%+v", s)
	}
	if c := plan.layer("candidate")[0]; c.number("swap_cost") != 1 || c.Properties["site_name"] != "North" {
		t.Errorf("%v", c.Properties)
	}
	for _, output := range []string{"output=out/", "output=out.gpkg", "output=out.csv layers=assignments"} {
		mustRun(t, line+output)
	}
	wantText(t, readFile(t, "out.csv"), "South")
}
