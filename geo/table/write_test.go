package table

import (
	"context"
	"encoding/csv"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
)

// tableOf returns a table of one row that carries properties given as name, JSON, name, JSON.
func tableOf(t *testing.T, id string, properties ...string) *geo.Table {
	t.Helper()
	b := geo.NewBuilder("t", options{Planar: true})
	if id != "" {
		b.SetID([]byte(id))
	}
	for ; len(properties) > 0; properties = properties[2:] {
		b.Set(b.Field(properties[0]), []byte(properties[1]))
	}
	err := b.AddPoint(orb.Point{-4.5, 50})
	layer, failure := b.Finish()
	if err != nil || failure != nil {
		t.Fatal(err, failure)
	}
	return &geo.Table{
		Geometry: "Point", Len: 1, Sources: []*geo.Layer{layer},
		Columns: []geo.Column{{Name: "site_id", Type: geo.Integer}, {Name: "distance", Type: geo.Real}},
		Feature: func(i int, f *geo.Feature) {
			f.Point, f.Source, f.Index, f.Values[0] = layer.Points[i], layer, i, geo.IntegerValue(1000000)
		},
	}
}

func written(t *testing.T, table *geo.Table) string {
	t.Helper()
	var out strings.Builder
	if err := WriteCSV(context.Background(), &out, table); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestWriteCSV(t *testing.T) {
	got := written(t, tableOf(t, `"@1"`, "site_id", `"007"`, "longitude", "-1e5", "=A1", `"=1+1"`, "n", `"-5"`, "list", `[1,"a"]`, "none", "null", "street", `"Saint-Jean"`))
	want := "\ufeffsite_id,distance,longitude,latitude,feature_id,input_site_id,input_longitude,'=A1,n,list,none,street\n" +
		`1000000,,-4.5,50,'@1,007,-1e5,'=1+1,-5,"[1,""a""]",,Saint-Jean` + "\n"
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestWrittenCSVReadsBack(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.csv")
	if err := os.WriteFile(path, []byte(written(t, tableOf(t, "", "name", `"Mü, \"x\"\nb"`, "cost", "2.5"))), 0o600); err != nil {
		t.Fatal(err)
	}
	layer := readFile(t, path, options{})
	want := `1 (-4.5 50) site_id=1000000 distance=null longitude=-4.5 latitude=50 name="Mü, \"x\"\nb" cost=2.5`
	if got := geotest.Rows(layer); got != want {
		t.Errorf("got %s", got)
	}
	geotest.SameAsGDAL(t, layer, path, "-oo", "AUTODETECT_TYPE=YES", "-oo", "X_POSSIBLE_NAMES=longitude", "-oo", "Y_POSSIBLE_NAMES=latitude")
}

func TestNoCellIsAFormulaWhateverTheSeparator(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	for range 5000 {
		text := randomText(random, "=+-@a;,\t\r\n\" ", 6)
		var line strings.Builder
		if err := csv.NewWriter(&line).WriteAll([][]string{{defuse(text), defuse(text)}}); err != nil {
			t.Fatal(err)
		}
		cells, err := csv.NewReader(strings.NewReader(line.String())).Read()
		if err != nil {
			t.Fatal(err)
		}
		cells = append(cells, strings.FieldsFunc(line.String(), func(r rune) bool { return strings.ContainsRune(";\t\r\n", r) })...)
		for _, cell := range cells {
			if strings.IndexAny(strings.TrimLeft(cell, "\" \t\r\n"), formulaSigns) == 0 {
				t.Fatalf("%q is written as %q", text, line.String())
			}
		}
	}
}

func TestWriteFailureIsReported(t *testing.T) {
	r, w := io.Pipe()
	go func() {
		_, _ = r.Read(make([]byte, 3))
		r.Close()
	}()
	if err := WriteCSV(context.Background(), w, tableOf(t, "")); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

func TestTrailingColumnsAndNoPlace(t *testing.T) {
	layer, err := readText("id,v\na,1", options{KeepUnplaced: true})
	if err != nil {
		t.Fatal(err)
	}
	table := &geo.Table{
		Geometry: "Point", Columns: []geo.Column{{Name: "old"}, {Name: "new"}}, Trailing: 1, Sources: []*geo.Layer{layer}, Len: 1,
		Feature: func(_ int, f *geo.Feature) {
			f.Point, f.Source = layer.Points[0], layer
			f.Values[0], f.Values[1] = geo.IntegerValue(5), geo.IntegerValue(6)
		},
	}
	var text strings.Builder
	if err := WriteCSV(context.Background(), &text, table); err != nil || text.String() != "\ufeffold,longitude,latitude,id,v,new\n5,,,a,1,6\n" {
		t.Errorf("got %q, %v", text.String(), err)
	}
}
