package geo_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
	"github.com/geokm/geokm/geo/internal/limit"
)

func finish(t *testing.T, b *geo.Builder) *geo.Layer {
	t.Helper()
	layer, err := b.Finish()
	if err != nil {
		t.Fatal(err)
	}
	return layer
}

// column returns a layer whose field "v" has these JSON values; "" leaves it out.
func column(t *testing.T, decimal string, values ...string) *geo.Layer {
	b := geo.NewBuilder("in", geo.ReadOptions{Planar: true, Decimal: decimal})
	field := b.Field("v")
	for _, value := range values {
		if value != "" {
			b.Set(field, []byte(value))
		}
		_ = b.AddPoint(orb.Point{})
	}
	return finish(t, b)
}

// named returns a layer of one row with these fields.
func named(t *testing.T, names ...string) *geo.Layer {
	b := geo.NewBuilder("in", geo.ReadOptions{Planar: true})
	for _, name := range names {
		b.Set(b.Field(name), []byte("1"))
	}
	_ = b.AddPoint(orb.Point{})
	return finish(t, b)
}

func TestRowsKeepTheirNumbersAndValues(t *testing.T) {
	b := geo.NewBuilder("in", geo.ReadOptions{CRS: "EPSG:4326", SkipInvalid: true})
	// The last rows are larger than a block.
	text := func(row int) string { return strings.Repeat("x", row*row%3000+row/3999*(2<<20)) }
	var want []int
	for row := 1; row <= 4000; row++ {
		b.SetID([]byte(strconv.Itoa(row)))
		b.SetText(b.Field("text"), text(row))
		var g orb.Geometry
		switch {
		case row%7 < 2:
		case row%11 < 2:
			g = orb.Point{-999, -999}
		default:
			g, want = orb.Point{1, 1}, append(want, row)
		}
		if err := b.Add(g); err != nil {
			t.Fatal(err)
		}
	}
	layer := finish(t, b)
	if len(layer.Points) != len(want) || layer.Skipped != 4000-len(want) || len(layer.Warnings) != 2 {
		t.Fatalf("%d points, %d skipped, warnings %q", len(layer.Points), layer.Skipped, layer.Warnings)
	}
	for i, row := range want {
		for _, value := range layer.Properties(i) {
			if layer.Row(i) != row || string(layer.ID(i)) != strconv.Itoa(row) || string(value) != `"`+text(row)+`"` {
				t.Fatalf("point %d is row %d with id %s and %d bytes; want row %d", i, layer.Row(i), layer.ID(i), len(value), row)
			}
		}
	}
}

func TestBuilderRefusals(t *testing.T) {
	b := geo.NewBuilder("in", geo.ReadOptions{})
	geotest.WantError(t, b.Add(orb.LineString{{0, 0}, {math.Inf(1), 0}}), "in: row 1", "not finite")
	b = geo.NewBuilder("in", geo.ReadOptions{})
	for i := range limit.Fields + 1 {
		b.Field(strconv.Itoa(i))
	}
	geotest.WantError(t, b.AddPoint(orb.Point{}), "65536 different fields")
}

func TestField(t *testing.T) {
	layer := named(t, "Cost ", "pop", "POP", "Größe")
	for name, want := range map[string]int{"cost": 0, "pop": 1, "POP": 2, " gro\u0308ße": 3} {
		if got, err := layer.Field(name); got != want || err != nil {
			t.Errorf("Field(%q) = %d, %v; want %d", name, got, err, want)
		}
	}
	_, err := layer.Field("Pop")
	geotest.WantError(t, err, `"pop", "POP"`, "exact")
	_, err = layer.Field("rent")
	geotest.WantError(t, err, `in has no field "rent"`, `"Cost ", "pop"`)
}

