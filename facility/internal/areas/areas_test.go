package areas

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokm/geokm/projection"
)

// layout is a kind of input. Slack is how much farther than the nearest site
// the site of the area that holds a point may be.
type layout struct {
	name   string
	planar bool
	slack  float64
	sites  func(r *rand.Rand) []orb.Point
	points func(r *rand.Rand) []orb.Point
}

func wrap(lon float64) float64 { return math.Remainder(lon, 360) }

func scatter(n int, west, south, east, north float64) func(*rand.Rand) []orb.Point {
	return func(r *rand.Rand) []orb.Point {
		points := make([]orb.Point, 1+r.IntN(n))
		for i := range points {
			points[i] = orb.Point{west + r.Float64()*(east-west), south + r.Float64()*(north-south)}
			if east < 360 {
				points[i][0] = wrap(points[i][0])
			}
		}
		return points
	}
}

// lattice has up to columns by rows points; across and up are its two steps.
func lattice(columns, rows int, origin, across, up orb.Point) func(*rand.Rand) []orb.Point {
	return func(r *rand.Rand) (points []orb.Point) {
		columns, rows := 1+r.IntN(columns), 1+r.IntN(rows)
		for k := range columns * rows {
			i, j := float64(k%columns), float64(k/columns)
			points = append(points, orb.Point{wrap(origin[0] + i*across[0] + j*up[0]), origin[1] + i*across[1] + j*up[1]})
		}
		r.Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
		return points
	}
}

// crowded adds sites from 1e-16 to 1e-6 away from others, exactly on them, and in rows.
func crowded(base func(*rand.Rand) []orb.Point) func(*rand.Rand) []orb.Point {
	return func(r *rand.Rand) []orb.Point {
		sites := base(r)
		for range 6 {
			p, size := sites[r.IntN(len(sites))], math.Pow(10, -6-10*r.Float64())*float64(r.IntN(4))
			dx, dy := size*float64(r.IntN(3)-1), size*r.NormFloat64()
			for i := range r.IntN(4) {
				sites = append(sites, orb.Point{p[0] + float64(i+1)*dx, p[1] + float64(i+1)*dy})
			}
		}
		return sites
	}
}

