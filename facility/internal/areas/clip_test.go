package areas

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/peterstace/simplefeatures/geom"
)

// coast is a ring with bays at every scale, between 0.4 and 1.6 radii from its centre.
func coast(centre orb.Point, radius float64, vertices int, phase float64) orb.Ring {
	ring := make(orb.Ring, vertices+1)
	for i := range vertices {
		angle, reach := 2*math.Pi*float64(i)/float64(vertices), 1.0
		for f, size := 3.0, 0.25; f < float64(vertices)/2; f, size = 2*f+1, size*0.57 {
			reach += size * math.Sin(f*(angle+phase))
		}
		ring[i] = orb.Point{centre[0] + radius*reach*math.Cos(angle), centre[1] + radius*reach*math.Sin(angle)}
	}
	ring[vertices] = ring[0]
	return ring
}

func rectangle(west, south, east, north float64) orb.Ring {
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}.ToRing()
}

// boundaries lie within 0 to 10. Those with whole coordinates touch the cells of sites on a grid.
func boundaries(r *rand.Rand) map[string]orb.MultiPolygon {
	type p = orb.Point
	phase := r.Float64()
	var tiles, overlapping orb.MultiPolygon
	for i := range 25 {
		if x, y := float64(i%5*2), float64(i/5*2); r.IntN(4) > 0 {
			tiles = append(tiles, orb.Polygon{rectangle(x, y, x+2, y+2)})
		}
	}
	for range 5 {
		centre := p{3 + 4*r.Float64(), 3 + 4*r.Float64()}
		overlapping = append(overlapping, orb.Polygon{coast(centre, 1.5, 30, phase), coast(centre, 0.3, 9, phase)})
	}
	var shards orb.MultiPolygon
	for i := range 25 {
		x, y := float64(i%5*2), float64(i/5*2)
		for _, corner := range []p{{x + 2, y}, {x, y + 2}} {
			if r.IntN(3) > 0 {
				shards = append(shards, orb.Polygon{{{x, y}, corner, {x + 2, y + 2}, {x, y}}})
			}
		}
	}
	return map[string]orb.MultiPolygon{
		"shards": shards,
		"lake and islands": {
			{coast(p{5, 5}, 3, 300, phase), coast(p{5, 5}, 0.7, 40, phase)},
			{coast(p{5, 5}, 0.15, 20, phase), coast(p{5, 5}, 0.03, 8, phase)},
			{coast(p{0.5, 0.5}, 0.2, 20, phase)},
		},
		"tiles":       tiles,
		"overlapping": overlapping,
		"nested":      {{rectangle(2, 2, 3, 3)}, {rectangle(1, 1, 9, 9), rectangle(4, 4, 5, 5)}, {rectangle(3.5, 3.5, 6, 6)}},
		"twice":       {{rectangle(1, 1, 5, 9)}, {rectangle(5, 1, 9, 9)}, {rectangle(1, 1, 5, 9)}},
		"uneven join": {{rectangle(0, 0, 5, 10)}, {rectangle(5, 2, 9, 7)}},
		"pinched":     {{rectangle(0, 0, 10, 10), {{0, 5}, {4, 3}, {4, 7}, {0, 5}}, {{4, 7}, {8, 6}, {8, 9}, {4, 7}}}},
		"clockwise":   {{{{1, 1}, {1, 9}, {1, 9}, {9, 9}, {5, 5}, {9, 1}}}},
	}
}

// sizeWithin is the signed size of the part of a ring in a convex cell, by
// Sutherland and Hodgman's clipping, whose stray edges enclose nothing.
func sizeWithin(ring, cell orb.Ring) (size float64) {
	points := []orb.Point(ring[1:])
	for k := 1; k < len(cell); k++ {
		var kept []orb.Point
		for i, p := range points {
			q := points[(i+1)%len(points)]
			sp, sq := leftOf(cell[k-1], cell[k], p), leftOf(cell[k-1], cell[k], q)
			if sp >= 0 {
				kept = append(kept, p)
			}
			if t := sp / (sp - sq); sp >= 0 != (sq >= 0) {
				kept = append(kept, orb.Point{p[0] + t*(q[0]-p[0]), p[1] + t*(q[1]-p[1])})
			}
		}
		points = kept
	}
	for i, p := range points {
		size += leftOf(orb.Point{}, p, points[(i+1)%len(points)]) / 2
	}
	return size
}

