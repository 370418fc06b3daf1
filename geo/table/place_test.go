package table

import (
	"context"
	"strings"
	"testing"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
)

const pointWKB = "000000000000F8BF00000000000004C0" // -1.5, -2.5

func TestOnePlaceLaidOutManyWays(t *testing.T) {
	planar := options{Planar: true}
	for _, c := range []struct {
		text string
		options
	}{
		{"X,name,Easting,Northing\n1,a,-1.5,-2.5\n2,b,3,4", planar},
		{"X,x,y\n4,-1.5,-2.5\n9,3,4", planar},
		{"X.1,X,Y\n1,-1.5,-2.5\n2,3,4", planar},
		{"X,X.1,Y\n1,-1.5,-2.5\n2,3,4", planar},
		{"X,utm_easting,Northing\n7,-1.5,-2.5\n9,3,4", planar},
		{"X,Y,store_lon,store_lat\n1,5,-1.5,-2.5\n2,6,3,4", options{}},
		{"name_x,name_y,gps_lon,gps_lat,lat_error\na,b,-1.5,-2.5,9", options{}},

		{"Lat (°S),Long (°W)\n2.5,1.5", options{}},
		{"South Latitude,West Longitude\n2.5,1.5", options{}},
		{"lat_s,lon_w\n-2.5,-1.5", options{}},
		{"Latitud (S);Longitud (O)\n2,5;1,5", options{}},
		{"Lat (°N),Long (°E)\n-2.5,-1.5", options{}},
		{"a (S),b (W)\n2.5,1.5", options{Lon: "b (W)", Lat: "a (S)", CRS: "EPSG:4326"}},
		{"lat,NS,lon,EW\n2.5,S,1.5,W\n1,N,1,E", options{}},
		{"lat,a,lon,b\n2.5,South,1.5,west", options{}},
		{"a,lat,b,lon\nS,2.5,W,1.5", options{}},
		{"lat,lon,lat_dir,lon_dir\n2.5,1.5,S,W", options{}},
		{"lat,lon,dir\n-2.5,1.5,W", options{}},
		{"lat,lon,name,Hemisphere\n2.5,-1.5,a,S", options{}},
		{"LatD,LatM,LatS,NS,LonD,LonM,LonS,EW\n2,29,60,S,1,30,0,W", options{}},
		{"Lat (deg),Lat (min),Lon (deg),Lon (min)\n-2,30,-1,30", options{}},
		{"Latitude,,,Longitude,,\ndeg,min,sec,deg,min,sec\n-2,30,0,-1,30,0", options{}},
		{"lat,lon\ndegrees_south,degrees_west\n2.5,1.5", options{}},
		{"lat,lon,n\n#geo+lat,#geo+lon,#name\n-2.5,-1.5,a", options{}},
		{"latitud,longitud\n2°30'S,1°30'O", options{}},
		{"lat,lon\n023000S,0013000W", options{}},
		{"lat,lon\n-2 30 00,-1:30:00", options{}},

		{"n;Geo Point\na;-2.5, -1.5", options{}},
		{"n|lat, lon\na|-2.5, -1.5", options{}},
		{"n,lon/lat\na,-1.5 -2.5", options{}},
		{"LatLng\n\"(-2.5, -1.5)\"", options{}},
		{"n,where\na,1°30'W 2°30'S", options{}},
		{"n,where\na,\"-1.5,-2.5\"\nb,\"120.5,3.5\"", options{}},
		{"n,where\na,\"-2.5,-1.5\"", options{Lat: "where"}},

		{"id,geom\n1,0101000020E6100000" + pointWKB, options{}},
		{"id,g\n1,\\x0101000000" + strings.ToLower(pointWKB), planar},
		{"g\n0x0000000001BFF8000000000000C004000000000000", planar},
		{"g\n01E9030000" + pointWKB + "0000000000000000", planar},
		{"id,.geo\n" + `1,"{""geodesic"":false,""type"":""Point"",""coordinates"":[-1.5,-2.5]}"`, options{}},
		{"id;g\n" + `1;{"type":"Feature","geometry":{"coordinates":[[-1,-2],[-2,-3]],"type":"LineString"}}`, options{}},
		{"id;g\n1;{'type': 'Point', 'coordinates': (-1.5, -2.5)}", options{}},
	} {
		layer, err := readText(c.text, c.options)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
		} else if got := geotest.Rows(layer); !strings.HasPrefix(got, "1 (-1.5 -2.5)") || len(layer.Warnings) > 0 {
			t.Errorf("%q: got %s, %q", c.text, got, layer.Warnings)
		}
	}
}

