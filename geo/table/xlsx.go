package table

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/limit"
)

// maxWorkbook is the most bytes that a workbook may unpack to. It is held in memory.
const maxWorkbook = 2<<30 - 1

var errNotWorkbook = errors.New("this is not a readable Excel workbook; if it is an old .xls or has a password, save it as .xlsx or CSV without one")

// ReadXLSX reads a sheet of an Excel workbook, which messages call name: the sheet that
// options.Layer names, or else the only visible one with coordinates. Numbers are read
// as they are stored, not as they are shown; dates become ISO 8601 text.
func ReadXLSX(ctx context.Context, name string, r io.Reader, options geo.ReadOptions) (layer *geo.Layer, err error) {
	defer func() {
		if recover() != nil { // excelize trusts some of what a file says
			layer, err = nil, fmt.Errorf("%s: %w", name, errNotWorkbook)
		}
	}()
	book, err := openWorkbook(ctx, r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	defer book.Close()
	rows, h, err := chooseSheet(book, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	t := &reader{name: name, options: options, builder: geo.NewBuilder(name, options), header: h}
	if err := t.read(ctx, rows); err != nil {
		return nil, err
	}
	t.builder.Format, t.builder.Encoding = "Excel", "UTF-8"
	return t.finish()
}

func openWorkbook(ctx context.Context, r io.Reader) (*excelize.File, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxWorkbook))
	if err != nil {
		return nil, err
	}
	if err := checkArchive(ctx, data); err != nil {
		return nil, err
	}
	// Equal limits keep every part in memory, so no temporary file can be left behind.
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxWorkbook, UnzipXMLSizeLimit: maxWorkbook})
	if err != nil || len(book.GetSheetList()) == 0 {
		return nil, errNotWorkbook
	}
	showStoredValues(book)
	return book, markText(book)
}

// checkArchive proves the sizes that the archive claims, as excelize allocates by them,
// and that the sheets are sound XML, as it takes a fault there for the last row.
func checkArchive(ctx context.Context, data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return errNotWorkbook
	}
	var total uint64
	for _, part := range archive.File {
		if total += min(part.UncompressedSize64, maxWorkbook+1); total > maxWorkbook {
			return errors.New("the workbook unpacks to 2 GiB or more, which is the limit; save the sheet as CSV")
		}
	}
	for _, part := range archive.File {
		if err := checkPart(ctx, part); ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			return fmt.Errorf("the workbook is damaged: %q: %w", part.Name, err)
		}
	}
	return nil
}

func checkPart(ctx context.Context, part *zip.File) error {
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	if name := strings.ToLower(part.Name); !strings.Contains(name, "worksheets") || !strings.HasSuffix(name, ".xml") {
		_, err = io.Copy(io.Discard, content)
		return err
	}
	decoder := xml.NewDecoder(content)
	for depth := 0; ctx.Err() == nil; {
		token, err := decoder.Token()
		switch token.(type) {
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		}
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case depth > limit.Nesting:
			return fmt.Errorf("it is nested more than %d deep, the limit", limit.Nesting)
		}
	}
	return ctx.Err()
}

func chooseSheet(book *excelize.File, options geo.ReadOptions) (*sheet, *header, error) {
	f, all := newFinder(options), book.GetSheetList()
	var chosen *sheet
	var chosenHeader *header
	var usable []string
	var refusal error
	for _, name := range all {
		if options.Layer != "" && !strings.EqualFold(strings.TrimSpace(name), strings.TrimSpace(options.Layer)) {
			continue
		}
		if visible, _ := book.GetSheetVisible(name); !visible && options.Layer == "" && len(all) > 1 {
			continue
		}
		rows, h, err := openSheet(book, name, f)
		if err == nil {
			chosen, chosenHeader, usable = rows, h, append(usable, name)
		} else if refusal == nil || errors.Is(refusal, errEmpty) {
			refusal = fmt.Errorf("sheet %q: %w", name, err)
		}
	}
	switch {
	case len(usable) == 1:
		return chosen, chosenHeader, nil
	case len(usable) > 1:
		return nil, nil, fmt.Errorf("%d sheets have coordinates; choose one of %q with --layer", len(usable), usable)
	case refusal != nil:
		return nil, nil, refusal
	}
	return nil, nil, fmt.Errorf("there is no sheet %q; choose one of %q with --layer", options.Layer, all)
}

func openSheet(book *excelize.File, name string, f finder) (*sheet, *header, error) {
	rows, err := book.Rows(name)
	if err != nil {
		return nil, nil, err
	}
	s := &sheet{rows: rows}
	top, err := readTop(s)
	if err != nil {
		return nil, nil, err
	}
	h, err := findHeader(top, f)
	return s, h, err
}
