package table

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A sheet yields the rows of a worksheet.
type sheet struct {
	rows   *excelize.Rows
	record record
	cells  int
}

// maxCells counts empty cells too: one far to the right costs a file nothing.
const maxCells = 250_000_000

// textMark begins each cell that is stored as text. XML cannot hold it.
const textMark = "\x00"

func (s *sheet) next() (*record, error) {
	if !s.rows.Next() {
		return nil, cmp.Or(s.rows.Error(), io.EOF)
	}
	s.record.reset(s.record.line + 1)
	cells, err := s.rows.Columns()
	if err != nil {
		return nil, fmt.Errorf("line %d: %w", s.record.line, err)
	}
	if s.cells += len(cells); s.cells > maxCells {
		return nil, fmt.Errorf("the sheet spans more than %d million cells, the limit; clear stray cells far to the right", maxCells/1_000_000)
	}
	for _, value := range cells {
		value, isText := strings.CutPrefix(value, textMark)
		typed := !isText && isStoredNumber(value)
		if !isText && (value == "TRUE" || value == "FALSE") {
			value, typed = strings.ToLower(value), true
		} else if !isText {
			value = strings.TrimSuffix(value, "T00:00:00")
		}
		s.record.text = append(s.record.text, value...)
		s.record.endCell(typed)
	}
	return &s.record, nil
}

var storedNumber = regexp.MustCompile(`^-?(0|[1-9]\d{0,99})(\.\d+)?([eE][-+]?\d\d?)?$`)

func isStoredNumber(value string) bool {
	return value != "" && (isDigit(value[0]) || value[0] == '-') && storedNumber.MatchString(value)
}

// markText puts textMark before every shared string. The streaming reader of excelize
// gives no cell types, yet the number 1.234 is certain where the text "1.234" is not.
func markText(book *excelize.File) error {
	for _, name := range book.GetSheetList() {
		rows, err := book.Rows(name)
		if err != nil {
			continue
		}
		if _, err := rows.Columns(); err != nil { // loads the shared strings
			return errNotWorkbook
		}
		break
	}
	if book.SharedStrings != nil {
		for _, item := range book.SharedStrings.SI {
			if item.T != nil {
				item.T.Val = textMark + item.T.Val
			}
		}
	}
	return nil
}

// showStoredValues changes the workbook's number formats in memory, so that nothing is
// rounded or decorated. Only dates and padding with zeros, as of postcodes, are kept.
func showStoredValues(book *excelize.File) {
	if book.Styles == nil || book.Styles.CellXfs == nil {
		return
	}
	codes := map[int]string{}
	if book.Styles.NumFmts != nil {
		for _, format := range book.Styles.NumFmts.NumFmt {
			codes[format.NumFmtID] = format.FormatCode
		}
	}
	ids := map[string]int{"": noFormat}
	for i := range len(book.Styles.CellXfs.Xf) {
		id := 0
		if given := book.Styles.CellXfs.Xf[i].NumFmtID; given != nil {
			id = *given
		}
		code := plainFormat(id, codes[id])
		if _, known := ids[code]; !known {
			ids[code] = noFormat
			if style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &code}); err == nil {
				ids[code] = *book.Styles.CellXfs.Xf[style].NumFmtID
			}
		}
		defer func() { book.Styles.CellXfs.Xf[i].NumFmtID = new(ids[code]) }() // NewStyle reuses styles, so change them last
	}
}

// noFormat is the id of no format, for which excelize does no work at all.
const noFormat = -1

var (
	literalText = regexp.MustCompile(`"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|e[-+]`)
	zeroPadding = regexp.MustCompile(`^00+(\\?[- ]0+)*$`)
)

// plainFormat returns the format to use for a built-in id or a custom code, or "" for none.
func plainFormat(id int, code string) string {
	const moment, clock = `yyyy-mm-dd"T"hh:mm:ss`, "[hh]:mm:ss"
	bare := literalText.ReplaceAllString(strings.ToLower(code), "")
	switch {
	case zeroPadding.MatchString(code):
		return code
	case strings.ContainsAny(bare, "yd"):
		return moment
	case strings.ContainsAny(bare, "hs"):
		return clock
	case code != "":
		return ""
	case 14 <= id && id <= 17, id == 22, 27 <= id && id <= 36, 50 <= id && id <= 58:
		return moment
	case 18 <= id && id <= 21, 45 <= id && id <= 47:
		return clock
	}
	return ""
}
