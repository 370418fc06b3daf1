package kml

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
)

const myMaps = `<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Lyon</name>
<Style id="s"><IconStyle><Icon><href>a.png</href></Icon></IconStyle></Style>
<Folder><name>Shops</name>
 <Placemark><name>Café</name><description><![CDATA[visits: 120<br>open]]></description><styleUrl>#s</styleUrl>
  <ExtendedData><Data name="visits"><value>120.0</value></Data><Data name="zip"><value>007</value></Data></ExtendedData>
  <Point><coordinates>
   4.8,45.7,0
  </coordinates></Point></Placemark>
</Folder><Folder><name>Depots</name>
 <Placemark id="d1"><name>North</name><LookAt><longitude>9</longitude><latitude>9</latitude></LookAt>
  <Point><coordinates>4.9, 45.8</coordinates></Point></Placemark>
</Folder></Document></kml>`

const point = `<Point><coordinates>1,2</coordinates></Point>`

func one(content string) string { return "<kml><Placemark>" + content + "</Placemark></kml>" }

func read(text string, options geo.ReadOptions) (*geo.Layer, error) {
	return Read(context.Background(), "in.kml", strings.NewReader(text), options)
}

var readable = []struct{ text, layer, rows, warning string }{
	{myMaps, "", `1 (4.8 45.7) name="Café" description="visits: 120<br>open" folder="Shops" visits="120.0" zip="007"; 2 (4.9 45.8) #"d1" name="North" folder="Depots"`, `"Shops", "Lyon", "Depots"`},
	{myMaps, "depots", `1 (4.9 45.8) #"d1" name="North"`, ""},
	{one(`<name>A & B&nbsp;C</name><description>a<br>b<p><b>c</b></description>` + point), "", "1 (1 2) name=\"A & B\u00a0C\" description=\"a b  c\"", ""},
	{`<?xml version="1.0" encoding="ISO-8859-2"?>` + one("<name>\xa3\xf3d\xbc\x0b</name>"+point), "", `1 (1 2) name="Łódź"`, ""},
	{one(`<name>a</name><ExtendedData><c:site><c:Name>b</c:Name></c:site></ExtendedData>` + point), "", `1 (1 2) kml_name="a" Name="b"`, ""},
	{one(`<gx:Track><when>2020</when><gx:coord>1 2 9</gx:coord><gx:coord/><gx:coord>3 4 9</gx:coord></gx:Track>`), "", `1 (2 3)`, ""},
	{one(`<Model><Location><longitude>1</longitude><latitude>2</latitude></Location></Model>`), "", `1 (1 2)`, ""},
	{one(`<ExtendedData><Data name="lat"><value>45.5</value></Data><Data name="lon"><value>4.5</value></Data></ExtendedData>`), "", `1 (4.5 45.5) lat="45.5" lon="4.5"`, ""},
	{one(`<address>1 Main St</address>`), "", ``, "does not geocode"},
	{`<Document><NetworkLink/><Placemark>` + point + `</Placemark></Document>`, "", `1 (1 2)`, "NetworkLink"},
	{`<!DOCTYPE kml [<!ENTITY a "b">]>` + one(`<name>&a;</name>`+point), "", `1 (1 2) name="&a;"`, ""},
}

func TestWhatPeopleSave(t *testing.T) {
	for _, c := range readable {
		layer, err := read(c.text, geo.ReadOptions{Layer: c.layer})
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

func TestRefusals(t *testing.T) {
	for text, phrase := range map[string]string{
		myMaps[:len(myMaps)-30]:      "cut short",
		"<gpx/>":                     "not KML",
		"<kml><NetworkLink/></kml>":  "NetworkLink",
		strings.Repeat("<kml>", 300): "nested",
		one("\n<Point><coordinates>4,8,45,7</coordinates></Point>"): `row 1 (line 1): the position "4,8,45,7"`,
		one("<Point><coordinates>4,8 45,7</coordinates></Point>"):   "several positions",
		one("<Point><coordinates>NaN,1</coordinates></Point>"):      "--skip-invalid",
	} {
		_, err := read(text, geo.ReadOptions{})
		geotest.WantError(t, err, "in.kml", phrase)
	}
	_, err := read(myMaps, geo.ReadOptions{Layer: "roads"})
	geotest.WantError(t, err, `no layer "roads"`, "Depots")
}

func TestOnePlacemarkIsBounded(t *testing.T) {
	for _, nearLimit := range []func(*scanner){func(s *scanner) { s.room = 10 }, func(s *scanner) { s.elements = mostElements - 10 }} {
		s, _ := newScanner(strings.NewReader(strings.Repeat("<a/>", 5000)), "")
		nearLimit(s)
		if err := s.fill(&element{}, false); !errors.Is(err, errTooLong) {
			t.Errorf("got %v", err)
		}
	}
}

func TestSameAsGDAL(t *testing.T) {
	const source = `{"type":"FeatureCollection","features":[
{"type":"Feature","properties":{"label":"Müller & <b>","n":3,"x":0.25},"geometry":{"type":"Point","coordinates":[4.8,45.7,200]}},
{"type":"Feature","properties":{"label":"007","n":-1},"geometry":{"type":"LineString","coordinates":[[0,0],[1,0],[1,3]]}},
{"type":"Feature","properties":{"x":1e-7},"geometry":{"type":"MultiPolygon","coordinates":[
 [[[0,0],[4,0],[4,4],[0,4],[0,0]],[[1,1],[1,2],[2,2],[2,1],[1,1]]],[[[5,5],[6,5],[6,7],[5,5]]]]}},
{"type":"Feature","properties":{"n":4},"geometry":{"type":"MultiPoint","coordinates":[[1,1],[2,5]]}}]}`
	for _, driver := range []string{"KML", "LIBKML"} {
		path := filepath.Join(t.TempDir(), "out.kml")
		geotest.GDAL(t, "ogr2ogr", "-f", driver, "-nln", "shapes", path, source)
		text, _ := os.ReadFile(path)
		layer, err := read(string(text), geo.ReadOptions{Planar: true})
		if err != nil {
			t.Fatal(err)
		}
		geotest.SameAsGDAL(t, layer, "-select", "label,n,x", path)
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range readable {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if layer, err := read(text, geo.ReadOptions{KeepPolygons: true, KeepLines: true}); err == nil {
			geotest.CheckValues(t, layer)
		}
	})
}