func TestWhatIsNoHemisphere(t *testing.T) {
	for _, text := range []string{
		"s_lat,s_lon\n2,1", "w_lat,w_lon\n2,1", "Lat (N/S),Lon (E/W)\n2,1", "lat (south is negative),lon (W = -)\n2,1",
		"lon,lat,activo\n1,2,S\n1,2,N", "lat,lon,region\n2,1,West\n2,1,East", "Breite;Länge (O)\n2;1", "lat,lon,minutes\n2,1,30",
	} {
		if layer, err := readText(text, options{}); err != nil || !strings.HasPrefix(geotest.Rows(layer), "1 (1 2)") {
			t.Errorf("%q: got %v, %v", text, layer, err)
		}
	}
}

func TestHeaderOverSeveralRows(t *testing.T) {
	for text, want := range map[string]string{
		"Schools\nSchool,Place,,Pupils\n,Lat,Lon,\na,2,1,5":                 `School="a" Lat=2 Lon=1 Pupils=5`,
		"School,Place,,2025,,2026,\n,Lat,Lon,m,f,m,f\na,2,1,5,6,7,8":        `School="a" Lat=2 Lon=1 2025 m=5 2025 f=6 2026 m=7 2026 f=8`,
		"School,Lat,Lon,Pupils,\n,,,Boys,Girls\na,2,1,5,6":                  `School="a" Lat=2 Lon=1 Pupils Boys=5 Pupils Girls=6`,
		"School,Lat,Lon,Pupils,\n,,,2025,2026\na,2,1,5,6":                   `School="a" Lat=2 Lon=1 Pupils 2025=5 Pupils 2026=6`,
		"School,Where,,Pupils\n,WGS 84,,\n,Lat,Lon,\na,2,1,5":               `School="a" Lat=2 Lon=1 Pupils=5`,
		"School,Lat,Lon,Rent\n,(deg),(deg),(EUR)\na,2,1,5":                  `School="a" Lat=2 Lon=1 Rent=5`,
		"Schools,,\n,Lat,Lon\na,2,1":                                        `field_1="a" Lat=2 Lon=1`,
		"School,Place,\n,Lat,Lon\na,2,1\nSchool,Place,\n,Lat,Lon\n,,\n,,\n": `School="a" Lat=2 Lon=1`,
	} {
		expectRows(t, text, options{}, "1 (1 2) "+want)
	}
}

