package osm

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
)

// longestMarkup limits a tag or a comment, in bytes. OpenStreetMap's values have at most 255 characters.
const longestMarkup = 1 << 20

// A scanner steps through the tags of an XML file, and skips its text.
// It stands in for encoding/xml, which takes several times as long.
type scanner struct {
	r      *bufio.Reader
	line   int
	buffer []byte
	tag    markup
}

// markup is a start or end tag. Its slices last until the next one is read.
type markup struct {
	name       []byte
	attributes []attribute
	opens      bool
	closes     bool // both, for an empty element
}

// An attribute's value still has its entities.
type attribute struct{ name, value []byte }

func (m *markup) get(name string) []byte {
	for _, a := range m.attributes {
		if string(a.name) == name {
			return a.value
		}
	}
	return nil
}

func newScanner(r *bufio.Reader) *scanner { return &scanner{r: r, line: 1} }

func (s *scanner) next() (*markup, error) {
	for {
		if err := s.skipText(); err != nil {
			return nil, err
		}
		s.buffer = s.buffer[:0]
		for complete := false; !complete; {
			if err := s.readPast('>'); err != nil {
				return nil, err
			}
			switch text := s.buffer; {
			case bytes.HasPrefix(text, []byte("!--")):
				complete = bytes.HasSuffix(text, []byte("-->"))
			case bytes.HasPrefix(text, []byte("![CDATA[")):
				complete = bytes.HasSuffix(text, []byte("]]>"))
			case text[0] == '!', text[0] == '?':
				complete = true
			default:
				return s.parse()
			}
		}
	}
}

func (s *scanner) skipText() error {
	for {
		text, err := s.r.ReadSlice('<')
		s.line += bytes.Count(text, []byte{'\n'})
		if !errors.Is(err, bufio.ErrBufferFull) {
			return err
		}
	}
}

// readPast adds to the buffer up to and including the next end.
func (s *scanner) readPast(end byte) error {
	for {
		text, err := s.r.ReadSlice(end)
		s.line += bytes.Count(text, []byte{'\n'})
		s.buffer = append(s.buffer, text...)
		if len(s.buffer) > longestMarkup {
			return fmt.Errorf("a tag is over %d bytes long", longestMarkup)
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return err
		}
	}
}

var errMarkup = errors.New("the XML is malformed")

// parse splits the buffer, which ends in '>'. If that was inside a value, it reads on.
func (s *scanner) parse() (*markup, error) {
	tag := &s.tag
	tag.attributes = tag.attributes[:0]
	tag.closes = s.buffer[0] == '/'
	tag.opens = !tag.closes
	at := 0
	if tag.closes {
		at++
	}
	tag.name, at = s.word(at)
	for {
		at = s.skipSpace(at)
		switch string(s.buffer[at:]) {
		case ">":
			return tag, nil
		case "/>":
			tag.closes = true
			return tag, nil
		}
		var a attribute
		a.name, at = s.word(at)
		if at = s.skipSpace(at); s.buffer[at] != '=' {
			return nil, errMarkup
		}
		at = s.skipSpace(at + 1)
		quote := s.buffer[at]
		if quote != '"' && quote != '\'' {
			return nil, errMarkup
		}
		at++
		length := bytes.IndexByte(s.buffer[at:], quote)
		if length < 0 {
			if err := s.readPast(quote); err != nil {
				return nil, err
			}
			length = len(s.buffer) - 1 - at
			if err := s.readPast('>'); err != nil {
				return nil, err
			}
		}
		a.value = s.buffer[at : at+length]
		tag.attributes = append(tag.attributes, a)
		at += length + 1
	}
}

func (s *scanner) word(at int) (word []byte, end int) {
	for end = at; ; end++ {
		if c := s.buffer[end]; c <= ' ' || c == '=' || c == '/' || c == '>' {
			return s.buffer[at:end], end
		}
	}
}

func (s *scanner) skipSpace(at int) int {
	for s.buffer[at] <= ' ' {
		at++
	}
	return at
}
