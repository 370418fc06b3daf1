package file

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/geojson"
	"github.com/geokm/geokm/geo/geopackage"
	"github.com/geokm/geokm/geo/internal/geotest"
)

const python = "/usr/bin/python3"

var planLayers = []string{"sites", "areas", "links"}

// planTables returns layers of so many points each.
func planTables(t *testing.T, points int, layers ...string) (tables []*geo.Table) {
	feature := `{"type":"Feature","properties":{"tags":["a"]},"geometry":{"type":"Point","coordinates":[4,45]}}`
	rows, err := geojson.Read(t.Context(), "in", strings.NewReader(strings.Repeat(feature, points)), geo.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range layers {
		table := geotest.Table(name, rows)
		table.Description = "a credit"
		tables = append(tables, table)
	}
	return tables
}

func writePlan(t *testing.T, points int, layers ...string) error {
	return Write(t.Context(), nil, GeoPackage(t.Context(), "city.gpkg", planLayers, planTables(t, points, layers...)...), output("summary", fmt.Sprint(points), nil))
}

func mustWritePlan(t *testing.T, points int, layers ...string) {
	t.Helper()
	if err := CheckGeoPackage(t.Context(), "city.gpkg", layers, planLayers); err != nil {
		t.Fatal(err)
	}
	if err := writePlan(t, points, layers...); err != nil {
		t.Fatal(err)
	}
}

// newCity makes a user's GeoPackage, with one layer, in a new current folder.
func newCity(t *testing.T, layer string, options ...string) {
	t.Chdir(t.TempDir())
	save(t, "in.csv", "WKT,name\nPOINT (1 2),a\nPOINT (3 4),b\n")
	geotest.GDAL(t, "ogr2ogr", append(options, "-a_srs", "EPSG:2154", "-nln", layer, "city.gpkg", "in.csv")...)
}

func runSQL(t *testing.T, statements ...string) {
	for _, statement := range statements {
		geotest.GDAL(t, "ogrinfo", "city.gpkg", "-sql", statement)
	}
}

// wantLayers has GDAL count each layer's features, and validate the file.
func wantLayers(t *testing.T, want string) {
	t.Helper()
	const script = `
from osgeo import ogr
from osgeo_utils.samples import validate_gpkg
import sqlite3
assert sqlite3.connect("city.gpkg").execute("PRAGMA integrity_check").fetchall() == [("ok",)]
validate_gpkg.check("city.gpkg")
city = ogr.Open("city.gpkg")
for layer in city:
    assert layer.GetFeatureCount() == len(list(layer))
print(*sorted(f"{layer.GetName()}={layer.GetFeatureCount()}" for layer in city))`
	if got := strings.TrimSpace(string(geotest.GDAL(t, python, "-c", script))); got != want {
		t.Errorf("the layers are %s; want %s", got, want)
	}
}

func TestOnlyOurLayersAreReplaced(t *testing.T) {
	newCity(t, "blocks", "-mo", "OWNER=the city")
	mustWritePlan(t, 3, "sites", "areas", "links")
	runSQL(t, "SELECT CreateSpatialIndex('sites', 'geom')", "SELECT CreateSpatialIndex('links', 'geom')",
		"UPDATE gpkg_contents SET description = 'my note' WHERE table_name = 'sites'",
		"CREATE VIEW joined AS SELECT s.fid AS fid, s.geom AS geom FROM sites s LEFT JOIN areas USING (fid)",
		"INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('joined', 'features', 4326)",
		"INSERT INTO gpkg_geometry_columns VALUES ('joined', 'geom', 'POINT', 4326, 0, 0)")
	mustWritePlan(t, 5, "sites")
	wantLayers(t, "areas=0 blocks=2 joined=5 sites=5")
	info := string(geotest.GDAL(t, "ogrinfo", "-ro", "-al", "city.gpkg"))
	for _, kept := range []string{"OWNER=the city", "my note a credit\n", "POINT (3 4)", "tags (String(JSON))"} {
		if !strings.Contains(info, kept) {
			t.Errorf("lost %s:\n%s", kept, info)
		}
	}
	runSQL(t, "ALTER TABLE sites RENAME TO first_try")
	mustWritePlan(t, 1, "sites", "areas")
	wantLayers(t, "areas=1 blocks=2 first_try=5 joined=5 sites=1")
}

func TestAUsersLayerIsNeverReplaced(t *testing.T) {
	refused := func(phrase string) {
		t.Helper()
		before, _ := os.ReadFile("city.gpkg")
		save(t, "summary", "old")
		geotest.WantError(t, CheckGeoPackage(t.Context(), "city.gpkg", []string{"sites"}, planLayers), "city.gpkg", phrase)
		geotest.WantError(t, writePlan(t, 9, "sites"), "city.gpkg", phrase)
		after, _ := os.ReadFile("city.gpkg")
		summary, _ := os.ReadFile("summary")
		if drafts, _ := filepath.Glob(".geokm*"); !bytes.Equal(before, after) || string(summary) != "old" || drafts != nil {
			t.Errorf("a refusal (%s) changed the folder", phrase)
		}
	}
	newCity(t, "Sites")
	refused(`"Sites" that geokm did not write`)

	newCity(t, "links")
	mustWritePlan(t, 3, "sites")
	geotest.GDAL(t, "ogr2ogr", "-append", "-nln", "sites", "city.gpkg", "in.csv")
	wantLayers(t, "links=2 sites=5")
	refused("edited")

	runSQL(t, "DROP TABLE gpkg_contents")
	refused("not a GeoPackage")
}

func TestTheSamePlanAgainIsTheSameBytes(t *testing.T) {
	t.Chdir(t.TempDir())
	mustWritePlan(t, 3, "sites", "links")
	first, _ := os.ReadFile("city.gpkg")
	mustWritePlan(t, 3, "sites", "links")
	if second, _ := os.ReadFile("city.gpkg"); !bytes.Equal(first, second) {
		t.Error("other bytes")
	}
	mustWritePlan(t, 2, "sites")
	wantLayers(t, "sites=2")
}

// whileOpen runs a Python script, and calls during when that prints a line.
func whileOpen(t *testing.T, module, script string, during func()) {
	t.Helper()
	if exec.Command(python, "-c", "import "+module).Run() != nil {
		geotest.Missing(t, "Python's "+module)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	editor := exec.CommandContext(ctx, python, "-u", "-c", script)
	editor.Env = append(os.Environ(), "QT_QPA_PLATFORM=offscreen", "QGIS_CUSTOM_CONFIG_PATH="+t.TempDir())
	var messages bytes.Buffer
	editor.Stderr = &messages
	in, _ := editor.StdinPipe()
	out, _ := editor.StdoutPipe()
	if err := editor.Start(); err != nil {
		t.Fatal(err)
	}
	if _, err := bufio.NewReader(out).ReadString('\n'); err == nil {
		during()
	}
	_, _ = io.WriteString(in, "\n")
	if err := editor.Wait(); err != nil {
		t.Fatalf("%v\n%s", err, &messages)
	}
}

func TestAnOpenConnectionKeepsItsFile(t *testing.T) {
	for _, mode := range []string{"WAL", "DELETE"} {
		newCity(t, "blocks", "-lco", "SPATIAL_INDEX=NO")
		whileOpen(t, "sqlite3", `
import sqlite3
db = sqlite3.connect("city.gpkg", isolation_level=None)
db.execute("PRAGMA journal_mode=`+mode+`").fetchall()
db.execute("SELECT * FROM blocks").fetchall()
input("open\n")
assert db.execute("SELECT count(*) FROM sites").fetchall() == [(3,)]
db.execute("INSERT INTO blocks (name) VALUES ('c')")
db.close()`, func() {
			if mode == "WAL" {
				swap := Output{"city.gpkg", func(w io.Writer) error { return geopackage.Write(t.Context(), w) }}
				geotest.WantError(t, Write(t.Context(), nil, swap), "another program")
			}
			mustWritePlan(t, 3, "sites")
		})
		wantLayers(t, "blocks=3 sites=3")
	}
}

func TestALayerThatQGISIsEditingIsUnharmed(t *testing.T) {
	newCity(t, "blocks")
	mustWritePlan(t, 3, "sites", "links")
	whileOpen(t, "qgis", `
from qgis.core import *
app = QgsApplication([], False)
app.initQgis()
def edit():
    blocks, sites = (QgsVectorLayer("city.gpkg|layername=" + name, name) for name in ("blocks", "sites"))
    sites.saveStyleToDatabase("mine", "", True, "")
    assert sites.startEditing() and blocks.startEditing()
    feature = QgsFeature(blocks.fields())
    feature.setGeometry(QgsGeometry.fromWkt("POINT (5 6)"))
    assert blocks.addFeature(feature)
    input("editing\n")
    assert blocks.commitChanges(), blocks.commitErrors()
    sites.rollBack()
    sites.reload()
    assert len(list(sites.getFeatures())) == 5
    assert sites.listStylesInDatabase()[2] == ["mine"]
edit()
app.exitQgis()`, func() { mustWritePlan(t, 5, "sites") })
	wantLayers(t, "blocks=3 layer_styles=1 sites=5")
	mustWritePlan(t, 1, "sites")
}
