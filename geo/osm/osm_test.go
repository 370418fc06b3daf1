package osm

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"golang.org/x/text/encoding/unicode"

	"github.com/geokm/geokm/geo/internal/geotest"
)

var highways = Query[string]{
	Way:     func(tags Tags) (string, bool) { return strings.Clone(tags.Get("name")), tags.Get("highway") != "" },
	Node:    func(tags Tags) bool { return tags.Get("barrier") == "yes" },
	Threads: 3,
}

// describe prints a way a line, with a star after a marked node.
func describe(e *Extract[string]) (ways []string) {
	marked := map[int32]string{}
	for _, node := range e.Marked {
		marked[node] = "*"
	}
	for w, text := range e.Kinds {
		for _, node := range e.Nodes[e.Starts[w]:e.Starts[w+1]] {
			text += fmt.Sprint(e.Points[node], marked[node])
		}
		ways = append(ways, text)
	}
	return ways
}

func expect(items []item) (ways []string) {
	nodes := map[int64]string{}
	for _, it := range items {
		if it.refs == nil {
			nodes[it.id] = fmt.Sprint(orb.Point{float64(it.lon) / 1e7, float64(it.lat) / 1e7})
			if highways.Node(it.tags) {
				nodes[it.id] += "*"
			}
		}
	}
	for _, it := range items {
		if text, keep := highways.Way(it.tags); keep && it.refs != nil {
			for _, ref := range it.refs {
				if nodes[ref] == "" {
					text += "[NaN NaN]"
				}
				text += nodes[ref]
			}
			ways = append(ways, text)
		}
	}
	return ways
}

func TestEveryEncodingReadsAlike(t *testing.T) {
	items := randomItems(rand.New(rand.NewPCG(1, 1)), 4001) // several batches of XML
	want, text := expect(items), encodeXML(items)
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, _ = w.Write(text)
	_ = w.Close()
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(text)

	for name, file := range map[string][]byte{
		"dense": encodePBF(items, true), "plain": encodePBF(items, false),
		"xml": text, "bom": append([]byte("\ufeff"), text...), "gzip": zipped.Bytes(), "utf-16": wide,
	} {
		if !Detect(file[:2000]) {
			t.Errorf("%s is not detected", name)
		}
		for _, c := range []struct {
			r    io.Reader
			hold int
		}{{bytes.NewReader(file), heldNodes}, {bytes.NewReader(file), 100}, {bytes.NewBuffer(file), 100}} {
			got, err := read(t.Context(), c.r, highways, c.hold)
			if err != nil || !slices.Equal(describe(got), want) || got.Missing == 0 {
				t.Errorf("%s from a %T, holding %d nodes: wrong ways, error %v", name, c.r, c.hold, err)
			}
		}
	}
}

func TestWhatEditorsAndOverpassWrite(t *testing.T) {
	got, err := Read(t.Context(), strings.NewReader(`<osm><bounds minlat="1" minlon="2" maxlat="3" maxlon="4"/>
		<node id="-1" lat="1" lon="181"/><node id="2" action="delete"/>
		<way id="1" visible="false"><nd ref="-1"/><tag k="highway" v="x"/></way>
		<way id="2"><bounds minlat="0" minlon="0" maxlat="9" maxlon="9"/><nd ref="-1"/><nd ref="2"/><nd ref="3" lat="3" lon="4"/><tag k="highway" v="x"/></way>
		<relation id="1"><member><nd lat="1" lon="1"/></member><tag k="barrier" v="yes"/></relation></osm>`), highways)
	if err != nil {
		t.Fatal(err)
	}
	if ways := fmt.Sprint(describe(got), got.Bounds); ways != "[[-179 1][NaN NaN][4 3]] {[2 1] [4 3]}" {
		t.Errorf("got %s", ways)
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	good := encodePBF(randomItems(rand.New(rand.NewPCG(1, 2)), 40), true)
	flipped := slices.Clone(good)
	flipped[len(flipped)-2]++
	data := func(blob []byte) string {
		return string(slices.Concat(pbfHeader("DenseNodes"), frame("OSMData", blob)))
	}
	for file, want := range map[string]string{
		string(good[:len(good)-9]):                                     "cut short",
		string(flipped):                                                "block 3: it is damaged",
		string(good) + "\x7f\x00\x00\x00":                              "where the format allows",
		string(pbfHeader("HistoricalInformation")):                     "history",
		string(pbfHeader("Teleports")):                                 `"Teleports"`,
		data(field(7, []byte{1})):                                      "zstd",
		data(field(1, field(2, field(3, varint(2, 5), varint(3, 5))))): "damaged",
		data(field(1, field(2, field(2, field(1, []byte{2, 2}), field(8, []byte{2}))))): "damaged",
		`<kml></kml>`:                                "not an OpenStreetMap file",
		`<osm><node id="1" lat="1" lon="1"/>`:        "cut short",
		"<osm>\n<node id='1' lat='91' lon='1'/>":     "line 2: node 1 is at longitude 1, latitude 91",
		`<osm><node id="1" lat="1,5" lon="1"/>`:      `lat "1,5"`,
		`<osm><way><nd ref="x"/>`:                    `ref "x"`,
		`<osm><way><way>`:                            "inside a way",
		`<osm><way id=1>`:                            "malformed",
		`<osm><remark>timed out</remark></osm>`:      "Overpass",
		`<osm><a b="` + strings.Repeat(">", 2<<20):   "bytes long",
		`<osm><way>` + strings.Repeat("<tag/>", 2e4): "tags",
	} {
		if _, err := Read(t.Context(), strings.NewReader(file), highways); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: got %v, want %q", file, err, want)
		}
	}
}

