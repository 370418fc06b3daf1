package table

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/geotest"
)

type styled struct {
	value  any
	format any // a built-in id or a code
}

func workbook(t testing.TB, sheets map[string][][]any) []byte {
	t.Helper()
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	book := excelize.NewFile()
	for name, rows := range sheets {
		_, err := book.NewSheet(name)
		check(err)
		check(book.SetSheetVisible(name, name != "hidden"))
		for y, row := range rows {
			for x, value := range row {
				at, _ := excelize.CoordinatesToCellName(x+1, y+1)
				s, isStyled := value.(styled)
				if !isStyled {
					check(book.SetCellValue(name, at, value))
					continue
				}
				var style excelize.Style
				if code, ok := s.format.(string); ok {
					style.CustomNumFmt = &code
				} else {
					style.NumFmt = s.format.(int)
				}
				id, err := book.NewStyle(&style)
				check(errors.Join(err, book.SetCellValue(name, at, s.value), book.SetCellStyle(name, at, at, id)))
			}
		}
	}
	data, err := book.WriteToBuffer()
	check(err)
	return data.Bytes()
}

func readWorkbook(data []byte, o options) (*geo.Layer, error) {
	return ReadXLSX(context.Background(), "t.xlsx", bytes.NewReader(data), o)
}

func TestCellsAreReadAsStored(t *testing.T) {
	day := time.Date(2026, 1, 31, 0, 0, 0, 0, time.UTC)
	for _, c := range []struct {
		cell any
		want string
	}{
		{1.234, "1.234"}, {0.00000012, "1.2e-07"}, {true, "true"}, {"007", `"007"`}, {"1.234,5", "1234.5"}, {"=1+1", `"=1+1"`},
		{styled{45.123456, 2}, "45.123456"}, {styled{1234.56, `#,##0 "days"`}, "1234.56"}, {styled{0.256, 9}, "0.256"},
		{styled{-5, `0;[Red](0)`}, "-5"}, {styled{1234.5, "0.0E+00"}, "1234.5"}, {styled{1234.5, `[$USD-409] #,##0`}, "1234.5"},
		{styled{1234, "00000"}, `"01234"`}, {styled{"x", "00000"}, `"x"`}, {styled{"x", 14}, `"x"`},
		{styled{day, 14}, `"2026-01-31"`}, {styled{day.Add(90 * time.Minute), "d.m.yy h:mm"}, `"2026-01-31T01:30:00"`},
		{styled{0.5, 20}, `"12:00:00"`},
	} {
		data := workbook(t, map[string][][]any{"Stores": {{"Our stores"}, {}, {nil, "Lat", "Lon", "v"}, {nil, 45.125, 4.875, c.cell}}})
		layer, err := readWorkbook(data, options{})
		if err != nil {
			t.Errorf("%v: %v", c.cell, err)
		} else if got := geotest.Rows(layer); got != "1 (4.875 45.125) Lat=45.125 Lon=4.875 v="+c.want {
			t.Errorf("%v: got %s, want %s", c.cell, got, c.want)
		}
	}
}

func TestTextInASheetIsAsDoubtfulAsInCSV(t *testing.T) {
	data := workbook(t, map[string][][]any{"a": {{"lon", "lat", "v"}, {1, 2, 1.234}, {1, 2, "1.234"}}})
	if _, err := readWorkbook(data, options{}); err == nil || !strings.Contains(err.Error(), "row 2 (line 3)") {
		t.Errorf("got %v", err)
	}
	layer, err := readWorkbook(data, options{Decimal: ","})
	if err != nil || geotest.Rows(layer) != "1 (1 2) lon=1 lat=2 v=1.234\n2 (1 2) lon=1 lat=2 v=1234" {
		t.Errorf("got %v, %v", layer, err)
	}
}

func TestSheets(t *testing.T) {
	at := func(x int) [][]any { return [][]any{{"lon", "lat"}, {x, 0}} }
	one := workbook(t, map[string][][]any{"notes": {{"a", "b"}}, "stores": at(1), "hidden": at(2)})
	two := workbook(t, map[string][][]any{"stores": at(1), "depots": at(3)})
	for _, c := range []struct {
		data        []byte
		layer, want string
	}{
		{one, "", "1 (1 0)"}, {one, "hidden", "1 (2 0)"}, {one, "notes", `sheet "notes": found no`},
		{two, "", "--layer"}, {two, "Depots", "1 (3 0)"}, {two, "other", `"stores"`},
		{[]byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"), "", "old .xls"}, {two[:len(two)/2], "", "not a readable"},
	} {
		var got string
		if layer, err := readWorkbook(c.data, options{Layer: c.layer}); err != nil {
			got = err.Error()
		} else {
			got = geotest.Rows(layer)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("layer %q: got %s, want %s", c.layer, got, c.want)
		}
	}
}

func TestWorkbookThatLiesAboutItsSize(t *testing.T) {
	for size, want := range map[uint64]string{1 << 30: "damaged", 1 << 40: "limit"} {
		var data bytes.Buffer
		w := zip.NewWriter(&data)
		_, err := w.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: size})
		if err := errors.Join(err, w.Close()); err != nil {
			t.Fatal(err)
		}
		if _, err := readWorkbook(data.Bytes(), options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// withCells returns a workbook whose first sheet has this XML for its rows.
func withCells(t testing.TB, template []byte, rows string) []byte {
	t.Helper()
	original, err := zip.NewReader(bytes.NewReader(template), int64(len(template)))
	if err != nil {
		t.Fatal(err)
	}
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for _, part := range original.File {
		if part.Name != "xl/worksheets/sheet1.xml" {
			err = errors.Join(err, w.Copy(part))
		} else if content, failure := w.CreateHeader(&zip.FileHeader{Name: part.Name}); failure == nil {
			_, failure = io.WriteString(content, "<worksheet><sheetData>"+rows+"</sheetData></worksheet>")
			err = errors.Join(err, failure)
		}
	}
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

const headerXML = `<row r="1"><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>`

func TestBrokenSheetIsNotReadInPart(t *testing.T) {
	template := workbook(t, map[string][][]any{"Sheet1": {{"x", "y"}}})
	row := `<row><c><v>1</v></c><c><v>2</v></c></row>`
	if _, err := readWorkbook(withCells(t, template, headerXML+row+"<<"+row), options{}); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("got %v", err)
	}
}

func FuzzReadXLSX(f *testing.F) {
	template := workbook(f, map[string][][]any{"Sheet1": {{"x", "y", styled{1, 14}, styled{1, "00000"}}}})
	f.Add(headerXML + `<row r="3"><c r="A3"><v>1.5</v></c><c t="inlineStr"><is><t>2,5</t></is></c><c s="1"><v>46000</v></c><c t="b" s="2"><v>1</v></c></row>`)
	f.Fuzz(func(t *testing.T, rows string) {
		if layer, err := readWorkbook(withCells(t, template, rows), options{Planar: true}); err == nil {
			geotest.CheckValues(t, layer)
		}
	})
}
