package matrix

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/file"
)

func keys(list string) Places {
	return Places{Name: "the list", Field: "id", Keys: strings.Fields(list)}
}

// readSmall reads a table for the points 1, 2 and 100000 and the sites a and b.
func readSmall(t testing.TB, text string, source Source) (*Matrix, error) {
	t.Helper()
	source.Path = saved(t, "m", text)
	return Read(context.Background(), source, keys("1 2 100000"), keys("a b"))
}

func dump(m *Matrix) string {
	var values []float64
	points, sites := m.Size()
	for i := range points * sites {
		values = append(values, m.At(i/sites, i%sites))
	}
	return fmt.Sprint(values)
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return packed.String()
}

func asWorkbook(text string) string {
	book := excelize.NewFile()
	for i, line := range strings.Split(text, "\n") {
		_ = book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), new(strings.Split(line, ",")))
	}
	data, _ := book.WriteToBuffer()
	return data.String()
}

func TestOneMatrixWrittenManyWays(t *testing.T) {
	const pairs = "\n1,a,1.125\n1,b,2.5\n2,a,\n2,b,0\n100000,a,7\n"
	const wide = "id,a,b\n1,1.125,2.5\n2,,0\n100000,7,\n"
	with := func(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }
	twoValues := with(pairs, "a,", "a,9,", "b,", "b,9,")
	for _, c := range []struct {
		text string
		Source
		warning string
	}{
		{text: "from_id,to_id,travel_time" + pairs},
		{text: "from_id,to_id,anything" + pairs + "1,b,2.50\n100000,b,Inf\n"},
		{text: "Trips\n\nfrom_id,to_id,travel_time_p50" + with(pairs, "100000", "1e+05", "\n2,", "\n 002.0 ,", "a,\n", "a,NA\n")},
		{text: with("origin_id,destination_id,network_cost,total_cost"+twoValues, ",", ";", ".", ",")},
		{text: "FROM_ID,TO_ID,DURATION_H,DIST_KM" + twoValues, Source: Source{Unit: "km"}},
		{text: "FROM_ID,TO_ID,DIST_KM,DURATION_H" + twoValues, Source: Source{Unit: "min"}, warning: "is in h, but --unit calls its values min"},
		{text: "FROM_ID,TO_ID,DURATION_H,DIST_KM" + twoValues, warning: `from field "DIST_KM", not "DURATION_H"`},
		{text: "OriginOID,DestinationOID,DestinationRank,Total_Time" + twoValues, warning: "ArcGIS's own row numbers"},
		{text: "OriginName,DestinationName,OriginID,DestinationID,Total_Distance\nx,y,1,a,1.125\nx,y,1,b,2.5\nx,y,2,b,0\nx,y,100000,a,7"},
		{text: "u,v,w" + pairs, Source: Source{Fields: []string{"U", "v", "w"}}},
		{text: "to,from,cost" + pairs, Source: Source{FromSite: true}},
		{text: "to,from,cost" + pairs, warning: "fit only that way round"},
		{text: "from,to,cost" + pairs + "9,a,1\n8,a,1\n9,b,1", warning: `keys in field "from" that match no point were left out: 2 ("9", "8")`},
		{text: wide}, {text: gzipped(wide)}, {text: asWorkbook(wide)}, {text: with(wide, "id", "", ",", "\t")}, {text: with(wide, ",,", " NA ", "7,", "7 NA", ",", " ")},
		{text: ",id,a,b\n2,1,1.125,2.5\n1,2,,0\n3,100000,7,\n"},
		{text: "site,1,2,100000\na,1.125,,7\nb,2.5,0,\n", warning: "fit only that way round"},
		{text: `{"type":"FeatureCollection","features":[` + with(`<1,"a":1.125,"b":2.5>,<"2","b":0>,<100000,"a":"7">]}`,
			"<", `{"type":"Feature","geometry":null,"properties":{"id":`, ">", "}}")},
	} {
		m, err := readSmall(t, c.text, c.Source)
		if err != nil {
			t.Errorf("%.80q: %v", c.text, err)
			continue
		}
		warnings := strings.Join(m.Warnings.Texts(), "\n")
		if dump(m) != "[1.125 2.5 +Inf 0 7 +Inf]" || m.Largest != 7 || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%.80q: got %s, %q", c.text, dump(m), warnings)
		}
	}
}

func TestKeysThatAreAllNumbers(t *testing.T) {
	for _, c := range []struct{ text, points, sites, want string }{
		{"0,1,2\n1,5,6\n2,7,8", "1 2", "1 2", "[5 6 7 8]"},
		{"id,1.5,2.5\n1,5,6", "1", "2.50 1.5", "[6 5]"},
		{"id,01,1\n90071992547409931,5,6\n90071992547409932,7,8", "90071992547409932", "1 01", "[8 7]"},
		{"from,to,cost\n1,1,4\n1,2,5\n1,3,6", "1 2 3", "1", "[4 5 6]"},
		{"from,to,cost\n1,2,4\n2,1,5\n2,3,6\n3,1,7", "1", "2 3", "[4 +Inf]"}, // both directions are there
	} {
		m, err := Read(context.Background(), Source{Path: saved(t, "m.csv", c.text)}, keys(c.points), keys(c.sites))
		if err != nil || dump(m) != c.want {
			t.Errorf("%q: got %v, %v", c.text, m, err)
		}
	}
}

