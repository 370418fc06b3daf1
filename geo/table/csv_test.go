package table

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
)

type options = geo.ReadOptions

func readText(text string, o options) (*geo.Layer, error) {
	return ReadCSV(context.Background(), "t.csv", strings.NewReader(text), o)
}

func expectRows(t *testing.T, text string, o options, want string) *geo.Layer {
	t.Helper()
	layer, err := readText(text, o)
	if err != nil {
		t.Errorf("%q: %v", text, err)
		return &geo.Layer{}
	}
	if got := geotest.Rows(layer); got != want {
		t.Errorf("%q: got\n%s\nwant\n%s", text, got, want)
	}
	return layer
}

func TestOneTableSavedManyWays(t *testing.T) {
	const want = `1 (4.8 45.7) name="Église" lat=45.7 lon=4.8 zip="01234" cost=1234.5
2 (-4.25 -5.5) name="Gare" lat=-5.5 lon=-4.25 zip="75001" cost=2000`
	const clean = "name,lat,lon,zip,cost\nÉglise,45.7,4.8,01234,1234.5\nGare,-5.5,-4.25,75001,2000\n"
	const french = "name;lat;lon;zip;cost\nÉglise;45,7;4,8;01234;1\u202f234,5\nGare;-5,5;-4,25;75001;2 000\n"
	with := func(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }
	for _, text := range []string{
		clean, french, "\ufeff" + clean, strings.TrimSpace(clean), clean + "\x1a", "sep=;\r\n" + french,
		with(clean, "\n", "\r\n"), with(clean, "\n", "\r"), with(clean, "\n", "\r\r\n"), with(clean, "\n", "\n\n,,,,\n  \n"),
		with(clean, ",", "\t"), with(clean, ",", "|"), with(clean, ",", " , "), with(clean, ",", "   "), with(clean, "\n", ",,\n"),
		`"` + strings.TrimSuffix(with(clean, ",", `","`, "\n", "\"\n\""), `"`),
		with(clean, "É", "\xc9"), with(clean, "01234", `="01234"`), with(clean, "-", "−"),
		with(clean, "-4.25", "－４．２５"), clean + "Total,40.2,0.55,,3234.5\n",
		with(clean, "1234.5", `"1,234.5"`, "2000", `"2,000"`), with(clean, "1234.5", `"$1,234.5"`, "2000", "$2000"),
		with(clean, "1234.5", "1'234.5"), with(french, "\u202f", ".", " ", "."), with(french, "234,5", "234,5 €"),
		"Stores, by lat, lon\n\n# exported 2026-01-31; v1.2\n" + clean,
		"Magasins 2026;;;;\n" + french + ";;;;\n",
		"Longitude;Latitude\n" + french,
		"Report,Stores,Year,2026\n" + clean,
		with(clean, "Gare", "\ufeffname,lat,lon,zip,cost\nGare"),
	} {
		expectRows(t, text, options{}, want)
	}
}

func TestQuotes(t *testing.T) {
	for cell, want := range map[string]string{
		`"a,b"`: `"a,b"`, `"a ""b"""`: `"a \"b\""`, "\"a\r\n\nb\"": `"a\r\n\nb"`, `5" pipe`: `"5\" pipe"`,
		`"Big" Store`: `"\"Big\" Store"`, `" a "`: `" a "`, `""`: "null", "a\x00b": `"a\u0000b"`,
	} {
		expectRows(t, "n,x,y\n"+cell+",1,2\n", options{Planar: true}, "1 (1 2) n="+want+" x=1 y=2")
	}
}

