package xlsx

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/geokm/geokm/geo/internal/jsonvalue"
)

// maxColumns is Excel's own limit: column XFD.
const maxColumns = 1 << 14

// A Kind is what a cell stores.
type Kind uint8

// The kinds.
const (
	Text         Kind = iota // dates and errors too
	Typed                    // a number or a truth value, as JSON
	Uncalculated             // a formula with no true result; its text is the formula, from "="
)

// A Cell is one value. The zero Cell is empty.
type Cell struct {
	Text string
	Kind Kind
}

// A Row has its cells from column A to the last that is filled.
type Row struct {
	Number int
	Hidden bool
	Cells  []Cell
}

// Rows yields the rows of one sheet.
type Rows struct {
	*parser
	row   Row
	stale bool
	// results has the columns in which some formula gave other than 0.
	results map[int]bool
	// scouted says that results covers the whole sheet, or is being made to.
	scouted bool
}

// Rows starts on a sheet.
func (b *Book) Rows(s Sheet) *Rows {
	return &Rows{parser: b.parse(s.part), stale: b.stale, results: map[int]bool{}}
}

// Next returns the next row, valid until the next call, or io.EOF.
func (r *Rows) Next() (*Row, error) {
	for e, ok := r.within(0); ok; e, ok = r.within(0) {
		if e.Name.Local == "row" {
			r.readRow(e)
			return &r.row, r.err
		}
	}
	return nil, cmp.Or(r.err, io.EOF)
}

func (r *Rows) readRow(e element) {
	number, err := strconv.Atoi(e.attribute("r"))
	if err != nil || number < 1 {
		number = r.row.Number + 1
	}
	r.row = Row{Number: number, Hidden: e.flag("hidden") || e.attribute("ht") == "0", Cells: r.row.Cells[:0]}
	depth, column := r.depth, -1
	for e, ok := r.within(depth); ok; e, ok = r.within(depth) {
		if e.Name.Local != "c" {
			continue
		}
		column = columnOf(e.attribute("r"), column+1)
		if column >= maxColumns {
			r.fail(fmt.Errorf("row %d has a cell past column XFD, the limit", number))
			return
		}
		if cell := r.readCell(e, column); cell.Text != "" {
			r.row.Cells = append(r.row.Cells, make([]Cell, max(0, column+1-len(r.row.Cells)))...)
			r.row.Cells[column] = cell
		}
	}
}

// columnOf reads the letters of a reference such as AB7, which a cell need not have.
func columnOf(reference string, otherwise int) int {
	number := 0
	for _, c := range []byte(strings.ToUpper(reference)) {
		if 'A' <= c && c <= 'Z' && number <= maxColumns {
			number = 26*number + int(c-'A') + 1
		}
	}
	if number == 0 {
		return otherwise
	}
	return number - 1
}

func (r *Rows) readCell(c element, column int) Cell {
	var value, formula string
	var saved bool
	depth := r.depth
	for e, ok := r.within(depth); ok; e, ok = r.within(depth) {
		switch e.Name.Local {
		case "v":
			value, saved = unescape(r.text()), true
		case "is":
			value, saved = r.richText(), true
		case "f":
			formula = "=" + cmp.Or(r.text(), "(shared formula)")
		}
	}
	kind := c.attribute("t")
	isText := kind == "str" || kind == "inlineStr"
	if formula != "" && (!saved || value == "" && !isText || r.isPlaceholder(value, column)) {
		return Cell{formula, Uncalculated}
	}
	switch {
	case value == "" || isText || kind == "e":
		return Cell{Text: value}
	case kind == "s":
		return Cell{Text: r.sharedText(value)}
	case kind == "b":
		return Cell{strconv.FormatBool(value == "1" || strings.EqualFold(value, "true")), Typed}
	case kind == "d":
		return Cell{Text: strings.TrimSuffix(strings.TrimSuffix(value, "Z"), "T00:00:00")}
	}
	style, _ := strconv.Atoi(c.attribute("s"))
	return r.book.number(strings.TrimSpace(value), style)
}

// isPlaceholder reports whether a formula's result only stands in for one. Libraries that
// cannot calculate store 0 for every formula, and ask the spreadsheet to put that right.
func (r *Rows) isPlaceholder(result string, column int) bool {
	if result != "0" && result != "0.0" {
		r.results[column] = true
		return false
	}
	if r.stale && !r.results[column] && !r.scouted {
		r.scouted = true
		scout := &Rows{parser: r.book.parse(r.part), results: r.results, scouted: true}
		for err := error(nil); err == nil; { // a fault is met again, and reported then
			_, err = scout.Next()
		}
	}
	return r.stale && !r.results[column]
}

func (r *Rows) sharedText(index string) string {
	i, err := strconv.Atoi(strings.TrimSpace(index))
	if err != nil || i < 0 || i >= len(r.book.shared) {
		r.fail(errors.New("a cell refers to text that is not there"))
		return ""
	}
	return r.book.shared[i]
}

func (b *Book) number(stored string, style int) Cell {
	x, err := strconv.ParseFloat(stored, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return Cell{Text: stored}
	}
	if 0 <= style && style < len(b.formats) {
		if text, ok := b.formats[style].text(x, b.from1904); ok {
			return Cell{Text: text}
		}
	}
	whole := strings.TrimSuffix(stored, ".0")
	if digits := strings.TrimPrefix(whole, "-"); strings.Trim(digits, "0123456789") == "" && digits != "" && digits[0] != '0' {
		return Cell{whole, Typed} // every digit, even past what a float64 holds
	}
	return Cell{string(jsonvalue.AppendNumber(nil, x)), Typed} // 1.1, which Excel stores as 1.1000000000000001
}
