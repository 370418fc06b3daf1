package file

import (
	"fmt"
	"io"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/geojson"
	"github.com/geokm/geokm/geo/internal/geotest"
	"github.com/geokm/geokm/projection"
)

// town returns GeoJSON of n places around a centre.
func town(n int, centre projection.LonLat) string {
	random := rand.New(rand.NewPCG(1, 2))
	features := make([]string, n)
	for i := range features {
		features[i] = fmt.Sprintf(`{"type":"Feature","properties":{"name":"Café %d","cost":%d.25,"people":%d},"geometry":{"type":"Point","coordinates":[%.6f,%.6f]}}`,
			i, random.IntN(90), random.IntN(900), centre[0]+random.Float64()/5, centre[1]+random.Float64()/5)
	}
	return `{"type":"FeatureCollection","name":"town","features":[` + strings.Join(features, ",\n") + `]}`
}

func TestOneLayerInEveryFormatAndCRS(t *testing.T) {
	// Each is read back to 2 cm, or with a datum shift to the accuracy of the shift.
	places := []struct {
		crs    string
		centre projection.LonLat
		metres float64
	}{
		{"EPSG:4326", projection.LonLat{4.8, 45.7}, 0.02},
		{"EPSG:32631", projection.LonLat{4.8, 45.7}, 0.02},   // UTM
		{"EPSG:32756", projection.LonLat{151, -33.9}, 0.02},  // the same, south
		{"EPSG:3857", projection.LonLat{10.7, 59.9}, 0.02},   // Web Mercator
		{"EPSG:3395", projection.LonLat{-70, -33}, 0.02},     // Mercator
		{"EPSG:2154", projection.LonLat{2.3, 48.8}, 0.02},    // Lambert, two parallels
		{"EPSG:2263", projection.LonLat{-74, 40.7}, 2},       // the same, in US survey feet
		{"EPSG:27572", projection.LonLat{2.3, 48.8}, 2},      // one parallel, grads from Paris
		{"EPSG:5070", projection.LonLat{-105, 39.7}, 2},      // Albers
		{"EPSG:3035", projection.LonLat{13.4, 52.5}, 0.02},   // Lambert azimuthal, northing first
		{"EPSG:3031", projection.LonLat{166.6, -77.8}, 0.02}, // polar stereographic
		{"EPSG:28992", projection.LonLat{4.9, 52.3}, 1},      // oblique stereographic
		{"EPSG:2056", projection.LonLat{8.5, 47.3}, 1},       // Hotine oblique Mercator
		{"EPSG:27700", projection.LonLat{-0.2, 51.4}, 3},     // a shift of 100 m
	}
	formats := []struct {
		file, arguments string
		told            bool // the file cannot say its CRS
	}{
		{"a.geojson", "", false},
		{"b.shp", "-lco ENCODING=UTF-8", false},
		{"c.gpkg", "", false},
		{"d.csv", "-lco GEOMETRY=AS_XY", true},
		// These are tried in two CRSs, as they add nothing to how one is read.
		{"e.shp.zip", "", false},
		{"f.geojsons", "-f GeoJSONSeq -lco RS=YES", false},
		{"g.csv", "-lco GEOMETRY=AS_WKT -lco SEPARATOR=SEMICOLON -lco WRITE_BOM=YES", true},
		{"h.csv", "-lco GEOMETRY=AS_YX -lco SEPARATOR=TAB", true},
		{"i.xlsx", "", true},
	}
	for i, place := range places {
		folder := t.TempDir()
		original := save(t, filepath.Join(folder, "town.geojson"), town(20, place.centre))
		want, err := Open(ctx, original, geo.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		for j, format := range formats {
			if i >= 2 && j >= 4 {
				break
			}
			t.Run(place.crs+"/"+format.file, func(t *testing.T) {
				path := filepath.Join(folder, format.file)
				arguments := append(strings.Fields(format.arguments), "-t_srs", place.crs, path, original)
				if hasSuffix(path, ".xlsx") { // it has no geometry but the columns of the CSV
					arguments = []string{"-oo", "AUTODETECT_TYPE=YES", path, filepath.Join(folder, "d.csv")}
				}
				geotest.GDAL(t, "ogr2ogr", arguments...)
				var options geo.ReadOptions
				if format.told {
					options.CRS = place.crs
				}
				got, err := Open(ctx, path, options)
				if err != nil {
					t.Fatal(err)
				}
				sameRows(t, got, want, place.metres)
			})
		}
	}
}

func sameRows(t *testing.T, got, want *geo.Layer, metres float64) {
	if len(got.Points) != len(want.Points) || len(got.Warnings) > 0 {
		t.Fatalf("%d points, warnings %q", len(got.Points), got.Warnings)
	}
	for i, p := range got.Points {
		if off := projection.Distance(projection.LonLat(p), projection.LonLat(want.Points[i])); off > metres {
			t.Fatalf("row %d is %.3f m off", i+1, off)
		}
	}
	for wanted, column := range want.Fields() {
		field, err := got.Field(column.Name)
		if err != nil {
			t.Fatal(err)
		}
		ours, _ := got.Numbers(field)
		theirs, _ := want.Numbers(wanted)
		if fmt.Sprint(ours) != fmt.Sprint(theirs) || got.Summarize()[field].Example != want.Summarize()[wanted].Example {
			t.Errorf("%s is %v (%s); want %v", column.Name, ours, got.Summarize()[field].Example, theirs)
		}
	}
}

// BenchmarkCopy reads and writes a million features, and has ogr2ogr do the same.
func BenchmarkCopy(b *testing.B) {
	folder := b.TempDir()
	original := save(b, filepath.Join(folder, "town.geojson"), town(1_000_000, projection.LonLat{4.8, 45.7}))
	for b.Loop() {
		layer, err := Open(ctx, original, geo.ReadOptions{})
		if err == nil {
			err = Write(ctx, nil, Output{filepath.Join(folder, "ours.geojson"), func(w io.Writer) error {
				return geojson.Write(ctx, w, nil, geotest.Table("town", layer))
			}})
		}
		if err != nil {
			b.Fatal(err)
		}
	}
	start := time.Now()
	geotest.GDAL(b, "ogr2ogr", filepath.Join(folder, "theirs.geojson"), original)
	b.ReportMetric(time.Since(start).Seconds()*float64(b.N)/b.Elapsed().Seconds(), "times-faster-than-ogr2ogr")
}
