package road

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/paulmach/orb"
)

type xy = orb.Point

func TestTripsOnLines(t *testing.T) {
	main := line(0, 0, 5000, 0)
	loop := func(oneway any) []street {
		return []street{line(0, 0, 1000, 0).with("way", oneway), line(1000, 0, 1000, 1000, 0, 1000, 0, 0)}
	}
	for name, c := range map[string]struct {
		streets  []street
		settings Settings
		from, to xy
		want     float64
	}{
		"walks at both ends":     {[]street{main}, Settings{}, xy{100, 30}, xy{400, -20}, 350},
		"the same place":         {[]street{main}, Settings{}, xy{100, 30}, xy{100, 30}, 0},
		"across the road":        {[]street{main}, Settings{}, xy{100, 30}, xy{100, -30}, 60},
		"past the end":           {[]street{main}, Settings{Unit: 1000}, xy{-30, 40}, xy{450, 0}, 0.5},
		"time":                   {[]street{main}, Settings{ByTime: true, Unit: 60, Speed: "60"}, xy{0, 250}, xy{2000, 0}, 5},
		"miles an hour":          {[]street{main}, Settings{ByTime: true, Speed: "30mph"}, xy{0, 0}, xy{1609.344, 0}, 120},
		"the mode's speed":       {[]street{main}, Settings{ByTime: true, Mode: Bike}, xy{0, 0}, xy{1000, 0}, 240},
		"an empty speed":         {[]street{main.with("v", nil), line(0, 0, 0, 9).with("v", 5)}, Settings{ByTime: true, Speed: "v"}, xy{0, 0}, xy{1000, 0}, 120},
		"the fastest route":      {[]street{main.with("v", 10), line(0, 0, 0, 500, 5000, 500, 5000, 0).with("v", "100 km/h")}, Settings{ByTime: true, Speed: "v"}, xy{0, 0}, xy{5000, 0}, 216},
		"with a one-way":         {loop("FT"), Settings{Oneway: "way"}, xy{100, 0}, xy{300, 0}, 200},
		"against a one-way":      {loop(1.0), Settings{Oneway: "way"}, xy{300, 0}, xy{100, 0}, 3800},
		"a one-way from a site":  {loop(true), Settings{Oneway: "way", FromSite: true}, xy{300, 0}, xy{100, 0}, 200},
		"a reversed one-way":     {loop("T"), Settings{Oneway: "way"}, xy{100, 0}, xy{300, 0}, 3800},
		"nothing but a one-way":  {[]street{main.with("way", 1)}, Settings{Oneway: "way"}, xy{300, 0}, xy{100, 0}, noRoute},
		"not on a one-way trap":  {[]street{main, line(0, 0, 0, 200).with("way", 1)}, Settings{Oneway: "way"}, xy{0, 100}, xy{100, 0}, 200},
		"an end on a line":       {[]street{main, line(700, 0, 700, 3000)}, Settings{}, xy{0, 0}, xy{700, 3000}, 3700},
		"an end near a line":     {[]street{main, line(700, 0.5, 700, 3000)}, Settings{}, xy{0, 0}, xy{700, 3000}, 3700},
		"an end near an end":     {[]street{main, line(5000.5, 0, 9000, 0)}, Settings{}, xy{0, 0}, xy{9000, 0}, 9000},
		"an end on its own line": {[]street{line(0, 0, 900, 0, 900, 900, 100, 900, 100, 0)}, Settings{}, xy{0, 0}, xy{100, 500}, 600},
		"an end short of a line": {[]street{main, line(700, 2, 700, 3000)}, Settings{}, xy{0, 0}, xy{700, 3000}, noRoute},
		"lines that cross":       {[]street{main, line(700, -900, 700, 3000)}, Settings{}, xy{0, 0}, xy{700, 3000}, noRoute},
		"a shared vertex":        {[]street{line(0, 0, 700, 0, 900, 0), line(700, -900, 700, 0, 700, 3000)}, Settings{}, xy{0, 0}, xy{700, 3000}, 3700},
		"not on a scrap":         {[]street{main, line(0, 300, 100, 300)}, Settings{}, xy{0, 310}, xy{100, 0}, 410},
		"not on a bridge":        {[]street{main, line(0, 0, 0, 900).with("bridge", "T")}, Settings{}, xy{30, 400}, xy{0, 0}, 430},
		"on an islet":            {[]street{main, line(0, 2000, 100, 2000)}, Settings{}, xy{0, 2010}, xy{100, 2000}, 110},
		"off an islet":           {[]street{main, line(0, 2000, 100, 2000)}, Settings{}, xy{0, 2010}, xy{100, 0}, noRoute},
		"on an island":           {[]street{line(0, 0, 9000, 0), line(0, 300, 1200, 300)}, Settings{}, xy{0, 300}, xy{900, 300}, 900},
	} {
		if got := trip(t, must(openPlanar(t, c.settings, c.streets...)), c.from, c.to); !near(got, c.want, 1e-4) {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
}

func TestLinesCutAtTheAntimeridianAreJoined(t *testing.T) {
	n := must(Open(t.Context(), writeLayer(t, line(179.99, 0, 180, 0), line(-180, 0, -179.99, 0)), Settings{}))
	if got := trip(t, n, xy{179.995, 0}, xy{-179.995, 0}); !near(got, 1113.195, 0.01) || len(n.Warnings) > 0 {
		t.Errorf("got %g and %v", got, n.Warnings)
	}
}

func TestBadLayersAndSettingsAreRefused(t *testing.T) {
	streets := []street{
		line(0, 0, 1, 0).with("way", "yes").with("v", 30).with("w", 30),
		line(1, 0, 2, 0).with("way", "N").with("v", "fast").with("w", -1),
		line(2, 0, 3, 0).with("way", 2),
	}
	for want, s := range map[string]Settings{
		`row 2: field "way" has values that --oneway does not know: "N", "2"`: {Oneway: "way"},
		`row 2: field "v": "fast" is not a number`:                            {Speed: "v"},
		`row 2: field "w": -1 is not a speed`:                                 {Speed: "w"},
		`no field "speed"`:                                                    {Speed: "speed"},
		`no field "dir"`:                                                      {Oneway: "dir"},
		`as in 50 or 30mph; not "0"`:                                          {Speed: "0"},
		`car, bike or foot`:                                                   {Mode: "bus"},
	} {
		if _, err := openPlanar(t, s, streets...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, err := Open(t.Context(), write(t, "points.csv", "lon,lat\n1,2\n"), Settings{}); err == nil || !strings.Contains(err.Error(), "has no lines") {
		t.Errorf("a layer of points: %v", err)
	}
}

func TestPiecesAndFarPlacesAreReported(t *testing.T) {
	n := must(openPlanar(t, Settings{MaxSnap: 100}, line(0, 0, 3000, 0), line(0, 500, 1000, 500)))
	if got := fmt.Sprint(n.Warnings); !strings.Contains(got, "2 pieces that no road joins; the largest has 75% of the roads, and another is at 0, 500") {
		t.Error(got)
	}
	trips := must(n.Connect(t.Context(), []xy{{0, 0}, {0, 101}, {9, 100}, {7, 500}}, []xy{{0, 101}, {0, 0}}))
	if got := fmt.Sprint(trips.FarPoints, trips.FarSites, table(trips)[1]); got != "[1] [0] [+Inf +Inf]" {
		t.Error(got)
	}
	if got := fmt.Sprint(trips.Warnings); !strings.Contains(got, "1 point, in 1 piece") || !strings.Contains(got, "7, 500") {
		t.Error(got)
	}
	_, err := n.Connect(t.Context(), []xy{{8000, 8000}, {9000, 8500}}, []xy{{0, 0}})
	if _, ok := errors.AsType[*ExtentError](err); !ok || !strings.Contains(err.Error(), "x 0 to 3000, y 0 to 500, and the points x 8000 to 9000") {
		t.Error(err)
	}
}

func TestManyCrossingsAreReported(t *testing.T) {
	frame := line(0, 0, 900, 0, 900, 900, 0, 900, 0, 0)
	for want, upright := range map[string]street{
		"in about 1 place, as at 300, 400": line(300, 0, 300, 900),
		"[]":                               line(300, -0.5, 300, 400.5),
	} {
		if got := fmt.Sprint(must(openPlanar(t, Settings{}, frame, line(0, 400, 900, 400), upright)).Warnings); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// Soho's lines fall into 45 pieces if they are joined at their vertices alone.
func TestSohoIsOnePiece(t *testing.T) {
	n := must(Open(t.Context(), data(t, "roads/pysal-streets/Soho_Network.shp"), Settings{}))
	if pieces := n.roads.Pieces; pieces.Apart != 1 || pieces.Scraps != 0 {
		t.Errorf("%+v", pieces)
	}
}

func TestMainRoadsKeepToTheirSize(t *testing.T) {
	n := must(Open(t.Context(), data(t, "roads/porto-alegre/poa_osm.pbf"), Settings{}))
	for _, most := range []int{50, 10_000, 1_000_000} {
		roads, vertices := n.MainRoads(n.roads.Bound(), most), 0
		for _, road := range roads {
			vertices += len(road.Line)
		}
		if vertices > most || vertices < min(most/8, 20_000) || roads[0].Rank != 0 {
			t.Errorf("%d vertices of at most %d", vertices, most)
		}
	}
	if roads := n.MainRoads(orb.Bound{Max: xy{1, 1}}, 1000); len(roads) > 0 {
		t.Errorf("%d roads are in a box elsewhere", len(roads))
	}
}
