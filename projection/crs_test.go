package projection

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

const (
	wgs84Text = `GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],` +
		`PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`
	britainText = `PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936",DATUM["D_OSGB_1936",` +
		`SPHEROID["Airy_1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],` +
		`PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",400000.0],PARAMETER["False_Northing",-100000.0],` +
		`PARAMETER["Central_Meridian",-2.0],PARAMETER["Scale_Factor",0.9996012717],PARAMETER["Latitude_Of_Origin",49.0],` +
		`UNIT["Meter",1.0]]`
	airy = `SPHEROID["Airy_1830",6377563.396,299.3249646]`
)

// britain is britainText with pairs of old and new text replaced.
func britain(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(britainText) }

func projected(name, method, rest string) string {
	return fmt.Sprintf(`PROJCS[%q,%s,PROJECTION[%q],UNIT["m",1]%s]`, name, wgs84Text, method, rest)
}

func TestCodes(t *testing.T) {
	for want, codes := range map[string][]string{
		"WGS 84": {
			"EPSG:4326", "4326", "CRS84", "crs:84", "OGC:CRS84", "WGS84", "WGS 84", "urn:ogc:def:crs:OGC:1.3:CRS84",
			"urn:ogc:def:crs:OGC::CRS84", "http://www.opengis.net/def/crs/OGC/1.3/CRS84", "EPSG:4979",
		},
		"NAD27": {"urn:ogc:def:crs:OGC:1.3:CRS27"},
		"OSGB36 / British National Grid": {
			" epsg:27700\r\n", "EPSG::27700", "EPSG 27700", "EPSG: 27700", "epsg27700", "+init=epsg:27700", "EPSG:27700+5701",
			"urn:ogc:def:crs:EPSG::27700", "urn:ogc:def:crs:EPSG:6.6:27700", "urn:x-ogc:def:crs:EPSG:27700",
			"urn:ogc:def:crs,crs:EPSG::27700,crs:EPSG::5701", "https://www.opengis.net/def/crs/EPSG/0/27700",
			"http://www.opengis.net/gml/srs/epsg.xml#27700",
		},
		"WGS 84 / Pseudo-Mercator": {"EPSG:3857", "EPSG:900913", "ESRI:102100", "EPSG:3785"},
	} {
		for _, code := range codes {
			crs := mustParse(t, code)
			if crs.Name() != want || crs.Geographic() == strings.Contains(want, "/") || crs.Warnings() != nil {
				t.Errorf("ParseCRS(%q) = %q, geographic %v, warnings %q", code, crs.Name(), crs.Geographic(), crs.Warnings())
			}
		}
	}
}

func TestSpellingsOfOneCRS(t *testing.T) {
	var utf16 string
	for _, c := range britainText + "\r\n" {
		utf16 += string(c) + "\x00"
	}
	const vertical = `VERT_CS["ODN",VERT_DATUM["Newlyn",2005],UNIT["metre",1]]`
	london := [][]float64{{-0.128353940, 51.503990828}} // by cs2cs
	for name, text := range map[string]string{
		"code":              "EPSG:27700",
		"compound code":     "EPSG:7405",
		"ESRI":              britainText,
		"byte-order mark":   "\ufeff" + britainText,
		"UTF-16":            "\xff\xfe" + utf16,
		"padded":            britainText + "\r\n\x00\x1a",
		"lower case":        strings.ToLower(britainText),
		"indented":          britain(",", " ,\r\n\t"),
		"round brackets":    britain("[", "(", "]", ")"),
		"Latin-1 name":      britain("British", "Brit\xe1nica"),
		"rounded degree":    britain("0.0174532925199433", "0.0174533"),
		"ESRI compound":     britainText + `,VERTCS["ODN",VDATUM["Newlyn"],UNIT["Meter",1.0]]`,
		"OGC compound":      `COMPD_CS["both",` + britainText + "," + vertical + "]",
		"with an epoch":     `COORDINATEMETADATA[` + britainText + `,EPOCH[2020.5]]`,
		"datum by code":     britain("OSGB_1936", "x", airy, airy+`,AUTHORITY["EPSG","6277"]`),
		"datum by its CRS":  britain("D_OSGB_1936", "x"),
		"placeholder shift": britain(airy, airy+",TOWGS84[0,0,0,0,0,0,0]"),
		"stated shift":      britain("OSGB_1936", "x", airy, airy+",TOWGS84[446.448,-125.157,542.06,0.15,0.247,0.842,-20.489]"),
		"bound to a grid file": `BOUNDCRS[SOURCECRS[` + britainText + `],TARGETCRS[` + wgs84Text +
			`],ABRIDGEDTRANSFORMATION["t",METHOD["NTv2"],PARAMETERFILE["f","ostn15.gsb"]]]`,
	} {
		crs := mustParse(t, text)
		checkPlaces(t, name, crs, [][]float64{{530000, 180000}}, london, centimetre)
		if crs.Warnings() != nil {
			t.Errorf("%s: %q", name, crs.Warnings())
		}
	}
}