func TestClippingAgreesWithBruteForce(t *testing.T) {
	type p = orb.Point
	for seed := range uint64(seeds) {
		r := rand.New(rand.NewPCG(seed, 2))
		sites := []func(*rand.Rand) []p{
			scatter(40, 0, 0, 10, 10), lattice(6, 6, p{1, 1}, p{2, 0}, p{0, 2}), lattice(5, 5, p{5, 0}, p{1, 1}, p{-1, 1}),
		}[seed%3](r)
		cells := voronoi(t, sites, []p{{0, 0}, {10, 10}}, true, nil)
		for name, boundary := range boundaries(r) {
			t.Run(fmt.Sprint(name, seed), func(t *testing.T) {
				err := CheckBoundary(boundary)
				var land geom.Geometry
				for i := 0; i < len(boundary) && err == nil; i++ {
					land, err = geom.Union(land, toGeom(tidied(boundary[i])).AsGeometry())
				}
				if err != nil {
					t.Fatal(err)
				}
				areas := voronoi(t, sites, nil, true, boundary)
				checkValid(t, areas)
				for i, area := range areas {
					want := 0.0
					for _, ring := range slices.Concat(polygonsOf(land)...) {
						want += sizeWithin(ring, cells[i][0][0])
					}
					if got := planar.Area(area); math.Abs(got-want) > 1e-8 {
						t.Errorf("area %d has size %v, want %v", i, got, want)
					}
				}
				if total := checkValid(t, voronoi(t, sites, nil, false, boundary)); math.Abs(total-land.Area()) > 1e-7 {
					t.Errorf("on the globe the areas cover %v, the boundary %v", total, land.Area())
				}
			})
		}
	}
}

// Districts converted from another CRS miss each other's vertices by rounding.
func TestDistrictsThatFitButForRounding(t *testing.T) {
	for seed := range uint64(seeds) {
		r := rand.New(rand.NewPCG(seed, 4))
		boundary := boundaries(r)["shards"]
		want := 2 * float64(len(boundary))
		noise := []float64{1e-15, 1e-13, 1e-12, 1e-10, 1e-9, 1e-8}[seed%6]
		for _, polygon := range boundary {
			for k, p := range polygon[0][:3] {
				polygon[0][k] = orb.Point{0.6*p[0] - 0.8*p[1] + noise*r.NormFloat64(), 0.8*p[0] + 0.6*p[1] + noise*r.NormFloat64()}
			}
			polygon[0][3] = polygon[0][0]
		}
		t.Run(fmt.Sprint(noise), func(t *testing.T) {
			if total := checkValid(t, voronoi(t, scatter(30, -8, 0, 6, 14)(r), nil, true, boundary)); math.Abs(total-want) > 1e-5 {
				t.Errorf("seed %d: the areas cover %v, want %v", seed, total, want)
			}
		})
	}
}

// Each hexagon computes its own corners, so neighbours' differ in the last digits.
func TestHexagonsJoinIntoOnePolygon(t *testing.T) {
	for _, c := range []struct {
		origin orb.Point
		radius float64
	}{{orb.Point{-105, 30}, 0.2}, {orb.Point{0, 0}, 0.013}, {orb.Point{5e5, 4e6}, 250}} {
		var boundary orb.MultiPolygon
		for i := range 400 {
			column, row := float64(i/20), float64(i%20)+float64(i/20%2)/2
			var ring orb.Ring
			for k := range 7 {
				sin, cos := math.Sincos(float64(k%6) * math.Pi / 3)
				ring = append(ring, orb.Point{c.origin[0] + 1.5*c.radius*column + c.radius*cos, c.origin[1] + math.Sqrt(3)*c.radius*row + c.radius*sin})
			}
			boundary = append(boundary, orb.Polygon{ring})
		}
		sites := []orb.Point{boundary[30][0][0], boundary[210][0][0], boundary[388][0][0]}
		areas := voronoi(t, sites, nil, c.radius > 1, boundary)
		if total := checkValid(t, areas); math.Abs(total/planar.Area(boundary)-1) > 1e-7 {
			t.Errorf("%v: the areas cover %v, the hexagons %v", c, total, planar.Area(boundary))
		}
		if whole := joined(boundary).polygons; len(whole) != 1 || len(whole[0]) != 1 {
			t.Errorf("%v: the union has %d polygons, the first with %d rings", c, len(whole), len(whole[0]))
		}
	}
}

