package geotest

import (
	"strings"
	"testing"

	"github.com/geokm/geokm/geo"
)

// Dump is Rows on one line, with ids: `1 (4.8 45.7) #7 cost=30; 3 (5 46)`.
func Dump(layer *geo.Layer) string {
	rows := strings.Split(Rows(layer), "\n")
	for i := range layer.Points {
		if id := layer.ID(i); id != nil {
			rows[i] = strings.Replace(rows[i], ")", ") #"+string(id), 1)
		}
	}
	return strings.Join(rows, "; ")
}

// Table returns a table of a layer's rows as they are.
func Table(name string, layer *geo.Layer) *geo.Table {
	return &geo.Table{
		Name: name, Geometry: "Point", Planar: layer.Planar, Sources: []*geo.Layer{layer}, Len: len(layer.Points),
		Feature: func(i int, f *geo.Feature) { f.Point, f.Source, f.Index = layer.Points[i], layer, i },
	}
}

// WantError fails unless err holds every one of the phrases, on one line.
func WantError(t testing.TB, err error, phrases ...string) {
	t.Helper()
	if err == nil {
		t.Errorf("no error; want one with %q", phrases)
		return
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) || strings.Contains(err.Error(), "\n") {
			t.Errorf("error %q; want one line with %q", err, phrase)
		}
	}
}