func layouts() []layout {
	type p = orb.Point
	square, city := scatter(200, 0, 0, 10, 10), scatter(200, 10, 59, 10.5, 59.3)
	world, arctic, fiji := scatter(300, -180, -90, 180, 90), scatter(200, -180, 75, 180, 90), scatter(200, 170, -25, 190, -10)
	const local, wide = 5e-5, 3e-3
	return []layout{
		{"plane", true, 0, scatter(60, 0, 0, 10, 10), square},
		{"plane one site", true, 0, scatter(1, 0, 0, 10, 10), square},
		{"plane one place", true, 0, scatter(1, 3, 3, 3, 3), scatter(3, 3, 3, 3, 3)},
		{"plane grid", true, 0, lattice(8, 8, p{}, p{1, 0}, p{0, 1}), square},
		{"plane turned grid", true, 0, lattice(8, 8, p{5, 0}, p{0.3, 0.4}, p{-0.4, 0.3}), square},
		{"plane line", true, 0, lattice(40, 1, p{}, p{0.1, 0.3}, p{}), square},
		{"plane crowded", true, 1e-9, crowded(scatter(8, 0, 0, 10, 10)), square},
		{"plane far from the origin", true, 1e-9, scatter(40, 5e6, 5e6, 5e6+9, 5e6+9), scatter(99, 5e6, 5e6, 5e6+9, 5e6+9)},
		{"city", false, local, scatter(60, 10, 59, 10.5, 59.3), city},
		{"city one place", false, local, scatter(3, 10, 59, 10, 59), scatter(3, 10, 59, 10, 59)},
		{"city grid", false, local, lattice(8, 8, p{10, 59}, p{0.05, 0}, p{0, 0.03}), city},
		{"city line", false, local, lattice(40, 1, p{10, 59}, p{0.01, 0.007}, p{}), city},
		{"city meridian", false, local, lattice(40, 1, p{10.2, 59}, p{0, 1e-5}, p{}), city},
		{"city dense line", false, local, lattice(300, 1, p{10.2, 59.1}, p{3e-5, 2e-5}, p{}), city},
		{"continent dense line", false, 3e-4, lattice(200, 1, p{-100, 40}, p{1e-5, -2e-5}, p{}), scatter(200, -115, 30, -85, 49)},
		{"city crowded", false, local, crowded(scatter(8, 10, 59, 10.5, 59.3)), city},
		{"equator grid", false, local, lattice(6, 6, p{-1.5, -1.5}, p{1, 0}, p{0, 1}), scatter(200, -2, -2, 4, 4)},
		{"continent", false, 3e-4, scatter(30, -125, 25, -67, 49), scatter(200, -125, 25, -67, 49)},
		{"antimeridian", false, 1e-4, scatter(30, 170, -25, 190, -10), fiji},
		{"antimeridian grid", false, 1e-4, lattice(6, 4, p{177, -20}, p{2, 0}, p{0, 2}), fiji},
		{"on the antimeridian", false, 1e-4, lattice(4, 4, p{178, -20}, p{2, 0}, p{0, 2}), fiji},
		{"north pole", false, 3e-4, scatter(30, -180, 75, 180, 90), arctic},
		{"round the pole", false, 3e-4, lattice(12, 3, p{-180, 80}, p{30, 0}, p{0, 5}), arctic},
		{"south pole close", false, local, scatter(20, -180, -90, 180, -89.999), scatter(200, -180, -90, 180, -89.999)},
		{"world", false, wide, scatter(100, -180, -90, 180, 90), world},
		{"world few", false, wide, scatter(4, -180, -90, 180, 90), world},
		{"world grid", false, wide, lattice(8, 5, p{-180, -90}, p{45, 0}, p{0, 45}), world},
		{"world antipodes", false, wide, lattice(2, 1, p{-90, 0}, p{180, 0}, p{}), world},
		{"world equator", false, wide, lattice(12, 1, p{-165, 0}, p{30, 0}, p{}), world},
		{"world from a city", false, wide, scatter(10, 10, 59, 10.5, 59.3), world},
		{"world crowded", false, wide, crowded(scatter(6, -170, -80, 170, 80)), world},
	}
}

func (l layout) distance(a, b orb.Point) float64 {
	if l.planar {
		return planar.Distance(a, b)
	}
	return projection.Distance(projection.LonLat(a), projection.LonLat(b))
}

func voronoi(t testing.TB, sites, points []orb.Point, isPlanar bool, boundary orb.MultiPolygon) []orb.MultiPolygon {
	t.Helper()
	areas, err := Voronoi(context.Background(), sites, points, isPlanar, boundary, 1)
	if err != nil {
		t.Fatal(err)
	}
	return areas
}

// checkValid returns the total size of areas, which must be valid and in RFC 7946 ring order.
func checkValid(t *testing.T, areas []orb.MultiPolygon) (total float64) {
	t.Helper()
	for i, area := range areas {
		if err := toGeomMulti(area).Validate(); err != nil {
			t.Fatalf("area %d: %v\n%v", i, err, area)
		}
		for _, polygon := range area {
			for k, ring := range polygon {
				if ring.Orientation() == orb.CW && k == 0 || ring.Orientation() == orb.CCW && k > 0 {
					t.Fatalf("area %d: ring %d runs the wrong way\n%v", i, k, ring)
				}
			}
		}
		total += planar.Area(area)
	}
	return total
}

const seeds = 12

