package geopackage

import (
	"encoding/binary"
	"math"
	"testing"

	"github.com/paulmach/orb"
	"github.com/twpayne/go-geom/encoding/ewkb"
	"github.com/twpayne/go-geom/encoding/wkb"
	"github.com/twpayne/go-geom/encoding/wkt"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
)

const header = "GP\x00\x01\xe6\x10\x00\x00"

// blobs returns geometries as go-geom encodes them, with their centroids.
func blobs(t testing.TB) map[string]orb.Point {
	all := map[string]orb.Point{}
	for text, centre := range map[string]orb.Point{
		"POINT (1 2)":                        {1, 2},
		"POINT ZM (1 2 3 4)":                 {1, 2},
		"MULTIPOINT M (0 0 9, 2 4 9)":        {1, 2},
		"MULTILINESTRING Z ((0 0 1, 4 2 1))": {2, 1},
		"GEOMETRYCOLLECTION (POINT (9 9), MULTIPOLYGON (((0 0, 4 0, 4 4, 0 4, 0 0), (0 0, 2 0, 2 4, 0 4, 0 0))))": {3, 2},
	} {
		g, err := wkt.Unmarshal(text)
		if err != nil {
			t.Fatal(err)
		}
		for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
			iso, _ := wkb.Marshal(g, order)
			extended, _ := ewkb.Marshal(g, order)
			all[header+string(iso)], all[header+string(extended)] = centre, centre
		}
	}
	return all
}

func centre(blob []byte) ([]orb.Point, error) {
	g, err := decodeGeometry(blob)
	b := geo.NewBuilder("in", geo.ReadOptions{Planar: true, KeepPolygons: true})
	if err == nil {
		err = b.Add(g)
	}
	if err != nil {
		return nil, err
	}
	layer, err := b.Finish()
	return layer.Points, err
}

func TestGeometriesInEveryLayoutAndByteOrder(t *testing.T) {
	for blob, want := range blobs(t) {
		if got, err := centre([]byte(blob)); err != nil || len(got) != 1 || math.Hypot(got[0][0]-want[0], got[0][1]-want[1]) > 1e-12 {
			t.Errorf("%x: %v, %v; want %v", blob, got, err, want)
		}
		for size := range len(blob) {
			if _, err := decodeGeometry([]byte(blob[:size])); err == nil {
				t.Errorf("%x is read when cut to %d bytes", blob, size)
			}
		}
	}
}

func TestLyingGeometriesAreRefused(t *testing.T) {
	_, err := decodeGeometry([]byte(header + "\x01\x02\x00\x00\x00\xff\xff\xff\xff"))
	geotest.WantError(t, err, "damaged")
	deep := []byte(header)
	for range 1000 {
		deep = append(deep, "\x01\x07\x00\x00\x00\x01\x00\x00\x00"...)
	}
	_, err = decodeGeometry(deep)
	geotest.WantError(t, err, "nested")
}

func FuzzGeometry(f *testing.F) {
	for blob := range blobs(f) {
		f.Add([]byte(blob))
	}
	arc, _ := binary.Append([]byte(header+"\x01\x0a\x00\x00\x00\x01\x00\x00\x00\x01\x08\x00\x00\x00\x03\x00\x00\x00"),
		binary.LittleEndian, []float64{1, 0, 0, 1, -1, 0})
	f.Add(arc)
	f.Fuzz(func(t *testing.T, blob []byte) {
		points, _ := centre(blob)
		for _, p := range points {
			if math.IsNaN(p[0]-p[0]) || math.IsNaN(p[1]-p[1]) {
				t.Fatalf("read %v", p)
			}
		}
	})
}
