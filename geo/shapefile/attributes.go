package shapefile

import (
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/charset"
	"github.com/geokm/geokm/geo/internal/fieldname"
	"github.com/geokm/geokm/geo/internal/jsonvalue"
)

// attributes passes the rows of a .dbf to a builder.
type attributes struct {
	table   *dbf
	memos   *memoFile // nil if there is none
	charset *charset.Charset
	builder *geo.Builder
	names   []string
	numbers []int // of the fields, in the builder

	value, text  []byte
	garbledRow   int // the first row with text that is not UTF-8 though it should be, or 0
	missingMemos bool
}

func openAttributes(files *fileSet, encoding string, builder *geo.Builder) (*attributes, error) {
	table, err := openDBF(files)
	if err != nil {
		return nil, err
	}
	a := &attributes{table: table, builder: builder}
	if a.memos, err = openMemos(files, table); err != nil {
		return nil, err
	}
	if a.charset, err = chooseCharset(files, encoding, builder); err != nil {
		return nil, err
	}
	builder.Encoding = a.charset.Name()
	var given []string
	for _, f := range table.fields {
		given = append(given, string(a.decode(f.name)))
	}
	a.names = fieldname.Distinct(given)
	for i, name := range a.names {
		if name != given[i] && given[i] != "" {
			builder.Warn("the field name %q is repeated; field %d is called %q", given[i], i+1, name)
		}
		a.numbers = append(a.numbers, builder.Field(name))
	}
	return a, nil
}

// readRow gives the builder's present row its properties, unless the row is deleted.
func (a *attributes) readRow() (deleted bool, err error) {
	if err := a.table.next(); errors.Is(err, io.EOF) {
		if len(a.names) == 0 {
			return false, nil
		}
		return false, errFewRows(a.table.count)
	} else if err != nil || a.table.deleted() {
		return err == nil, err
	}
	for i := range a.table.fields {
		if a.value, err = a.appendValue(a.value[:0], &a.table.fields[i]); err != nil {
			return false, fmt.Errorf("field %q: %w", a.names[i], err)
		}
		a.builder.Set(a.numbers[i], a.value)
	}
	return false, nil
}

// decode returns text in UTF-8, valid until the next call.
func (a *attributes) decode(text []byte) []byte {
	if a.charset == charset.UTF8 && !utf8.Valid(text) {
		if text = charset.TrimCutRune(text); !utf8.Valid(text) && a.garbledRow == 0 {
			a.garbledRow = a.builder.Row()
		}
	}
	a.text = a.charset.Append(a.text[:0], text)
	return a.text
}

func (a *attributes) appendText(dst, text []byte) []byte {
	if len(text) == 0 {
		return append(dst, null...)
	}
	return jsonvalue.AppendText(dst, string(a.decode(text)))
}

func (a *attributes) warn() {
	if a.garbledRow > 0 {
		a.builder.Warn("some text is not UTF-8 and lost letters, first in row %d; give --encoding", a.garbledRow)
	}
	if a.missingMemos {
		a.builder.Warn("there is no .dbt or .fpt file beside it, so its memo fields are empty")
	}
}