func TestBoundariesAtTheAntimeridianAndThePoles(t *testing.T) {
	fiji, africa := []orb.Point{{178, -17}, {-179, -16}, {179.9, -19}}, []orb.Point{{10, -17}, {30, -12}}
	for _, c := range []struct {
		name     string
		sites    []orb.Point
		boundary orb.MultiPolygon
		size     float64
	}{
		{"cut", fiji, orb.MultiPolygon{{rectangle(175, -20, 180, -10)}, {rectangle(-180, -20, -175, -10)}}, 100},
		{"uncut", fiji, orb.MultiPolygon{{rectangle(175, -20, -175, -10)}}, 100},
		{"past 180", fiji, orb.MultiPolygon{{rectangle(175, -20, 185, -10)}}, 100},
		{"0 to 360", fiji, orb.MultiPolygon{{rectangle(0, -20, 360, -10)}}, 3600},
		{"uncut with a hole", fiji, orb.MultiPolygon{{rectangle(175, -20, -175, -10), rectangle(-179, -13, 179, -12)}}, 98},
		{"the long way", africa, orb.MultiPolygon{{rectangle(175, -20, -175, -10)}}, 3500},
		{"world", fiji, orb.MultiPolygon{{rectangle(-180, -90, 180, 90)}}, 360 * 180},
		{"round the pole", []orb.Point{{0, -80}, {100, -85}}, orb.MultiPolygon{{{{10, -70}, {130, -70}, {-110, -70}, {10, -70}}}}, 360 * 20},
	} {
		if err := CheckBoundary(c.boundary); err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		areas := voronoi(t, c.sites, nil, false, c.boundary)
		if total := checkValid(t, areas); math.Abs(total-c.size) > 1e-6 {
			t.Errorf("%s: the areas cover %v, want %v", c.name, total, c.size)
		}
		for i, site := range c.sites {
			if !planar.MultiPolygonContains(areas[i], site) {
				t.Errorf("%s: site %v is outside its area", c.name, site)
			}
		}
	}
}

func TestInvalidBoundariesAreNamed(t *testing.T) {
	for want, polygon := range map[string]orb.Polygon{
		"itself near 1, 1":    {{{0, 0}, {2, 2}, {2, 0}, {0, 2}, {0, 0}}},
		"a hole lies outside": {rectangle(0, 0, 1, 1), rectangle(2, 2, 3, 3)},
		"distinct":            {{{1, 1}, {1, 1}, {1, 1}, {1, 1}}},
	} {
		var fault *BoundaryError
		err := CheckBoundary(orb.MultiPolygon{{rectangle(5, 5, 6, 6)}, polygon})
		if !errors.As(err, &fault) || fault.Polygon != 1 || !strings.Contains(fault.Reason, want) {
			t.Errorf("error = %v, want one about the second polygon with %q", err, want)
		}
	}
}

func TestGDALFindsEveryAreaValid(t *testing.T) {
	if _, err := exec.LookPath("ogrinfo"); err != nil {
		if os.Getenv("GEOKM_STRICT") != "" {
			t.Fatal(err)
		}
		t.Skip("GDAL is not installed")
	}
	var features []string
	add := func(areas []orb.MultiPolygon) {
		for _, area := range areas {
			if text, _ := toGeomMulti(area).MarshalJSON(); len(area) > 0 {
				features = append(features, `{"type":"Feature","properties":{},"geometry":`+string(text)+"}")
			}
		}
	}
	for seed := range uint64(seeds / 6) {
		r := rand.New(rand.NewPCG(seed, 3))
		for _, l := range layouts() {
			add(voronoi(t, l.sites(r), l.points(r), l.planar, nil))
			add(ofAllocation(t, allocated(r, l, 0), l.planar, nil))
		}
		sites := crowded(scatter(30, 0, 0, 10, 10))(r)
		for _, boundary := range boundaries(r) {
			add(voronoi(t, sites, nil, false, boundary))
		}
	}
	path := filepath.Join(t.TempDir(), "areas.geojson")
	if err := os.WriteFile(path, []byte(`{"type":"FeatureCollection","features":[`+strings.Join(features, ",")+"]}"), 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command("ogrinfo", "-q", "-dialect", "sqlite", "-sql", "SELECT sum(ST_IsValid(geometry) = 1) AS valid FROM areas", path).CombinedOutput()
	if want := fmt.Sprintf("valid (Integer) = %d\n", len(features)); err != nil || !strings.Contains(string(out), want) {
		t.Errorf("ogrinfo: %v\n%s\nwant %s", err, out, want)
	}
}

// BenchmarkBoundary checks 100,000 vertices and clips 1,000 areas to them, on one thread.
func BenchmarkBoundary(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	sites := make([]orb.Point, 1000)
	for i := range sites {
		sites[i] = orb.Point{8 + 4*r.Float64(), 48 + 4*r.Float64()}
	}
	mainland := orb.MultiPolygon{{coast(orb.Point{10, 50}, 1.5, 100000, 1)}}
	var islands orb.MultiPolygon
	for i := range 1000 {
		islands = append(islands, orb.Polygon{coast(orb.Point{8 + float64(i%32)/8, 48 + float64(i/32)/8}, 0.03, 100, float64(i))})
	}
	var districts orb.MultiPolygon
	for _, area := range voronoi(b, sites[:200], nil, false, mainland) {
		districts = append(districts, area...)
	}
	for _, c := range []struct {
		name     string
		boundary orb.MultiPolygon
	}{{"none", nil}, {"coast", mainland}, {"islands", islands}, {"districts", districts}} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				if err := CheckBoundary(c.boundary); err != nil {
					b.Fatal(err)
				}
				voronoi(b, sites, nil, false, c.boundary)
			}
		})
	}
}
