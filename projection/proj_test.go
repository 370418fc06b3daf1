package projection

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/geokm/geokm/projection/internal/datum"
	"github.com/geokm/geokm/projection/internal/epsg"
	"github.com/geokm/geokm/projection/internal/projtest"
)

var sampledCodes = flag.Int("codes", 10, "how many random projected EPSG codes to compare with PROJ")

const centimetre = 0.01

// reference is what PROJ knows of a CRS.
type reference struct {
	texts      map[string]string // by dialect
	projString []string
	area       datum.Area
}

var (
	projinfoSection = regexp.MustCompile(`(?m)^(\S+) string:\n([+A-Z].*)`)
	boundingBox     = regexp.MustCompile(`BBOX\[(.*?),(.*?),(.*?),(.*?)\]`)
)

func describe(t testing.TB, definition string, options ...string) reference {
	t.Helper()
	options = append(options, "--single-line", "-o", "PROJ,WKT1:GDAL,WKT1:ESRI,WKT2:2015,WKT2:2019", definition)
	ref := reference{texts: map[string]string{}}
	for _, section := range projinfoSection.FindAllStringSubmatch(projtest.Run(t, "", "projinfo", options...), -1) {
		if section[1] == "PROJ.4" {
			ref.projString = strings.Fields(section[2])
		} else {
			ref.texts[section[1]] = section[2]
		}
	}
	if len(ref.texts) < 2 || ref.projString == nil {
		t.Fatalf("projinfo %s gave only %v", definition, ref.texts)
	}
	if box := boundingBox.FindStringSubmatch(ref.texts["WKT2:2019"]); box != nil {
		for i, side := range []*float64{&ref.area.South, &ref.area.West, &ref.area.North, &ref.area.East} {
			*side, _ = strconv.ParseFloat(box[1+i], 64)
		}
	}
	if strings.HasPrefix(definition, "EPSG:") {
		ref.texts["code"] = definition
	}
	return ref
}

func seededPlaces(area datum.Area, n int) [][]float64 {
	rng := rand.New(rand.NewPCG(6, 1))
	places := make([][]float64, n)
	for i := range places {
		places[i] = []float64{
			wrapLongitude(area.West + area.Width()*rng.Float64()), area.South + (area.North-area.South)*rng.Float64(),
		}
	}
	return places
}

func mustParse(t testing.TB, text string) *CRS {
	t.Helper()
	crs, err := ParseCRS(text)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return crs
}

// checkPlaces reports the first coordinates that do not convert to their place.
func checkPlaces(t *testing.T, label string, crs *CRS, coordinates, places [][]float64, within float64) {
	t.Helper()
	for i, xy := range coordinates {
		want := LonLat{places[i][0], places[i][1]}
		if got, err := crs.ToLonLat(xy[0], xy[1]); err != nil || !(Distance(got, want) <= within) {
			t.Errorf("%s: ToLonLat(%v, %v) = %v, %v; want %v, %.3g m away", label, xy[0], xy[1], got, err, want, Distance(got, want))
			return
		}
	}
}

// checkProjection compares the projection, unit, axes and prime meridian with cs2cs. Datum shifts are left out.
func checkProjection(t *testing.T, ref reference) {
	t.Helper()
	checkProjectionWithin(t, ref, centimetre)
}

func checkProjectionWithin(t *testing.T, ref reference, within float64) {
	t.Helper()
	from, to := []string{"-f", "%.6f", "+proj=longlat"}, []string{"+to"}
	for _, word := range ref.projString {
		key, _, _ := strings.Cut(word, "=")
		if slices.Contains([]string{"+ellps", "+a", "+b", "+rf", "+R", "+datum"}, key) {
			from = append(from, word)
		}
		if key != "+towgs84" && key != "+nadgrids" {
			to = append(to, word)
		}
	}
	places := seededPlaces(ref.area, 100)
	coordinates := projtest.Filter(t, places, "cs2cs", append(from, to...)...)
	for dialect, text := range ref.texts {
		crs := mustParse(t, text)
		crs.datum.Shifts = nil
		checkPlaces(t, dialect, crs, coordinates, places, within)
	}
}

