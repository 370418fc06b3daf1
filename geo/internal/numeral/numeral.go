// Package numeral reads numbers as people write them, with a decimal point or
// comma and with thousands marks, and refuses to guess between the two.
package numeral

import (
	"bytes"
	"errors"
	"strconv"
	"strings"
)

// A Mark is the set of decimal marks that a column is known to use.
type Mark uint8

// The decimal marks.
const (
	Point Mark = 1 << iota
	Comma
)

// The ways in which Parse fails, beside a number too large for a float64.
var (
	ErrSyntax    = errors.New("not a number")
	ErrAmbiguous = errors.New("ambiguous number")
)

// Given returns the mark that a user named.
func Given(decimal string) Mark {
	if decimal == "," || strings.EqualFold(decimal, "comma") {
		return Comma
	}
	return Point
}

// Shown returns the mark without which text would not be a number, or 0.
func Shown(text string) Mark {
	_, point := plain(text, '.', ',')
	_, comma := plain(text, ',', '.')
	switch {
	case point && !comma:
		return Point
	case comma && !point:
		return Comma
	}
	return 0
}

// Parse reads text from a column that uses these marks. Where none is known,
// "1.234" has a decimal point and "1,234" is ambiguous. With both, so is "1.234".
func Parse(text string, marks Mark) (float64, error) {
	asPoint, point := plain(text, '.', ',')
	asComma, comma := plain(text, ',', '.')
	switch {
	case !point && !comma:
		return 0, ErrSyntax
	case point && (marks == Point || asPoint == asComma):
	case comma && marks == Comma:
		asPoint = asComma
	case marks == Point || marks == Comma:
		return 0, ErrSyntax
	case !point:
		asPoint = asComma
	case comma && (marks != 0 || strings.Contains(text, ",")):
		return 0, ErrAmbiguous
	}
	return strconv.ParseFloat(asPoint, 64)
}

var separators = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'", "\u2212", "-")

// plain rewrites text for ParseFloat, if it is a number with these marks.
// Spaces and apostrophes group thousands too.
func plain(text string, decimal, thousands byte) (string, bool) {
	text = strings.TrimSpace(text)
	if strings.ContainsFunc(text, func(r rune) bool { return r > 127 }) {
		text = separators.Replace(text)
	}
	sign, rest := cutSign(text)
	whole, rest := cutDigits(rest)
	if len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0' && rest != "" {
		sizes := []byte{byte(len(whole))}
		for mark := rest[0]; rest != "" && rest[0] == mark && (mark == thousands || mark == ' ' || mark == '\''); {
			var digits string
			digits, rest = cutDigits(rest[1:])
			if whole, sizes = whole+digits, append(sizes, byte(min(len(digits), 4))); len(sizes) > mostGroups {
				return "", false
			}
		}
		if !grouped(sizes, thousands == ',' && strings.Contains(text, ",")) {
			return "", false
		}
	}
	var fraction string
	if rest != "" && rest[0] == decimal {
		fraction, rest = cutDigits(rest[1:])
	}
	if whole == "" && fraction == "" {
		return "", false
	}
	if rest != "" {
		_, exponent := cutSign(rest[1:])
		if digits, after := cutDigits(exponent); rest[0]|0x20 != 'e' || digits == "" || after != "" {
			return "", false
		}
	}
	if fraction == "" {
		return sign + whole + rest, true
	}
	return sign + whole + "." + fraction + rest, true
}

const mostGroups = 12

// grouped reports whether digits in groups of these sizes are written in
// thousands or, where that may be, in the Indian way: 12,34,567.
func grouped(sizes []byte, mayBeIndian bool) bool {
	last := len(sizes) - 1
	if last == 0 {
		return true
	}
	middle := sizes[1:last]
	return sizes[last] == 3 && (bytes.Count(middle, []byte{3}) == len(middle) ||
		mayBeIndian && sizes[0] <= 2 && bytes.Count(middle, []byte{2}) == len(middle))
}

func cutSign(text string) (sign, rest string) {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		return text[:1], text[1:]
	}
	return "", text
}

func cutDigits(text string) (digits, rest string) {
	n := 0
	for n < len(text) && text[n]-'0' <= 9 {
		n++
	}
	return text[:n], text[n:]
}