func TestAreasAreValidTileTheExtentAndHoldTheirPoints(t *testing.T) {
	for _, l := range layouts() {
		t.Run(l.name, func(t *testing.T) {
			worst := 0.0
			for seed := range uint64(seeds) {
				r := rand.New(rand.NewPCG(seed, 1))
				sites, points := l.sites(r), l.points(r)
				areas := voronoi(t, sites, points, l.planar, nil)
				if i := slices.IndexFunc(areas, func(a orb.MultiPolygon) bool { return len(a) == 0 }); i >= 0 {
					t.Fatalf("seed %d: site %d has no area", seed, i)
				}
				extent := paddedExtent(l.planar, sites, points)
				want := (extent.Max[0] - extent.Min[0]) * (extent.Max[1] - extent.Min[1])
				if total := checkValid(t, areas); math.Abs(total/want-1) > 1e-6 {
					t.Errorf("seed %d: the areas cover %v, the extent %v", seed, total, want)
				}
				worst = max(worst, worstDetour(t, l, sites, points, areas))
			}
			t.Logf("worst detour %.2g", worst)
			if worst > l.slack {
				t.Errorf("a point lies in the area of a site %.2g farther than its nearest, want at most %g", worst, l.slack)
			}
		})
	}
}

// worstDetour compares with brute force, at the points and at the areas' own vertices.
func worstDetour(t *testing.T, l layout, sites, points []orb.Point, areas []orb.MultiPolygon) (worst float64) {
	t.Helper()
	measure := func(p orb.Point, site int) {
		nearest := math.Inf(1)
		for _, s := range sites {
			nearest = min(nearest, l.distance(p, s))
		}
		rounding := 0.02 // metres: cells are stretched over the last centimetre to a pole
		if l.planar {
			rounding = 1e-11 * max(1, p[0])
		}
		worst = max(worst, (l.distance(p, sites[site])-rounding)/nearest-1)
	}
	for _, p := range points {
		holder := slices.IndexFunc(areas, func(a orb.MultiPolygon) bool { return planar.MultiPolygonContains(a, p) })
		if holder < 0 {
			t.Fatalf("no area holds %v", p)
		}
		measure(p, holder)
	}
	for site, area := range areas {
		ring := area[0][0]
		for k := 1; k < len(ring); k += 1 + len(ring)/4 {
			measure(pointOn(ring[k-1:]), site)
		}
	}
	return worst
}

func TestNeighboursShareTheirEdgesExactly(t *testing.T) {
	for _, l := range layouts() {
		if !slices.Contains([]string{"plane", "plane turned grid", "city", "continent", "antimeridian"}, l.name) {
			continue
		}
		r := rand.New(rand.NewPCG(3, 1))
		sites, points := l.sites(r), l.points(r)
		edges := edgesOf(slices.Concat(voronoi(t, sites, points, l.planar, nil)...))
		outer := slices.DeleteFunc(slices.Clone(edges), func(e edge) bool { return slices.Contains(edges, edge{e.to, e.from}) })
		outline, ok := assembled(outer)
		want := 1
		if l.name == "antimeridian" {
			want = 2
		}
		if !ok || len(outline) != want || len(outline[0]) != 1 {
			t.Errorf("%s: without shared edges, %d areas leave %d polygons (valid: %v), want %d", l.name, len(sites), len(outline), ok, want)
		}
	}
}

func TestADenseRowHasFewVerticesAndStillTiles(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 8))
	frame := []orb.Point{{9, 49}, {11, 51}}
	var sites []orb.Point
	for i := range 3000 {
		x := 0.02 * r.Float64()
		sites = append(sites, orb.Point{10 + x, 50 + x})
		if i%200 == 0 { // a neighbour a hair off the line ends a strip
			sites = append(sites, orb.Point{10 + x + 1e-9, 50 + x + 1.00002e-9})
		}
	}
	areas := voronoi(t, sites, frame, false, nil)
	if total, want := checkValid(t, areas), planar.Area(paddedExtent(false, frame)); math.Abs(total/want-1) > 1e-7 {
		t.Errorf("the areas cover %v, the extent %v", total, want)
	}
	if vertices := len(edgesOf(slices.Concat(areas...))); vertices > 30*len(sites) {
		t.Errorf("%d sites have %d vertices", len(sites), vertices)
	}
	for i, site := range sites {
		if !planar.MultiPolygonContains(areas[i], site) {
			t.Errorf("site %d is outside its area", i)
		}
	}
}