func TestCoordinateColumns(t *testing.T) {
	for _, c := range []struct {
		text string
		options
	}{
		{"LATITUDE,Longitude\n2,1", options{}},
		{" Lat (°N) ,Long. [deg]\n2,1", options{}},
		{"storeLat,store_lng,sales north\n2,1,5", options{}},
		{"Breite;Länge\n2;1", options{}},
		{"POINT_Y,POINT_X\n2,1", options{}},
		{"x,y,lat,lon\n500000,600000,2,1", options{}},
		{"lat,lon,Easting,Northing\n7,8,1,2", options{Planar: true}},
		{"lat,lon,a,b\n7,8,2,1", options{Lon: " B", Lat: "a"}},
		{"2,1\n", options{Lon: "field_2", Lat: "field_1"}},
		{"1.0,2.0\n", options{Planar: true}},
		{"lon,lat\n001.0,+2", options{}},
		{"lon;lat\n1.000;2.000", options{}},
		{"lon;lat\n1,000;2,000", options{}},
		{"lon,lat\n1°E,N 2", options{}},
		{"lon,lat\n0°60'E,1°59'60\"N", options{}},
		{"id,where\n7,POINT (1 2)", options{}},
		{"WKT\nPOINT (1 2)", options{}},
		{"shape;x;y\npoint z(1 2 3);7;8", options{}},
		{"g;n\nMULTIPOINT ((0 0),(2 4));1", options{}},
		{"g;n\nPOLYGON ((0 0,2 0,2 4,0 4,0 0));1", options{}},
		{"g;n\nGEOMETRYCOLLECTION (POINT (9 9),MULTILINESTRING ((0 0,2 4)));1", options{}},
		{"g,h\nPOINT (7 8),POINT(1 2)", options{Lon: "h"}},
		{"geom,n\nSRID=4326;POINT(1 2),1", options{}},
	} {
		layer, err := readText(c.text, c.options)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
		} else if got := geotest.Rows(layer); !strings.HasPrefix(got, "1 (1 2)") {
			t.Errorf("%q: got %s", c.text, got)
		}
	}
}

// values reads cells as the last column of a table whose coordinates are spelled xy.
func values(xy string, o options, cells ...string) (string, error) {
	text := "x;y;v\n"
	for _, cell := range cells {
		text += xy + ";" + cell + "\n"
	}
	o.Planar = true
	layer, err := readText(text, o)
	if err != nil {
		return "", err
	}
	var got []string
	for row := range strings.Lines(geotest.Rows(layer)) {
		_, value, _ := strings.Cut(strings.TrimSpace(row), "v=")
		got = append(got, value)
	}
	return strings.Join(got, " "), nil
}

func TestColumnTypesAndDecimalMarks(t *testing.T) {
	for _, c := range []struct{ xy, decimal, cells, want string }{
		{"1;2", "", "1.234|2.5", "1.234 2.5"},
		{"1;2", "", "1.234|2,5", "1234 2.5"},
		{"1;2", "", "1,234|1,234,567", "1234 1234567"},
		{"1;2", "", "1,234|0,125", "1.234 0.125"},
		{"1,5;2", "", "1.234|12", "1234 12"},
		{"1.5;2", "", "1,234|12", "1234 12"},
		{"1.5;2", ",", "1,234|1.234", "1.234 1234"},
		{"1;2", ".", "1,234|1.234", "1234 1.234"},
		{"1,5;2", "", "1.234|n/a|n/a|", `1234 "n/a" "n/a" null`},
		{"1;2", "", "1,5E+3|.5|5.|+7|1.234e2", "1.5E+3 0.5 5 7 1.234e2"},
		{"1;2", "", "90071992547409931|0", "90071992547409931 0"},
		{"1;2", "", "75001|01234", `"75001" "01234"`},
		{"1;2", "", "+4930123456|12", `"+4930123456" "12"`},
		{"1;2", "", "a|b|c|1.234", `"a" "b" "c" "1.234"`},
		{"1;2", "", "1|2|3|4|4a|4b|4c", `"1" "2" "3" "4" "4a" "4b" "4c"`},
		{"1;2", "", "$5|€6", `"$5" "€6"`},
		{"1;2", "", "-$5|$-6", "-5 -6"},
		{"1;2", "", "12E999|1.2.3|NaN|0x10|1_0", `"12E999" "1.2.3" "NaN" "0x10" "1_0"`},
	} {
		got, err := values(c.xy, options{Decimal: c.decimal}, strings.Split(c.cells, "|")...)
		if err != nil || got != c.want {
			t.Errorf("%+v: got %s, %v", c, got, err)
		}
	}
}

func TestRowsWithoutAPlaceAreCounted(t *testing.T) {
	layer := expectRows(t, "x,y\n,2\n\nNA,NA\n3,4\nTotal\n", options{Planar: true}, "3 (3 4) x=3 y=4")
	if layer.Skipped != 3 {
		t.Errorf("%d skipped", layer.Skipped)
	}
}

