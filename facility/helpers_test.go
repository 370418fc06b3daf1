package facility_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geokm/geokm/facility"
)

type props = map[string]any

// row is a feature of a test layer.
type row struct {
	at    [2]float64
	props props
}

func layerText(rows ...row) string {
	features := []any{}
	for _, r := range rows {
		features = append(features, props{"type": "Feature", "properties": r.props, "geometry": props{"type": "Point", "coordinates": r.at}})
	}
	text, err := json.Marshal(props{"type": "FeatureCollection", "features": features})
	if err != nil {
		panic(err)
	}
	return string(text)
}

func inline(rows ...row) facility.Source {
	return facility.Source{Path: "inline", Reader: strings.NewReader(layerText(rows...))}
}

// workIn moves the test to a new folder that holds the given files and town.geojson.
func workIn(t *testing.T, files map[string]string) {
	t.Helper()
	town := readFile(t, filepath.Join("testdata", "town.geojson"))
	t.Chdir(t.TempDir())
	writeFile(t, "town.geojson", town)
	for name, text := range files {
		writeFile(t, name, text)
	}
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func writeFile(t testing.TB, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// command runs a line such as "site-select input=town.geojson k=2" and returns what it streamed.
func command(t *testing.T, line string) (string, error) {
	t.Helper()
	words := strings.Fields(line)
	var o facility.Options
	for _, word := range words[1:] {
		name, value, found := strings.Cut(word, "=")
		if !found {
			value = "true"
		}
		if err := o.Set(name, value); err != nil {
			return "", err
		}
	}
	var out bytes.Buffer
	if words[0] == "sweep" {
		curve, err := facility.Sweep(t.Context(), o, nil)
		if err == nil {
			_, err = curve.Write(t.Context(), &out)
		}
		return out.String(), err
	}
	plan, err := facility.Run(t.Context(), facility.Command(words[0]), o, nil)
	if err == nil {
		_, err = plan.Write(t.Context(), &out)
	}
	return out.String(), err
}

func mustRun(t *testing.T, line string) string {
	t.Helper()
	out, err := command(t, line)
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	return out
}

// result is a written plan, read back as a user's script would.
type result struct {
	Summary  facility.Summary `json:"geokm"`
	Features []feature
}

type feature struct {
	ID         any
	Properties props
	Geometry   struct {
		Type        string
		Coordinates json.RawMessage
	}
}

func (f feature) at() (p [2]float64) {
	if err := json.Unmarshal(f.Geometry.Coordinates, &p); err != nil {
		panic(err)
	}
	return p
}

func (f feature) number(name string) float64 { return f.Properties[name].(float64) }

func (r result) layer(role string) (features []feature) {
	for _, f := range r.Features {
		if f.Properties["role"] == role {
			features = append(features, f)
		}
	}
	return features
}

func (r result) warnings() string { return strings.Join(r.Summary.Warnings, "\n") }

func parse(t *testing.T, text string) (r result) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &r); err != nil {
		t.Fatalf("%v in %.200s", err, text)
	}
	return r
}

func planOf(t *testing.T, line string) result {
	t.Helper()
	return parse(t, mustRun(t, line))
}

func streamed(t *testing.T, c facility.Command, o facility.Options) string {
	t.Helper()
	plan, err := facility.Run(t.Context(), c, o, nil)
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	if _, err := plan.Write(t.Context(), &out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(math.Abs(a), math.Abs(b))+1e-12 }

func wantNear(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !near(got, want) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from %.600q", part, text)
		}
	}
}
