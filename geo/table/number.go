package table

import (
	"bytes"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/geokm/geokm/geo/internal/numeral"
)

const eitherMark = numeral.Point | numeral.Comma

// A number is a cell taken apart before its column's decimal mark is known.
type number struct {
	negative bool
	digits   []byte       // with their marks and exponent
	currency []byte       // or nil
	lettered bool         // the currency has no symbol
	fits     numeral.Mark // the decimal marks under which it is a number; none for words
	written  numeral.Mark // if its value depends on the decimal mark, as 1.234 does: the mark it has
	plain    bool         // its digits are JSON as they stand
	code     bool         // spelled like a postcode, id or phone number: 01234, +4930123456
}

// parseNumber takes a short cut for plain digits and for words, which are nearly all cells.
func parseNumber(text []byte) number {
	digits := text
	if len(text) > 1 && text[0] == '-' {
		digits = text[1:]
	}
	whole := leadingDigits(digits)
	switch rest := digits[whole:]; {
	case whole == 0 && numeral.IsWord(text):
		return number{}
	case whole == 0 || whole > 1 && digits[0] == '0' || len(text) > longestPlain:
	case len(rest) == 0:
		return number{negative: len(digits) < len(text), digits: digits, fits: eitherMark, plain: true}
	case len(rest) > 1 && len(rest) != len(".000") && rest[0] == '.' && leadingDigits(rest[1:]) == len(rest)-1:
		return number{negative: len(digits) < len(text), digits: digits, fits: numeral.Point, plain: true}
	}
	return parseAnyNumber(text)
}

// longestPlain is far below the length at which a number may be infinite.
const longestPlain = 40

func parseAnyNumber(text []byte) (n number) {
	const phoneDigits = 8
	text = bytes.TrimSpace(text)
	if r, _ := utf8.DecodeRune(text); '＄' <= r && r <= '９' {
		text = width.Fold.Bytes(text) // as typed on East Asian keyboards
	}
	plus := false
	if numeral.MayBeAmount(text) {
		if amount, ok := numeral.CutCurrency(text); ok {
			n = number{negative: amount.Negative, currency: amount.Currency, lettered: amount.Lettered}
			text = amount.Digits
		}
	}
	switch r, size := utf8.DecodeRune(text); {
	case n.negative:
	case r == '-' || r == '−':
		text, n.negative = text[size:], true
	case r == '+':
		text, plus = text[size:], true
	}
	if len(text) == 0 || !isDigit(text[0]) && text[0] != '.' && text[0] != ',' {
		return number{}
	}
	n.digits = text
	whole := leadingDigits(text)
	n.fits, n.written = decimalMarks(text, whole)
	n.code = n.fits != 0 && (whole > 1 && text[0] == '0' || plus && whole >= phoneDigits && whole == len(text))
	return n
}

// decimalMarks tells how to read unsigned text that begins with so many digits.
func decimalMarks(text []byte, whole int) (fits, written numeral.Mark) {
	const finite = 300 // digits
	if len(text) > finite {
		return 0, 0
	}
	if whole == len(text) {
		return eitherMark, 0
	}
	mark, fraction := markOf(text[whole]), text[whole+1:]
	if mark != 0 && len(fraction) > 0 && leadingDigits(fraction) == len(fraction) {
		if len(fraction) == 3 && 1 <= whole && whole <= 3 && text[0] != '0' {
			return eitherMark, mark
		}
		return mark, 0
	}
	return unusualMarks(string(text))
}

// unusualMarks is the slow and general form of decimalMarks.
func unusualMarks(text string) (fits, written numeral.Mark) {
	asPoint, pointErr := numeral.Parse(text, numeral.Point)
	asComma, commaErr := numeral.Parse(text, numeral.Comma)
	switch {
	case pointErr != nil && commaErr != nil:
		return 0, 0
	case commaErr != nil:
		return numeral.Point, 0
	case pointErr != nil:
		return numeral.Comma, 0
	case asPoint == asComma:
		return eitherMark, 0
	case asPoint < asComma:
		written = numeral.Point
	default:
		written = numeral.Comma
	}
	if bytes.ContainsAny([]byte(text), "eE") {
		return written, 0 // nobody groups thousands before an exponent
	}
	return eitherMark, written
}

func markOf(b byte) numeral.Mark {
	switch b {
	case '.':
		return numeral.Point
	case ',':
		return numeral.Comma
	}
	return 0
}

// appendJSON appends the number with all its digits. The mark counts only if it fits either.
func (n *number) appendJSON(dst []byte, mark numeral.Mark) []byte {
	if n.fits != eitherMark {
		mark = n.fits
	}
	if n.negative {
		dst = append(dst, '-')
	}
	if n.plain {
		return append(dst, n.digits...)
	}
	start := len(dst)
	for i, b := range n.digits {
		switch {
		case isDigit(b):
			dst = append(dst, b)
		case b == 'e' || b == 'E':
			return append(dst, n.digits[i:]...)
		case markOf(b)&mark != 0 && i+1 < len(n.digits) && isDigit(n.digits[i+1]):
			if len(dst) == start {
				dst = append(dst, '0')
			}
			dst = append(dst, '.')
		}
	}
	return dst
}

// value fails if the number is too large.
func (n *number) value(mark numeral.Mark) (float64, bool) {
	if n.plain {
		if x, ok := numeral.Simple(n.digits); ok && n.negative {
			return -x, true
		} else if ok {
			return x, true
		}
	}
	var buffer [32]byte
	x, err := strconv.ParseFloat(string(n.appendJSON(buffer[:0], mark)), 64)
	return x, err == nil
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func leadingDigits(text []byte) int {
	for i, b := range text {
		if !isDigit(b) {
			return i
		}
	}
	return len(text)
}