func TestWhatIsAssumedIsSaid(t *testing.T) {
	for text, want := range map[string]string{
		"n,lat,lon,s\na,1.5,2,x\nb,1.5,2,\"\nc,1.5,2,y\nd,1.5,2,\"\n":  "on line 3 is closed only on line 5",
		"n,lat,lon\n\",1.5,2\n\",1.5,2\n":                              "on line 2 is closed only on line 3",
		"n;lat;lon;s\n\"Big;1;2;x\nPipe 5\";3;4;y\n":                   "on line 2 is closed only on line 3",
		"n,lat,lon\n\"1 Main St, Flat 2,\nTown, 12345\",1.5,2\n":       "",
		"lat;lon;v\n1.5;2;12.450\n1.5;2;950\n":                         `"12.450" was read with "." as the decimal mark; if that is wrong, give --decimal ","`,
		"lat,lon,v\n1.5,2,12.450\n1.5,2,950\n":                         "--decimal",
		"lat;lon;v\n1,5;2;12,450\n1,5;2;950\n":                         `give --decimal "."`,
		"lat;lon;v\n1.5;2;12.450\n1.5;2;1.200\n":                       "--decimal",
		"lat,lon,v\n1.5,2,12.450\n1.5,2,0.5\n1.5,2,950\n":              "",
		"lat,lon,v\n1.5,2,\"12,450\"\n1.5,2,950\n":                     "",
		"n,where\na,\"1.5, 2.5\"\n":                                    "latitude first",
		"n,coordinates\na,\"[1.5, 2.5]\"\n":                            "longitude or x first",
		"lat,lon,zone\n1,2,W\n":                                        `"zone" was not taken for the hemisphere`,
		"lat,lon (W)\n1,2\n1,-2\n":                                     "negative numbers were read as north or east",
		"lat,lon\n45,4\n0,0\n0.0,0.0\n":                                "2 rows are at 0, 0",
		"g\nSRID=32630;POINT(483000 5898000)\nSRID=32630;POINT(0 0)\n": "row 2 is at 0, 0",
	} {
		layer, err := readText(text, options{})
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := strings.Join(layer.Warnings, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestPlacesThatAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"X,name,Northing\n1,a,5\n2,b,6":                                          "found no longitude",
		"s_lat,s_lon,e_lat,e_lon\n1,2,3,4":                                       "several columns",
		"a;b\n1.5, 2.5;3.5, 4.5":                                                 "several columns",
		"lat,lon\n2°N,1°O":                                                       "east in some languages",
		"lat,NS,lon,EW\n-2,N,1,E":                                                "minus sign",
		"lat;lon\n52.450.000;13.300.000":                                         "lost its decimal point",
		"lat;lon\n4.885.661.4;2.352.22":                                          "lost its decimal point",
		"lat,lon\n52.45,13.3\n52.4,13.3\n5245,13.3":                              "lost its decimal point",
		"x,y\n13300000,52450000":                                                 "lost their decimal point",
		"g\n0101000000" + pointWKB + "\n0101000000" + pointWKB[:20]:              "row 2 (line 3)",
		"a;g\n1;{\"type\":\"Point\",\"coordinates\":" + strings.Repeat("[", 300): "nested",
	} {
		_, err := readText(text, options{})
		geotest.WantError(t, err, want)
	}
}

func TestAmounts(t *testing.T) {
	for cells, want := range map[string]string{
		"R$ 1.200,50|R$900|R$ -":             "1200.50 900 0",
		" $-   |$ (1,200.00)|($5)|$.50|$1.5": "0 -1200.00 -5 0.50 1.5",
		"USD 1,200.50|USD950|USD -":          "1200.50 950 0",
		"1 200,50 zł|-5 zł":                  "1200.50 -5",
		"- €|12,5 €":                         "0 12.5",
		"Fr. 1'200.–|Fr. 20.50":              "1200.00 20.50",
		"Rs. 1,20,000|Rs.500":                "120000 500",
		"1.200,- kr|950 kr":                  "1200.00 950",
		"R1|R2|R1.1":                         `"R1" "R2" "R1.1"`,
		"(EUR)|($)":                          `"(EUR)" "($)"`,
		"TOP10|TOP20":                        `"TOP10" "TOP20"`,
		"US$ 5.50|HK$ 6.50":                  `"US$ 5.50" "HK$ 6.50"`,
	} {
		if got, err := values("1;2", options{}, strings.Split(cells, "|")...); err != nil || got != want {
			t.Errorf("%s: got %s, %v", cells, got, err)
		}
	}
}

// Text in any format follows the rules of a table's cells.
func TestAmountsInText(t *testing.T) {
	for cells, want := range map[string]string{
		"USD 950|USD 20": "", "R$ 1.200,50|R$ 950": "", "1.234|950": "",
		"USD 950|EUR 20": "not in USD", "12.450|950": "--decimal", "€1.234": "--decimal", "=A1+1": "never calculated",
	} {
		b := geo.NewBuilder("t", options{KeepUnplaced: true})
		for cell := range strings.SplitSeq(cells, "|") {
			b.SetText(b.Field("v"), cell)
			_ = b.Add(nil)
		}
		layer, _ := b.Finish()
		numbers, faults := layer.Numbers(0)
		if want == "" && (faults != nil || numbers[0] != 950 && numbers[1] != 950) || want != "" && (faults == nil || !strings.Contains(faults[0].Reason, want)) {
			t.Errorf("%s: got %v, %v", cells, numbers, faults)
		}
	}
}

func TestRowsMayBeKeptWithoutPlaces(t *testing.T) {
	keep := options{KeepUnplaced: true}
	for text, want := range map[string]string{
		"id,v\na,1\nb,2":          "1 (NaN NaN) id=\"a\" v=1\n2 (NaN NaN) id=\"b\" v=2",
		"Zones\nid;v;w\na;1,5;2":  `1 (NaN NaN) id="a" v=1.5 w=2`,
		"Zone name\nOld Town":     `1 (NaN NaN) Zone name="Old Town"`,
		"id\n7":                   "1 (NaN NaN) id=7",
		"id,lon,lat\na,,\nb,1,2":  "1 (NaN NaN) id=\"a\" lon=null lat=null\n2 (1 2) id=\"b\" lon=1 lat=2",
		"id,g\na,\nb,POINT (1 2)": "1 (NaN NaN) id=\"a\"\n2 (1 2) id=\"b\"",
	} {
		if layer := expectRows(t, text, keep, want); layer.Skipped > 0 {
			t.Errorf("%q: %d skipped", text, layer.Skipped)
		}
	}
	_, err := readText("id,v\na,1", options{KeepUnplaced: true, Lon: "x", Lat: "y"})
	geotest.WantError(t, err, `no field "x"`)
}

func TestFieldsOfRowsThatCannotBePlaced(t *testing.T) {
	for text, want := range map[string]string{
		"a,b,v\np,q,1\np,q,2":            "found no longitude",
		"lon,lat,v\n1,2,1\n1,abc,2":      "is not a number",
		"x,y,v\n483000,5898000,1\n1,2,2": "no CRS is stated",
	} {
		layer, err := readText(text, options{FieldsAnyway: true})
		if err != nil {
			t.Fatal(err)
		}
		geotest.WantError(t, layer.PlaceError, "t.csv: ", want)
		if v := layer.Summarize()[2]; layer.Unplaced != 2 || layer.Placed(0) || v.Name != "v" || v.Max != 2 {
			t.Errorf("%q: %d unplaced, %+v", text, layer.Unplaced, v)
		}
	}
}

func TestPlaceKeepsIDsAndValues(t *testing.T) {
	b := geo.NewBuilder("t", options{KeepUnplaced: true})
	for _, lat := range []string{`"2°30'S"`, "null", "4.125"} {
		b.SetID([]byte("7"))
		b.Set(b.Field("lat"), []byte(lat))
		b.SetText(b.Field("lng"), "1.500")
		b.Set(b.Field("tags"), []byte("[1]"))
		_ = b.Add(nil)
	}
	rows, _ := b.Finish()
	layer, err := Place(context.Background(), rows, options{})
	want := `1 (1.5 -2.5) #7 lat="2°30'S" lng="1.500" tags=[1]; 3 (1.5 4.125) #7 lat=4.125 lng="1.500" tags=[1]`
	if err != nil || geotest.Dump(layer) != want {
		t.Errorf("got %v, %v", layer, err)
	}
}

func FuzzGeometryCell(f *testing.F) {
	for _, seed := range []string{
		"0101000020E6100000" + pointWKB, "{'type': 'MultiPoint', 'coordinates': ((1, 2),)}",
		`{"type":"GeometryCollection","crs":{"properties":{"name":"EPSG:3857"}},"geometries":[{"type":"MultiPolygon","coordinates":[[[[0,0],[1,0],[1,1],[0,0]]],[]]}]}`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(_ *testing.T, cell []byte) {
		if g, _, err := parseGeometry(cell); err == nil {
			_ = geo.NewBuilder("t", options{KeepPolygons: true, KeepLines: true}).Add(g) // must not panic
		}
	})
}
