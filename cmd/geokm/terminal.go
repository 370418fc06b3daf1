package main

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"
)

func isTerminal(f *os.File) bool {
	return term.IsTerminal(int(f.Fd()))
}

// plain spells out whatever in a user's text could steer a terminal or reorder a line.
func plain(text string) string {
	var b strings.Builder
	for _, r := range text { // a stray byte becomes U+FFFD
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// plainLines is plain for a message of several lines. It indents all but the
// first, so that none can pass for a message of its own.
func plainLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = plain(line)
	}
	return strings.Join(lines, "\n  ")
}

// dataStream is stdout, for JSON or for CSV of our own.
func dataStream() io.Writer {
	if isTerminal(os.Stdout) {
		return &controlEscaper{stream: os.Stdout}
	}
	return os.Stdout
}

// A controlEscaper escapes the control codes that JSON lets a string hold as
// they are, U+007F to U+009F. The JSON means the same.
type controlEscaper struct {
	stream  io.Writer
	pending []byte // the start of a character that the last Write cut
}

func (e *controlEscaper) Write(p []byte) (int, error) {
	text := append(e.pending, p...)
	escaped := make([]byte, 0, len(text))
	for utf8.FullRune(text) {
		r, size := utf8.DecodeRune(text)
		if r >= 0x7f && r <= 0x9f {
			escaped = fmt.Appendf(escaped, `\u%04x`, r)
		} else {
			escaped = utf8.AppendRune(escaped, r)
		}
		text = text[size:]
	}
	e.pending = text
	if _, err := e.stream.Write(escaped); err != nil {
		return 0, err
	}
	return len(p), nil
}
