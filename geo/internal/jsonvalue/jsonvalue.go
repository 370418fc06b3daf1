// Package jsonvalue converts between Go values and the compact JSON in which
// layers keep their properties.
package jsonvalue

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"
)

// AppendText appends text as a JSON string. Invalid UTF-8 becomes U+FFFD.
func AppendText[T string | []byte](dst []byte, text T) []byte {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c == '"' || c == '\\' || c >= utf8.RuneSelf {
			dst, _ = jsontext.AppendQuote(dst, text)
			return dst
		}
	}
	return append(append(append(dst, '"'), text...), '"')
}

// AppendNumber appends the shortest number that reads back as x, or null if x is not finite.
func AppendNumber(dst []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return append(dst, "null"...)
	case size != 0 && (size < 1e-6 || size >= 1e21):
		return strconv.AppendFloat(dst, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, x, 'f', -1, 64)
}

// Text returns a value as a person would read it: a string without its quotes
// and escapes, null or nothing as "", and anything else as it stands.
func Text(value []byte) string {
	switch {
	case len(value) == 0 || value[0] == 'n':
		return ""
	case value[0] != '"':
		return string(value)
	case bytes.IndexByte(value, '\\') < 0:
		return string(value[1 : len(value)-1])
	}
	text, _ := jsontext.AppendUnquote(nil, value)
	return string(text)
}

// Brief returns the start of a value for a message, with nothing in it that a
// terminal would act on.
func Brief(value []byte) string {
	const most = 40
	var brief strings.Builder
	for n, r := range bytes.Runes(value[:min(len(value), 4*most+1)]) {
		switch {
		case n == most:
			return brief.String() + "..."
		case unicode.IsGraphic(r):
			brief.WriteRune(r)
		default:
			fmt.Fprintf(&brief, `\u%04x`, r)
		}
	}
	return brief.String()
}

// AppendReal is AppendNumber with a decimal point on whole numbers too, from
// which GDAL and QGIS tell that a field is real.
func AppendReal(dst []byte, x float64) []byte {
	if dst = AppendNumber(dst, x); x == math.Trunc(x) && math.Abs(x) < 1e21 {
		return append(dst, ".0"...)
	}
	return dst
}

// NonFinite reports whether value is NaN, Infinity or -Infinity, which are not
// JSON but which a layer keeps so that a message can show them.
func NonFinite(value []byte) bool {
	last := value[len(value)-1]
	return last == 'N' || last == 'y'
}
