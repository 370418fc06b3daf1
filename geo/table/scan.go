package table

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/charset"
	"github.com/geokm/geokm/geo/internal/fieldname"
)

// A Scan reads a table a row at a time, with no places. It is for tables too long to
// keep as a layer, such as a travel matrix.
type Scan struct {
	// IsHeader recognises the header by its names. If it knows none of the first
	// rows, the header is the first that is more than a title.
	IsHeader func(names []string) bool
	// Visit is called once, when the header is known.
	Visit func(*Rows) error
}

var errNotHeader = errors.New("not the header")

func (s Scan) recognise(h *header) error {
	if s.IsHeader(h.fieldNames()) {
		return nil
	}
	return errNotHeader
}

// CSV scans delimited text, which messages call name.
func (s Scan) CSV(ctx context.Context, name string, r io.Reader, options geo.ReadOptions) error {
	text, err := charset.NewReader(r, options.Encoding)
	if err != nil {
		return inLayer(name, err)
	}
	source, h, err := openText(text, s.recognise)
	if err != nil {
		return inLayer(name, err)
	}
	rows := newRows(ctx, name, options, h, source)
	rows.separator = source.separator
	rows.warnings = func() []error {
		if warning := text.Warning(); warning != "" {
			return []error{errors.New(warning)}
		}
		return nil
	}
	return s.Visit(rows)
}

// XLSX scans a sheet of an Excel workbook, which messages call name.
func (s Scan) XLSX(ctx context.Context, name string, r io.Reader, options geo.ReadOptions) error {
	options.KeepUnplaced = true
	source, err := openWorkbook(ctx, r, options, s.recognise)
	if err != nil {
		return inLayer(name, err)
	}
	rows := newRows(ctx, name, options, source.header, source)
	rows.warnings = func() []error { return source.warnings() }
	return s.Visit(rows)
}

// Layer scans the fields of a layer.
func (s Scan) Layer(ctx context.Context, layer *geo.Layer, options geo.ReadOptions) error {
	source, h := openLayer(layer)
	return s.Visit(newRows(ctx, layer.Name, options, h, source))
}

func newRows(ctx context.Context, name string, options geo.ReadOptions, h *header, rest source) *Rows {
	// A header of keys may be all numbers, and so be taken for data.
	if len(h.records) == 0 && h.refusal != nil {
		h.records, h.names, h.data = h.data[:1], namesIn(h.data[0]), h.data[1:]
	}
	return &Rows{Name: name, Header: slices.Clone(h.names), ctx: ctx, decimal: options.Decimal, header: h, rest: rest}
}

// Fields returns the names in Header with none empty or repeated.
func (r *Rows) Fields() []string { return r.header.fieldNames() }

// Field returns the column with this name, as geo.Layer.Field does.
func (r *Rows) Field(name string) (int, error) { return fieldname.Find(r.Name, r.Fields(), name) }