func TestEachMethodInEachDialect(t *testing.T) {
	for name, codes := range map[string]string{
		"Transverse Mercator":           "32633 32760 27700 31467 2236 2222 2136",
		"Transverse Mercator, south":    "2048 22275 29371",
		"prime meridians":               "31281 20790 3001",
		"Lambert conic, one parallel":   "27572 27500 24200 24378",
		"Lambert conic, two parallels":  "2154 2263 3112 31370 26741",
		"Lambert conic, Michigan":       "6201",
		"Albers":                        "5070 3338 3577 2964 3005",
		"Mercator":                      "3395 3832 3002 3994 5641",
		"Web Mercator":                  "3857",
		"Lambert azimuthal":             "3035 3571 6931 6932 3408 9947",
		"polar stereographic":           "5041 5042 32661 3031 3413 3032",
		"oblique stereographic":         "28992 3844 2953 3296",
		"Hotine oblique Mercator":       "3078 26931 3375 29873 2056 23700 6808",
		"Krovak":                        "5514 5513 2065 5221",
		"Cassini":                       "3068 28191 2314",
		"polyconic":                     "5880 5472",
		"New Zealand Map Grid":          "27200",
		"Colombia urban":                "6247 6257",
		"compound, with vertical parts": "7415",
	} {
		for code := range strings.FieldsSeq(codes) {
			t.Run(name+" "+code, func(t *testing.T) { checkProjection(t, describe(t, "EPSG:"+code)) })
		}
	}
}

func TestVariantsThatEPSGHasNoCodeFor(t *testing.T) {
	north, south := datum.Area{West: 0, South: 35, East: 25, North: 60}, datum.Area{West: 170, South: -50, East: -170, North: -30}
	equator, arctic := datum.Area{West: 0, South: -9, East: 20, North: 9}, datum.Area{West: -180, South: 70, East: 180, North: 90}
	for definition, area := range map[string]datum.Area{
		"stere +lat_0=48 +lon_0=10 +k=0.999 +x_0=100 +ellps=bessel":                  north,
		"stere +lat_0=-41 +lon_0=175 +ellps=GRS80":                                   south,
		"stere +lat_0=0 +lon_0=10 +R=6371000":                                        equator,
		"sterea +lat_0=-41 +lon_0=175 +ellps=intl +units=ft +y_0=500":                south,
		"sterea +lat_0=90 +lon_0=30 +k=0.99 +ellps=WGS84":                            arctic,
		"laea +lat_0=0 +lon_0=10 +ellps=WGS84":                                       equator,
		"laea +lat_0=-40 +lon_0=180 +R=6370997":                                      south,
		"aea +lat_1=45 +lat_2=45 +lat_0=40 +lon_0=10 +ellps=GRS80":                   north,
		"aea +lat_1=-5 +lat_2=42 +lon_0=10 +R=6371000":                               equator,
		"lcc +lat_1=-40 +lat_0=-40 +lon_0=175 +k_0=0.9995 +ellps=GRS80 +units=km":    south,
		"lcc +lat_1=30 +lat_2=60 +lat_0=45 +lon_0=10 +R=6370000":                     north,
		"lcc +lat_1=45 +lat_0=40 +lon_0=10 +ellps=GRS80 +units=us-ft +x_0=300000":    north,
		"omerc +lat_0=-40 +lonc=175 +alpha=-30 +gamma=-25 +x_0=9 +ellps=intl":        south,
		"omerc +lat_0=-40 +lonc=175 +alpha=60 +gamma=60 +no_uoff +ellps=GRS80":       south,
		"tmerc +lat_0=-20 +lon_0=-30 +k=0.9996 +ellps=clrk66":                        north,
		"tmerc +lon_0=180 +R=6371000":                                                south,
		"merc +lat_ts=-41 +lon_0=100 +x_0=1000 +y_0=2000 +ellps=GRS80 +units=us-ft ": south,
	} {
		t.Run(definition, func(t *testing.T) {
			ref := describe(t, "+proj="+definition+" +type=crs")
			ref.area = area
			checkProjection(t, ref)
		})
	}
}

// PROJ 9.1 lacks the methods of these or departs from EPSG's definition, so TestDepartures checks them instead.
var departures = []int{2985, 2986, 31300, 9311, 3973, 3974, 5224, 5225, 5515, 5516, 3993, 8441, 29701}

