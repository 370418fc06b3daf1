package geojson

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
	"github.com/geokm/geokm/geo/internal/limit"
)

func read(text string, options geo.ReadOptions) (*geo.Layer, error) {
	return Read(context.Background(), "in.geojson", strings.NewReader(text), options)
}

const (
	at12     = `{"type":"Point","coordinates":[1,2]}`
	first    = `{"type":"Feature","properties":{"a":1},"geometry":` + at12 + `}`
	second   = `{"type":"Feature","properties":{"a":2},"geometry":{"type":"Point","coordinates":[3,4]}}`
	both     = `1 (1 2) a=1; 2 (3 4) a=2`
	mercator = `"crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::3857"}}`
	metres   = `"coordinates":[1113194.9079327357,0]`
)

func collection(features ...string) string {
	return `{"type":"FeatureCollection","features":[` + strings.Join(features, ",\n") + `]}`
}

func withProperties(properties string) string {
	return `{"type":"Feature","geometry":` + at12 + `,"properties":` + properties + `}`
}

func withGeometry(geometry string) string { return `{"type":"Feature","geometry":` + geometry + `}` }

var forms = map[string]struct{ text, want string }{
	"collection":       {collection(first, second), both},
	"empty collection": {collection(), ""},
	"lines":            {first + "\r\n\r\n" + second + "\n\x1a", both},
	"record separator": {"\x1e" + first + "\n\x1e" + second + "\n", both},
	"stray commas":     {first + ",\n" + second + ",\n", both},
	"array":            {"[" + first + "," + second + "]", both},
	"two collections":  {collection(first) + collection(second), both},
	"nested":           {collection(collection(first), second), both},
	"trailing commas":  {collection(withProperties(`{"a":[1, ], "b":",]" , }`), ""), `1 (1 2) a=[1] b=",]"`},
	"bare geometry":    {`{"bbox":[1,2,1,2],"coordinates":[1,2,30,4],"type":"Point"}`, "1 (1 2)"},
	"sorted keys": {`{"features":[{"geometry":{"coordinates":[1,2],"type":"Point"},"id":"x","properties":{"a":{"b": 1}},"type":"Feature"}],"type":"FeatureCollection"}`,
		`1 (1 2) #"x" a={"b":1}`},
	"collection's own properties": {`{"id":9,"properties":{"title":"t"},"features":[` + first + `],"type":"FeatureCollection"}`, "1 (1 2) a=1"},
	"foreign members":             {`{"coordinates":"n/a","geometries":[],"type":"Feature","features":7,"x":{"type":"Nope"},"geometry":` + at12 + `}`, "1 (1 2)"},
	"no feature type":             {collection(`{"properties":{"a":1},"geometry":` + at12 + `}`), "1 (1 2) a=1"},
	"other case":                  {`{"Type":"feature","Geometry":{"t\u0079pe":"POINT","Coordinates":["1"," 2"]},"Properties":{"A":1}}`, "1 (1 2) A=1"},
	"values unchanged": {withProperties(`{"big":9007199254740993,"zip":"007","x":1.50,"e":1E+2,"n":null,"s":"\u00e9\"\\","é":[ {} ]}`),
		`1 (1 2) big=9007199254740993 zip="007" x=1.50 e=1E+2 n=null s="\u00e9\"\\" é=[{}]`},
	"repeated key":  {withProperties(`{"a":1,"b":2,"\u0061":3}`), "1 (1 2) b=2 a=3"},
	"not finite":    {withProperties(`{"a":NaN,"b":-Infinity,"c":"NaN","d":[Infinity,-1],"e":"\\"}`), `1 (1 2) a=null b=null c="NaN" d=["\u0049nfinity",-1] e="\\"`},
	"no properties": {collection(withProperties("null"), withProperties("[]")), "1 (1 2); 2 (1 2)"},
	"no location": {collection("null", withGeometry("null"), withGeometry("{}"), `{"type":"Feature","id":4,"properties":{"a":0}}`, first,
		`{"type":"Point","coordinates":[]}`, `{"type":"Point","coordinates":[null,null]}`, `{"type":"Point","coordinates":[NaN,NaN]}`,
		`{"type":"Polygon","coordinates":[[]]}`, `{"type":"GeometryCollection","geometries":[]}`, second), "5 (1 2) a=1; 11 (3 4) a=2"},
	"multipoint":      {`{"type":"MultiPoint","coordinates":[[0,1],[2,1],[7,4]]}`, "1 (3 2)"},
	"lines by length": {`{"type":"MultiLineString","coordinates":[[[0,0],[3,0]],[[0,4],[1,4]]]}`, "1 (1.25 1)"},
	"polygon":         {`{"type":"Polygon","coordinates":[[[0,0],[4,0],[4,4],[0,4],[0,0]],[[0,0],[2,0],[2,4],[0,4],[0,0]]]}`, "1 (3 2)"},
	"cut polygon":     {`{"type":"MultiPolygon","coordinates":[[[[179,0],[180,0],[180,2],[179,2]]],[[[-180,0],[-177,0],[-177,2],[-180,2]]]]}`, "1 (-179 1)"},
	"geometries":      {`{"geometries":[` + at12 + `,{"type":"GeometryCollection","geometries":[{"type":"LineString","coordinates":[[5,5],[7,5]]}]}],"type":"GeometryCollection"}`, "1 (6 5)"},
	"0 to 360":        {`{"type":"Point","coordinates":[188.13,-20]}`, "1 (-171.87 -20)"},
	"crs last":        {`{"type":"FeatureCollection","features":[{"type":"Point",` + metres + `}],` + mercator + `}`, "1 (10 0)"},
	"crs by code":     {`{"type":"Point",` + metres + `,"crs":{"type":"EPSG","properties":{"code":3857}}}`, "1 (10 0)"},
	"PostGIS crs":     {collection(withGeometry(`{"type":"Point",`+mercator+`,`+metres+`}`), withGeometry("null")), "1 (10 0)"},
	"crs of WGS84":    {`{"type":"Point","coordinates":[1,2],"crs":"urn:ogc:def:crs:OGC:1.3:CRS84"}{"type":"Point","coordinates":[3,4],"crs":null}`, "1 (1 2); 2 (3 4)"},
}

