package kml

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/geokm/geokm/geo/internal/charset"
	"github.com/geokm/geokm/geo/internal/limit"
)

// mostElements bounds the memory of one placemark. A day's track, logged each second, has a tenth as many.
const mostElements = 2_000_000

var (
	errTooDeep = fmt.Errorf("elements are nested more than %d deep, which is the limit", limit.Nesting)
	errTooLong = fmt.Errorf("one placemark takes more than %d MiB or %d elements, which is the limit", limit.Record>>20, mostElements)
)

// An element is a small part of the document, read whole. Names lack their namespace, which writers often get wrong.
type element struct {
	xml.StartElement
	content  []byte // the text directly in it
	children []*element
}

func (e *element) is(name string) bool { return strings.EqualFold(e.Name.Local, name) }

func (e *element) text() string { return string(bytes.TrimSpace(e.content)) }

func (e *element) attribute(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// child returns the first with a name, or else an empty element.
func (e *element) child(name string) *element {
	for _, c := range e.children {
		if c.is(name) {
			return c
		}
	}
	return &element{}
}

// A scanner reads XML within the limits. It expands no entity that a document defines.
type scanner struct {
	text     *charset.Reader
	xml      *xml.Decoder
	depth    int
	room     int // bytes that the current part may still take
	elements int // in the current part
}

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)

func newScanner(r io.Reader, encoding string) (*scanner, error) {
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(200)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	// Scripts declare UTF-8 or UTF-16 whatever they write, so those are left to detection.
	if match := declaredEncoding.FindSubmatch(head); match != nil && encoding == "" {
		if declared, err := charset.Lookup(string(match[1])); err == nil && declared != charset.UTF8 && !declared.Wide() {
			encoding = declared.Name()
		}
	}
	s := &scanner{}
	if s.text, err = charset.NewReader(buffered, encoding); err != nil {
		return nil, err
	}
	s.xml = xml.NewDecoder(s)
	s.xml.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	// Descriptions often hold a bare & or HTML without CDATA.
	s.xml.Strict, s.xml.Entity, s.xml.AutoClose = false, xml.HTMLEntity, []string{"br", "hr", "img"}
	s.startPart()
	return s, nil
}

func (s *scanner) startPart() { s.room, s.elements = limit.Record, 0 }

// Read blanks the control characters that XML forbids and exports leave in.
func (s *scanner) Read(p []byte) (int, error) {
	if s.room < 0 {
		return 0, errTooLong
	}
	n, err := s.text.Read(p)
	s.room -= n
	for i, c := range p[:n] {
		if c < ' ' && c != '\t' && c != '\n' && c != '\r' {
			p[i] = ' '
		}
	}
	return n, err
}

func (s *scanner) line() int {
	line, _ := s.xml.InputPos()
	return line
}

// next returns the next child of parent, without its content, or nil at the parent's end.
func (s *scanner) next(parent *element) (*element, error) {
	for {
		token, err := s.xml.Token()
		if err != nil {
			return nil, err
		}
		switch token := token.(type) {
		case xml.CharData:
			if parent != nil {
				parent.content = append(parent.content, token...)
			}
		case xml.EndElement:
			s.depth--
			return nil, nil
		case xml.StartElement:
			s.depth++
			s.elements++
			if s.depth > limit.Nesting {
				return nil, errTooDeep
			} else if s.elements > mostElements {
				return nil, errTooLong
			}
			return &element{StartElement: token}, nil
		}
	}
}

// fill reads the content of the element that next returned.
// Inside text, an element is HTML, and only its words are kept.
func (s *scanner) fill(e *element, inText bool) error {
	isText := inText || e.is("description") || e.is("value") || e.is("SimpleData") || e.is("name")
	for {
		child, err := s.next(e)
		if child == nil {
			return err
		}
		if err := s.fill(child, isText); err != nil {
			return err
		}
		if isText {
			e.content = append(append(e.content, ' '), child.content...)
		} else {
			e.children = append(e.children, child)
		}
	}
}
