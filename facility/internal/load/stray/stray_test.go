package stray

import (
	"context"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/atlas"
	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/file"
)

func warningsOf(points []orb.Point, planar bool) string {
	return strings.Join(Warnings("in.csv", points, func(i int) int { return i + 1 }, planar).Texts(), "\n")
}

func around(middle orb.Point, spread float64, n int) (points []orb.Point) {
	r := rand.New(rand.NewPCG(uint64(n), 1))
	for range n {
		points = append(points, orb.Point{middle[0] + spread*r.NormFloat64(), middle[1] + spread*r.NormFloat64()})
	}
	return points
}

func townsOf(sovereign string) (points []orb.Point) {
	for _, town := range atlas.Towns() {
		if town.Country.Sovereign == sovereign {
			points = append(points, town.At)
		}
	}
	return points
}

func TestStraysAreNamedWithTheirCause(t *testing.T) {
	type p = orb.Point
	chicago := around(p{-87.65, 41.85}, 0.05, 30)
	for _, c := range []struct {
		name         string
		strays, rest []p
		planar       bool
		want         []string
	}{
		{"longitude's sign", []p{{87.66, 41.81}}, chicago, false, []string{"in.csv: row 1 (near ", "China) lies 10", "sign lost or added on the longitude"}},
		{"among five rows", []p{{87.66, 41.84}}, chicago[:5], false, []string{"row 1 ", "longitude"}},
		{"in a whole country", []p{{87.66, 41.81}}, townsOf("US"), false, []string{"row 1 ", "longitude"}},
		{"latitude's sign", []p{{36.82, 1.29}}, around(p{36.82, -1.29}, 0.05, 200), false, []string{"on the latitude"}},
		{"a quarter of the rows", around(p{87.65, 41.85}, 0.02, 12), chicago, false, []string{"row 10 and 2 more lie", "longitude"}},
		{"swapped", []p{{52.5, 13.4}, {48.1, 11.6}}, townsOf("DE"), false, []string{" and row 2 lie", "longitude and latitude swapped"}},
		{"decimal point", []p{{-8.765, 41.85}}, chicago, false, []string{"decimal point"}},
		{"one coordinate missing", []p{{0, 41.85}}, chicago, false, []string{"written as 0"}},
		{"wrong country", []p{{-3.7, 40.42}, {-118.24, 34.05}, {-98.49, 29.42}, {106.8, -6.2}}, townsOf("PH"), false,
			[]string{"row 1 (near Madrid, Spain), row 2 (near Los Angeles, United States) and row 3 ", "geocoder"}},
		{"wrong state", []p{{-123.02, 44.05}}, chicago, false, []string{"row 1 (near Springfield, United States)", "geocoder"}},
		{"across the antimeridian", []p{{179.9, 17}}, []p{{179.9, -17}, {-179.9, -17.1}, {179.8, -16.9}, {-179.8, -17}, {179.7, -17.2}}, false, []string{"latitude"}},
		{"too rare for the sample", []p{{87.66, 41.81}}, around(p{-87.65, 41.85}, 0.05, 300000), false, []string{"row 1 "}},
		{"planar", []p{{4e6, 5e5}}, around(p{5e5, 4e6}, 2000, 50), true, []string{"row 1 lies", "x and y swapped"}},
	} {
		got := warningsOf(slices.Concat(c.strays, c.rest), c.planar)
		for _, want := range c.want {
			if !strings.Contains(got, want) || strings.Contains(got, "\n") {
				t.Errorf("%s: got %q, want one warning with %q", c.name, got, want)
			}
		}
	}
}

func TestQuietOnDataThatAreSpreadByDesign(t *testing.T) {
	type p = orb.Point
	for name, points := range map[string][]p{
		"two cities":       slices.Concat(around(p{-115.1, 36.1}, 0.05, 970), around(p{-122.3, 47.6}, 0.05, 30)),
		"mirrored cities":  slices.Concat(around(p{-10, 50}, 0.05, 55), around(p{10, 50}, 0.05, 45)),
		"a nearby village": append(around(p{10, 50}, 0.02, 100), p{11.5, 50.2}),
		"rows at 0, 0":     append(around(p{129, 35}, 0.05, 20), p{}, p{math.NaN(), math.NaN()}),
		"one place":        slices.Repeat([]p{{10, 50}}, 20),
		"none":             nil,
	} {
		if got := warningsOf(points, false) + warningsOf(points[:min(len(points), 20)], true); got != "" {
			t.Errorf("%s: %s", name, got)
		}
	}
}

// Each country's towns, overseas ones included, stand for national data.
func TestQuietOnTheTownsOfEveryCountry(t *testing.T) {
	byCountry := map[string][]orb.Point{}
	for _, town := range atlas.Towns() {
		byCountry[town.Country.Sovereign] = append(byCountry[town.Country.Sovereign], town.At)
		byCountry["world"] = append(byCountry["world"], town.At)
	}
	for code, points := range byCountry {
		for _, n := range []int{30, 300, len(points)} {
			if got := warningsOf(points[:min(n, len(points))], false); got != "" {
				t.Errorf("the first %d towns of %s: %s", n, code, got)
			}
		}
	}
}

func TestQuietOnRealData(t *testing.T) {
	data := os.Getenv("GEOKM_DATA")
	if data == "" && os.Getenv("GEOKM_STRICT") != "" {
		t.Fatal("GEOKM_DATA is not set")
	} else if data == "" {
		t.Skip("GEOKM_DATA is not set")
	}
	read := 0
	for _, pattern := range []string{"real/*/*.csv", "real/*/*.shp", "real/*/*.zip", "real/*/*.gpkg", "models/points/*.csv", "roads/*/*.csv"} {
		paths, _ := filepath.Glob(filepath.Join(data, pattern))
		for _, path := range paths {
			planar := false
			layer, err := file.Open(context.Background(), path, geo.ReadOptions{})
			if err != nil {
				planar = true
				if layer, err = file.Open(context.Background(), path, geo.ReadOptions{Planar: true}); err != nil {
					continue // a table with no places
				}
			}
			read++
			if got := warningsOf(layer.Points, planar); got != "" {
				t.Errorf("%s: %s", path, got)
			}
		}
	}
	if read < 20 {
		t.Errorf("only %d files were read", read)
	}
}

func BenchmarkTenMillionPoints(b *testing.B) {
	points := around(orb.Point{10, 50}, 1, 10_000_000)
	for b.Loop() {
		warningsOf(points, false)
	}
}
