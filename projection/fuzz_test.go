package projection

import (
	"math"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

const boundText = `BOUNDCRS[SOURCECRS[PROJCRS["p",BASEGEOGCRS["g",ENSEMBLE["d",ELLIPSOID["e",6378249.2,293.466,LENGTHUNIT["m",1]]],` +
	`PRIMEM["Paris",2.5969213,ANGLEUNIT["grad",0.0157079632679489]],ID["EPSG",4807]],CONVERSION["c",METHOD["m",ID["EPSG",9801]],` +
	`PARAMETER["p",52,ID["EPSG",8801]]],CS[Cartesian,2],AXIS["y",north,ORDER[2],LENGTHUNIT["ft",0.3048]],` +
	`AXIS["x",west,ORDER[1],LENGTHUNIT["ft",0.3048]]]],TARGETCRS[` + wgs84Text + `],ABRIDGEDTRANSFORMATION["t",` +
	`METHOD["Position Vector"],PARAMETER["X-axis translation",-168],PARAMETER["Z-axis rotation",1],PARAMETER["Scale difference",1]]]`

// FuzzParseCRS holds that any text gives a CRS or one printable line, and any coordinates a place or the same.
func FuzzParseCRS(f *testing.F) {
	for _, c := range refusals {
		f.Add(c.text, 0.0, 0.0)
	}
	for _, text := range []string{britainText, boundText, "urn:ogc:def:crs:EPSG::2056"} {
		f.Add(text, 530000.0, 180000.0)
	}
	f.Add(wgs84Text, 10.0, 50.0)
	for _, method := range []string{
		"Albers", "Cassini", "Double_Stereographic", "Hotine_Oblique_Mercator", "Krovak", "Lambert_Azimuthal_Equal_Area",
		"Lambert_Conformal_Conic", "Mercator", "Polar_Stereographic", "Polyconic", "Stereographic",
	} {
		f.Add(projected("p", method, `,PARAMETER["latitude_of_origin",45],PARAMETER["azimuth",30]`), 1e5, -1e5)
	}
	f.Fuzz(func(t *testing.T, text string, x, y float64) {
		checkLine := func(line string) {
			if line == "" || len(line) > 2000 || !utf8.ValidString(line) || strings.ContainsFunc(line, unicode.IsControl) {
				t.Fatalf("not one printable line: %q", line)
			}
		}
		crs, err := ParseCRS(text)
		if err != nil {
			checkLine(err.Error())
			return
		}
		for _, line := range append(crs.Warnings(), crs.Name()) {
			checkLine(line)
		}
		if p, err := crs.ToLonLat(x, y); err != nil {
			checkLine(err.Error())
		} else if !(math.Abs(p[0]) <= 180 && math.Abs(p[1]) <= 90) {
			t.Fatalf("ToLonLat(%v, %v) = %v", x, y, p)
		}
	})
}