func TestSampledCodes(t *testing.T) {
	left := *sampledCodes
	for _, code := range rand.New(rand.NewPCG(7, 1)).Perm(32768) {
		crs, err := ParseCRS(strconv.Itoa(code))
		if left == 0 || err != nil || crs.Geographic() || slices.Contains(departures, code) {
			continue
		}
		left--
		t.Run(strconv.Itoa(code), func(t *testing.T) {
			ref := describe(t, fmt.Sprint("EPSG:", code))
			if entry, _ := epsg.FindCRS(code); entry.MethodCode == 9806 && entry.Directions[0] == "south" {
				delete(ref.texts, "WKT1:ESRI") // it cannot say that a Cassini grid is turned round
			}
			checkProjection(t, ref)
		})
	}
}

func TestDepartures(t *testing.T) {
	// The worked examples of IOGP's Guidance Note 7-2, which rounds to a centimetre and a thousandth of a second.
	for code, example := range map[string][]float64{
		"EPSG:31300": {251763.20, 153034.13, 5 + 48.0/60 + 26.533/3600, 50 + 40.0/60 + 46.461/3600},
		"EPSG:2985":  {303169.52, 244055.72, 140 + 4.0/60 + 17.040/3600, -(66 + 36.0/60 + 18.820/3600)},
	} {
		crs := mustParse(t, code)
		crs.datum.Shifts = nil
		checkPlaces(t, code, crs, [][]float64{example[:2]}, [][]float64{example[2:]}, 2*centimetre)
	}

	// From PROJ 9.9.0, on the grid's own datum, where the polynomial is largest.
	czech := [][]float64{{18.2, 48.7}, {12.2, 50.3}}
	southWest := [][]float64{{6226904.617, 5487571.179}, {5995778.622, 5896084.673}}
	eastNorth := [][]float64{{-5487571.179, -6226904.617}, {-5896084.673, -5995778.622}}
	for code, coordinates := range map[string][][]float64{"5515": southWest, "5224": southWest, "5516": eastNorth, "5225": eastNorth} {
		texts := strings.Split(projtest.Run(t, "", "projinfo", "--single-line", "-o", "WKT2:2019,WKT1:GDAL,WKT1:ESRI", "EPSG:"+code), "\n")
		for _, text := range append(slices.DeleteFunc(texts, func(line string) bool { return !strings.HasSuffix(line, "]") }), code) {
			crs := mustParse(t, text)
			crs.datum.Shifts = nil
			checkPlaces(t, text, crs, coordinates, czech, centimetre)
		}
	}

	guam := describe(t, "EPSG:3993") // the first version of well-known text has no name for its method
	guam.texts = map[string]string{"code": "EPSG:3993", "WKT2": guam.texts["WKT2:2019"]}
	checkProjection(t, guam)

	// PROJ sums a series for Laborde's map, which is centimetres off at the coasts.
	for _, code := range []string{"EPSG:8441", "EPSG:29701"} {
		checkProjectionWithin(t, describe(t, code), 10*centimetre)
	}

	atlas := describe(t, "EPSG:9311")
	atlas.texts = map[string]string{"code": "EPSG:9311", "WKT2": atlas.texts["WKT2:2019"]}
	atlas.projString = strings.Fields("+proj=laea +R_A +lat_0=45 +lon_0=-100 +ellps=clrk66")
	checkProjection(t, atlas)
}

// GDAL decides which axis a file holds first, so it is the reference here.
func TestAxisOrderIsGDALs(t *testing.T) {
	for _, code := range []string{"4258", "3035", "2193", "2048", "5513", "32661", "32761", "3031", "4807"} {
		ref := describe(t, "EPSG:"+code)
		places := seededPlaces(ref.area, 10)
		coordinates := projtest.Filter(t, places, "gdaltransform", "-s_srs", "EPSG:4326", "-t_srs", "EPSG:"+code)
		for dialect, text := range ref.texts {
			checkPlaces(t, code+" "+dialect, mustParse(t, text), coordinates, places, 15) // a wrong order costs kilometres
		}
	}
}
