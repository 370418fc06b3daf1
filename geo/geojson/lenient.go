package geojson

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/geokm/geokm/geo/internal/limit"
)

// nonFinite has the words that Python and GDAL write for numbers that JSON
// lacks, and the strings that stand in for them. Nobody escapes a plain letter,
// so the stand-ins can be told from the user's own text.
var nonFinite = []struct{ word, standIn string }{
	{"NaN", `"\u004EaN"`},
	{"Infinity", `"\u0049nfinity"`},
	{"-Infinity", `"-\u0049nfinity"`},
}

// restoreNonFinite returns the word that a value stands in for, or else the value.
func restoreNonFinite(value []byte) []byte {
	if len(value) > 3 && (value[1] == '\\' || value[2] == '\\') {
		for _, n := range nonFinite {
			if string(value) == n.standIn {
				return []byte(n.word)
			}
		}
	}
	return value
}

var (
	errTooDeep = fmt.Errorf("arrays and objects are nested more than %d deep, which is the limit", limit.Nesting)
	errTooLong = fmt.Errorf("one feature takes more than %d MiB, which is the limit", limit.Record>>20)
)

// A lenient reader turns JSON as people write it into JSON that the decoder
// accepts, and enforces the limits. It blanks record separators, commas between
// top-level values and commas before a closing bracket, and quotes NaN and
// Infinity. Valid JSON keeps its meaning, and every line its number.
type lenient struct {
	source  *bufio.Reader
	ready   []byte // mended but not yet read
	failure error  // met while looking ahead
	err     error  // the last that Read returned

	depth             int
	inString, escaped bool
	heldComma         bool // it is passed on when what follows it is known

	// A chunk ends with an object that closes at this depth, if it is above 0, so
	// that the decoder reads no further and the quick reader can take over.
	pauseAt int

	lines int // line ends read so far
	room  int // bytes that the current feature may still take
}

func newLenient(r io.Reader) *lenient {
	return &lenient{source: bufio.NewReaderSize(r, 64<<10), room: limit.Record}
}

func (l *lenient) Read(p []byte) (int, error) {
	if len(l.ready) == 0 {
		l.err = l.fill()
	}
	if l.room < 0 {
		l.err = errTooLong
	}
	if l.err != nil {
		return 0, l.err
	}
	n := copy(p, l.ready)
	l.ready = l.ready[n:]
	l.lines += bytes.Count(p[:n], []byte{'\n'})
	l.room -= n
	return n, nil
}

// drained reports whether all that was taken from the source has been read.
func (l *lenient) drained() bool { return len(l.ready) == 0 && !l.heldComma && l.depth == l.pauseAt }

// ahead returns the next bytes of a drained reader, unmended. It waits for more only if few are at hand.
func (l *lenient) ahead() []byte {
	const usualFeature = 4 << 10
	if _, err := l.source.Peek(usualFeature); err != nil && !errors.Is(err, io.EOF) {
		l.failure = err // a buffered reader reports an error only once
	}
	text, _ := l.source.Peek(l.source.Buffered())
	return text
}

// skip passes over some of the bytes ahead.
func (l *lenient) skip(n int) {
	text, _ := l.source.Peek(n)
	l.lines += bytes.Count(text, []byte{'\n'})
	_, _ = l.source.Discard(n) // already buffered
}

func (l *lenient) fill() error {
	if l.failure != nil {
		return l.failure
	}
	head, err := l.source.Peek(len("-Infinity"))
	if len(head) == 0 || err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if l.heldComma && head[0] > ' ' {
		l.heldComma = false
		if head[0] != ']' && head[0] != '}' {
			l.ready = []byte{','}
			return nil
		}
	}
	for _, n := range nonFinite {
		if !l.inString && bytes.HasPrefix(head, []byte(n.word)) {
			l.ready = []byte(n.standIn)
			_, err = l.source.Discard(len(n.word))
			return err
		}
	}
	chunk, _ := l.source.Peek(l.source.Buffered())
	if l.heldComma {
		chunk = chunk[:max(1, len(chunk)-len(bytes.TrimLeft(chunk, " \t\r\n")))]
	}
	if l.ready = chunk[:l.mend(chunk)]; len(l.ready) == 0 {
		return errTooDeep
	}
	_, err = l.source.Discard(len(l.ready))
	return err
}

// mend rewrites a chunk in place and returns how much of it is ready: all, or up
// to what may be a word for fill to quote, or up to a bracket that is too deep.
func (l *lenient) mend(chunk []byte) int {
	comma := -1 // its position, while only blanks have followed it
	i := 0
scan:
	for ; i < len(chunk); i++ {
		if l.inString {
			if i = l.skipString(chunk, i); i == len(chunk) {
				break
			}
			continue
		}
		switch chunk[i] {
		case ' ', '\t', '\r', '\n':
			continue
		case '\x1e', '\x1a': // record separator, DOS end of file
			if l.depth == 0 {
				chunk[i] = ' '
			}
		case ',':
			if l.depth > 0 {
				comma = i
				continue
			}
			chunk[i] = ' '
		case '"':
			l.inString = true
		case '[', '{':
			if l.depth == limit.Nesting {
				break scan
			}
			l.depth++
		case ']', '}':
			l.depth--
			if comma >= 0 {
				chunk[comma] = ' '
			}
			if l.depth == l.pauseAt && l.pauseAt > 0 {
				return i + 1
			}
		case 'N', 'I':
			if i > 0 {
				break scan
			}
		case '-':
			if i > 0 && (i+1 == len(chunk) || chunk[i+1] == 'I') {
				break scan
			}
		}
		comma = -1
	}
	if comma >= 0 {
		chunk[comma], l.heldComma = ' ', true
	}
	return i
}

// skipString returns the position of the closing quote, or the chunk's length.
func (l *lenient) skipString(chunk []byte, i int) int {
	if l.escaped {
		i++
	}
	for ; i < len(chunk); i++ {
		switch chunk[i] {
		case '\\':
			i++
		case '"':
			l.inString, l.escaped = false, false
			return i
		}
	}
	l.escaped = i > len(chunk)
	return len(chunk)
}
