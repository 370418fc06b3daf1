package areas

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// allocated sends the points of a layout's sites, which hold its awkward cases, to sites at random.
func allocated(r *rand.Rand, l layout, unserved float64) Allocation {
	a := Allocation{Points: l.sites(r), Sites: l.points(r)}
	a.Sites = a.Sites[:min(len(a.Sites), 1+r.IntN(5))]
	for range a.Points {
		site := int32(r.IntN(len(a.Sites)))
		if r.Float64() < unserved {
			site = -1
		}
		a.SiteOf = append(a.SiteOf, site)
	}
	return a
}

func ofAllocation(t testing.TB, a Allocation, isPlanar bool, boundary orb.MultiPolygon) []orb.MultiPolygon {
	t.Helper()
	areas, err := OfAllocation(context.Background(), a, isPlanar, boundary, 1)
	if err != nil {
		t.Fatal(err)
	}
	return areas
}

// checkAgainstCells compares each area's size with that of its points' own cells.
func checkAgainstCells(t *testing.T, a Allocation, areas, cells []orb.MultiPolygon, slack float64) {
	t.Helper()
	checkValid(t, areas)
	want, total := make([]float64, len(a.Sites)), 0.0
	owner := map[orb.Point]int32{}
	for i, p := range slices.Backward(a.Points) {
		if _, ok := owner[p]; a.SiteOf[i] >= 0 || !ok {
			owner[p] = a.SiteOf[i]
		}
	}
	for i, cell := range cells {
		total += planar.Area(cell)
		if site := owner[a.Points[i]]; site >= 0 {
			want[site] += planar.Area(cell)
		}
	}
	for site, area := range areas {
		if got := planar.Area(area); math.Abs(got-want[site]) > slack*total {
			t.Errorf("area %d has size %v, its points' cells %v", site, got, want[site])
		}
	}
}

func TestAllocationAreasAreTheirPointsCellsAndHoldThem(t *testing.T) {
	for _, l := range layouts() {
		for seed := range uint64(seeds / 2) {
			t.Run(fmt.Sprint(l.name, seed), func(t *testing.T) {
				r := rand.New(rand.NewPCG(seed, 5))
				a := allocated(r, l, 0.2*float64(seed%2))
				areas := ofAllocation(t, a, l.planar, nil)
				checkValid(t, areas)
				if d := newDiagram(a.Points, paddedExtent(l.planar, a.Points), l.planar); len(d.places) == len(a.Points) {
					checkAgainstCells(t, a, areas, voronoi(t, a.Points, a.Sites, l.planar, nil), 20*l.slack+1e-5)
				}
				for i, site := range a.SiteOf {
					if p := a.Points[i]; site >= 0 && math.Abs(p[1]) != 90 && !planar.MultiPolygonContains(areas[site], p) {
						t.Errorf("point %v lies outside the area of its site", p)
					}
				}
			})
		}
	}
}

func TestAllocationAreasWithinBoundaries(t *testing.T) {
	type p = orb.Point
	for seed := range uint64(seeds / 2) {
		r := rand.New(rand.NewPCG(seed, 6))
		l := layout{points: scatter(9, 0, 0, 10, 10), sites: []func(*rand.Rand) []p{scatter(80, -1, -1, 11, 11), lattice(6, 6, p{1, 1}, p{2, 0}, p{0, 2})}[seed%2]}
		for name, boundary := range boundaries(r) {
			t.Run(fmt.Sprint(name, seed), func(t *testing.T) {
				a, isPlanar := allocated(r, l, 0.1), seed%3 == 0
				checkAgainstCells(t, a, ofAllocation(t, a, isPlanar, boundary), voronoi(t, a.Points, nil, isPlanar, boundary), 1e-6)
			})
		}
	}
}

func TestAPlaceSharedBySitesIsInAllTheirAreas(t *testing.T) {
	at := orb.Point{1, 1}
	a := Allocation{Sites: []orb.Point{{0, 0}, {2, 0}, {3, 3}}, Points: []orb.Point{at, at, at, {2, 2}}, SiteOf: []int32{-1, 1, 0, -1}}
	areas := ofAllocation(t, a, false, nil)
	for site, p := range []orb.Point{at, at, {3, 3}} {
		if !planar.MultiPolygonContains(areas[site], p) || (planar.Area(areas[site]) > 1e-12) != (site == 1) {
			t.Errorf("area %d is %v", site, areas[site])
		}
	}
}

// rings allocates a grid, whose cells meet four at a corner, in rings within rings.
func rings(side int) Allocation {
	a := Allocation{Sites: []orb.Point{{179, -17}, {-179, -17}, {179.5, -16}}}
	for i := range side * side {
		x, y := float64(i%side)/float64(side)-0.5, float64(i/side)/float64(side)-0.5
		a.Points = append(a.Points, orb.Point{wrap(179.7 + x), y - 17})
		a.SiteOf = append(a.SiteOf, int32(20*math.Hypot(x, y))%3)
	}
	return a
}

func TestNestedAreasAcrossTheAntimeridianOnAnyThreadCount(t *testing.T) {
	a := rings(100)
	areas := ofAllocation(t, a, false, nil)
	checkAgainstCells(t, a, areas, voronoi(t, a.Points, a.Sites, false, nil), 1e-6)
	if many, err := OfAllocation(context.Background(), a, false, nil, 3); err != nil || !reflect.DeepEqual(many, areas) {
		t.Errorf("3 threads differ from 1 (error: %v)", err)
	}
}

// Rings of a few whole coordinates cross and touch in every way; on the coarsest grid they also bend.
func TestOverlayIsValidAndFollowsTheWinding(t *testing.T) {
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 7))
		o := &overlay{perUnit: []float64{1, 1e9}[seed%2]}
		var ring orb.Ring
		for range 3 + r.IntN(15) {
			ring = append(ring, orb.Point{float64(r.IntN(7)), float64(r.IntN(7))})
		}
		ring = append(ring, ring[0])
		o.add(ring)
		got := o.polygons()
		checkValid(t, []orb.MultiPolygon{got})
		plain := indexed(orb.MultiPolygon{{ring}})
		for range 50 * (seed % 2) {
			if p := (orb.Point{6 * r.Float64(), 6 * r.Float64()}); planar.MultiPolygonContains(got, p) != plain.contains(p) {
				t.Fatalf("%v is on the wrong side of %v", p, got)
			}
		}
	}
}

func BenchmarkAllocationOfAMillionPoints(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	a := Allocation{Sites: slices.Repeat([]orb.Point{{11, 51}}, 1024)}
	for range 1_000_000 {
		x, y := r.Float64(), r.Float64()
		a.Points = append(a.Points, orb.Point{10 + 2*x, 50 + 2*y})
		a.SiteOf = append(a.SiteOf, int32(32*x)+32*int32(32*y))
	}
	for b.Loop() {
		ofAllocation(b, a, false, nil)
	}
}
