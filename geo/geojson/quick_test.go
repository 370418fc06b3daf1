package geojson

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/charset"
)

// outcome is all that a reading gives, and the number of fields that the quick reader met.
func outcome(t *testing.T, text string, misses int) (string, int) {
	source, _ := charset.NewReader(strings.NewReader(text), "utf-8")
	p := newParser(t.Context(), "in.geojson", &tape{source: source}, geo.ReadOptions{Planar: true})
	p.quick.misses = misses
	layer, err := p.layer(source)
	if err != nil {
		return err.Error(), len(p.quick.known)
	}
	return fmt.Sprint(written(t, layer), layer.Fields(), layer.Warnings, layer.Row(len(layer.Points)-1)), len(p.quick.known)
}

func checkQuickReader(t *testing.T, text string) (used bool) {
	t.Helper()
	want, _ := outcome(t, text, mostMisses)
	got, fields := outcome(t, text, 0)
	if got != want {
		t.Fatalf("the quick reader gives\n%.300s\nand the parser\n%.300s", got, want)
	}
	return fields > 0
}

func TestQuickReaderMatchesTheParser(t *testing.T) {
	features := []string{
		`{"type":"Feature","properties":{"name":"a","n":12},"geometry":{"type":"Point","coordinates":[4.5,-45.25]}}`,
		`{ "type": "Feature", "id": 7, "properties": { "n": -0.5e+3, "name": "\u00e9\n\"" }, "geometry": { "type": "Point", "coordinates": [ 1e2, 0.12345678901234567, 3 ] } }`,
		"{\"geometry\":{\"coordinates\":[0,-0],\r\n\t\"type\":\"Point\"},\"id\":\"x\",\"properties\":{\"ok\":true,\"ok\":null},\"type\":\"Feature\"}",
		`{"type":"Feature","properties":null,"geometry":{"type":"Point","coordinates":[1,2]}}`,
		`{"type":"Feature","properties":{"list":[1,2],"n":NaN,},"geometry":null}`,
		`{"type":"Feature","properties":{},"geometry":{"type":"LineString","coordinates":[[0,0],[2,2]]}}`,
	}
	random, used := rand.New(rand.NewPCG(1, 1)), 0
	for round := range 150 {
		rows := make([]string, 900) // more than a buffer's worth
		for i := range rows {
			rows[i] = features[random.IntN(len(features))]
		}
		for range round % 3 {
			const slips = "\"\\{}[],:-+.e0 \n\x01N"
			i := len(rows) - 1 - random.IntN(50)
			at := random.IntN(len(rows[i]))
			rows[i] = rows[i][:at] + string(slips[random.IntN(len(slips))]) + rows[i][at+random.IntN(2):]
		}
		if checkQuickReader(t, `{"type":"FeatureCollection","features":[`+strings.Join(rows, ",\n")+[]string{"]}", ",]}", ""}[round%7%3]) {
			used++
		}
	}
	if used < 150 {
		t.Errorf("the quick reader was used in only %d files", used)
	}
}
