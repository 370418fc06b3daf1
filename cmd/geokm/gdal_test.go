package main

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geokm/geokm/projection"
)

func TestGDALFindsEveryAreaValid(t *testing.T) {
	needProgram(t, "ogrinfo")
	for _, c := range []struct{ dir, line, output, opened string }{
		{samples, "site-select -k 40 stores.geojson", "areas.geojson", "areas.geojson"},
		{samples, "site-select -k 40 --boundary boundary.geojson stores.shp", "plan.gpkg", "plan.gpkg"},
		{samples, "cluster -k 40 --boundary boundary.geojson stores.geojson", "plan/", "plan/areas.geojson"},
		{cases, "site-select -k 1 town.geojson", "areas.geojson", "areas.geojson"},
		{cases, "site-select -k 2 dateline.geojson", "areas.geojson", "areas.geojson"},
		{cases, "site-select -k 4 road.geojson", "areas.geojson", "areas.geojson"},
		{cases, "site-select -k 25 grid.geojson", "areas.geojson", "areas.geojson"},
	} {
		t.Run(c.line, func(t *testing.T) {
			out := t.TempDir()
			cmd := program(c.dir, "geokm "+c.line)
			cmd.Args = append(cmd.Args, "-o", out+"/"+c.output)
			succeed(t, cmd)
			column := map[string]string{".geojson": "geometry", ".gpkg": "geom"}[filepath.Ext(c.opened)]
			query := fmt.Sprintf("SELECT count(*) || ' areas, ' || sum(ST_IsValid(%s) = 1) || ' valid' FROM areas WHERE role = 'area'", column)
			got := succeed(t, exec.Command("ogrinfo", "-ro", "-q", "-dialect", "SQLite", "-sql", query, filepath.Join(out, c.opened)))
			if want := fmt.Sprintf("= %s areas, %[1]s valid", strings.Fields(c.line)[2]); !strings.Contains(got, want) {
				t.Errorf("ogrinfo says %s, want %s", got, want)
			}
		})
	}
}

// The town has seven points, so its best plan is clear and survives rounding.
const townJob = "geokm site-select --weights cost --demand people "

func checkSamePlan(t *testing.T, got, want writtenPlan, metres float64) {
	t.Helper()
	g, w := got.Summary, want.Summary
	if g.Points != w.Points || g.Sites != w.Sites || math.Abs(g.Cost.Total/w.Cost.Total-1) > 1e-4 {
		t.Fatalf("%d points, %d sites, cost %v; want %d, %d, %v", g.Points, g.Sites, g.Cost.Total, w.Points, w.Sites, w.Cost.Total)
	}
	sites := got.sites(t)
	for i, place := range want.sites(t) {
		if off := projection.Distance(sites[i], place); off > metres {
			t.Errorf("site %d is %.2f m off", i+1, off)
		}
	}
	for i, f := range want.Features {
		for _, name := range []string{"role", "row", "site_id", "name"} {
			if value := got.Features[i].Properties[name]; value != f.Properties[name] {
				t.Fatalf("feature %d has the %s %v, want %v", i, name, value, f.Properties[name])
			}
		}
	}
}

