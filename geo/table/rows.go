package table

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geokm/geokm/geo/internal/numeral"
	"github.com/geokm/geokm/internal/message"
)

// Rows is a table that is being scanned.
type Rows struct {
	Name   string   // how messages call the file
	Header []string // as written

	ctx       context.Context
	decimal   string
	header    *header
	rest      source
	separator byte
	warnings  func() []error
	swallowed tally

	numeric []int
	mark    numeral.Mark // of all the numeric columns, once it is known
	doubt   *doubt
	field   int   // of the doubt
	waiting spool // the rows since the doubt
	row     Row
}

// A Row is valid until the next.
type Row struct {
	// Number counts the rows of data from 1.
	Number int
	// Values has a number for each column that Each was given: NaN for a missing one,
	// and an infinity where the table says so.
	Values []float64

	rows   *Rows
	record *record
}

// Text returns a cell without its outer spaces.
func (r *Row) Text(column int) []byte { return bytes.TrimSpace(r.record.at(column)) }

// Fault returns an error that names the file, the row, the field and its value, and then the reason.
func (r *Row) Fault(column int, reason error) error {
	return inLayer(r.rows.Name, message.Errorf("%w: field %v: %s %w",
		position(r.Number, r.record.line), message.Field(r.rows.Fields()[column]), brief(r.record.at(column)), reason))
}

// Each visits the rows in order, with the numbers of these columns. A cell there that is
// neither a number nor missing is an error. It can be called once.
func (r *Rows) Each(numeric []int, visit func(*Row) error) error {
	r.numeric = numeric
	r.row = Row{Values: make([]float64, len(numeric)), rows: r}
	if r.decimal != "" {
		r.mark = numeral.Given(r.decimal)
	}
	var failure error // of a row, which names the file itself
	count := 0
	err := r.header.eachRow(r.ctx, r.rest, func(next *record) error {
		count++
		failure = r.take(next, count, visit)
		return failure
	})
	switch {
	case failure != nil:
		return failure
	case err != nil:
		return inLayer(r.Name, err)
	case r.doubt != nil:
		return inLayer(r.Name, r.doubt.refusal(r.Fields()[r.field]))
	}
	return nil
}

// take holds rows back from the first number that reads two ways until one shows the decimal mark.
func (r *Rows) take(next *record, number int, visit func(*Row) error) error {
	if r.separator != 0 {
		if err := checkWidth(next, len(r.Header), r.separator); err != nil {
			return inLayer(r.Name, message.Errorf("%w: %w", position(number, next.line), err))
		}
		if swallowsRows(next, len(r.Header), r.separator) {
			r.swallowed.add(func() error { return swallowed(next) })
		}
	}
	if r.mark == 0 {
		r.lookForMark(next, number)
	}
	if r.doubt == nil {
		return r.deliver(next, visit)
	}
	r.waiting.add(next)
	if r.mark == 0 {
		return nil
	}
	r.doubt = nil
	for held := range r.waiting.drain() {
		if err := r.deliver(held, visit); err != nil {
			return err
		}
	}
	return nil
}

func (r *Rows) lookForMark(next *record, number int) {
	for _, i := range r.numeric {
		if text := next.at(i); next.typed(i) || leadingDigits(text) == len(text) {
			continue
		}
		switch n := parseNumber(next.at(i)); {
		case single(n.fits):
			r.mark = n.fits
			return
		case n.written == numeral.Point && r.separator == ',':
			r.mark = numeral.Point
			return
		case n.written != 0 && r.doubt == nil:
			r.doubt = &doubt{row: number, line: next.line, text: string(next.at(i))}
			r.field = i
		}
	}
}

func (r *Rows) deliver(next *record, visit func(*Row) error) error {
	r.row.Number++
	r.row.record = next
	for n, i := range r.numeric {
		var ok bool
		if r.row.Values[n], ok = r.number(next, i); !ok {
			return r.row.Fault(i, errors.New(numeral.Fault(string(next.at(i)))))
		}
	}
	return visit(&r.row)
}

var infinities = []string{"inf", "+inf", "infinity", "+infinity", "∞"}

func (r *Rows) number(next *record, i int) (float64, bool) {
	text := next.at(i)
	if next.typed(i) {
		x, err := strconv.ParseFloat(string(text), 64)
		return x, err == nil
	}
	if n := parseNumber(text); n.fits != 0 {
		return n.value(r.mark)
	}
	if isMissing(text) || string(text) == "<Null>" { // as ArcGIS shows it
		return math.NaN(), true
	}
	return math.Inf(1), slices.Contains(infinities, strings.ToLower(string(text)))
}

// Warnings returns what there is to say of the rows that were read.
func (r *Rows) Warnings() (all []error) {
	if r.swallowed.count > 0 {
		all = append(all, inLayer(r.Name, r.swallowed.first))
	}
	if r.warnings != nil {
		for _, warning := range r.warnings() {
			all = append(all, inLayer(r.Name, warning))
		}
	}
	return all
}
