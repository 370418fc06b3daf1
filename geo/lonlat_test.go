package geo_test

import (
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
)

func place(declared string, options geo.ReadOptions, points ...orb.Point) (*geo.Layer, error) {
	b := geo.NewBuilder("in", options)
	b.CRS = declared
	for _, p := range points {
		_ = b.AddPoint(p)
	}
	return b.Finish()
}

func TestImpossibleCoordinates(t *testing.T) {
	for _, c := range []struct {
		crs     string
		skip    bool
		points  []orb.Point
		phrases []string
	}{
		{"", false, []orb.Point{{640000, 5060000}}, []string{"row 1: (640000, 5060000)", "no CRS", "--crs", "--planar"}},
		{"", true, []orb.Point{{640000, 5060000}, {0, 0}}, []string{"--crs", "--planar"}},
		{"EPSG:4326", false, []orb.Point{{907, 534}}, []string{"WGS 84", "--crs", "--planar"}},
		{"EPSG:4326", false, []orb.Point{{35.7, 139.7}}, []string{"swapped"}},
		{"EPSG:4326", true, []orb.Point{{40, -74}, {41, -87}, {37, -122}}, []string{"row 3", "swapped"}},
		{"EPSG:4326", false, []orb.Point{{1, 1}, {-999, -999}, {2, 2}}, []string{"row 2", "1 of 3", "--skip-invalid"}},
		{"EPSG:32631", false, []orb.Point{{1e30, 1e30}}, []string{"UTM zone 31N", "--crs"}},
	} {
		_, err := place(c.crs, geo.ReadOptions{SkipInvalid: c.skip}, c.points...)
		geotest.WantError(t, err, c.phrases...)
	}
}

func TestAssumptionsAreWarnedOf(t *testing.T) {
	for _, c := range []struct {
		crs     string
		points  []orb.Point
		warning string
	}{
		{"", []orb.Point{{4.8, 45.7}}, "no CRS is stated"},
		{"EPSG:32631", []orb.Point{{4.8, 45.7}}, "--crs EPSG:4326"},
		{"EPSG:4326", []orb.Point{{4.8, 45.7}, {0, 0}}, "row 2 is at 0, 0"},
		{"EPSG:4326", []orb.Point{{0.1, 0}, {0, 0}, {360, 90.0000001}}, ""},
	} {
		layer, err := place(c.crs, geo.ReadOptions{}, c.points...)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(layer.Warnings, "\n"); !strings.Contains(got, c.warning) || (got == "") != (c.warning == "") {
			t.Errorf("%v in %q: warnings %q; want %q", c.points, c.crs, got, c.warning)
		}
	}
}

func TestOnlyDegreesWrap(t *testing.T) {
	for planar, want := range map[bool]string{false: "1 (-179 5)", true: "1 (1 5)"} {
		b := geo.NewBuilder("in", geo.ReadOptions{Planar: planar})
		_ = b.Add(orb.MultiPoint{{179, 5}, {-177, 5}})
		if got := geotest.Dump(finish(t, b)); got != want {
			t.Errorf("planar %v: %s; want %s", planar, got, want)
		}
	}
}

func TestKeptPolygons(t *testing.T) {
	for _, c := range []struct {
		crs     string
		box     orb.Bound
		in, out orb.Point
	}{
		{"EPSG:4326", orb.Bound{Min: orb.Point{100, 0}, Max: orb.Point{300, 10}}, orb.Point{200, 5}, orb.Point{0, 5}},
		// Across the antimeridian.
		{"EPSG:32660", orb.Bound{Min: orb.Point{7e5, 1e5}, Max: orb.Point{9e5, 2e5}}, orb.Point{180.2, 1.5}, orb.Point{0, 1.5}},
		// The north edge bows to 60.000 degrees between corners at 59.952.
		{"EPSG:32631", orb.Bound{Min: orb.Point{3e5, 6.5e6}, Max: orb.Point{7e5, 6651411}}, orb.Point{3, 59.999}, orb.Point{3, 60.001}},
		// Round the South Pole.
		{"EPSG:3031", orb.Bound{Min: orb.Point{-1e6, -1e6}, Max: orb.Point{1e6, 1e6}}, orb.Point{-170, -89}, orb.Point{-170, -70}},
	} {
		b := geo.NewBuilder("in", geo.ReadOptions{CRS: c.crs, KeepPolygons: true})
		_ = b.Add(orb.Collection{orb.Point{}, orb.MultiPolygon{{c.box.ToRing()[:4]}}})
		polygons := finish(t, b).Polygons
		holds := func(p orb.Point) bool {
			lon := polygons.Bound().Min[0]
			return planar.MultiPolygonContains(polygons, orb.Point{lon + math.Mod(p[0]-lon+720, 360), p[1]})
		}
		if len(polygons) != 1 || !polygons[0][0].Closed() || !holds(c.in) || holds(c.out) {
			t.Errorf("%s: polygons within %v hold %v: %v, and %v: %v", c.crs, polygons.Bound(), c.in, holds(c.in), c.out, holds(c.out))
		}
	}
}
