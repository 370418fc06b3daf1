package table

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strings"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/table/internal/xlsx"
	"github.com/geokm/geokm/internal/message"
)

// ReadXLSX reads a sheet of an Excel workbook, which messages call name: the sheet that
// options.Layer names, or else the only visible one with coordinates. Numbers are read
// as they are stored, not as they are shown; dates become ISO 8601 text.
func ReadXLSX(ctx context.Context, name string, r io.Reader, options geo.ReadOptions) (*geo.Layer, error) {
	s, err := openWorkbook(ctx, r, options, newFinder(options).recognise)
	if err != nil {
		return nil, inLayer(name, err)
	}
	t := newReader(name, options, s.header)
	if err := t.read(ctx, s); err != nil {
		return nil, err
	}
	for _, warning := range s.warnings() {
		t.builder.Warn("%w", warning)
	}
	t.builder.Format, t.builder.Encoding = "Excel", "UTF-8"
	return t.finish()
}

// openWorkbook prefers a sheet whose header passes the test to one that is merely not empty.
func openWorkbook(ctx context.Context, r io.Reader, options geo.ReadOptions, test headerTest) (*sheet, error) {
	book, err := xlsx.Open(ctx, r)
	if err != nil {
		return nil, err
	}
	var all, passed, refused []string
	var firstPassed, firstRefused *sheet
	var empty error
	for _, entry := range book.Sheets {
		all = append(all, entry.Name)
		named := strings.EqualFold(strings.TrimSpace(entry.Name), strings.TrimSpace(options.Layer))
		if options.Layer != "" && !named || options.Layer == "" && entry.Hidden && len(book.Sheets) > 1 {
			continue
		}
		s, err := openSheet(book, entry, test)
		switch {
		case errors.Is(err, errEmpty):
			empty = err
		case err != nil:
			return nil, err
		case s.header.refusal == nil:
			passed = append(passed, entry.Name)
			firstPassed = cmp.Or(firstPassed, s)
		default:
			refused = append(refused, entry.Name)
			firstRefused = cmp.Or(firstRefused, s)
		}
	}
	switch {
	case len(passed) == 1:
		return firstPassed, nil
	case len(passed) > 1 && !options.KeepUnplaced:
		return nil, message.Errorf("%d sheets have coordinates; choose one of %q with --layer", len(passed), passed)
	case len(passed) > 1 || len(refused) > 1 && options.KeepUnplaced:
		return nil, message.Errorf("several sheets hold tables; choose one of %q with --layer", append(passed, refused...))
	case firstRefused != nil:
		return firstRefused, nil
	case empty != nil:
		return nil, empty
	}
	return nil, message.Errorf("there is no sheet %q; choose one of %q with --layer", options.Layer, all)
}