func TestTheFirstOfTwinsKeepsTheCell(t *testing.T) {
	sites := []orb.Point{{1, 1}, {4, 2}, {1, 1}, {1, 1}}
	areas := voronoi(t, sites, nil, true, nil)
	for _, twin := range []int{2, 3} {
		if share := planar.Area(areas[twin]) / planar.Area(areas[0]); !(0 < share && share < 1e-5) {
			t.Errorf("twin %d has %g of the first site's area", twin, share)
		}
	}
}

func TestTwinsAmongThinCellsOnAWorldMap(t *testing.T) {
	l := layouts()[len(layouts())-1]
	for seed := uint64(30); seed < 60; seed++ {
		r := rand.New(rand.NewPCG(seed, 1))
		for i, area := range voronoi(t, l.sites(r), l.points(r), false, nil) {
			if len(area) == 0 {
				t.Errorf("%s, seed %d: site %d has no area", l.name, seed, i)
			}
		}
	}
}

func TestExtentTakesTheShortWayRound(t *testing.T) {
	extent := paddedExtent(false, []orb.Point{{179, -17}, {-179, -16}})
	if extent.Min[0] < 178 || extent.Max[0] < 181 || extent.Max[0] > 182 {
		t.Errorf("extent = %v, want about 179 to 181", extent)
	}
}

func TestSameAreasOnAnyThreadCount(t *testing.T) {
	sites := scatter(2000, -180, -80, 180, 80)(rand.New(rand.NewPCG(1, 1)))
	for _, boundary := range []orb.MultiPolygon{nil, {{coast(orb.Point{}, 40, 3000, 1)}}} {
		many, err := Voronoi(context.Background(), sites, nil, false, boundary, 7)
		if err != nil || !reflect.DeepEqual(many, voronoi(t, sites, nil, false, boundary)) {
			t.Errorf("7 threads differ from 1 (error: %v)", err)
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := Voronoi(ctx, []orb.Point{{0, 0}}, nil, true, nil, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("error = %v, want context.Canceled", err)
	}
}

func TestNeighbours(t *testing.T) {
	got := Neighbours([]orb.Point{{179, 0}, {-179, 0}, {177, 0}, {177, 0}}, false)
	if want := [][]int{{1, 2}, {0}, {0, 3}, {2}}; !reflect.DeepEqual(got, want) {
		t.Errorf("Neighbours = %v, want %v", got, want)
	}
}

// BenchmarkVoronoi reports the time a site, and for sites on a line its ratio to that of scattered ones.
func BenchmarkVoronoi(b *testing.B) {
	for _, n := range []int{30000, 300000} {
		for _, surface := range []string{"globe", "plane"} {
			var scattered float64
			for _, shape := range []string{"scattered", "line", "rounded line", "parallel"} {
				b.Run(fmt.Sprint(n, "/", surface, "/", shape), func(b *testing.B) {
					r := rand.New(rand.NewPCG(1, 1))
					sites := make([]orb.Point, n)
					for i := range sites {
						x, y := 2*r.Float64(), 2*r.Float64()
						sites[i] = map[string]orb.Point{
							"scattered": {10 + x, 50 + y}, "line": {10 + x, 50 + x}, "parallel": {10 + x, 50},
							"rounded line": {10 + math.Round(x*1e6)/1e6, 50 + math.Round(x*0.7e6)/1e6},
						}[shape]
					}
					for b.Loop() {
						voronoi(b, sites, nil, surface == "plane", nil)
					}
					each := float64(b.Elapsed().Nanoseconds()) / float64(b.N*n)
					scattered = cmp.Or(scattered, each)
					b.ReportMetric(each, "ns/site")
					b.ReportMetric(each/scattered, "x-scattered")
				})
			}
		}
	}
}
