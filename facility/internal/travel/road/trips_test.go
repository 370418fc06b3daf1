package road

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"math/bits"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokm/geokm/kmeans"
)

// A town is a jittered grid of bent streets, some of them one-way and some missing.
type town struct {
	*rand.Rand
	side    int
	streets []street
}

func newTown(seed uint64, side int, missing float64) town {
	w := town{Rand: rand.New(rand.NewPCG(seed, 7)), side: side}
	corners := make([]xy, side*side)
	for i := range corners {
		corners[i] = xy{float64(i%side)*100 + w.Float64()*30, float64(i/side)*100 + w.Float64()*30}
	}
	for i, a := range corners {
		for _, j := range []int{i + 1, i + side} {
			if j >= len(corners) || j == i+1 && j%side == 0 || w.Float64() < missing {
				continue
			}
			b := corners[j]
			s := line(a[0], a[1], (a[0]+b[0])/2+w.Float64()*10, (a[1]+b[1])/2+w.Float64()*10, b[0], b[1])
			w.streets = append(w.streets, s.with("way", []int{0, 0, 0, 0, 1, -1}[w.IntN(6)]).with("v", 10+w.IntN(70)))
		}
	}
	return w
}

func (w town) places(count int) []xy {
	places := make([]xy, count)
	for i := range places {
		places[i] = xy{w.Float64() * 100 * float64(w.side), w.Float64() * 100 * float64(w.side)}
		if w.IntN(5) == 0 {
			places[i] = w.streets[w.IntN(len(w.streets))].line[w.IntN(3)]
		}
	}
	return places
}

// plainTrips relaxes every segment until nothing changes. Of the network it takes only the spots where the places meet it.
func (w town) plainTrips(n *Network, points, sites []xy) [][]float64 {
	s := n.settings
	cost := func(a, b xy, speed int) float64 {
		if s.ByTime {
			return planar.Distance(a, b) * 3.6 / float64(speed)
		}
		return planar.Distance(a, b)
	}
	spots := map[xy]xy{}
	for _, p := range slices.Concat(points, sites) {
		spots[p] = n.roads.Snap(p, math.MaxFloat32).Point
	}
	type arc struct {
		from, to xy
		cost     float64
	}
	var arcs []arc
	for _, street := range w.streets {
		way, speed := street.fields["way"].(int), street.fields["v"].(int)
		for i, a := range street.line[:2] {
			on := []xy{a, street.line[i+1]}
			for _, spot := range spots {
				if planar.DistanceFromSegment(on[0], on[1], spot) < 1e-9 {
					on = append(on, spot)
				}
			}
			slices.SortFunc(on, func(p, q xy) int { return cmp.Compare(planar.Distance(a, p), planar.Distance(a, q)) })
			for j, to := range on[1:] {
				if way >= 0 {
					arcs = append(arcs, arc{on[j], to, cost(on[j], to, speed)})
				}
				if way <= 0 {
					arcs = append(arcs, arc{to, on[j], cost(on[j], to, speed)})
				}
			}
		}
	}

	rows := make([][]float64, len(points))
	for _, site := range sites {
		best := map[xy]float64{spots[site]: cost(site, spots[site], 5)}
		for changed := true; changed; {
			changed = false
			for _, a := range arcs {
				if !s.FromSite {
					a.from, a.to = a.to, a.from
				}
				from, reached := best[a.from]
				if old, known := best[a.to]; reached && (!known || from+a.cost < old) {
					best[a.to], changed = from+a.cost, true
				}
			}
		}
		for i, point := range points {
			switch distance, reached := best[spots[point]]; {
			case point == site:
				rows[i] = append(rows[i], 0)
			case reached:
				rows[i] = append(rows[i], distance+cost(point, spots[point], 5))
			default:
				rows[i] = append(rows[i], noRoute)
			}
		}
	}
	return rows
}

