package road

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/file"
)

// degreeStep is the metres in 0.01 degrees along the equator.
const degreeStep = 1113.195

// osmFile has the nodes 0 to 9 along the equator, 0.01 degrees apart from a longitude on.
// A way is its nodes and its tags, as in "0 1 highway=primary"; a node's tags follow its id with a colon, as in "1: barrier=gate".
func osmFile(t testing.TB, lon float64, elements ...string) string {
	text, nodeTags := "<osm>", map[string]string{}
	for _, element := range elements {
		var refs, tags string
		for word := range strings.FieldsSeq(element) {
			if key, value, isTag := strings.Cut(word, "="); isTag {
				tags += fmt.Sprintf(`<tag k=%q v=%q/>`, key, value)
			} else {
				refs += fmt.Sprintf(`<nd ref=%q/>`, word)
			}
		}
		if id, _, isNode := strings.Cut(element, ": "); isNode {
			nodeTags[id] = tags
		} else {
			text += "<way>" + refs + tags + "</way>"
		}
	}
	for id := range 10 {
		text += fmt.Sprintf(`<node id="%d" lat="0" lon="%f">%s</node>`, id, lon+0.01*float64(id), nodeTags[fmt.Sprint(id)])
	}
	return write(t, "map.osm", text+"</osm>")
}

func TestTripsOnOpenStreetMap(t *testing.T) {
	const west, east, whole = "0 1 2 3 highway=residential", "6 7 8 9 highway=residential", "0 1 2 3 4 5 6 7 8 9 highway=residential"
	const ferry = "3 6 route=ferry duration=0:20 "
	for name, c := range map[string]struct {
		elements []string
		settings Settings
		want     float64
	}{
		"a street":                   {[]string{whole}, Settings{}, 9 * degreeStep},
		"a bollard":                  {[]string{whole, "4: barrier=bollard"}, Settings{}, noRoute},
		"a bollard, by bike":         {[]string{whole, "4: barrier=bollard"}, Settings{Mode: Bike}, 9 * degreeStep},
		"a gate":                     {[]string{whole, "4: barrier=gate"}, Settings{}, 9 * degreeStep},
		"a private gate":             {[]string{west, "3 6 highway=service", east, "3: barrier=gate access=private"}, Settings{}, noRoute},
		"a missing node":             {[]string{"0 1 2 3 77 6 7 8 9 highway=residential"}, Settings{}, noRoute},
		"a footbridge":               {[]string{west, "3 6 highway=footway bridge=yes", east}, Settings{}, noRoute},
		"a footbridge, on foot":      {[]string{west, "3 6 highway=footway bridge=yes", east}, Settings{Mode: Foot}, 9 * degreeStep},
		"a one-way":                  {[]string{west, "6 3 highway=primary oneway=yes", east}, Settings{}, noRoute},
		"a one-way, from the site":   {[]string{west, "6 3 highway=primary oneway=yes", east}, Settings{FromSite: true}, 9 * degreeStep},
		"a water taxi":               {[]string{west, ferry, east}, Settings{}, noRoute},
		"a water taxi, on foot":      {[]string{west, ferry, east}, Settings{Mode: Foot, ByTime: true}, 6*degreeStep*3.6/5 + 1200},
		"a car ferry":                {[]string{west, ferry + "motor_vehicle=yes", east}, Settings{ByTime: true}, 6*degreeStep*3.6/25 + 1200},
		"a walk past a motorway":     {[]string{"0 1 highway=motorway oneway=no", "1 9 highway=primary"}, Settings{ByTime: true, MaxSnap: 2000}, degreeStep*3.6/5 + 8*degreeStep*3.6/65},
		"a walk past a tunnel":       {[]string{"0 1 highway=primary tunnel=yes", "1 9 highway=primary"}, Settings{ByTime: true, MaxSnap: 2000}, degreeStep*3.6/5 + 8*degreeStep*3.6/65},
		"a track leads to no island": {[]string{"0 1 highway=service", "1 3 highway=track", "3 9 highway=primary"}, Settings{MaxSnap: 4000}, 9 * degreeStep},
		"an island":                  {[]string{"0 1 highway=service", "3 9 highway=primary"}, Settings{MaxSnap: 4000}, noRoute},
	} {
		for _, lon := range []float64{0, 179.955} {
			n := must(Open(t.Context(), osmFile(t, lon, c.elements...), c.settings))
			to := xy{lon + 0.09, 0}
			if to[0] > 180 {
				to[0] -= 360
			}
			if got := trip(t, n, xy{lon, 0}, to); !near(got, c.want, 0.01) || n.Credit == "" {
				t.Errorf("%s, from longitude %g: got %g, want %g", name, lon, got, c.want)
			}
		}
	}
}