func TestReadingStopsWithItsContext(t *testing.T) {
	file := encodePBF(randomItems(rand.New(rand.NewPCG(1, 3)), 5000), false)
	ctx, cancel := context.WithCancel(t.Context())
	query, last := highways, int64(0)
	query.Progress = func(bytes int64) { last = bytes; cancel() }
	if _, err := Read(ctx, bytes.NewReader(file), query); !errors.Is(err, context.Canceled) || last == 0 || last == int64(len(file)) {
		t.Errorf("got %v after %d of %d bytes", err, last, len(file))
	}
}

func readPublic(t *testing.T, path string, query Query[string]) *Extract[string] {
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	extract, err := Read(t.Context(), f, query)
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	return extract
}

func TestAwkwardFilesOpen(t *testing.T) {
	all := Query[string]{Way: func(Tags) (string, bool) { return "", true }}
	for name, want := range map[string][2]int{
		"columbus.osm.pbf": {15503, 0}, "portland-central-filtered.osm.pbf": {7188, 0}, "fiji-ferry.pbf": {1179, 0}, "missing-nodes.pbf": {2, 1},
	} {
		got := readPublic(t, geotest.Data(t, "roads/pbf-edge-cases/"+name), all)
		if [2]int{len(got.Kinds), got.Missing} != want {
			t.Errorf("%s: %d ways and %d missing nodes, want %v", name, len(got.Kinds), got.Missing, want)
		}
	}
}

func TestRoadsEqualGDALs(t *testing.T) {
	path := geotest.Data(t, "roads/liechtenstein/liechtenstein-latest.osm.pbf")
	got := readPublic(t, path, Query[string]{Way: func(tags Tags) (string, bool) {
		return strings.Clone(tags.Get("name")), tags.Get("highway") == "secondary"
	}})
	var layer struct {
		Features []struct {
			Properties struct{ Name string }
			Geometry   struct{ Coordinates []orb.Point }
		}
	}
	text := geotest.GDAL(t, "ogr2ogr", "-f", "GeoJSON", "/vsistdout/", "-lco", "COORDINATE_PRECISION=7", "-where", "highway='secondary'", path, "lines")
	if err := json.Unmarshal(text, &layer); err != nil {
		t.Fatal(err)
	}
	var want []string
	for _, f := range layer.Features {
		way := f.Properties.Name
		for _, p := range f.Geometry.Coordinates {
			way += fmt.Sprint(p)
		}
		want = append(want, way)
	}
	if len(want) == 0 || !slices.Equal(describe(got), want) {
		t.Errorf("our %d ways differ from GDAL's %d", len(got.Kinds), len(want))
	}
	if got.Bounds.Min != (orb.Point{9.471078, 47.04774}) {
		t.Errorf("bounds %v", got.Bounds)
	}
}

func fuzzRead(f *testing.F, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		got, err := Read(t.Context(), bytes.NewReader(file), highways)
		if err != nil {
			return
		}
		for _, p := range got.Points {
			if math.Abs(p[0]) > 180 || math.Abs(p[1]) > 90 {
				t.Fatalf("a node is at %v", p)
			}
		}
		twice, err := read(t.Context(), bytes.NewReader(file), highways, 0)
		if err != nil || !slices.Equal(describe(twice), describe(got)) {
			t.Fatalf("two readings give other ways than one; error %v", err)
		}
	})
}

func FuzzPBF(f *testing.F) {
	items := randomItems(rand.New(rand.NewPCG(1, 4)), 5)
	fuzzRead(f, encodePBF(items, false), encodePBF(items, true))
}

func FuzzXML(f *testing.F) {
	fuzzRead(f, encodeXML(randomItems(rand.New(rand.NewPCG(1, 5)), 5)))
}
