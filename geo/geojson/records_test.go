package geojson

import (
	"strings"
	"testing"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
)

const (
	somewhere  = `"geometry":{"type":"Point","coordinates":[4,45]}`
	oneFeature = `"features":[{"type":"Feature",` + somewhere + `}]`
	shop       = `{"lat":45.5,"lng":4.5}`
	shopRow    = `1 (4.5 45.5) lat=45.5 lng=4.5`
)

var layouts = []struct{ text, rows, warning string }{
	{`[` + shop + `,null,]`, shopRow, "row 2"},
	{shop, shopRow, ""},
	{shop + "\n" + `{"lng":"5.5","lat":"46.5"}`, shopRow + `; 2 (5.5 46.5) lng="5.5" lat="46.5"`, ""},
	{`[{"id":7,"type":"store","features":["wifi"],"lat":45.5,"lon":4.5}]`, `1 (4.5 45.5) id=7 type="store" features=["wifi"] lat=45.5 lon=4.5`, ""},
	{`[{"type":"point","lat":45.5,"lon":4.5}]`, `1 (4.5 45.5) type="point" lat=45.5 lon=4.5`, ""},
	{`{"results":[{"geometry":{"location":` + shop + `}}]}`, `1 (4.5 45.5) geometry.location.lat=45.5 geometry.location.lng=4.5`, ""},
	{`{"result":{"fields":[{"id":"a"},{"id":"b"}],"records":[` + shop + `],"total":740}}`, shopRow, "1 of 740"},
	{`{"a":` + shop + `,"b":{"lat":1.5,"lng":2.5}}`, `1 (4.5 45.5) #"a" lat=45.5 lng=4.5; 2 (2.5 1.5) #"b" lat=1.5 lng=2.5`, ""},
	{`{"type":"FeatureCollection","features":[{"type":"Feature","id":3,"geometry":null,"properties":` + shop + `}]}`, `1 (4.5 45.5) #3 lat=45.5 lng=4.5`, ""},

	{`{"Type":"store","type":"Feature",` + somewhere + `}`, `1 (4 45)`, ""},
	{`{"Type":"Point","Properties":{"b":2},"type":"Feature","properties":{"a":1},` + somewhere + `,"GEOMETRY":{"a":1},"Features":[1]}`, `1 (4 45) a=1`, ""},
	{`{"type":"FeatureCollection",` + oneFeature + `,"Features":[1],"TYPE":3}`, `1 (4 45)`, ""},
	{`{"Features":[{"Geometry":{"Coordinates":[4,45],"Type":"Point"},"Properties":{"a":1},"Type":"Feature"}],"Type":"FeatureCollection"}`, `1 (4 45) a=1`, ""},

	{`{"properties":{"exceededTransferLimit":true},` + oneFeature + `}`, `1 (4 45)`, "exceededTransferLimit"},
	{`{"type":"FeatureCollection",` + oneFeature + `,"exceededTransferLimit":true}`, `1 (4 45)`, "exceededTransferLimit"},
	{`{` + oneFeature + `,"exceededTransferLimit":true} {` + oneFeature + `}`, `1 (4 45); 2 (4 45)`, ""},
	{`{` + oneFeature + `,"exceededTransferLimit":false,"totalFeatures":"unknown","total":9}`, `1 (4 45)`, ""},
	{`{` + oneFeature + `,"totalFeatures":740,"numberMatched":740,"numberReturned":1}`, `1 (4 45)`, "1 of 740"},
	{`{` + oneFeature + `,"links":[{"rel":"next"}]}`, `1 (4 45)`, "next page"},
	{`{` + oneFeature + `,"links":[{"rel":"next"}],"numberMatched":1}`, `1 (4 45)`, ""},
}

func TestRecordsForeignMembersAndPages(t *testing.T) {
	for _, c := range layouts {
		layer, err := Read(t.Context(), "in", strings.NewReader(c.text), geo.ReadOptions{})
		if err != nil {
			t.Errorf("%s: %v", c.text, err)
			continue
		}
		warnings := strings.Join(layer.Warnings, "\n")
		if got := geotest.Dump(layer); got != c.rows || !strings.Contains(warnings, c.warning) || (warnings == "") != (c.warning == "") {
			t.Errorf("%s:\ngot  %s %q\nwant %s %q", c.text, got, warnings, c.rows, c.warning)
		}
	}
}

func TestRecordsThatNeedAChoiceOrACure(t *testing.T) {
	const two = `{"shops":[` + shop + `],"depots":[{"lat":1.5,"lng":2.5}]}`
	for text, phrase := range map[string]string{
		two:                                    `--layer: "shops", "depots"`,
		`[{"a":1,"b":2}]`:                      "--lon",
		`[` + shop + `,{"lat":"x","lng":4.5}]`: "row 2",
		`[` + shop + `,{"lat":4`:               "cut short",
	} {
		_, err := Read(t.Context(), "in", strings.NewReader(text), geo.ReadOptions{})
		geotest.WantError(t, err, phrase)
	}
	if layer, err := Read(t.Context(), "in", strings.NewReader(two), geo.ReadOptions{Layer: "shops"}); err != nil || geotest.Dump(layer) != shopRow {
		t.Error(layer, err)
	}
}

func TestIDsThatWouldRepeatBecomeAProperty(t *testing.T) {
	table := func(members ...string) *geo.Table {
		text := ""
		for _, member := range members {
			text += `{"type":"Feature",` + member + somewhere + `}`
		}
		layer, err := Read(t.Context(), "in", strings.NewReader(text), geo.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		return geotest.Table("t", layer)
	}
	for want, tables := range map[string][]*geo.Table{
		`1 (4 45) #1; 2 (4 45) #2; 3 (4 45)`:                                    {table(`"id":1,`), table(`"id":2,`, ``)},
		`1 (4 45) feature_id=1; 2 (4 45) feature_id=2; 3 (4 45) feature_id="1"`: {table(`"id":1,`), table(`"id":2,`, `"id":"1",`)},
		`1 (4 45) feature_id=0; 2 (4 45)`:                                       {table(`"id":0,`), table(``)},
		`1 (4 45) geokm_feature_id=1; 2 (4 45) feature_id=9 geokm_feature_id=1`: {table(`"id":1,`), table(`"id":1,"properties":{"feature_id":9},`)},
	} {
		var out strings.Builder
		if err := Write(t.Context(), &out, nil, tables...); err != nil {
			t.Fatal(err)
		}
		if layer, err := Read(t.Context(), "out", strings.NewReader(out.String()), geo.ReadOptions{}); err != nil || geotest.Dump(layer) != want {
			t.Errorf("wrote %s (%v); want %s", &out, err, want)
		}
	}
}

func FuzzRecords(f *testing.F) {
	for _, c := range layouts {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if layer, err := Read(t.Context(), "in", strings.NewReader(text), geo.ReadOptions{}); err == nil {
			geotest.CheckValues(t, layer)
		}
	})
}