func TestAPointIsNoDistanceFromItself(t *testing.T) {
	m, err := Read(context.Background(), Source{Path: saved(t, "m.csv", "id,a,b,old\na,,1,9\nb,2,3,8"), Square: true}, keys("a b c"), keys("old a b c"))
	if err != nil {
		t.Fatal(err)
	}
	warnings := strings.Join(m.Warnings.Texts(), "\n")
	if dump(m) != "[9 0 1 +Inf 8 2 0 +Inf +Inf +Inf +Inf 0]" || !strings.Contains(warnings, `no route: 1 ("c")`) || !strings.Contains(warnings, `3 from "b" to "b"`) {
		t.Errorf("got %s, %s", dump(m), warnings)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ text, fields, want string }{
		{"from,to,cost\n1,a,1\n2,b,-1", "", `row 2 (line 3): field "cost": "-1" is negative, for the point "2" and the site "b"`},
		{"from,to,cost\n1,a,1\n1.0,a,2", "", `the point "1" and the site "a" are given twice, as 1 and as 2`},
		{"id,a,a\n1,1,2", "", "given twice"},
		{"from,to,cost\n1,a,far", "", `"far" is not a number`},
		{"from,to,cost\n1,a,1,5", "", "it has 4 cells"},
		{"from;to;cost\n1;a;1,250\n2;a;950", "", "give --decimal"},
		{"from,to,cost\n7,a,1", "", `no key in field "from" matches a point: it has "7", but the list has "1", "2", "100000"; choose the field with --key`},
		{"from,to,cost\n1,x,1", "", "--site-key"},
		{"from,to,cost\n1,a,", "", "all are empty"},
		{"from,to,cost\n", "", "no rows"},
		{"from,to,u,v\n1,a,1,2", "", "--matrix-fields"},
		{"student,school,time\n1,a,1", "", `"student", "school", "time"`},
		{"u,v,w\n1,a,1", "v,u,w", "the point's column first"},
		{"u,v,w\n1,a,1", "u,v,x", `has no field "x"`},
		{"u,v,w\n1,a,1", "u,v", "three different columns"},
		{gzipped("id,a\n" + strings.Repeat("1,1\n", 9999))[:60], "", "cut short"},
	} {
		var source Source
		if c.fields != "" {
			source.Fields = strings.Split(c.fields, ",")
		}
		if _, err := readSmall(t, c.text, source); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestAPairGivenTwiceInASparseTable(t *testing.T) {
	source := Source{Path: saved(t, "m.csv", "from,to,cost\n2,a,1\n1,a,1\n2,a,3")}
	if _, err := Read(context.Background(), source, keys("1 2 3 4 5 6 7"), keys("a")); err == nil || !strings.Contains(err.Error(), `"2" and the site "a" are given twice`) {
		t.Errorf("got %v", err)
	}
}

func TestReadingStops(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	source := Source{Path: saved(t, "m.csv", "id,a\n"+strings.Repeat("1,1\n", 9999)), Progress: func(int) { cancel() }}
	if _, err := Read(ctx, source, keys("1"), keys("a")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestQNEAT3(t *testing.T) {
	data := os.Getenv("GEOKM_DATA")
	if data == "" && os.Getenv("GEOKM_STRICT") != "" {
		t.Fatal("GEOKM_DATA is not set")
	} else if data == "" {
		t.Skip("GEOKM_DATA is not set")
	}
	places := func(path string) Places {
		layer, err := file.Open(context.Background(), filepath.Join(data, path), geo.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		return Places{Keys: layer.Texts(0), At: layer.Points}
	}
	blocks, sites := places("roads/cambridge-centrelines/blocks_2020.csv"), places("matrices/qneat3_sites.csv")
	m, err := Read(context.Background(), Source{Path: filepath.Join(data, "matrices/qneat3_layers_as_table.csv")}, blocks, sites)
	if err != nil {
		t.Fatal(err)
	}
	// Of the 180 empty costs, 20 are from a block to itself.
	if noRoute := strings.Count(dump(m), "Inf"); m.Pairs != 20700 || noRoute != 160 || len(m.Warnings) > 0 {
		t.Errorf("%d pairs, %d with no route, %q", m.Pairs, noRoute, m.Warnings)
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{"from_id;to_id;DIST_KM\n1;a;1,250\n2.0;b;0,5\n", ",id,a,b\n1,2,NA,Inf\n", "0,1,2\na,1,2\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, err := Read(context.Background(), Source{Path: "m", Reader: strings.NewReader(text)}, keys("1 2 100000"), keys("a b"))
		for i := 0; err == nil && i < 6; i++ {
			if d := m.At(i/2, i%2); math.IsNaN(d) || math.Signbit(d) {
				t.Errorf("a distance is %v", d)
			}
		}
	})
}
