package table

import (
	"fmt"

	"github.com/geokm/geokm/geo/internal/numeral"
	"github.com/geokm/geokm/geo/table/internal/xlsx"
	"github.com/geokm/geokm/internal/message"
)

// A sheet yields the rows of a worksheet.
type sheet struct {
	rows   *xlsx.Rows
	header *header
	record record
	cells  int

	hidden       tally
	uncalculated tally
}

// maxCells counts empty cells too: one far to the right costs a file nothing.
const maxCells = 250_000_000

func openSheet(book *xlsx.Book, entry xlsx.Sheet, test headerTest) (*sheet, error) {
	s := &sheet{rows: book.Rows(entry)}
	top, err := readTop(s)
	if err == nil && len(top) == 0 {
		err = errEmpty
	}
	if err != nil {
		return nil, message.Errorf("sheet %q: %w", entry.Name, err)
	}
	s.header = findHeader(top, test)
	if s.header.refusal != nil {
		s.header.refusal = message.Errorf("sheet %q: %w", entry.Name, s.header.refusal)
	}
	s.hidden = tally{} // only rows of data count
	for _, r := range s.header.data {
		s.noteHidden(r)
	}
	return s, nil
}

func (s *sheet) next() (*record, error) {
	row, err := s.rows.Next()
	if err != nil {
		return nil, err
	}
	s.cells += len(row.Cells)
	if s.cells > maxCells {
		return nil, fmt.Errorf("the sheet spans more than %d million cells, the limit; clear stray cells far to the right", maxCells/1_000_000)
	}
	s.record.reset(row.Number)
	s.record.hidden = row.Hidden
	for i, cell := range row.Cells {
		s.record.text = append(s.record.text, cell.Text...)
		s.record.endCell(cell.Kind == xlsx.Typed)
		if cell.Kind == xlsx.Uncalculated {
			s.uncalculated.add(func() error { return fmt.Errorf("cell %s%d", columnLetters(i), row.Number) })
		}
	}
	s.noteHidden(&s.record)
	return &s.record, nil
}

func (s *sheet) noteHidden(r *record) {
	if r.hidden && !r.blank() {
		s.hidden.add(func() error { return fmt.Errorf("line %d", r.line) })
	}
}

func columnLetters(column int) string {
	letter := string(rune('A' + column%26))
	if column < 26 {
		return letter
	}
	return columnLetters(column/26-1) + letter
}

func (s *sheet) warnings() (all message.Warnings) {
	if s.hidden.count > 0 {
		all.Add("rows that are hidden or filtered out were read too: %d, the first being %w; to leave them out, copy the visible rows to a new sheet",
			s.hidden.count, s.hidden.first)
	}
	if s.uncalculated.count > 0 {
		all.Add("formulas that were never calculated were read as text: %d, the first being %w; %s",
			s.uncalculated.count, s.uncalculated.first, numeral.Recalculate)
	}
	return all
}