func TestAScrapAtTheEdgeOfAnExtractIsNoIsland(t *testing.T) {
	const roads = `<node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="0.01"/><node id="3" lat="0" lon="0.015"/><node id="4" lat="0" lon="0.1"/>
		<way><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way><way><nd ref="3"/><nd ref="4"/><tag k="highway" v="primary"/></way>`
	for minlon, want := range map[string]int{"0": 1, "-0.1": 2} {
		path := write(t, "map.osm", `<osm><bounds minlon="`+minlon+`" minlat="-1" maxlon="1" maxlat="1"/>`+roads+"</osm>")
		if got := must(Open(t.Context(), path, Settings{})).roads.Pieces.Kept; got != want {
			t.Errorf("cut at %s: %d pieces are kept, want %d", minlon, got, want)
		}
	}
}

func TestWrongFilesAndSettingsAreRefused(t *testing.T) {
	footway := osmFile(t, 0, "0 1 highway=footway")
	for _, c := range []struct {
		path     string
		settings Settings
		want     string
	}{
		{footway, Settings{}, "no road on which a trip by car can start"},
		{footway, Settings{Oneway: "oneway"}, "--oneway is for a layer of lines"},
		{footway, Settings{Speed: "30"}, "--speed is for a layer of lines"},
		{osmFile(t, 0, "77 78 highway=primary"), Settings{}, "none of their nodes"},
		{write(t, "map.osm.pbf", "\x00\x01\x02"), Settings{}, "is not an OpenStreetMap file"},
		{write(t, "map.osm.pbf", "<html></html>"), Settings{}, "is a web page"},
	} {
		if _, err := Open(t.Context(), c.path, c.settings); err == nil || !strings.Contains(err.Error(), c.want) || !IsOSM(c.path) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	if _, err := file.Open(t.Context(), footway, geo.ReadOptions{}); err == nil || !strings.Contains(err.Error(), "only --roads takes") {
		t.Errorf("as a layer of points: %v", err)
	}
	if IsOSM(writeLayer(t, line(0, 0, 1, 1))) || IsOSM(t.TempDir()) {
		t.Error("a layer or a folder is taken for OpenStreetMap")
	}
}

func TestAStreamIsSniffedAndReadWhole(t *testing.T) {
	path := osmFile(t, 0, "0 1 highway=primary")
	whole, isOSM := Sniff(bytes.NewReader(must(os.ReadFile(path))))
	if got := trip(t, must(ReadOSM(t.Context(), "stdin", whole, 0, Settings{})), xy{0, 0}, xy{0.01, 0}); !isOSM || !near(got, degreeStep, 0.01) {
		t.Errorf("got %t and %g", isOSM, got)
	}
}

func TestAwkwardExtractsGiveTrips(t *testing.T) {
	paths := must(filepath.Glob(data(t, "roads/pbf-edge-cases/*.pbf")))
	for _, path := range paths {
		n := must(Open(t.Context(), path, Settings{}))
		edge := n.roads.Edges[0]
		for i := 1; edge.Piece != 1; i++ {
			edge = n.roads.Edges[i]
		}
		from, to := n.roads.At(edge.First), n.roads.At(edge.Last)
		if got := min(trip(t, n, from, to), trip(t, n, to, from)); got > edge.Length+0.1 || got < n.roads.Distance(from, to)-0.1 {
			t.Errorf("%s: %g m between the ends of an edge of %g m", path, got, edge.Length)
		}
	}
	if len(paths) == 0 {
		t.Error("no files")
	}
}

func TestEachStageReportsAndStops(t *testing.T) {
	path := osmFile(t, 0, "0 1 2 3 highway=primary", "1 4 highway=primary")
	for _, stage := range []string{reading, snapping, preparing, routing} {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		n, err := Open(ctx, path, Settings{Progress: func(at string, _ float64) {
			if at == stage {
				cancel()
			}
		}})
		var trips *Trips
		if err == nil {
			trips, err = n.Connect(ctx, []xy{{0, 0}}, []xy{{0.02, 0}})
		}
		if err == nil {
			_, err = trips.Routes(ctx, []Pair{{0, 0}})
		}
		if !errors.Is(err, context.Canceled) {
			t.Errorf("stopped while %s: got %v", stage, err)
		}
	}
}
