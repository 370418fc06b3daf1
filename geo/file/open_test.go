package file

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/geopackage"
	"github.com/geokm/geokm/geo/internal/geotest"
)

const (
	asJSON = `{"type":"Feature","properties":{"n":5},"geometry":{"type":"Point","coordinates":[1,2]}}`
	asCSV  = "lon,lat\n3,4\n"
	utm31  = `PROJCS["WGS_1984_UTM_Zone_31N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],` +
		`PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],` +
		`PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",3.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]`
)

var ctx = context.Background()

func gzipped(content string) string {
	var out strings.Builder
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, content)
	_ = w.Close()
	return out.String()
}

func zipped(namesAndContents ...string) string {
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for i := 0; i < len(namesAndContents); i += 2 {
		w, _ := archive.Create(namesAndContents[i])
		_, _ = io.WriteString(w, namesAndContents[i+1])
	}
	_ = archive.Close()
	return out.String()
}

// zipClaiming returns a zip of one tiny member with this header.
func zipClaiming(header zip.FileHeader) string {
	var out strings.Builder
	archive := zip.NewWriter(&out)
	header.Name, header.CompressedSize64 = "a.geojson", uint64(len(asJSON))
	w, _ := archive.CreateRaw(&header)
	_, _ = io.WriteString(w, asJSON)
	_ = archive.Close()
	return out.String()
}

