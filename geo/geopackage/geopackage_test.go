package geopackage

import (
	"bytes"
	"context"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/geojson"
	"github.com/geokm/geokm/geo/internal/geotest"
)

const awkward = `
{"type":"Feature","id":"a","geometry":{"type":"Point","coordinates":[4.8,45.7]},"properties":
 {"fid":7,"ROW":"x","a\"; DROP TABLE sites; --":"Müller","big":9007199254740993,"zip":"007","ok":true,"day":"2024-01-02","tags":{"k":[1]},"mixed":1}}
{"type":"Feature","id":"a","geometry":{"type":"Point","coordinates":[-170,-20]},"properties":{"fid":7.5,"ok":null,"mixed":"n/a"}}`

func plan(t testing.TB) []*geo.Table {
	layer, err := geojson.Read(context.Background(), "in", strings.NewReader(awkward), geo.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	sites := geotest.Table("sites", layer)
	carry := sites.Feature
	sites.Columns = []geo.Column{{Name: "row", Type: geo.Integer}}
	sites.Feature = func(i int, f *geo.Feature) { carry(i, f); f.Values[0] = geo.IntegerValue(i + 1) }
	shapes := []orb.Geometry{orb.Bound{Max: orb.Point{2, 4}}.ToPolygon(), orb.MultiPolygon{}}
	areas := &geo.Table{Name: "areas", Geometry: "MultiPolygon", Len: 2, Feature: func(i int, f *geo.Feature) { f.Geometry = shapes[i] }}
	return []*geo.Table{sites, areas, {Name: "links", Geometry: "MultiLineString", Planar: true}}
}

func encoded(t testing.TB) []byte {
	var out bytes.Buffer
	if err := Write(context.Background(), &out, plan(t)...); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func saved(t testing.TB, content []byte) string {
	path := filepath.Join(t.TempDir(), "a plan #1 100% é.gpkg")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func dump(t *testing.T, path, layerName string) string {
	t.Helper()
	layer, err := Read(context.Background(), "in.gpkg", path, geo.ReadOptions{Layer: layerName})
	if err != nil {
		t.Fatal(err)
	}
	return geotest.Dump(layer)
}

func TestRoundTrip(t *testing.T) {
	content := encoded(t)
	if !bytes.Equal(content, encoded(t)) {
		t.Error("the same tables gave other bytes")
	}
	path := saved(t, content)
	const want = `1 (4.8 45.7) #1 row=1 input_fid=7.0 input_ROW="x" a"; DROP TABLE sites; --="Müller" big=9007199254740993 zip="007" ok=true day="2024-01-02" tags={"k":[1]} mixed="1" feature_id="a"; ` +
		`2 (-170 -20) #2 row=2 input_fid=7.5 input_ROW=null a"; DROP TABLE sites; --=null big=null zip=null ok=null day=null tags=null mixed="n/a" feature_id="a"`
	if got := dump(t, path, "Sites"); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if got := dump(t, path, "areas"); got != "1 (1 2) #1" {
		t.Errorf("areas: %s", got)
	}
	for _, layer := range []string{"", "roads"} {
		_, err := Read(context.Background(), "in.gpkg", path, geo.ReadOptions{Layer: layer})
		geotest.WantError(t, err, "--layer", `"areas", "links", "sites"`)
	}
	_, err := Read(context.Background(), "in.gpkg", saved(t, content[:5000]), geo.ReadOptions{Layer: "sites"})
	geotest.WantError(t, err, "in.gpkg cannot be read as a GeoPackage")
}

func TestGDALAcceptsWhatIsWritten(t *testing.T) {
	path := saved(t, encoded(t))
	info := string(geotest.GDAL(t, "ogrinfo", "-ro", "-al", path))
	for _, want := range []string{`ID["EPSG",4326]`, "(-170.000000, -20.000000) - (4.800000, 45.700000)", "big (Integer64) = 9007199254740993",
		"ok (Integer(Boolean)) = 1", "tags (String(JSON))", "POINT (4.8 45.7)", "MULTIPOLYGON (((0 0,2 0,2 4,0 4,0 0)))"} {
		if !strings.Contains(info, want) {
			t.Fatalf("ogrinfo lacks %s:\n%s", want, info)
		}
	}
	const python, validator = "/usr/bin/python3", "osgeo_utils.samples.validate_gpkg"
	if exec.Command(python, "-c", "import "+validator).Run() != nil {
		geotest.Missing(t, "GDAL's GeoPackage validator")
	}
	geotest.GDAL(t, python, "-m", validator, "--extra", "--warning-as-error", path)
}

func TestCurvesAndTypesAsGDALWritesThem(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "curves.gpkg")
	for name, content := range map[string]string{
		"curves.csvt": "String,Date,DateTime,Real(Float32)",
		"curves.csv": `WKT,day,at,small
"MULTISURFACE (CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (1 0,0 1,-1 0),(-1 0,1 0))))",2024-01-02,2024-01-02 03:04:05+00,0.1
"CIRCULARSTRING (1 0,0 -1,-1 0)",,,
"CURVEPOLYGON (CIRCULARSTRING (4 5,6 5,4 5))",,,
"POINT EMPTY",,,
`} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	geotest.GDAL(t, "ogr2ogr", "-oo", "KEEP_GEOM_COLUMNS=NO", path, filepath.Join(folder, "curves.csv"))
	layer, err := Read(context.Background(), "in", path, geo.ReadOptions{})
	if err != nil || layer.Skipped != 1 {
		t.Fatal(layer, err)
	}
	for i, want := range []orb.Point{{0, 4 / (3 * math.Pi)}, {0, -2 / math.Pi}, {5, 5}} {
		if got := layer.Points[i]; math.Hypot(got[0]-want[0], got[1]-want[1]) > 2e-4 {
			t.Errorf("row %d is at %v; want %v", i+1, got, want)
		}
	}
	if got := geotest.Dump(layer); !strings.Contains(got, `day="2024-01-02" at="2024-01-02T03:04:05.000Z" small=0.1;`) || layer.CRS != "WGS 84 (assumed)" {
		t.Errorf("read %s in %s", got, layer.CRS)
	}
}

func TestEditsInTheLogAreRead(t *testing.T) {
	path := saved(t, encoded(t))
	editor, err := connect(path, "_pragma=journal_mode(WAL)")
	if err != nil {
		t.Fatal(err)
	}
	defer editor.Close()
	if _, err := editor.Exec("UPDATE areas SET fid = 9 WHERE fid = 1; DELETE FROM areas WHERE fid = 2"); err != nil {
		t.Fatal(err)
	}
	for _, state := range []string{"open", "closed"} {
		if got := dump(t, path, "areas"); got != "1 (1 2) #9" {
			t.Errorf("with the editor %s: %s", state, got)
		}
		editor.Close()
	}
	if files, _ := os.ReadDir(filepath.Dir(path)); len(files) != 1 {
		t.Errorf("reading left %v", files)
	}
}

func TestEndlessViewIsRefused(t *testing.T) {
	db, err := connect(saved(t, encoded(t)), "")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	if _, err := db.Exec("CREATE VIEW v AS WITH RECURSIVE n(geom) AS (SELECT NULL UNION ALL SELECT NULL FROM n) SELECT * FROM n"); err != nil {
		t.Fatal(err)
	}
	r := reader{name: "in", room: 1 << 20, rows: geo.NewBuilder("in", geo.ReadOptions{})}
	geotest.WantError(t, r.read(context.Background(), db, &featureTable{name: "v", geometry: "geom"}), "limit")
}