func TestWebMercatorInDisguise(t *testing.T) {
	const sphere = `PROJCS["m",GEOGCS["g",DATUM["d",SPHEROID["s",6378137,0],TOWGS84[0,0,0,0,0,0,0]],UNIT["degree",0.01745329252]],` +
		`PROJECTION["Mercator_1SP"],UNIT["m",1]]`
	y := semiMajor * math.Asinh(1)
	for _, text := range []string{
		sphere,
		projected("WGS_84_Pseudo_Mercator", "Mercator", `,PARAMETER["standard_parallel_1",0]`),
		projected("Google Maps Global Mercator", "Mercator_2SP", ""),
		projected("m", "Mercator_1SP", `,AUTHORITY["EPSG","900913"]`),
		projected("m", "Mercator_1SP", `,EXTENSION["PROJ4","+proj=merc +a=6378137 +b=6378137 +nadgrids=@null"]`),
		projected("m", "Mercator_1SP", `,PARAMETER["semi_minor",6378137]`),
	} {
		crs := mustParse(t, text)
		checkPlaces(t, text, crs, [][]float64{{0, y}}, [][]float64{{0, 45}}, 1e-6)
		if crs.Warnings() != nil {
			t.Errorf("%s: %q", text, crs.Warnings())
		}
	}
}

func TestOldSwissMethodName(t *testing.T) {
	const centre = `,PARAMETER["latitude_of_center",47],PARAMETER["longitude_of_center",7]`
	want, _ := mustParse(t, projected("s", "Oblique_Mercator", centre+`,PARAMETER["azimuth",90]`)).ToLonLat(1e5, 5e4)
	crs := mustParse(t, projected("s", "Swiss_Oblique_Cylindrical", centre))
	checkPlaces(t, "Swiss", crs, [][]float64{{1e5, 5e4}}, [][]float64{want[:]}, 1e-6)
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		britain("OSGB_1936", "Atlantis"):  `datum "D_Atlantis" has no known shift`,
		britain("OSGB_1936", "Tokyo"):     `datum "D_Tokyo" has no known shift`, // not on Tokyo's ellipsoid
		britain(`,UNIT["Meter",1.0]`, ""): "metres are assumed",
		"EPSG:3821":                       `datum "Taiwan Datum 1967" has no known shift`,
		"EPSG:4019":                       "Not specified",
	} {
		if got := mustParse(t, text).Warnings(); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
	if got := mustParse(t, "EPSG:4490").Warnings(); got != nil {
		t.Errorf("CGCS2000 needs no shift, but: %q", got)
	}
}

var refusals = []struct{ text, want string }{
	{" \n", "empty"},
	{"UTM 33", "neither a CRS code nor well-known text"},
	{"+proj=utm +zone=33", "neither a CRS code nor well-known text"},
	{"Projection UTM\nZone 10", "neither a CRS code nor well-known text"},
	{"EPSG:99999", "EPSG:99999 is not a horizontal CRS"},
	{"EPSG:5701", "EPSG:5701 is not a horizontal CRS"},
	{"ESRI:54009", "not an EPSG code"},
	{"EPSG:4978", "geocentric"},
	{"EPSG:6996", "scale factor"},
	{"EPSG:8857", `"Equal Earth", which is not supported; convert the file with: ` +
		"ogr2ogr -s_srs EPSG:8857 -t_srs EPSG:4326 converted.gpkg INPUT"},
	{projected("World", "Robinson", ""), `CRS "World" uses the projection method "Robinson", which is not supported; ` +
		"convert the file with: ogr2ogr -t_srs EPSG:4326 converted.gpkg INPUT"},
	{`GEOGCRS["r",BASEGEOGCRS["b"],DERIVINGCONVERSION["c",METHOD["Pole rotation"]]]`, `"Pole rotation"`},
	{`GEODCRS["g",DATUM["d",ELLIPSOID["e",6378137,298]],CS[Cartesian,3]]`, "geocentric"},
	{`GEOGCS["Mars",DATUM["d",SPHEROID["s",3396190,169.9]]]`, "not the Earth"},
	{projected("m", "Mercator_Auxiliary_Sphere", `,PARAMETER["Auxiliary_Sphere_Type",2]`), "Auxiliary_Sphere_Type"},
	{projected("c", "Albers", `,PARAMETER["standard_parallel_1",9],PARAMETER["standard_parallel_2",-9]`), "no map"},
	{projected("c", "Lambert_Conformal_Conic", ""), "no map"},
	{projected("c", "Mercator", `,AXIS["a",EAST],AXIS["b",UP]`), "pair of axes"},
	{`LOCAL_CS["Site grid",UNIT["m",1]]`, "--planar"},
	{`VERT_CS["ODN"]`, "not a geographic or projected CRS"},
	{`GEOGCS["g"]`, "no ellipsoid"},
	{`PROJCS["p"]`, "no geographic CRS"},
	{britainText[:100], "not valid well-known text"},
	{britain("Scale_Factor", "Height"), `the parameter "Height"`},
	{britain("Scale_Factor", "False_Easting"), "contradicts"},
	{britain("0.9996012717", "0,9996012717"), "decimal comma"},
	{britain("49.0", "NaN"), "where a number should be"},
	{britain("49.0", "149"), "latitude of 149 degrees"},
	{britain(`"Meter",1.0`, `"Meter",0`), "size of 0"},
	{britain(airy, airy+",TOWGS84[1,2]"), "not 3 or 7"},
	{strings.Repeat("COMPD_CS[", 100), "nested deeper"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		if _, err := ParseCRS(c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("ParseCRS(%q): got %v, want %q", c.text, err, c.want)
		}
	}
	if _, err := ParseCRS(britainText + strings.Repeat(" ", 1<<20)); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Errorf("an oversized text gave %v", err)
	}
}

