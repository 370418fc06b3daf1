// Package geotest holds what the readers' tests share: the public data and GDAL as an oracle.
package geotest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/twpayne/go-geom/encoding/geojson"
	"github.com/twpayne/go-geom/xy"

	"github.com/geokm/geokm/geo"
)

// Missing skips a test that lacks something, or fails it if GEOKM_STRICT is set.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("GEOKM_STRICT") != "" {
		t.Fatalf("GEOKM_STRICT is set, and this needs %s", what)
	}
	t.Skipf("needs %s", what)
}

// Data returns a path in the public data.
func Data(t testing.TB, path string) string {
	t.Helper()
	if os.Getenv("GEOKM_DATA") == "" {
		Missing(t, "GEOKM_DATA")
	}
	return filepath.Join(os.Getenv("GEOKM_DATA"), filepath.FromSlash(path))
}

// GDAL runs one of GDAL's programs and returns what it prints.
func GDAL(t testing.TB, program string, args ...string) []byte {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		Missing(t, program)
	}
	var messages bytes.Buffer
	command := exec.Command(program, args...)
	command.Stderr = &messages
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, &messages)
	}
	return out
}

// Rows prints a layer, a row a line: its number, its point and its properties.
func Rows(layer *geo.Layer) string {
	var lines []string
	fields := layer.Fields()
	for i, p := range layer.Points {
		line := fmt.Sprintf("%d (%.9g %.9g)", layer.Row(i), p[0], p[1])
		for field, value := range layer.Properties(i) {
			line += fmt.Sprintf(" %s=%s", fields[field].Name, value)
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n")
}

// CheckValues fails unless every property is valid JSON, as the writers take on trust.
func CheckValues(t testing.TB, layer *geo.Layer) {
	t.Helper()
	for i := range layer.Points {
		for _, value := range layer.Properties(i) {
			if !json.Valid(value) || !bytes.Equal(value, bytes.ToValidUTF8(value, nil)) {
				t.Fatalf("row %d holds %q", layer.Row(i), value)
			}
		}
	}
}

// SameAsGDAL fails unless a layer, read as planar, has the centroids and properties that
// ogr2ogr reads with these arguments. Empty text counts as null.
func SameAsGDAL(t testing.TB, layer *geo.Layer, args ...string) {
	t.Helper()
	var theirs struct {
		Features []struct {
			Geometry   *geojson.Geometry
			Properties map[string]any
		}
	}
	out := GDAL(t, "ogr2ogr", append([]string{"-f", "GeoJSON", "-dim", "XY", "/vsistdout/"}, args...)...)
	if err := json.Unmarshal(out, &theirs); err != nil {
		t.Fatal(err)
	}
	if rows := len(layer.Points) + layer.Skipped; rows != len(theirs.Features) {
		t.Fatalf("%d rows; GDAL has %d", rows, len(theirs.Features))
	}
	placed := 0
	for _, f := range theirs.Features {
		if f.Geometry != nil {
			placed++
		}
	}
	if placed != len(layer.Points) {
		t.Fatalf("%d points; GDAL has %d", len(layer.Points), placed)
	}
	for i, p := range layer.Points {
		f := theirs.Features[layer.Row(i)-1]
		shape, err := f.Geometry.Decode()
		if err != nil {
			t.Fatal(err)
		}
		want, err := xy.Centroid(shape)
		if err != nil || math.Hypot(p[0]-want[0], p[1]-want[1]) > 1e-8*(1+math.Hypot(p[0], p[1])) {
			t.Fatalf("row %d is at %v; GDAL has %v (%v)", layer.Row(i), p, want, err)
		}
		sameProperties(t, layer, i, f.Properties)
	}
}

func sameProperties(t testing.TB, layer *geo.Layer, i int, theirs map[string]any) {
	t.Helper()
	fields := layer.Fields()
	for field, raw := range layer.Properties(i) {
		var ours any
		if err := json.Unmarshal(raw, &ours); err != nil {
			t.Fatal(err)
		}
		name := fields[field].Name
		if !alike(ours, theirs[name]) {
			t.Fatalf("row %d: %s is %s; GDAL has %#v", layer.Row(i), name, raw, theirs[name])
		}
		delete(theirs, name)
	}
	for name, value := range theirs {
		if !alike(nil, value) {
			t.Fatalf("row %d lacks %s; GDAL has %#v", layer.Row(i), name, value)
		}
	}
}

func alike(ours, theirs any) bool {
	switch ours := ours.(type) {
	case nil:
		return theirs == nil || theirs == "" || theirs == "?"
	case bool: // before 3.9 GDAL passes on a DBF's letter
		letter, _ := theirs.(string)
		return theirs == ours || letter != "" && ours == strings.Contains("TtYy", letter)
	case float64:
		x, err := strconv.ParseFloat(fmt.Sprint(theirs), 64) // for GDAL one "n/a" makes a column text
		return err == nil && math.Abs(ours-x) <= 1e-13*math.Abs(x)
	case string:
		text, ok := theirs.(string)
		return ok && strings.TrimSpace(ours) == strings.TrimSpace(text)
	}
	return reflect.DeepEqual(ours, theirs)
}
