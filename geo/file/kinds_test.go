package file

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
)

func TestKMLIsFoundInAnyWrapping(t *testing.T) {
	const kml = `<?xml version="1.0"?><!-- a --><k:kml><Folder><name>Shops</name>` +
		`<Placemark><Point><coordinates>1,2</coordinates></Point></Placemark></Folder></k:kml>`
	kmz := zipped("images/a.png", "", "doc.kml", kml, "files/legend.kml", "<kml/>")
	for _, content := range []string{kml, gzipped(kml), kmz, zipped("other.kml", kml), zipped("a.kmz", kmz, "README.txt", "words")} {
		for _, folder := range []string{"", "shops"} {
			layer, err := Read(ctx, "stdin", strings.NewReader(content), geo.ReadOptions{Layer: folder})
			if err != nil || geotest.Dump(layer) != "1 (1 2)" {
				t.Errorf("%.20q with layer %q: %v, %v", content, folder, layer, err)
			}
		}
	}
}

func TestLinesInEveryFormat(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "in.csv", "WKT,speed\n\"LINESTRING (500000 0,500000 1000)\",30\n\"MULTILINESTRING ((500000 1000,501000 1000),(501000 1000,500000 0))\",50\n")
	for _, name := range []string{"a.geojson", "a.gpkg", "a.shp", "a.kmz", "in.csv"} {
		options := geo.ReadOptions{KeepLines: true}
		if name == "in.csv" {
			options.CRS = "EPSG:32631"
		} else {
			geotest.GDAL(t, "ogr2ogr", "-a_srs", "EPSG:32631", "-select", "speed", name, "in.csv")
		}
		layer, err := Open(ctx, name, options)
		if err != nil {
			t.Fatal(err)
		}
		field, _ := layer.Field("speed")
		speeds, _ := layer.Numbers(field)
		got := ""
		for _, line := range layer.Lines {
			got += fmt.Sprintf("%v%.4f ", speeds[line.Index], line.Path[1])
		}
		if got != "30[3.0000 0.0090] 50[3.0090 0.0090] 50[3.0000 0.0000] " {
			t.Errorf("%s: %s", name, got)
		}
	}

	_ = os.Remove("a.shp")
	for _, options := range []geo.ReadOptions{{KeepUnplaced: true}, {FieldsAnyway: true}} {
		if layer, err := Open(ctx, "a.dbf", options); err != nil || layer.Unplaced != 2 || (layer.PlaceError != nil) != options.FieldsAnyway {
			t.Errorf("a lone .dbf: %v, %v", layer, err)
		}
	}
	_, err := Open(ctx, "a.dbf", geo.ReadOptions{})
	geotest.WantError(t, err, ".shp file", "missing")
}
