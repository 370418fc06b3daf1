package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/geokm/geokm/geo/internal/geotest"
)

const recalculate = `<calcPr fullCalcOnLoad="1"/>`

// bareWorkbook has these settings and, below the header lon, lat, v, a row at 1, 2 for each cell.
func bareWorkbook(t testing.TB, settings string, cells ...string) []byte {
	t.Helper()
	rows := `<row><c t="str"><v>lon</v></c><c t="str"><v>lat</v></c><c t="s"><v>0</v></c></row>`
	for _, cell := range cells {
		cell, hidden := strings.CutPrefix(cell, "hidden ")
		rows += `<row hidden="` + strconv.FormatBool(hidden) + `"><c><v>1</v></c><c><v>2</v></c>` + cell + "</row>"
	}
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for name, content := range map[string]string{
		"xl/workbook.xml":            `<workbook><sheets><sheet name="A name of more than thirty-one characters" r:id="a"/></sheets>` + settings + "</workbook>",
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/s.xml"/></Relationships>`,
		"xl/sharedStrings.xml":       `<sst><si><t>v</t></si><si><r><t>1.2</t></r><r><t>00</t></r><rPh><t>x</t></rPh></si></sst>`,
		"xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00"/><numFmt numFmtId="165" formatCode="0 USD"/></numFmts>` +
			`<cellXfs><xf/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
		"xl/s.xml": "<worksheet><sheetData>" + rows + "</sheetData></worksheet>",
	} {
		part, err := w.Create(name)
		if err == nil {
			_, err = io.WriteString(part, content)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func TestStoredCells(t *testing.T) {
	const zero = "<c><f>A2-1</f><v>0</v></c>"
	for _, c := range []struct{ settings, cells, want, warning string }{
		{"", `<c t="inlineStr"><is><t>1.200</t></is></c>|<c t="str"><f>A1</f><v>1.200</v></c>|<c t="s"><v>1</v></c>|<c><v>1.200</v></c>`, "1200 1200 1200 1.2", ""},
		{"", `<c s="1"><v>0.4</v></c>|<c s="1"><v>7</v></c>|<c s="2"><v>2.6</v></c>`, `0.4 "07" 2.6`, ""},
		{"", "<c><v>1234567890123456789</v></c>|<c><v>1.1000000000000001</v></c>|<c><v>1.23456789012345E+17</v></c>", "1234567890123456789 1.1 123456789012345000", ""},
		{`<workbookPr date1904="1"/>`, `<c s="3"><v>1</v></c>|<c t="str"><v>a_x000A_b</v></c>`, `"1904-01-02" "a\nb"`, ""},
		{"", `<c><f>1+1</f></c>|<c><f>1+2</f><v/></c>|<c t="str"><f>""</f><v/></c>`, `"=1+1" "=1+2" null`, "never calculated were read as text: 2, the first being cell C2"},
		{recalculate, zero + "|" + zero, `"=A2-1" "=A2-1"`, "never calculated"},
		{recalculate, zero + "|<c><f>B2</f><v>2</v></c>", "0 2", ""},
		{"", zero, "0", ""},
		{"", "<c><v>5</v></c>|hidden <c><v>6</v></c>", "5 6", "hidden or filtered out were read too: 1, the first being line 3"},
	} {
		layer, err := readWorkbook(bareWorkbook(t, c.settings, strings.Split(c.cells, "|")...), options{Decimal: ","})
		if err != nil {
			t.Errorf("%s: %v", c.cells, err)
			continue
		}
		var got []string
		for row := range strings.Lines(geotest.Rows(layer)) {
			_, value, filled := strings.Cut(strings.TrimSpace(row), "v=")
			if !filled {
				value = "null"
			}
			got = append(got, value)
		}
		warnings := strings.Join(layer.Warnings, "\n")
		if strings.Join(got, " ") != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: got %s, %q", c.cells, got, warnings)
		}
	}
}

func TestUncalculatedFormulasAreRefusedWhereTheyCount(t *testing.T) {
	layer, err := readWorkbook(bareWorkbook(t, recalculate, "<c><f>1000+A2</f><v>0</v></c>"), options{})
	if err != nil {
		t.Fatal(err)
	}
	_, faults := layer.Numbers(2)
	geotest.WantError(t, layer.Explain(2, faults[0]), `field "v"`, "formula", "recalculate")

	_, err = readWorkbook(bareWorkbook(t, "", `<c r="B2"><f>41+3/60</f></c>`), options{})
	geotest.WantError(t, err, `field "lat"`, "formula", "recalculate")
}

func TestSheetAgreesWithExcelize(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	rows := [][]any{{"x", "y", "text", "number"}}
	for range 300 {
		rows = append(rows, []any{1, 2, "a" + randomText(random, "b <&>\"\n_x0", 9), float64(random.IntN(1e12)) / 1e6})
	}
	data := workbook(t, map[string][][]any{"Sheet1": rows})
	layer, err := readWorkbook(data, options{Planar: true})
	book, theirErr := excelize.OpenReader(bytes.NewReader(data))
	if err := errors.Join(err, theirErr); err != nil {
		t.Fatal(err)
	}
	theirs, _ := book.GetRows("Sheet1", excelize.Options{RawCellValue: true})
	texts := layer.Texts(2)
	numbers, _ := layer.Numbers(3)
	for i, want := range theirs[1:] {
		if texts[i] != want[2] || numbers[i] != rows[i+1][3] {
			t.Fatalf("got %q, %v; want %q", texts[i], numbers[i], want[2:])
		}
	}
}

func FuzzWorkbookCells(f *testing.F) {
	f.Add(recalculate, `<c r="D2" s="1"><f t="shared"/><v>0</v></c><c t="s"><v>1</v></c><c s="3"><v>46000.5</v></c><c t="b"><v>1</v></c>`)
	f.Fuzz(func(t *testing.T, settings, cell string) {
		if layer, err := readWorkbook(bareWorkbook(t, settings, cell), options{KeepUnplaced: true}); err == nil {
			geotest.CheckValues(t, layer)
		}
	})
}