func TestForms(t *testing.T) {
	for name, form := range forms {
		layer, err := read(form.text, geo.ReadOptions{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := geotest.Dump(layer); got != form.want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, form.want)
		}
	}
}

var refusals = map[string][]string{
	" \n":                                    {"in.geojson is empty"},
	collection(first, second)[:150]:          {"row 2 (line 2)", "cut short"},
	collection(first, "\n\n{'type'}", first): {"row 2 (line 4)", "not valid JSON"},
	collection(first + " " + second):         {"row 2 (line 1)", "not valid JSON"},
	collection(first) + "\nmore":             {"line 2", "not valid JSON"},
	collection(first, "7"):                   {"row 2", "found 7"},
	`{"a":1}`:                                {"row 1", "not GeoJSON"},
	`{"type":"Topology","objects":{}}`:       {"TopoJSON", "ogr2ogr"},
	`{"features":[{"attributes":{},"geometry":{"x":1,"y":2}}]}`: {"Esri JSON", "ogr2ogr"},
	`{"type":"Circle"}`:                                       {`"Circle" is not a GeoJSON type`},
	withGeometry(first):                                       {"found a Feature where a geometry should be"},
	withGeometry(`"POINT (1 2)"`):                             {`found "POINT (1 2)"`},
	withProperties(`[1]`):                                     {"must be an object"},
	withProperties(`{"a":None}`):                              {"not valid JSON"},
	`{"type":"Point","coordinates":[1]}`:                      {"only one"},
	`{"type":"Point","coordinates":[1,null]}`:                 {"only one"},
	`{"type":"Point","coordinates":[1,"n/a"]}`:                {`"n/a" is not a finite number`},
	`{"type":"Point","coordinates":[1e999,1]}`:                {"1e999 is not a finite number"},
	`{"type":"Point","coordinates":[[1,2]]}`:                  {"nested too deeply"},
	`{"type":"Polygon","coordinates":[[1,2],[3,4]]}`:          {"found 1 where a position"},
	`{"type":"LineString","coordinates":[[1,2],[],[3,4]]}`:    {"vertex"},
	`{"type":"Point","coordinates":[35.7,139.7]}`:             {"row 1", "(35.7, 139.7)", "swapped"},
	`{"type":"Point","coordinates":[907,534]}`:                {"--crs", "--planar"},
	`{"type":"Point",` + metres + `,` + mercator + `}` + at12: {"mixes two CRSs"},
	`{"type":"Point","coordinates":[1,2],"crs":{"type":"link","properties":{"href":"a.prj"}}}`: {"names no CRS", "--crs"},
	withProperties(`{"a":` + strings.Repeat("[", limit.Nesting)):                               {"more than 200 deep"},
}

