package centroid

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

func box(west, south, east, north float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}.ToPolygon()
}

// star returns a simple closed ring within radius of centre.
func star(random *rand.Rand, centre orb.Point, radius float64) orb.Ring {
	var ring orb.Ring
	for i, n := 0, 5+random.IntN(9); i < n; i++ {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
		r := radius * (0.5 + random.Float64()/2)
		ring = append(ring, orb.Point{centre[0] + r*cos, centre[1] + r*sin})
	}
	if ring = append(ring, ring[0]); random.IntN(2) == 0 {
		ring.Reverse()
	}
	return ring
}

func inDegrees(g orb.Geometry) orb.Point {
	p, wrapped := Wrapped(g)
	if !wrapped {
		p, _ = Planar(g)
	}
	return orb.Point{math.Remainder(p[0], 360), p[1]}
}

func TestAgreesWithOrbWhereverTheShapeLies(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		centre := orb.Point{170 + 20*random.Float64(), 40}
		shape := orb.MultiPolygon{
			{star(random, centre, 8), star(random, centre, 2)},
			{star(random, orb.Point{centre[0] + 15, 20}, 3)},
		}
		want, _ := planar.CentroidArea(shape)
		if got, _ := Planar(shape); planar.Distance(got, want) > 1e-9 {
			t.Fatalf("Planar(%v) = %v; want %v", shape, got, want)
		}
		eachPath(shape, func(path []orb.Point, _ role) {
			for i := range path {
				path[i][0] = math.Remainder(path[i][0], 360)
			}
		})
		want[0] = math.Remainder(want[0], 360)
		if got := inDegrees(shape); planar.Distance(got, want) > 1e-9 {
			t.Fatalf("in degrees, %v has its centroid at %v; want %v", shape, got, want)
		}
	}
}

func TestOddShapes(t *testing.T) {
	for name, c := range map[string]struct {
		shape orb.Geometry
		want  orb.Point
	}{
		"flat ring":         {orb.Polygon{{{0.1, 0.1}, {0.3, 0.3}, {0.7, 0.7}, {0.1, 0.1}}}, orb.Point{0.4, 0.4}},
		"open ring":         {orb.Polygon{{{0, 0}, {3, 0}, {0, 3}}}, orb.Point{1, 1}},
		"line of no length": {orb.LineString{{2, 3}, {2, 3}}, orb.Point{2, 3}},
		"mixed":             {orb.Collection{orb.Point{50, 50}, orb.LineString{{9, 9}, {20, 9}}, box(0, 0, 2, 2)}, orb.Point{1, 1}},
		"line across":       {orb.LineString{{178, 0}, {-176, 2}}, orb.Point{-179, 1}},
		"across zero":       {orb.MultiPoint{{359, 0}, {3, 0}}, orb.Point{1, 0}},
		"the world":         {box(-180, -90, 180, 90), orb.Point{0, 0}},
		"wide and dense":    {orb.Polygon{{{-100, 0}, {0, 0}, {120, 0}, {120, 2}, {0, 2}, {-100, 2}}}, orb.Point{10, 1}},
		"one long side":     {orb.Polygon{{{-100, 0}, {0, 0}, {120, 0}, {120, 2}, {-100, 2}}}, orb.Point{10, 1}},
		"round the pole":    {orb.Polygon{{{-175, -80}, {-60, -80}, {60, -80}, {175, -80}}}, orb.Point{5, -85}},
	} {
		if got := inDegrees(c.shape); planar.Distance(got, c.want) > 1e-9 {
			t.Errorf("%s: %v; want %v", name, got, c.want)
		}
	}
	if got, _ := Planar(box(5e8, 5e8, 5e8+1, 5e8+1)); got != (orb.Point{5e8 + 0.5, 5e8 + 0.5}) {
		t.Errorf("a small shape far from zero: %v", got)
	}
	for _, empty := range []orb.Geometry{nil, orb.Polygon{{}}, orb.Collection{orb.MultiPoint{}}} {
		if _, ok := Planar(empty); ok {
			t.Errorf("%#v has a centroid", empty)
		}
	}
}
