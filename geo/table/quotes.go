package table

import (
	"bytes"

	"github.com/geokm/geokm/internal/message"
)

// checkWidth refuses a row whose cells may have slipped.
func checkWidth(r *record, columns int, separator byte) error {
	if r.len() <= columns || r.width() <= columns {
		return nil
	}
	return message.Errorf("it has %d cells but the header has %d; a cell that holds %q needs quotes round it", r.width(), columns, string(separator))
}

// swallowsRows reports whether two lone quotes, such as ditto or inch marks, made one
// cell of the rows between them. That is valid CSV, but unlike an address or a note
// such a cell has a row's separators for each of its line ends, with numbers between.
func swallowsRows(r *record, columns int, separator byte) bool {
	if r.lastLine == r.line || separator == 0 {
		return false
	}
	for i := range r.len() {
		text := r.at(i)
		lines := bytes.FieldsFunc(text, isLineEnd)
		if !bytes.ContainsFunc(text, isLineEnd) || len(lines) == 0 || isGeometry(text) {
			continue
		}
		ends := len(lines) - 1 + count(isLineEnd(rune(text[0]))) + count(isLineEnd(rune(text[len(text)-1])))
		separators := bytes.Count(text, []byte{separator}) + max(0, columns-r.len())
		if 4*separators >= 3*ends*(columns-1) && holdsCoordinateCell(lines, separator) { // some rows may be short
			return true
		}
	}
	return false
}

func isLineEnd(r rune) bool { return r == '\n' || r == '\r' }

// holdsCoordinateCell looks for a number that follows a separator with no space, or has a fraction, unlike a postcode.
func holdsCoordinateCell(lines [][]byte, separator byte) bool {
	for _, line := range lines {
		for cell := range bytes.SplitSeq(line, []byte{separator}) {
			bare := bytes.TrimSpace(cell)
			if len(bare) == 0 || len(cell) == len(line) && !isPlainlyPair(bare) {
				continue
			}
			if isCoordinate(bare) && (len(bare) == len(cell) || fraction.Match(bare)) || isGeometry(bare) || len(cell) < len(line) && isPlainlyPair(bare) {
				return true
			}
		}
	}
	return false
}

func swallowed(r *record) error {
	return message.Errorf(`a quote (") on line %d is closed only on line %d, so the rows between were read as one cell; if they are rows, remove or double those quotes`,
		r.line, r.lastLine)
}
