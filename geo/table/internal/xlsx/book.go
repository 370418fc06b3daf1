// Package xlsx streams the cells of an Excel workbook as they are stored.
//
// The streaming reader of excelize gives each cell as it is shown, with no type and
// no formula. Yet the number 1.234 is certain where the text "1.234" is not, and a
// formula's 0 may never have been calculated.
package xlsx

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// maxBytes is the most that a workbook may unpack to. Its text is held in memory.
const maxBytes = 2<<30 - 1

var errNotWorkbook = errors.New("this is not a readable Excel workbook; if it is an old .xls or has a password, save it as .xlsx or CSV without one")

// A Book is an open workbook.
type Book struct {
	Sheets []Sheet

	ctx      context.Context
	parts    map[string]*zip.File // by path in lower case
	shared   []string
	formats  []format // by style
	from1904 bool
	stale    bool // its writer asks for the formulas to be calculated on opening
}

// A Sheet is a worksheet's entry in its book.
type Sheet struct {
	Name   string
	Hidden bool
	part   string
}

// Open reads all of a workbook but its sheets' cells.
func Open(ctx context.Context, r io.Reader) (*Book, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxBytes))
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errNotWorkbook
	}
	b := &Book{ctx: ctx, parts: map[string]*zip.File{}}
	var total uint64
	for _, part := range archive.File {
		total += min(part.UncompressedSize64, maxBytes+1)
		if total > maxBytes {
			return nil, errors.New("the workbook unpacks to 2 GiB or more, which is the limit; save the sheet as CSV")
		}
		b.parts[partKey(part.Name)] = part
	}
	if b.parts[workbookPart] == nil {
		return nil, errNotWorkbook
	}
	if err := b.readIndex(); err != nil {
		return nil, err
	}
	if len(b.Sheets) == 0 {
		return nil, errNotWorkbook
	}
	return b, nil
}

const workbookPart = "xl/workbook.xml"

func partKey(name string) string {
	return strings.ToLower(path.Clean("/" + strings.ReplaceAll(name, `\`, "/"))[1:])
}

// readIndex reads the list of sheets, and the parts that all of them share.
func (b *Book) readIndex() error {
	worksheets := map[string]string{} // by relationship id
	sharedPart, stylesPart := "xl/sharedstrings.xml", "xl/styles.xml"
	err := b.walk("xl/_rels/workbook.xml.rels", func(_ *parser, e element) {
		target := e.attribute("Target")
		if !strings.HasPrefix(target, "/") {
			target = "xl/" + target
		}
		switch path.Base(e.attribute("Type")) {
		case "worksheet":
			worksheets[e.attribute("Id")] = partKey(target)
		case "sharedStrings":
			sharedPart = partKey(target)
		case "styles":
			stylesPart = partKey(target)
		}
	})
	if err != nil {
		return err
	}
	err = b.walk(workbookPart, func(_ *parser, e element) {
		switch e.Name.Local {
		case "sheet":
			if part, ok := worksheets[e.attribute("id")]; ok { // else a chart
				state := e.attribute("state")
				b.Sheets = append(b.Sheets, Sheet{unescape(e.attribute("name")), state != "" && state != "visible", part})
			}
		case "workbookPr":
			b.from1904 = b.from1904 || e.flag("date1904")
		case "calcPr":
			b.stale = e.flag("fullCalcOnLoad") || e.flag("forceFullCalc") ||
				e.attribute("calcMode") == "manual" || e.attribute("calcId") == "0"
		}
	})
	if err != nil {
		return err
	}
	err = b.walk(sharedPart, func(p *parser, e element) {
		if e.Name.Local == "si" {
			b.shared = append(b.shared, p.richText())
		}
	})
	if err != nil {
		return err
	}
	return b.readFormats(stylesPart)
}

// walk visits the elements of a part, if the book has it.
func (b *Book) walk(part string, visit func(*parser, element)) error {
	if b.parts[part] == nil {
		return nil
	}
	p := b.parse(part)
	for e, ok := p.within(0); ok; e, ok = p.within(0) {
		visit(p, e)
	}
	return p.err
}

func damaged(part string, err error) error {
	return fmt.Errorf("the workbook is damaged: %q: %w", part, err)
}
