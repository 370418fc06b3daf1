package epsg

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestEveryReferenceResolves(t *testing.T) {
	keys := func(table string) map[string][]string {
		set := map[string][]string{}
		for line := range strings.Lines(table[strings.IndexByte(table, '\n')+1:]) {
			set[fields(line)[0]] = fields(line)
		}
		return set
	}
	datums, axes, conversions, methods := keys(datumTable), keys(axesTable), keys(conversionTable), keys(methodTable)
	systems := keys(crsTable)
	if len(systems) < 6000 {
		t.Errorf("only %d CRSs", len(systems))
	}
	for _, row := range systems {
		if datums[row[2]] == nil || axes[row[3]] == nil || row[4] != "-" && conversions[row[4]] == nil {
			t.Errorf("CRS %q refers to something missing", row)
		}
	}
	for _, row := range conversions {
		if len(methods[row[1]]) != len(row) {
			t.Errorf("conversion %q does not fit method %q", row, methods[row[1]])
		}
	}
}

func TestFindCRS(t *testing.T) {
	crs, ok := FindCRS(2263)
	if !ok || crs.Name != "NAD83 / New York Long Island (ftUS)" || crs.MethodCode != 9802 ||
		math.Abs(crs.Unit-1200.0/3937) > 1e-13 || math.Abs(crs.Parameters[8821]-(40+10.0/60)) > 1e-10 ||
		math.Abs(crs.Parameters[8826]-300000) > 0.001 {
		t.Errorf("FindCRS(2263) = %+v, %v", crs, ok)
	}
	for _, code := range []int{0, -1, 263, 5701, 99999} {
		if crs, ok := FindCRS(code); ok {
			t.Errorf("FindCRS(%d) = %+v", code, crs)
		}
	}
}

func TestDatumsNamedInEveryDialect(t *testing.T) {
	for want, names := range map[string][]string{
		"North American Datum 1927":             {"D_North_American_1927", "North_American_Datum_1927", "NAD27"},
		"Ordnance Survey of Great Britain 1936": {"D_OSGB_1936", "OSGB_1936", "OSGB36", "GCS_OSGB_1936"},
		"Tokyo":                                 {"D_Tokyo", "TOKYO"},
		"Deutsches Hauptdreiecksnetz":           {"D_Deutsches_Hauptdreiecksnetz", "Deutsches_Hauptdreiecksnetz", "DHDN"},
		"World Geodetic System 1984 ensemble":   {"D_WGS_1984", "WGS_1984", "World Geodetic System 1984", "WGS84"},
	} {
		for _, name := range names {
			if !slices.ContainsFunc(DatumsNamed(name), func(d Datum) bool { return d.Name == want }) {
				t.Errorf("DatumsNamed(%q) lacks %s", name, want)
			}
		}
	}
	for _, name := range []string{"", "D_", "unknown", "North American", "names", "東京"} {
		if found := DatumsNamed(name); found != nil {
			t.Errorf("DatumsNamed(%q) = %+v", name, found)
		}
	}
}