func asGeoPackage(t testing.TB, layers ...string) string {
	layer, err := Read(ctx, "in", strings.NewReader(asJSON), geo.ReadOptions{})
	var tables []*geo.Table
	for _, name := range layers {
		tables = append(tables, geotest.Table(name, layer))
	}
	var out strings.Builder
	if err = errors.Join(err, geopackage.Write(ctx, &out, tables...)); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func save(t testing.TB, path, content string) string {
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestFormatsAreFoundByContent(t *testing.T) {
	scratch := t.TempDir()
	folder := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	for _, c := range []struct{ name, content, layer, format string }{
		{"a.csv", asJSON, "", "GeoJSON"},
		{"a", "\xff\xfe" + strings.Join(strings.Split(" \n"+asJSON, ""), "\x00") + "\x00", "", "GeoJSON"},
		{"a.txt", "\x1e" + asJSON + "\x1e" + asJSON, "", "GeoJSON sequence"},
		{"a.dat", asCSV, "", "CSV"},
		{"a.csv", "[draft] shops\n" + asCSV, "", "CSV"},
		{"a.geojson.gz", gzipped(asJSON), "", "GeoJSON, gzipped"},
		{"a.gz", gzipped(asCSV), "", "CSV, gzipped"},
		{"a.db", asGeoPackage(t, "shops"), "", `GeoPackage (layer "shops")`},
		{"a.zip", zipped("README.txt", "", "meta.json", "{}", "__MACOSX/._a.geojson", "", `d\a.GEOJSON`, asJSON), "", "GeoJSON, zipped"},
		{"a.zip", zipped("/a.geojson", asJSON, "../Gr\x94\xe1e.csv", asCSV, "b.csv", asCSV), "B", "CSV, zipped"},
		{"a.zip", zipped("../M\x81ller.csv", asCSV), "", "CSV, zipped"},
		{"a.zip", zipped("a.gpkg", asGeoPackage(t, "a", "b")), "a", `GeoPackage (layer "a"), zipped`},
		{"a.zip", zipped("a.gpkg", asGeoPackage(t, "a", "b")), "b", `GeoPackage (layer "b"), zipped`},
	} {
		options := geo.ReadOptions{Layer: c.layer}
		opened, openErr := Open(ctx, save(t, filepath.Join(folder, c.name), c.content), options)
		piped, pipeErr := Read(ctx, "stdin", strings.NewReader(c.content), options)
		if err := errors.Join(openErr, pipeErr); err != nil {
			t.Errorf("%s as %s: %v", c.format, c.name, err)
			continue
		}
		kind, packing, _ := strings.Cut(c.format, ", ")
		if !strings.HasPrefix(opened.Format, kind) || !strings.HasSuffix(opened.Format, packing) ||
			len(opened.Points) == 0 || geotest.Dump(opened) != geotest.Dump(piped) {
			t.Errorf("%s as %s: read %s: %s; piped: %s", c.format, c.name, opened.Format, geotest.Dump(opened), geotest.Dump(piped))
		}
	}
	if left, _ := os.ReadDir(scratch); len(left) > 0 {
		t.Errorf("temporary files are left: %v", left)
	}
}

func TestUnreadableFilesAreNamed(t *testing.T) {
	long := gzipped(asCSV + strings.Repeat("5,6\n", 9999))
	for _, c := range []struct{ name, content, phrase string }{
		{"a.csv", "", "is empty"},
		{"a.geojson", "<!DOCTYPE html><html>", "web page"},
		{"a.geojson", "404: Not Found", "found 404"},
		{"a.gpx", `<?xml version="1.0"?><gpx>`, "ogr2ogr"},
		{"a.xls", "\xd0\xcf\x11\xe0\xa1\xb1", ".xlsx"},
		{"a.shp", "version https://git-lfs.github.com/spec/v1", "git lfs pull"},
		{"a.gpkg", asCSV, "damaged"},
		{"a.ods", zipped("META-INF/manifest.xml", ""), ".xlsx"},
		{"a.zip", zipped("doc.gml", ""), "ogr2ogr"},
		{"a.zip", zipped("a.geojson", asJSON)[:60], "cut short"},
		{"a.zip", zipped("b.shp", "", "a.geojson", asJSON), `--layer: "a.geojson", "b.shp"`},
		{"a.zip", zipped("a.csv", "x,y\n1,north\n"), "a.zip/a.csv: row 1"},
		{"a.zip", zipClaiming(zip.FileHeader{UncompressedSize64: 2 << 30}), "limit"},
		{"a.zip", zipClaiming(zip.FileHeader{UncompressedSize64: 10}), "not a valid zip"},
		{"a.zip", zipClaiming(zip.FileHeader{UncompressedSize64: uint64(len(asJSON)), CRC32: 1}), "checksum"},
		{"a.zip", zipClaiming(zip.FileHeader{Flags: 1}), "password"},
		{"a.gz", long[:len(long)-12], "cut short"},
		{"a.gz", gzipped(gzipped(gzipped(gzipped(asCSV)))), "limit"},
	} {
		_, err := Read(ctx, c.name, strings.NewReader(c.content), geo.ReadOptions{})
		geotest.WantError(t, err, c.name, c.phrase)
	}
	_, err := Open(ctx, "absent.csv", geo.ReadOptions{})
	geotest.WantError(t, err, "cannot read absent.csv")
}

func TestGzipBombIsRefused(t *testing.T) {
	bomb := &bounded{r: bytes.NewReader(make([]byte, 100)), packed: &counter{count: 1 << 20}, unpacked: 1 << 30}
	if _, err := io.ReadAll(bomb); !errors.Is(err, errTooPacked) {
		t.Errorf("got %v", err)
	}
}

func TestCRSFromAFile(t *testing.T) {
	folder := t.TempDir()
	csv := save(t, filepath.Join(folder, "shops.csv"), "x,y\n500000,0\n")
	prj := save(t, filepath.Join(folder, "other.prj"), "\ufeff"+utm31+"\r\n")
	placed := func(path string, options geo.ReadOptions) {
		t.Helper()
		if layer, err := Open(ctx, path, options); err != nil || !strings.HasPrefix(geotest.Dump(layer), "1 (3 0)") {
			t.Errorf("%s with %+v: %v, %v", path, options, layer, err)
		}
	}
	for _, crs := range []string{prj, utm31, "EPSG:32631"} {
		placed(csv, geo.ReadOptions{CRS: crs})
	}
	for crs, phrase := range map[string]string{"absent.prj": "cannot read absent.prj", "EPSG:1": "--crs", csv: "shops.csv"} {
		_, err := Open(ctx, csv, geo.ReadOptions{CRS: crs})
		geotest.WantError(t, err, phrase)
	}
	save(t, filepath.Join(folder, "shops.prj"), utm31)
	placed(csv, geo.ReadOptions{})
	placed(folder, geo.ReadOptions{})
	save(t, filepath.Join(folder, "shops.shp"), "")
	_, err := Open(ctx, csv, geo.ReadOptions{})
	geotest.WantError(t, err, "--crs")
}

// FuzzRead reaches every reader through detection and unpacking.
func FuzzRead(f *testing.F) {
	for _, seed := range []string{asJSON, asCSV, gzipped(asJSON), zipped("a.csv", asCSV, "d/\x81.shp", ""), zipClaiming(zip.FileHeader{}), asGeoPackage(f, "a")} {
		f.Add([]byte(seed), "")
	}
	f.Fuzz(func(t *testing.T, content []byte, layerName string) {
		layer, err := Read(ctx, "fuzzed", bytes.NewReader(content), geo.ReadOptions{Layer: layerName})
		if err == nil {
			geotest.CheckValues(t, layer)
		} else if !strings.Contains(err.Error(), "fuzzed") || strings.Contains(err.Error(), "\x1b") {
			t.Fatalf("error %q", err)
		}
	})
}
