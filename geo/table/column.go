package table

import (
	"bytes"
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

	numbers, words       int
	firstWords           []string // up to one more than placeholders
	codes                bool
	amounts              bool // some number is more than digits
	integers             bool // some number is only digits
	positives, negatives bool
	currency             []byte
	lettered             bool         // the currency is letters, as in USD 5, but also in R 12, which may be a road
	cents                bool         // some amount has cents or thousands
	currencies           bool         // more than one
	shown                numeral.Mark // by cells that can be read one way only
	doubt                *doubt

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
		c.numbers++
		c.amounts = true
		c.integers = c.integers || leadingDigits(text) == len(text)
		c.observeSign(text[0] == '-', text)
		return
	}
	n := parseNumber(text)
	if n.fits == 0 {
		c.observeWord(bytes.TrimSpace(text))
		return
	}
	c.numbers++
	c.codes = c.codes || n.code
	c.observeSign(n.negative, n.digits)
	marked := len(n.digits) - leadingDigits(n.digits)
	c.amounts = c.amounts || n.currency != nil || marked > 0
	c.integers = c.integers || marked == 0
	c.cents = c.cents || marked >= len(".00")
	if n.currency != nil && !bytes.Equal(c.currency, n.currency) {
		c.currencies = c.currencies || c.currency != nil
		c.currency = bytes.Clone(n.currency)
		c.lettered = n.lettered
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

func (c *column) observeSign(negative bool, digits []byte) {
	if negative && !c.negatives || !negative && !c.positives {
		nonzero := bytes.ContainsAny(digits, "123456789")
		c.negatives = c.negatives || negative && nonzero
		c.positives = c.positives || !negative && nonzero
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
	if c.codes || c.currencies || c.lettered && !c.cents { // Layer.Numbers can still read such text
		return false
	}
	return c.numbers > 0 && (len(c.firstWords) <= placeholders || c.amounts && c.numbers >= c.words)
}

// appendJSON appends cell i: null if it is empty, a number in a column of numbers, else text.
func (c *column) appendJSON(dst []byte, r *record, i int) []byte {
	text := r.at(i)
	switch {
	case len(text) == 0:
		return append(dst, "null"...)
	case r.typed(i) && (c.numeric || bytes.IndexByte(text, '.') >= 0): // as text, 1.234 would be in doubt
		return append(dst, text...)
	case c.numeric:
		if n := parseNumber(text); n.fits != 0 {
			return n.appendJSON(dst, c.mark)
		}
	}
	return jsonvalue.AppendText(dst, text)
}