func TestAPlaceMayBeCalledTotal(t *testing.T) {
	expectRows(t, "n,x,y\nA,1,1\nB,2,2\nTotal,4,3\n", options{Planar: true}, `1 (1 1) n="A" x=1 y=1
2 (2 2) n="B" x=2 y=2
3 (4 3) n="Total" x=4 y=3`)
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		"lon,lat\n1,2\n":                        "",
		"lon,lat,v\n1,2,\"1,234\"\n":            "--decimal",
		"lon,lat,v\n1,2,M\xfcller\n":            "Windows-1252",
		"lon,lat,v\n1,2,3\n1,2":                 "fewer cells than the header: 1; the first is row 2 (line 3)",
		"longitude,latitude,lat,lon\n1,2,2,1\n": "",
		"lon,lat,lon,lat\n1,2,3,4\n":            `not "lon_2" and "lat_2"`,
		"lon,lat\n1,2\nunknown,2\n1,2,3\n3,4":   `unusable rows: 2; the first is row 2 (line 3): field "lon"`,
	} {
		layer, err := readText(text, options{SkipInvalid: true})
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(layer.Warnings, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		text string
		options
		want string
	}{
		{"", options{}, "empty"},
		{"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", options{}, "not a text file"},
		{"Title\na;b;c\n1;2;3\n", options{}, `among "a", "b", "c"; name them with --lon and --lat`},
		{"a;b;c\n1;2;3\n", options{Lon: "a", Lat: "z"}, `no field "z"; its fields are "a", "b", "c"`},
		{"a;b\n1;2\n", options{Lon: "a"}, "two different columns"},
		{"45.7,4.8\n45.8,4.9\n", options{}, `no header; name its coordinate columns with --lon and --lat, from "field_1", "field_2"`},
		{"from_lat,from_lon,to_lat,to_lon\n1,2,3,4\n", options{}, "several columns"},
		{"lon;lat;v\n1;2;7\n\n1;2;1.234\n", options{}, `row 2 (line 4): field "v": "1.234" could have a decimal mark or a thousands mark; give --decimal`},
		{"lon;lat;u;v\n1.5;2;2,5;1,234\n", options{}, "--decimal"},
		{"x;y\n1.234;2.345\n", options{Planar: true}, "--decimal"},
		{"lon,lat\n1,2\n1,abc\n", options{}, `row 2 (line 3): field "lat": "abc" is not a number`},
		{"lon,lat\n2°N,1°E\n", options{}, "swapped"},
		{"n,lon,lat\nA,1,2\nB,7,1,2\n", options{}, "row 2 (line 3): it has 4 cells but the header has 3"},
		{"n,lon,lat\n\"A,1,2\nB,3,4\n", options{}, "line 2: a cell opens a quote"},
		{"n,lon,lat\n\"A,1,2\n\"B\",3,4\n", options{}, "line 2: a cell opens a quote"},
		{"wkt;n\nPOINT (1 2);1\nPOINT (1);2\n", options{}, "row 2 (line 3): field \"wkt\""},
		{"wkt;n\n" + strings.Repeat("GEOMETRYCOLLECTION(", 1000) + ";1\n", options{}, "nested"},
		{"g,n\nSRID=4326;POINT(1 2),1\nSRID=3857;POINT(1 2),1\n", options{}, "is not in EPSG:4326"},
		{"x,y\n" + strings.Repeat(",", 1<<17), options{}, "limit"},
	} {
		_, err := readText(c.text, c.options)
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.HasPrefix(err.Error(), "t.csv: ") {
			t.Errorf("%.60q: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestFailuresOfTheSourceAreNotAnEnd(t *testing.T) {
	text, broken := "lon,lat\n"+strings.Repeat("1,2\n", sampleBytes), errors.New("broken")
	source := io.MultiReader(strings.NewReader(text), iotest.ErrReader(broken))
	if _, err := ReadCSV(context.Background(), "t", source, options{}); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := ReadCSV(ctx, "t", strings.NewReader(text), options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func FuzzReadCSV(f *testing.F) {
	for _, seed := range []string{
		"Title\r\nn;lat;lon;v\r\n\"a\n\"\"b\";45,7;4,8;1.234,5 €\r\n", "sep=|\nx|y|v\n1e3|.5|=\"07\"\n", "lon\tlat\n1°2'3\"E\t4N\n",
		"g,v\n\"SRID=4326;GEOMETRYCOLLECTION(POINT Z(1 2 3),MULTIPOLYGON(((0 0,1 0,1 1,0 0))),MULTIPOINT(EMPTY,1 2))\",1\n", "1 2\n3 4\n",
	} {
		f.Add(seed, true)
	}
	f.Fuzz(func(t *testing.T, text string, planar bool) {
		if layer, err := readText(text, options{Planar: planar, KeepPolygons: planar, SkipInvalid: planar}); err == nil {
			geotest.CheckValues(t, layer)
		}
	})
}

func BenchmarkReadCSV(b *testing.B) {
	text := "name,lon,lat,cost,zip\n" + strings.Repeat("Store 12345,-122.488653,37.650807,1234.5,01234\n", 100000)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		if _, err := readText(text, options{}); err != nil {
			b.Fatal(err)
		}
	}
}
