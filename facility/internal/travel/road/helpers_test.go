package road

import (
	"compress/gzip"
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/file"
	"github.com/geokm/geokm/kmeans"
)

var _ kmeans.Distances = (*Trips)(nil)

var noRoute = math.Inf(1)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func lacks(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("GEOKM_STRICT") != "" {
		t.Fatalf("needs %s", what)
	}
	t.Skipf("needs %s", what)
}

func data(t testing.TB, path string) string {
	t.Helper()
	if os.Getenv("GEOKM_DATA") == "" {
		lacks(t, "GEOKM_DATA")
	}
	return filepath.Join(os.Getenv("GEOKM_DATA"), filepath.FromSlash(path))
}

func write(t testing.TB, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// places reads points with their ids.
func places(t testing.TB, path string) ([]orb.Point, []string) {
	layer := must(file.Open(t.Context(), data(t, path), geo.ReadOptions{}))
	return layer.Points, layer.Texts(must(layer.Field("id")))
}

func readCSV(t testing.TB, path string) [][]string {
	f := must(os.Open(data(t, path)))
	defer f.Close()
	var r io.Reader = f
	if strings.HasSuffix(path, ".gz") {
		r = must(gzip.NewReader(f))
	}
	return must(csv.NewReader(r).ReadAll())
}

// A street is a row of a line layer.
type street struct {
	line   orb.LineString
	fields map[string]any
}

func line(coordinates ...float64) street {
	var s street
	for i := 0; i < len(coordinates); i += 2 {
		s.line = append(s.line, orb.Point{coordinates[i], coordinates[i+1]})
	}
	return s
}

func (s street) with(name string, value any) street {
	if s.fields == nil {
		s.fields = map[string]any{}
	}
	s.fields[name] = value
	return s
}

func writeLayer(t testing.TB, streets ...street) string {
	type object = map[string]any
	features := []object{}
	for _, s := range streets {
		features = append(features, object{"type": "Feature", "properties": s.fields, "geometry": object{"type": "LineString", "coordinates": s.line}})
	}
	return write(t, "roads.geojson", string(must(json.Marshal(object{"type": "FeatureCollection", "features": features}))))
}

func openPlanar(t testing.TB, s Settings, streets ...street) (*Network, error) {
	s.Read.Planar = true
	return Open(t.Context(), writeLayer(t, streets...), s)
}

func upTo(n int) []int32 {
	numbers := make([]int32, n)
	for i := range numbers {
		numbers[i] = int32(i)
	}
	return numbers
}

// table holds the distance from each point to each site.
func table(trips *Trips) [][]float64 {
	points, sites := trips.Size()
	rows, limits := make([][]float64, points), make([]float64, points)
	for i := range rows {
		limits[i] = noRoute
		for range sites {
			rows[i] = append(rows[i], noRoute)
		}
	}
	trips.Within(limits)(upTo(sites), func(point int32, first int, distances []float64) {
		copy(rows[point][first:], distances)
	})
	return rows
}

func trip(t testing.TB, n *Network, from, to orb.Point) float64 {
	return table(must(n.Connect(t.Context(), []orb.Point{from}, []orb.Point{to})))[0][0]
}

func near(got, want, tolerance float64) bool { return got == want || math.Abs(got-want) <= tolerance }
