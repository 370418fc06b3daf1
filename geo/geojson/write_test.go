package geojson

import (
	"context"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
)

func shapes(geometries ...orb.Geometry) *geo.Table {
	return &geo.Table{Name: "shapes", Geometry: "MultiPolygon", Len: len(geometries),
		Feature: func(i int, f *geo.Feature) { f.Geometry = geometries[i] }}
}

func assignments(layer *geo.Layer) *geo.Table {
	return &geo.Table{
		Geometry: "Point", Sources: []*geo.Layer{layer}, Len: len(layer.Points),
		Columns: []geo.Column{{Name: "role", Type: geo.Text}, {Name: "row", Type: geo.Integer}, {Name: "distance", Type: geo.Real},
			{Name: "fixed", Type: geo.Boolean}, {Name: "site_id", Type: geo.Integer}},
		Feature: func(i int, f *geo.Feature) {
			f.Point, f.Source, f.Index = layer.Points[i], layer, i
			f.Values[0], f.Values[1] = geo.TextValue("a\"b"), geo.IntegerValue(layer.Row(i))
			f.Values[2], f.Values[3] = geo.RealValue(float64(i)/3), geo.BooleanValue(true)
		},
	}
}

func TestWrite(t *testing.T) {
	layer, err := read(`{"type":"Feature","id":"k","properties":{"site_id":"007","key":9007199254740993},"geometry":`+at12+`}`, geo.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	clockwise := orb.Ring{{0, 0}, {0, 9}, {9, 0}, {0, 0}}
	anticlockwise := orb.Ring{{1, 1}, {2, 1}, {1, 2}, {1, 1}}
	var out strings.Builder
	err = Write(context.Background(), &out, map[string][]byte{"geokm": []byte(`{"sites":1}`)}, assignments(layer),
		shapes(orb.Polygon{clockwise, anticlockwise}, orb.MultiPolygon{{anticlockwise}}, orb.MultiPolygon{}, orb.MultiLineString{{{1e-7, 0.5}, {1, 1}}}))
	const want = `{"type":"FeatureCollection","geokm":{"sites":1},"features":[
{"type":"Feature","id":"k","properties":{"role":"a\"b","row":1,"distance":0.0,"fixed":true,"site_id":null,"input_site_id":"007","key":9007199254740993},"geometry":{"type":"Point","coordinates":[1,2]}},
{"type":"Feature","properties":{},"geometry":{"type":"Polygon","coordinates":[[[0,0],[9,0],[0,9],[0,0]],[[1,1],[1,2],[2,1],[1,1]]]}},
{"type":"Feature","properties":{},"geometry":{"type":"MultiPolygon","coordinates":[[[[1,1],[2,1],[1,2],[1,1]]]]}},
{"type":"Feature","properties":{},"geometry":null},
{"type":"Feature","properties":{},"geometry":{"type":"MultiLineString","coordinates":[[[1e-07,0.5],[1,1]]]}}
]}
`
	if err != nil || out.String() != want {
		t.Errorf("wrote\n%s%v\nwant\n%s", &out, err, want)
	}
}

func TestWriteRefusesWhatJSONCannotHold(t *testing.T) {
	err := Write(context.Background(), io.Discard, nil, shapes(orb.LineString{{math.NaN(), 0}}))
	geotest.WantError(t, err, "feature 1 of shapes", "not finite")
}

func manyFeatures(n int) string {
	features := make([]string, n)
	for i := range features {
		features[i] = fmt.Sprintf(`{"type":"Feature","properties":{"name":"shop %d","cost":%d.5,"demand":%d},"geometry":{"type":"Point","coordinates":[%.6f,%.6f]}}`,
			i, i%977, i%31, math.Sin(float64(i))*50, math.Cos(float64(i)*1.7)*50)
	}
	return collection(features...)
}

func TestNothingIsAllocatedForAPoint(t *testing.T) {
	const n, few = 20_000, 200
	text := manyFeatures(n)
	var layer *geo.Layer
	reading := testing.AllocsPerRun(1, func() { layer, _ = read(text, geo.ReadOptions{}) })
	writing := testing.AllocsPerRun(1, func() { _ = Write(context.Background(), io.Discard, nil, assignments(layer)) })
	if len(layer.Points) != n || reading > 10*few || writing > few {
		t.Errorf("%d features: %v allocations to read, %v to write", len(layer.Points), reading, writing)
	}
}