func TestRefusals(t *testing.T) {
	for text, phrases := range refusals {
		_, err := read(text, geo.ReadOptions{})
		geotest.WantError(t, err, append(phrases, "in.geojson")...)
	}
}

func TestOptionsOverrideTheFile(t *testing.T) {
	const text = `{"type":"Point",` + metres + `,"crs":{"type":"link"}}`
	for want, options := range map[string]geo.ReadOptions{"1 (10 0)": {CRS: "EPSG:3857"}, "1 (1113194.91 0)": {Planar: true}} {
		if layer, err := read(text, options); err != nil || geotest.Dump(layer) != want {
			t.Errorf("with %+v: %v, %v; want %s", options, layer, err, want)
		}
	}
	layer, err := read(`{"type":"LineString","coordinates":[[1,1],["n/a",1]]}`+at12, geo.ReadOptions{SkipInvalid: true})
	if err != nil || geotest.Dump(layer) != "2 (1 2)" || layer.Skipped != 1 {
		t.Errorf("skipping: %v, %v", layer, err)
	}
}

func TestNaNIsShownInAFault(t *testing.T) {
	layer, err := read(collection(first, withProperties(`{"a":NaN}`)), geo.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	_, faults := layer.Numbers(0)
	geotest.WantError(t, layer.Explain(0, faults[0]), `in.geojson: row 2: field "a": NaN is not a number`)
}

func TestEncodings(t *testing.T) {
	text := withProperties(`{"name":"Müller, Château"}`)
	for name, e := range map[string]encoding.Encoding{
		"UTF-8":        unicode.UTF8BOM,
		"UTF-16LE":     unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":     unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"Windows-1252": charmap.Windows1252,
	} {
		encoded, _ := e.NewEncoder().String(text)
		layer, err := read(encoded, geo.ReadOptions{})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		guessed := len(layer.Warnings) > 0
		if got := geotest.Dump(layer); got != `1 (1 2) name="Müller, Château"` || layer.Encoding != name || guessed != (name == "Windows-1252") {
			t.Errorf("%s read as %s in %s, warnings %q", name, got, layer.Encoding, layer.Warnings)
		}
	}
}

// endless repeats its text for ever.
type endless string

func (e endless) Read(p []byte) (int, error) {
	return copy(p, strings.Repeat(string(e), 1+len(p)/len(e))[:max(len(p)/len(e)*len(e), 1)]), nil
}

func TestEndlessFeatureIsRefused(t *testing.T) {
	mended := newLenient(io.MultiReader(strings.NewReader(`{"a":"`), endless("x")))
	mended.room = 1 << 20
	if _, err := io.Copy(io.Discard, mended); !errors.Is(err, errTooLong) {
		t.Errorf("got %v", err)
	}
}

func TestReadEndsWithItsContextOrItsSource(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := Read(ctx, "in", endless("{\"geometry\":null}\n"), geo.ReadOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	broken := errors.New("disk on fire")
	source := io.MultiReader(strings.NewReader(strings.Repeat(first, 100)), iotest.ErrReader(broken))
	if _, err := Read(context.Background(), "in", source, geo.ReadOptions{}); !errors.Is(err, broken) {
		t.Errorf("failing source: %v", err)
	}
}
