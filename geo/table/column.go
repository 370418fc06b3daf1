package table

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/geokm/geokm/geo/internal/jsonvalue"
	"github.com/geokm/geokm/geo/internal/numeral"
)

// A column of numbers may hold any amount of so many different words, such as "n/a".
const placeholders = 2

// A column gathers what its cells hold, and then turns each into JSON.
type column struct {
	name       string
	unnamed    bool
	coordinate bool

	numbers, words int
	firstWords     []string // up to one more than placeholders
	codes          bool
	amounts        bool // some number is more than digits
	currency       rune
	currencies     bool         // more than one
	shown          numeral.Mark // by cells that can be read one way only
	doubt          *doubt

	field   int // in the layer
	numeric bool
	mark    numeral.Mark
}

// A doubt is the first cell of a column whose value depends on the decimal mark.
type doubt struct {
	row, line int
	text      string
	written   numeral.Mark // in all such cells
}

func (c *column) observe(r *record, i, row int) {
	text := r.at(i)
	if r.typed(i) {
		c.numbers, c.amounts = c.numbers+1, true
		return
	}
	n := parseNumber(text)
	if n.fits == 0 {
		c.observeWord(bytes.TrimSpace(text))
		return
	}
	c.numbers++
	c.codes = c.codes || n.code
	c.amounts = c.amounts || n.currency != 0 || leadingDigits(n.digits) < len(n.digits)
	if n.currency != 0 {
		c.currencies = c.currencies || c.currency != 0 && c.currency != n.currency
		c.currency = n.currency
	}
	if n.fits != eitherMark {
		c.shown |= n.fits
	} else if n.written != 0 {
		if c.doubt == nil {
			c.doubt = &doubt{row: row, line: r.line, text: string(text)}
		}
		c.doubt.written |= n.written
	}
}

func (c *column) observeWord(text []byte) {
	if len(text) == 0 {
		return
	}
	c.words++
	if len(c.firstWords) <= placeholders && !slices.Contains(c.firstWords, string(text)) {
		c.firstWords = append(c.firstWords, string(text))
	}
}

// holdsNumbers tells amounts with a few gaps from names and ids, some of which are digits.
func (c *column) holdsNumbers() bool {
	return c.numbers > 0 && !c.codes && !c.currencies && (len(c.firstWords) <= placeholders || c.amounts && c.numbers >= c.words)
}

// appendJSON appends cell i: null if it is empty, a number in a column of numbers, else text.
func (c *column) appendJSON(dst []byte, r *record, i int) []byte {
	text := r.at(i)
	switch {
	case len(text) == 0:
		return append(dst, "null"...)
	case !c.numeric:
	case r.typed(i):
		return append(dst, text...)
	default:
		if n := parseNumber(text); n.fits != 0 {
			return n.appendJSON(dst, c.mark)
		}
	}
	return jsonvalue.AppendText(dst, string(text))
}

func single(marks numeral.Mark) bool { return marks == numeral.Point || marks == numeral.Comma }

// settleMarks gives each column its decimal mark: the one its own cells show, else the
// one the user gave, else the one that the file's other numbers show.
func (t *reader) settleMarks() error {
	var inFile numeral.Mark
	for _, c := range t.columns {
		c.numeric = c.holdsNumbers()
		if c.coordinate && t.header.place.degrees && c.doubt != nil && c.shown == 0 {
			c.shown = c.doubt.written // there are no thousands of degrees
		}
		if c.numeric || c.coordinate {
			inFile |= c.shown
		}
	}
	for _, c := range t.columns {
		switch {
		case c.doubt == nil || !c.numeric && !c.coordinate:
			c.mark = numeral.Point
		case single(c.shown):
			c.mark = c.shown
		case t.options.Decimal != "":
			c.mark = numeral.Given(t.options.Decimal)
		case single(inFile):
			c.mark = inFile
		case inFile == 0 && (t.separator == ',' || t.header.place.isWKT()): // likely, but not proof
			c.mark = numeral.Point
			t.builder.Warn(`field %q: %s was read with "." as the decimal mark; if that is wrong, give --decimal ","`,
				c.name, brief([]byte(c.doubt.text)))
		default:
			return fmt.Errorf(`%s: field %q: %s could have a decimal mark or a thousands mark; give --decimal "." or --decimal ","`,
				position(c.doubt.row, c.doubt.line), c.name, brief([]byte(c.doubt.text)))
		}
	}
	return nil
}