// eachTown covers both measures and both directions, on whole and on broken networks.
func eachTown(t *testing.T, sites int, check func(w town, n *Network, trips *Trips)) {
	for seed := range uint64(16) {
		w := newTown(seed, 8, []float64{0.1, 0.45}[seed/4%2])
		n := must(openPlanar(t, Settings{Oneway: "way", Speed: "v", ByTime: seed&1 != 0, FromSite: seed&2 != 0}, w.streets...))
		points := w.places(60)
		check(w, n, must(n.Connect(t.Context(), points, slices.Concat(w.places(sites-4), points[:3], points[:1]))))
		if t.Failed() {
			t.Fatalf("with seed %d", seed)
		}
	}
}

func TestTripsEqualAPlainSearch(t *testing.T) {
	eachTown(t, 40, func(w town, n *Network, trips *Trips) {
		got := table(trips)
		for i, row := range w.plainTrips(n, trips.points, trips.sites) {
			for j, want := range row {
				if !near(got[i][j], want, 1e-3) {
					t.Errorf("point %d, site %d: got %g, want %g", i, j, got[i][j], want)
				}
			}
		}
	})
}

// The proof rests on every method giving the same bits.
func TestEveryMethodAgreesToTheBit(t *testing.T) {
	eachTown(t, 40, func(w town, _ *Network, trips *Trips) {
		all, open := table(trips), []int32{39, 3, 17, 36, 38, 8}
		nearest, limits := make([]int32, len(all)), make([]float64, len(all))
		trips.Nearest(open, nearest, limits)
		first, second, _ := trips.TwoNearest(t.Context(), open)
		for i, row := range all {
			want := []Choice{{-1, noRoute}, {-1, noRoute}}
			for position, site := range open {
				want = append(want, Choice{int32(position), row[site]})
			}
			slices.SortStableFunc(want, func(a, b Choice) int { return cmp.Compare(a.Distance, b.Distance) })
			if got := (Choice{nearest[i], limits[i]}); got != want[0] || first[i] != want[0] || second[i] != want[1] {
				t.Errorf("point %d: got %v, %v and %v, want %v", i, got, first[i], second[i], want[:2])
			}
		}

		limits[5] = -1
		trips.Within(limits)(upTo(40), func(point int32, first int, distances []float64) {
			for j, distance := range distances {
				if distance == all[point][first+j] {
					all[point][first+j] = noRoute
				} else if distance <= limits[point] {
					t.Errorf("point %d, site %d: %g is wrong or came twice", point, first+j, distance)
				}
			}
		})
		for i, row := range all {
			if left := slices.Min(row); left <= limits[i] && left != noRoute {
				t.Errorf("point %d: a trip of %g within %g was left out", i, left, limits[i])
			}
		}
	})
}

func TestRoutesAreAsLongAsTheirTrips(t *testing.T) {
	eachTown(t, 6, func(w town, n *Network, trips *Trips) {
		all := table(trips)
		pairs := []Pair{{0, -1}, {0, 5}}
		for range 100 {
			pairs = append(pairs, Pair{w.Int32N(60), w.Int32N(6)})
		}
		routes := must(trips.Routes(t.Context(), pairs))
		type stretch struct {
			site     int32
			from, to xy
		}
		undrawn := map[stretch]bool{}
		for i, pair := range pairs {
			want, route := noRoute, routes.Line(i)
			if pair.Site >= 0 {
				want = all[pair.Point][pair.Site]
			}
			switch {
			case routes.Distance(i) != want || (route == nil) != (want == noRoute):
				t.Errorf("pair %d: got %g and %v, want %g", i, routes.Distance(i), route, want)
			case route == nil:
			case route[0] != trips.points[pair.Point] || route[len(route)-1] != trips.sites[pair.Site]:
				t.Errorf("pair %d has the wrong ends: %v", i, route)
			case !n.settings.ByTime && !near(planar.Length(route), want, 1e-3):
				t.Errorf("pair %d is drawn %g long, want %g", i, planar.Length(route), want)
			}
			for j := 1; j < len(route); j++ {
				undrawn[stretch{pair.Site, route[j-1], route[j]}] = true
			}
		}
		drawn, distinct := 0, len(undrawn)
		for site, branch := range routes.Branches() {
			for j := 1; j < len(branch); j++ {
				delete(undrawn, stretch{site, branch[j-1], branch[j]})
				drawn++
			}
		}
		if len(undrawn) > 0 || drawn > distinct+len(pairs) { // only a walk may be drawn again
			t.Errorf("the branches have %d stretches and lack %d of %d", drawn, len(undrawn), distinct)
		}
	})
}

