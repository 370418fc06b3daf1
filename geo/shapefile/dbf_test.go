package shapefile

import (
	"math"
	"strings"
	"testing"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
)

type typeCase struct {
	version byte
	kind    byte
	cell    string
	want    string
	memo    files
}

func (c typeCase) files() files {
	f := shapes(point(1, 2)).withTable(c.version, 0, []testField{{"v", c.kind, len(c.cell), 0}}, " "+c.cell)
	for suffix, data := range c.memo {
		f[suffix] = data
	}
	return f
}

// memoAt32 is a memo file's header that sets blocks of 32 bytes, as both formats do.
const memoAt32 = "\x00\x00\x00\x00\x00\x00\x00\x20\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x20\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00"

var typeCases = []typeCase{
	{3, 'C', "007  ", `"007"`, nil},
	{3, 'C', "a\"b\x00junk", `"a\"b"`, nil},
	{3, 'C', "   ", "null", nil},
	{3, 'C', strings.Repeat("x", 300), `"` + strings.Repeat("x", 300) + `"`, nil},
	{3, 'N', "  9007199254740993", "9007199254740993", nil},
	{3, 'N', " -0012.5000", "-12.5", nil},
	{3, 'N', "30.000", "30.0", nil},
	{3, 'N', " -,25", "-0.25", nil},
	{3, 'N', "****", "null", nil},
	{3, 'N', " nan", "null", nil},
	{3, 'N', " n/a", `"n/a"`, nil},
	{3, 'F', " 1.50000e+003", "1500", nil},
	{3, 'L', "y", "true", nil},
	{3, 'L', "F", "false", nil},
	{3, 'L', "?", "null", nil},
	{3, 'D', "20260131", `"2026-01-31"`, nil},
	{3, 'D', "00000000", "null", nil},
	{0x30, 'I', string(pack(little, -5)), "-5", nil},
	{0x30, 'B', string(pack(little, 2.5)), "2.5", nil},
	{0x30, 'Y', string(pack(little, int64(-123450))), "-12.345", nil},
	{0x30, 'T', string(pack(little, 2451545, 43200500)), `"2000-01-01T12:00:00.5"`, nil},
	{0x30, 'T', string(pack(little, 0, 0)), "null", nil},
	{4, '+', "\x80\x00\x00\x07", "7", nil},
	{4, 'I', "\x7f\xff\xff\xff", "-1", nil},
	{4, 'O', string(pack(big, -2.5)), "2.5", nil},
	{4, 'O', string(pack(big, ^math.Float64bits(-2.5))), "-2.5", nil},
	{4, '@', string(pack(big, 730120.5*86400e3)), `"2000-01-01T12:00:00"`, nil},
	{0x83, 'M', "         1", `"note"`, files{".dbt": []byte(strings.Repeat("\x00", 512) + "note\x1a\x1a")}},
	{0x8b, 'M', "         1", `"note"`, files{".dbt": []byte(memoAt32 + "\xff\xff\x08\x00\x0c\x00\x00\x00notejunk")}},
	{0x30, 'M', "\x01\x00\x00\x00", `"note"`, files{".fpt": []byte(memoAt32 + "\x00\x00\x00\x01\x00\x00\x00\x04notejunk")}},
	{0x30, 'G', "\x01\x00\x00\x00", `"AAE="`, files{".fpt": []byte(memoAt32 + "\x00\x00\x00\x02\x00\x00\x00\x02\x00\x01")}},
	{0x83, 'M', "         1", "null", nil},
}

func TestFieldTypes(t *testing.T) {
	for _, c := range typeCases {
		if got := geotest.Rows(c.files().mustRead(t)); got != "1 (1 2) v="+c.want {
			t.Errorf("%c %q: got %s, want %s", c.kind, c.cell, got, c.want)
		}
	}
}

func TestFoxProNullsAndLengths(t *testing.T) {
	fields := []testField{{"n", 'I', 4, 2}, {"s", 'V', 4, 0}, {"_NullFlags", '0', 1, 5}}
	layer := shapes(point(1, 2), point(1, 2)).withTable(0x32, 0, fields, " \x00\x00\x00\x00abc\x02\x03", " \x00\x00\x00\x00abcd\x00").mustRead(t)
	if got := geotest.Rows(layer); got != "1 (1 2) n=null s=\"ab\"\n2 (1 2) n=0 s=\"abcd\"" {
		t.Error(got)
	}
}

func TestRepeatedFieldNames(t *testing.T) {
	fields := []testField{{"population", 'N', 1, 0}, {"population", 'N', 1, 0}, {"", 'N', 1, 0}}
	layer := shapes(point(1, 2)).withTable(3, 0, fields, " 123").mustRead(t)
	if got := geotest.Rows(layer); got != "1 (1 2) population=1 population_2=2 field_3=3" || len(layer.Warnings) != 1 {
		t.Error(got, layer.Warnings)
	}
}

func TestEncodings(t *testing.T) {
	for _, c := range []struct {
		option, cpg string
		language    byte
		text, want  string
		warning     string
	}{
		{"1250", "1252", 0xc9, "Gy\xf5r", "Győr", ""},
		{"", "ANSI 1250\r\n", 0xc9, "Gy\xf5r", "Győr", ""},
		{"", "\xff\xfe1\x002\x005\x000\x00", 0, "Gy\xf5r", "Győr", ""},
		{"", "System", 0xc8, "Gy\xf5r", "Győr", ""},
		{"", "", 0x57, "M\xfcller", "Müller", ""},
		{"", "", 0x57, "Müller", "Müller", ""},
		{"", "", 0, "Müller", "Müller", ""},
		{"", "", 0, "M\xfcller", "Müller", "read as Windows-1252"},
		{"", "", 0, "Le Bois-Ren\xe9", "Le Bois-René", "read as Windows-1252"},
		{"", "UTF-8", 0, "M\xfcller", "Müller", "read as Windows-1252"},
		{"", "UTF-8", 0, "Le Bois-Ren\xc3", "Le Bois-Ren", ""},
		{"", "", 0, "1Москв\xd0", "1Москв", ""},
		{"", "1252", 0, "Müller", "MÃ¼ller", "looks like UTF-8"},
		{"", "", 0x57, "\xcc\xee\xf1\xea\xe2\xe0", "Ìîñêâà", "looks like Windows-1251"},
	} {
		f := shapes(point(1, 2)).withTable(3, c.language, []testField{{"v", 'C', 12, 0}}, " "+c.text)
		f[".cpg"] = []byte(c.cpg)
		layer, err := f.read(geo.ReadOptions{Encoding: c.option})
		if err != nil {
			t.Fatal(err)
		}
		got, warnings := geotest.Rows(layer), strings.Join(layer.Warnings, "\n")
		if got != `1 (1 2) v="`+c.want+`"` || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%+v: got %s, warnings %q", c, got, warnings)
		}
	}
}
