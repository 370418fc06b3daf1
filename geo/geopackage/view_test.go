package geopackage

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
)

// byGDAL returns a GeoPackage whose one layer, t, has the rows of a CSV file.
func byGDAL(t *testing.T, rows string, options ...string) string {
	source, path := filepath.Join(t.TempDir(), "t.csv"), filepath.Join(t.TempDir(), "t.gpkg")
	if err := os.WriteFile(source, []byte(rows), 0o600); err != nil {
		t.Fatal(err)
	}
	geotest.GDAL(t, "ogr2ogr", append(options, "-oo", "AUTODETECT_TYPE=YES", path, source)...)
	return path
}

func TestTablesWithoutGeometryArePlacedByTheirColumns(t *testing.T) {
	for _, kind := range []string{"NONE", "POINT"} {
		path := byGDAL(t, "name,lon,lat\na,4.5,45.5\nb,,\nc,5.5,46.5\n", "-nlt", kind)
		if got := dump(t, path, ""); got != `1 (4.5 45.5) #1 name="a" lon=4.5 lat=45.5; 3 (5.5 46.5) #3 name="c" lon=5.5 lat=46.5` {
			t.Errorf("%s: %s", kind, got)
		}
	}
	_, err := Read(t.Context(), "in", byGDAL(t, "a,b\n1,2\n"), geo.ReadOptions{})
	geotest.WantError(t, err, "--lon")
}

func TestViewsWithGeometryFunctions(t *testing.T) {
	path := byGDAL(t, "WKT,n\n\"MULTIPOLYGON Z (((1 2 0,5 2 0,5 8 0,1 2 0)))\",1\nPOINT (7 9),2\nPOINT (-1 0),3\n", "-a_srs", "EPSG:2154")
	db, err := connect(path, "")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	for name, columns := range map[string]string{
		"v": `geom, ST_MinX(geom) AS w, ST_MinY(geom) AS s, ST_MaxX(geom) AS e, st_maxy(geom) AS n, ST_SRID(geom) AS srid,
			ST_GeometryType(geom) AS kind, ST_IsEmpty(geom) AS empty, ST_Area(geom) AS area`,
		"moved":   "AsGPB(MakePoint(ST_X(ST_Centroid(geom)), 1, 2154)) AS geom",
		"lacking": "ST_Buffer(geom, 1) AS geom",
	} {
		if _, err := db.Exec("CREATE VIEW "+name+" AS SELECT fid AS OGC_FID, "+columns+` FROM t WHERE ST_MinX(t.geom) > 0;
			INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES (?1, 'features', 2154);
			INSERT INTO gpkg_geometry_columns VALUES (?1, 'geom', 'GEOMETRY', 2154, 2, 0)`, name); err != nil {
			t.Fatal(err)
		}
	}
	read := func(view string) (*geo.Layer, error) {
		return Read(t.Context(), "in", path, geo.ReadOptions{Planar: true, Layer: view})
	}
	for view, want := range map[string]string{
		"v": `1 (3.66666667 4) OGC_FID=1 w=1.0 s=2.0 e=5.0 n=8.0 srid=2154 kind="MULTIPOLYGON" empty=0 area=12.0; ` +
			`2 (7 9) OGC_FID=2 w=7.0 s=9.0 e=7.0 n=9.0 srid=2154 kind="POINT" empty=0 area=0.0`,
		"moved": `1 (3.66666667 1) OGC_FID=1; 2 (7 1) OGC_FID=2`,
	} {
		if layer, err := read(view); err != nil {
			t.Error(err)
		} else if got := geotest.Dump(layer); got != want {
			t.Errorf("%s: %s", view, got)
		}
	}
	_, err = read("lacking")
	geotest.WantError(t, err, "ST_Buffer", "ogr2ogr")
}