func TestLongitudeAndLatitudePassThrough(t *testing.T) {
	for _, text := range []string{"EPSG:4326", "EPSG:4258", "EPSG:4283", wgs84Text} {
		crs := mustParse(t, text)
		for in, want := range map[LonLat]LonLat{
			{12.3456789, -45.678901}:         {12.3456789, -45.678901},
			{-180, 90}:                       {-180, 90},
			{180.00000000000006, -90.000001}: {180, -90},
			{190, 0}:                         {-170, 0},
			{360, 0}:                         {0, 0},
		} {
			if got, err := crs.ToLonLat(in[0], in[1]); err != nil || got != want {
				t.Errorf("%s: ToLonLat(%v) = %v, %v; want %v", crs.Name(), in, got, err, want)
			}
		}
	}
}

func TestPolesOfPolarMaps(t *testing.T) {
	for code, want := range map[string]float64{"3413": 90, "3031": -90, "6931": 90, "6932": -90} {
		if got, err := mustParse(t, code).ToLonLat(0, 0); err != nil || math.Abs(got[1]-want) > 1e-12 {
			t.Errorf("EPSG:%s: the origin is %v, %v", code, got, err)
		}
	}
}

func TestCoordinatesThatAreNoPlace(t *testing.T) {
	for _, c := range []struct {
		code string
		x, y float64
		want string
	}{
		{"4326", 35.7, 139.7, "swapped"},
		{"4326", 530000, 180000, "--crs, or use --planar"},
		{"4326", math.NaN(), 0, "not a longitude"},
		{"32633", math.Inf(1), 0, "outside the map"},
		{"32633", 33500000, 5000000, "outside the map"}, // with the zone as a prefix
		{"32633", 500000, 5e7, "outside the map"},
		{"3857", 1e8, 0, "outside the map"},
		{"3035", 3e7, 0, "outside the map"},
		{"5070", 0, 3e7, "outside the map"},
		{"2154", 700000, 2e7, "outside the map"},
		{"3031", 1e10, 0, "outside the map"},
		{"28992", 1e10, 0, "outside the map"},
		{"2056", 1e8, 0, "outside the map"},
		{"5514", 1043000, 743000, "outside the map"}, // in the axes of 5513
		{"3068", 5e6, 0, "outside the map"},
	} {
		if got, err := mustParse(t, c.code).ToLonLat(c.x, c.y); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("EPSG:%s: ToLonLat(%v, %v) = %v, %v; want %q", c.code, c.x, c.y, got, err, c.want)
		}
	}
}

func TestAShiftHoldsBeyondItsArea(t *testing.T) {
	crs := mustParse(t, "EPSG:4277") // its area ends at 60.94 north
	inside, _ := crs.ToLonLat(0, 60.9399)
	outside, _ := crs.ToLonLat(0, 60.9401)
	if d := Distance(inside, outside); math.Abs(d-22.29) > 0.05 {
		t.Errorf("places 22.29 m apart came out %v m apart", d)
	}
}

func BenchmarkToLonLat(b *testing.B) {
	for code, xy := range map[string][2]float64{
		"4326": {10, 50}, "32633": {4e5, 5e6}, "27700": {530000, 180000}, "2263": {1e6, 2e5}, "5880": {5e6, 8e6},
	} {
		crs := mustParse(b, code)
		b.Run(code, func(b *testing.B) {
			for b.Loop() {
				if _, err := crs.ToLonLat(xy[0], xy[1]); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
