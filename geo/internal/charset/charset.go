// Package charset turns the text of data files into UTF-8: it knows encodings by
// their many names, by byte-order mark and by DBF language byte, and guesses the rest.
package charset

import (
	"encoding/binary"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// A Charset is a text encoding. It is safe for concurrent use.
type Charset struct {
	name     string
	encoding encoding.Encoding
}

// UTF8 is the only value that Lookup and Guess return for UTF-8, so == finds it.
var UTF8 = &Charset{"UTF-8", unicode.UTF8}

// Name is the encoding's usual name, which Lookup accepts.
func (c *Charset) Name() string { return c.name }

// Wide reports whether even ASCII takes more than one byte, as in UTF-16.
func (c *Charset) Wide() bool {
	return c == utf16LE || c == utf16BE || c == utf32LE || c == utf32BE
}

// Append appends text to dst as valid UTF-8. Bytes that mean nothing in c become U+FFFD.
func (c *Charset) Append(dst, text []byte) []byte {
	if !c.Wide() && IsASCII(text) || c == UTF8 && utf8.Valid(text) {
		return append(dst, text...)
	}
	if table, ok := c.encoding.(*charmap.Charmap); ok {
		for _, b := range text {
			dst = utf8.AppendRune(dst, table.DecodeByte(b))
		}
		return dst
	}
	decoded, _ := c.encoding.NewDecoder().Bytes(text) // decoders replace; they do not fail
	return append(dst, decoded...)
}

// IsASCII reports whether text reads the same in every encoding that is not wide.
func IsASCII(text []byte) bool { return asciiPrefix(text) == len(text) }

func asciiPrefix(text []byte) int {
	const highBits = 0x8080808080808080
	i := 0
	for i+8 <= len(text) && binary.LittleEndian.Uint64(text[i:])&highBits == 0 {
		i += 8
	}
	for i < len(text) && text[i] < utf8.RuneSelf {
		i++
	}
	return i
}

// TrimCutRune drops the start of a UTF-8 sequence that a fixed width cut short.
func TrimCutRune(text []byte) []byte {
	for i := len(text) - 1; i >= max(0, len(text)-utf8.UTFMax+1); i-- {
		if utf8.RuneStart(text[i]) {
			if !utf8.FullRune(text[i:]) {
				return text[:i]
			}
			break
		}
	}
	return text
}