func TestNumbers(t *testing.T) {
	for _, c := range []struct{ decimal, values, want string }{
		{"", `1|-2.5e1|" 30"|"007"|"+.5"|"1.234"|"1 234"`, "[1 -25 30 7 0.5 1.234 1234]"},
		{"", `"n/a"|null||NaN|"NaN"|"inf"|""|true|[1]|"0x10"|1e999|-Infinity|"5 kg"`, "[" + strings.TrimSpace(strings.Repeat("NaN ", 13)) + "]"},
		{"", `"1,234"|7`, "[NaN 7]"},
		{"", `"1,234"|"2.5"`, "[1234 2.5]"},
		{"", `"1,234"|"1.000,5"|"1.234"|1.234`, "[1.234 1000.5 1234 1.234]"},
		{"", `"1,234"|"2,5"|"n.a."`, "[1.234 2.5 NaN]"},
		{"", `"1.234"|"2,5"`, "[NaN 2.5]"},
		{"", `"2,5"|"2.5"|"1.234"`, "[2.5 2.5 NaN]"},
		{",", `"1,234"|"2.5"`, "[1.234 NaN]"},
		{".", `"1,234"`, "[1234]"},
	} {
		numbers, faults := column(t, c.decimal, strings.Split(c.values, "|")...).Numbers(0)
		if got := fmt.Sprint(numbers); got != c.want || len(faults) != strings.Count(c.want, "NaN") {
			t.Errorf("%s with --decimal %q = %s and %d faults; want %s", c.values, c.decimal, got, len(faults), c.want)
		}
	}
	layer := column(t, "", `"1,234"`, "", `"n/a\u001b`+"\u009b"+strings.Repeat("!", 99)+`"`)
	_, faults := layer.Numbers(0)
	geotest.WantError(t, layer.Explain(0, faults[0]), `in: row 1: field "v": "1,234"`, "--decimal")
	geotest.WantError(t, layer.Explain(0, faults[1]), `row 2`, "missing")
	geotest.WantError(t, layer.Explain(0, faults[2]), `"n/a\u001b\u009b!`, "!... is not a number")
}

func TestBooleans(t *testing.T) {
	answers, faults := column(t, "", `true`, `" Yes"`, `1.0`, `"T"`, `false`, `"no"`, `0`, `null`, `""`, ``, `"maybe"`, `2`).Booleans(0)
	if slices.Index(answers, false) != 4 || slices.Contains(answers[4:], true) || len(faults) != 2 || faults[0].Index != 10 {
		t.Errorf("got %v, %v", answers, faults)
	}
}

func TestTypesLoseNothing(t *testing.T) {
	for values, want := range map[string]geo.Type{
		"1|null|9007199254740993": geo.Integer, "1|2.0|NaN": geo.Real, "1e3": geo.Real, "true|null": geo.Boolean, "[]|{}": geo.JSON,
		"null": geo.Text, `1|"1"`: geo.Text, "0.5|9007199254740993": geo.Text, "12345678901234567890": geo.Text,
	} {
		if got := column(t, "", strings.Split(values, "|")...).Fields()[0].Type; got != want {
			t.Errorf("%s is %s; want %s", values, got, want)
		}
	}
}

func TestSummarize(t *testing.T) {
	got := column(t, "", `3`, `"-1"`, `null`, ``, `""`, `"n/a"`, `"?"`).Summarize()[0]
	want := geo.FieldSummary{Column: geo.Column{Name: "v", Type: geo.Text}, Empty: 3, Numbers: 2, Min: -1, Max: 3, Example: `"n/a"`}
	if got != want {
		t.Errorf("got %+v; want %+v", got, want)
	}
}

func TestExtent(t *testing.T) {
	for want, points := range map[string][]orb.Point{
		"{[1 2] [3 4]}":       {{3, 2}, {1, 4}},
		"{[178 0] [-179 1]}":  {{178, 0}, {-179, 1}, {179, 1}},
		"{[-170 0] [170 50]}": {{-170, 0}, {5, 50}, {170, 0}},
	} {
		if got := fmt.Sprint((&geo.Layer{Points: points}).Extent()); got != want {
			t.Errorf("extent of %v = %s; want %s", points, got, want)
		}
	}
}

func TestSchemaKeepsEveryNameApart(t *testing.T) {
	a, b := named(t, "row", "input_row", "role", "v"), column(t, "", "0.5")
	table := geo.Table{Columns: []geo.Column{{Name: "row", Type: geo.Integer}}, Reserved: []string{"role"}, Sources: []*geo.Layer{a, b}}
	columns, place := table.Schema()
	const want = "[{row integer} {input_input_row integer} {input_row integer} {input_role integer} {v real}] [1 2 3 4] [4]"
	if got := fmt.Sprint(columns, place[a], place[b]); got != want {
		t.Errorf("got %s; want %s", got, want)
	}
}
