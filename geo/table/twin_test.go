package table

import (
	"bufio"
	"bytes"
	"context"
	"encoding/csv"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"golang.org/x/text/encoding/charmap"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
	"github.com/geokm/geokm/geo/internal/numeral"
)

func randomText(random *rand.Rand, alphabet string, longest int) string {
	text := make([]byte, random.IntN(longest+1))
	for i := range text {
		text[i] = alphabet[random.IntN(len(alphabet))]
	}
	return string(text)
}

func TestScannerReadsWhatEncodingCSVWrites(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var rows [][]string
	for range 2000 {
		rows = append(rows, []string{randomText(random, "ab,\"\n\r", 40), randomText(random, "a;\"", 3), "end"})
	}
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(rows); err != nil {
		t.Fatal(err)
	}
	s := &scanner{source: bufio.NewReaderSize(&text, 16), separator: ','}
	for _, want := range rows {
		r, err := s.next()
		if err != nil {
			t.Fatal(err)
		}
		if got := []string{string(r.at(0)), string(r.at(1)), string(r.at(2))}; !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
}

func TestNumbersAgreeWithThePlainParser(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100000 {
		text := strings.TrimSpace(randomText(random, "00123456789..,, '-", 9))
		n := parseNumber([]byte(text))
		for _, mark := range []numeral.Mark{numeral.Point, numeral.Comma} {
			want, err := numeral.Parse(text, mark)
			if (err == nil) != (n.fits&mark != 0) {
				t.Fatalf("%q with mark %d: fits %d, but %v", text, mark, n.fits, err)
			}
			if got, _ := strconv.ParseFloat(string(n.appendJSON(nil, mark)), 64); err == nil && got != want {
				t.Fatalf("%q with mark %d: got %v, want %v", text, mark, got, want)
			}
		}
	}
}

func TestPlainPointAgreesWithTheWKTParser(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 3))
	for range 5000 {
		rest := "(" + randomText(random, "0123456789.- ", 7) + ")"
		if quick, ok := plainPoint([]byte("POINT" + rest)); ok {
			if g, _, err := parseWKT([]byte("point" + rest)); err != nil || !orb.Equal(g, orb.MultiPoint{quick}) {
				t.Fatalf("%s: %v, but %v, %v", rest, quick, g, err)
			}
		}
	}
}

func readFile(t *testing.T, path string, o options) *geo.Layer {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	read := ReadCSV
	if filepath.Ext(path) == ".xlsx" {
		read = ReadXLSX
	}
	l, err := read(context.Background(), path, file, o)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func TestPublicTablesReadAsInGDAL(t *testing.T) {
	for _, name := range []string{
		"california-housing/housing.csv",
		"fiji-quakes/quakes.csv",
		"gb-schools-bng/primary_ews.csv",
		"gb-schools-bng/secondary_ews.csv",
		"king-county-sales/kc_house_data.csv",
		"san-francisco-stores/SF_store_site_16_longlat.csv",
		"walmart-openings/1962_2006_walmart_store_openings.csv",
	} {
		t.Run(name, func(t *testing.T) {
			path := geotest.Data(t, "real/"+name)
			l := readFile(t, path, options{Planar: true})
			if strings.HasPrefix(name, "gb-") {
				path = fromWindows1252(t, path)
			}
			geotest.SameAsGDAL(t, l, path, "-oo", "AUTODETECT_TYPE=YES", "-oo", "AUTODETECT_SIZE_LIMIT=0",
				"-oo", "X_POSSIBLE_NAMES=lon*,Easting", "-oo", "Y_POSSIBLE_NAMES=lat*,Northing")
		})
	}
}

// fromWindows1252 makes a copy in UTF-8, the only encoding in which GDAL reads CSV.
func fromWindows1252(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err == nil {
		data, _ = charmap.Windows1252.NewDecoder().Bytes(data)
		path = filepath.Join(t.TempDir(), "utf8.csv")
		err = os.WriteFile(path, data, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// GDAL drops the zeros here.
func TestPublicIDsKeepTheirZeros(t *testing.T) {
	l := readFile(t, geotest.Data(t, "real/san-francisco-stores/SF_demand_205_centroid_uniform_weight.csv"), options{})
	want := `1 (-122.488653 37.6508072) field_1=1 OBJECTID=1 ID="06081602900" NAME="060816029.00" STATE_NAME="California" AREA=0.48627 POP2000=4135 HOUSEHOLDS=1679 `
	if got := geotest.Rows(l); !strings.HasPrefix(got, want) || len(l.Points) != 205 {
		t.Errorf("%d points: %.200s", len(l.Points), got)
	}
}

func TestTablesWrittenByGDAL(t *testing.T) {
	polygons := geotest.Data(t, "formats/libpysal/Polygon_Holes.shp")
	path := filepath.Join(t.TempDir(), "polygons.csv")
	geotest.GDAL(t, "ogr2ogr", path, polygons, "-lco", "GEOMETRY=AS_WKT", "-lco", "SEPARATOR=SEMICOLON")
	geotest.SameAsGDAL(t, readFile(t, path, options{Planar: true}), polygons)

	points := geotest.Data(t, "real/baltimore-sales/baltim.shp") // its fields X and Y repeat the coordinates
	path = filepath.Join(t.TempDir(), "points.xlsx")
	geotest.GDAL(t, "ogr2ogr", path, points)
	geotest.SameAsGDAL(t, readFile(t, path, options{Planar: true}), points)
}
