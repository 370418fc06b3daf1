package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/geokm/geokm/geo/internal/limit"
)

// A scanner splits delimited text into records. Unlike encoding/csv it takes any line
// end, limits a row's size, and keeps a stray quote as text but never lets it swallow rows.
type scanner struct {
	source    *bufio.Reader
	separator byte
	lines     int    // lines begun so far
	rest      []byte // what is left of the present line
	ending    string // of the present line; empty at the end of the text
	line      []byte
	record    record
}

// next returns the next record, valid until the next call, or io.EOF.
func (s *scanner) next() (*record, error) {
	if err := s.readLine(); err != nil {
		return nil, err
	}
	s.record.reset(s.lines)
	for {
		s.skipPadding()
		if len(s.rest) > 0 && s.rest[0] == '"' {
			if err := s.quotedCell(); err != nil {
				return nil, err
			}
		} else {
			s.record.text = append(s.record.text, unwrapText(bytes.TrimSpace(s.upToSeparator()))...)
		}
		s.record.endCell(false)
		if s.record.len() > limit.Fields {
			return nil, fmt.Errorf("line %d has more than %d columns, the limit", s.record.line, limit.Fields)
		}
		if len(s.rest) == 0 {
			s.record.lastLine = s.lines
			return &s.record, nil
		}
		s.rest = s.rest[1:]
	}
}

func (s *scanner) skipPadding() {
	for len(s.rest) > 0 && s.rest[0] == ' ' {
		s.rest = s.rest[1:]
	}
}

func (s *scanner) upToSeparator() []byte {
	end := bytes.IndexByte(s.rest, s.separator)
	if end < 0 {
		end = len(s.rest)
	}
	cell := s.rest[:end]
	s.rest = s.rest[end:]
	return cell
}

// unwrapText undoes ="007", which exports write to keep Excel from dropping the zeros.
func unwrapText(cell []byte) []byte {
	if len(cell) >= 3 && cell[0] == '=' && cell[1] == '"' && bytes.IndexByte(cell[2:], '"') == len(cell)-3 {
		return cell[2 : len(cell)-1]
	}
	return cell
}

func (s *scanner) quotedCell() error {
	whole, start, firstLine := s.rest, len(s.record.text), s.lines
	unclosed := func() error {
		return fmt.Errorf(`line %d: a cell opens a quote (") that it does not close; close it, and double any quote inside a cell`, firstLine)
	}
	s.rest = s.rest[1:]
	for {
		text, rest, found := bytes.Cut(s.rest, []byte{'"'})
		s.record.text, s.rest = append(s.record.text, text...), rest
		if len(s.record.text) > limit.Record {
			return fmt.Errorf(`line %d: the row is longer than %d MiB, the limit; is a quote (") left open?`, firstLine, limit.Record>>20)
		}
		if !found {
			s.record.text = append(s.record.text, s.ending...)
			if err := s.readLine(); errors.Is(err, io.EOF) {
				return unclosed()
			} else if err != nil {
				return err
			}
		} else if len(rest) > 0 && rest[0] == '"' {
			s.record.text, s.rest = append(s.record.text, '"'), rest[1:]
		} else {
			break
		}
	}
	if len(bytes.TrimSpace(s.upToSeparator())) > 0 {
		if s.lines != firstLine {
			return unclosed()
		}
		// The quotes were part of the text, as in: "Big" Store
		s.record.text = append(s.record.text[:start], bytes.TrimSpace(whole[:len(whole)-len(s.rest)])...)
	}
	return nil
}

// readLine loads the next line, ended by LF, CRLF, CR or the end of the text.
func (s *scanner) readLine() error {
	s.line = s.line[:0]
	for {
		if _, err := s.source.Peek(1); err != nil {
			if !errors.Is(err, io.EOF) || len(s.line) == 0 {
				return err
			}
			const dosEndOfFile = "\x1a"
			s.begin(bytes.TrimRight(s.line, dosEndOfFile), "")
			return nil
		}
		ready, _ := s.source.Peek(s.source.Buffered())
		end := lineEnd(ready)
		s.line = append(s.line, ready[:end]...)
		if len(s.line) > limit.Record {
			return fmt.Errorf("line %d is longer than %d MiB, the limit", s.lines+1, limit.Record>>20)
		}
		_, _ = s.source.Discard(end) // already buffered
		if end < len(ready) {
			s.begin(s.line, s.readEnding())
			return nil
		}
	}
}

// lineEnd is the position of the first CR or LF, or the text's length. It looks
// a stretch at a time, so that a file with only CRs is not searched to its end for each line.
func lineEnd(text []byte) int {
	const stretch = 256
	for from := 0; from < len(text); from += stretch {
		part := text[from:min(from+stretch, len(text))]
		end := bytes.IndexByte(part, '\n')
		if end >= 0 {
			part = part[:end]
		}
		if cr := bytes.IndexByte(part, '\r'); cr >= 0 {
			return from + cr
		} else if end >= 0 {
			return from + end
		}
	}
	return len(text)
}

func (s *scanner) readEnding() string {
	if first, _ := s.source.ReadByte(); first == '\n' {
		return "\n"
	}
	if after, _ := s.source.Peek(1); len(after) == 1 && after[0] == '\n' {
		_, _ = s.source.Discard(1)
		return "\r\n"
	}
	return "\r"
}

func (s *scanner) begin(line []byte, ending string) {
	s.lines++
	// Files that were joined end to end hold a byte-order mark at each seam.
	s.rest, s.ending = bytes.TrimPrefix(line, []byte("\ufeff")), ending
}