func TestEveryFormatGivesTheSamePlan(t *testing.T) {
	needProgram(t, "ogr2ogr")
	dir := filepath.Join(withSamples(t), "samples")
	const job = "geokm site-select --weights cost --demand deliveries -k 6 --no-bound "
	want := parsePlan(t, succeed(t, program(dir, job+"stores.geojson")))
	succeed(t, program(dir, "ogr2ogr -lco GEOMETRY=AS_XY xy.csv stores.geojson"))
	for name, conversion := range map[string]string{
		"stores.shp":   "",
		"xy.csv":       "",
		"a.geojson":    "-lco RFC7946=YES a.geojson stores.geojson",
		"a.geojsonl":   "-f GeoJSONSeq a.geojsonl stores.geojson",
		"a.geojsons":   "-f GeoJSONSeq -lco RS=YES a.geojsons stores.geojson",
		"a.geojson.gz": "-f GeoJSON /vsigzip/a.geojson.gz stores.geojson",
		"latin.shp":    "latin.shp stores.geojson",
		"multi-z.shp":  "-nlt MULTIPOINT -dim XYZM -lco ENCODING=UTF-8 multi-z.shp stores.geojson",
		"a.shp.zip":    "a.shp.zip stores.geojson",
		"a.gpkg":       "a.gpkg stores.geojson",
		"wkt.csv":      "-lco GEOMETRY=AS_WKT -lco SEPARATOR=SEMICOLON -lco WRITE_BOM=YES -lco LINEFORMAT=CRLF wkt.csv stores.geojson",
		"tabs.csv":     "-lco GEOMETRY=AS_YX -lco SEPARATOR=TAB tabs.csv stores.geojson",
		"a.xlsx":       "-oo AUTODETECT_TYPE=YES a.xlsx xy.csv",
	} {
		t.Run(name, func(t *testing.T) {
			if conversion != "" {
				succeed(t, program(dir, "ogr2ogr "+conversion))
			}
			checkSamePlan(t, parsePlan(t, succeed(t, program(dir, job+name))), want, 0.001)
		})
	}
}

func TestEveryCRSGivesTheSamePlan(t *testing.T) {
	needProgram(t, "ogr2ogr")
	for i, c := range []struct {
		name     string
		epsg     int
		lon, lat float64 // where the town is put
		metres   float64 // more than a centimetre where the datum is shifted
	}{
		{"UTM north", 32633, 15.4, 47.1, 0.01},
		{"UTM south", 32756, 151.1, -33.8, 0.01},
		{"Web Mercator", 3857, 10.7, 59.9, 0.01},
		{"Mercator", 3395, 103.8, 1.3, 0.01},
		{"Lambert conic", 2154, 4.8, 45.7, 0.01},
		{"Lambert conic in US feet", 2263, -73.9, 40.7, 2},
		{"Lambert conic from Paris", 27572, 2.4, 47.1, 3},
		{"Albers", 5070, -97.5, 35.4, 2},
		{"Lambert azimuthal", 3035, 21.0, 52.2, 0.01},
		{"polar stereographic", 3031, 166.7, -77.8, 0.01},
		{"oblique stereographic", 28992, 5.1, 52.1, 2},
		{"Swiss oblique Mercator", 2056, 8.5, 47.4, 2},
		{"Hotine oblique Mercator", 3375, 101.7, 3.1, 2},
		{"British grid", 27700, -1.9, 52.5, 3},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			move := fmt.Sprintf("+proj=affine +xoff=%v +yoff=%v", c.lon-4.85, c.lat-45.75)
			succeed(t, exec.Command("ogr2ogr", "-ct", move, "-t_srs", "OGC:CRS84", "-s_srs", "OGC:CRS84", dir+"/moved.geojson", cases+"/town.geojson"))
			want := parsePlan(t, succeed(t, program(dir, townJob+"moved.geojson")))
			if !want.hasSiteNear(t, projection.LonLat{c.lon, c.lat}, 20_000) {
				t.Fatalf("the town is at %v", want.sites(t))
			}
			// A .prj names its CRS in ESRI's words; the other formats, which use EPSG's, take turns.
			for _, name := range []string{"a.shp", []string{"a.gpkg", "a.geojson", "a.csv"}[i%3]} {
				t.Run(name, func(t *testing.T) {
					conversion, job := fmt.Sprintf("ogr2ogr -t_srs EPSG:%d %s moved.geojson", c.epsg, name), townJob+name
					if name == "a.csv" {
						conversion += " -lco GEOMETRY=AS_XY"
						job += fmt.Sprintf(" --crs EPSG:%d", c.epsg)
					}
					succeed(t, program(dir, conversion))
					checkSamePlan(t, parsePlan(t, succeed(t, program(dir, job))), want, c.metres)
				})
			}
		})
	}
}