func TestPlansAndBoundsHoldAgainstBruteForce(t *testing.T) {
	const sites, k = 12, 4
	eachTown(t, sites, func(_ town, _ *Network, trips *Trips) {
		all := table(trips)
		score := func(open uint) (unserved int, cost float64) {
			for _, row := range all {
				best := noRoute
				for site, distance := range row {
					if open>>site&1 != 0 {
						best = min(best, distance)
					}
				}
				if best == noRoute {
					unserved++
				} else {
					cost += best
				}
			}
			return unserved, cost
		}
		fewest, cheapest := len(all), noRoute
		for open := range uint(1 << sites) {
			if bits.OnesCount(open) != k {
				continue
			}
			if unserved, cost := score(open); unserved < fewest || unserved == fewest && cost < cheapest {
				fewest, cheapest = unserved, cost
			}
		}

		result := must(kmeans.Select(t.Context(), kmeans.Problem{Distances: trips, Power: 1, K: k}, kmeans.Options{}))
		var open uint
		for _, site := range result.Sites {
			open |= 1 << site
		}
		unserved, cost := score(open)
		if unserved != fewest || cost > 1.01*cheapest || !near(result.Cost, cost, 1e-6) || result.Bounded && result.LowerBound > cheapest+1e-6 {
			t.Errorf("%d unserved at %g, said to be %g and above %g; the best is %d at %g", unserved, cost, result.Cost, result.LowerBound, fewest, cheapest)
		}
		if fewest == result.Unreachable && !result.Bounded {
			t.Errorf("no bound: %s", result.WhyUnbounded)
		}
	})
}

func TestRoutesEqualThoseOfQGIS(t *testing.T) {
	const python = "/usr/bin/python3" // the one that QGIS is packaged for
	if exec.Command(python, "-c", "import importlib.util as u; assert u.find_spec('qgis')").Run() != nil {
		lacks(t, "QGIS")
	}
	w := newTown(1, 12, 0.15)
	for _, s := range w.streets {
		for i, p := range s.line {
			s.line[i] = orb.Point{9 + p[0]/75e3, 47 + p[1]/111e3}
		}
	}
	path := writeLayer(t, w.streets...)
	roads := must(Open(t.Context(), path, Settings{Oneway: "way"})).roads
	var places []xy // on the roads, since QGIS counts no walk
	for len(places) < 25 {
		if spot := roads.Snap(xy{9 + w.Float64()*0.015, 47 + w.Float64()*0.01}, 1000); spot.Edge >= 0 {
			places = append(places, spot.Point)
		}
	}

	command := exec.Command(python, "-B", "testdata/qgis_routes.py", path)
	command.Env = append(os.Environ(), "QT_QPA_PLATFORM=offscreen", "QGIS_CUSTOM_CONFIG_PATH="+t.TempDir())
	command.Stdin = bytes.NewReader(must(json.Marshal(places)))
	var problems bytes.Buffer
	command.Stderr = &problems
	out, err := command.Output()
	var tables [2][][]float64 // metres and seconds
	if err != nil || json.Unmarshal(out, &tables) != nil {
		t.Fatalf("%v\n%s%s", err, out, &problems)
	}
	for measure, want := range tables {
		n := must(Open(t.Context(), path, Settings{Oneway: "way", Speed: "v", ByTime: measure == 1}))
		for i, row := range table(must(n.Connect(t.Context(), places, places))) {
			for j, got := range row {
				if !near(got, want[i][j], 0.01) {
					t.Errorf("measure %d, from %d to %d: got %g, QGIS %g", measure, i, j, got, want[i][j])
				}
			}
		}
	}
}
