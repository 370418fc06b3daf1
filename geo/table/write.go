package table

import (
	"context"
	"encoding/csv"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb/encoding/wkt"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/jsonvalue"
)

// WriteCSV writes t as comma-separated UTF-8, with the byte-order mark that Excel needs.
// The table's own columns come first, then longitude and latitude (x and y if planar, WKT
// for other shapes), then any feature id and the sources' fields, and last t.Trailing.
// Text that a spreadsheet
// would run as a formula gets an apostrophe before it.
func WriteCSV(ctx context.Context, w io.Writer, t *geo.Table) error {
	added := []string{"longitude", "latitude"}
	if t.Geometry != "Point" {
		added = []string{"WKT"}
	} else if t.Planar {
		added = []string{"x", "y"}
	}
	withIDs := slices.ContainsFunc(t.Sources, hasIDs)
	if withIDs {
		added = append(added, "feature_id")
	}
	wider := *t
	wider.Reserved = slices.Concat(t.Reserved, added)
	columns, place := wider.Schema()
	var cells []string
	for _, c := range columns {
		cells = append(cells, defuse(c.Name))
	}
	own := len(t.Columns)
	cells = slices.Insert(cells, own, added...)

	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	out := csv.NewWriter(w)
	var line []string
	write := func() error {
		leading := own - t.Trailing
		line = append(line[:0], cells[:leading]...)
		line = append(line, cells[own:]...)
		line = append(line, cells[leading:own]...)
		return out.Write(line)
	}
	var f geo.Feature
	err := write()
	for i := 0; i < t.Len && err == nil; i++ {
		if i%rowsBetweenChecks == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		t.Load(i, &f)
		clear(cells)
		for j, value := range f.Values {
			cells[j] = ownCell(value)
		}
		if t.Geometry == "Point" {
			cells[own], cells[own+1] = numberCell(f.Point[0]), numberCell(f.Point[1])
		} else if f.Geometry != nil {
			cells[own] = wkt.MarshalString(f.Geometry)
		}
		if f.Source != nil {
			if withIDs {
				cells[own+len(added)-1] = sourceCell(f.Source.ID(f.Index))
			}
			places := place[f.Source]
			for field, value := range f.Source.Properties(f.Index) {
				cells[places[field]+len(added)] = sourceCell(value)
			}
		}
		err = write()
	}
	out.Flush()
	return out.Error()
}

func hasIDs(layer *geo.Layer) bool {
	for i := range layer.Points {
		if layer.ID(i) != nil {
			return true
		}
	}
	return false
}

func ownCell(v geo.Value) string {
	switch v.Type {
	case geo.Integer, geo.Real:
		return numberCell(v.Number)
	case geo.Boolean:
		return strconv.FormatBool(v.Number != 0)
	}
	return defuse(v.Text)
}

func numberCell(x float64) string {
	var buffer [32]byte
	return jsonvalue.Text(jsonvalue.AppendNumber(buffer[:0], x))
}

func sourceCell(value []byte) string {
	if len(value) > 0 && value[0] == '-' {
		return string(value)
	}
	return defuse(jsonvalue.Text(value))
}

const formulaSigns = "=+-@＝＋－＠"

var (
	// A spreadsheet that expects another separator starts a new cell at a semicolon,
	// tab or line end, whatever quotes we put round ours.
	formulaStart = regexp.MustCompile(`(^|[;\t\r\n])([\s\p{Z}\p{C}"]*)([` + strings.Replace(formulaSigns, "-", `\-`, 1) + `])`)
	signedNumber = regexp.MustCompile(`^[-+]\d+([.,]\d+)?$`)
)

// defuse makes sure that a spreadsheet shows text as text.
func defuse(text string) string {
	if !strings.ContainsAny(text, formulaSigns) || signedNumber.MatchString(text) {
		return text
	}
	return formulaStart.ReplaceAllString(text, "$1$2'$3")
}
