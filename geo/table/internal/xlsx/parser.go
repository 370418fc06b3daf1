package xlsx

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/geokm/geokm/geo/internal/limit"
)

// A parser walks the XML of one part. After a fault it yields nothing more.
type parser struct {
	book    *Book
	part    string
	decoder *xml.Decoder
	depth   int
	tokens  int
	err     error
}

type element struct{ xml.StartElement }

func (e element) attribute(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (e element) flag(name string) bool {
	value := e.attribute(name)
	return value == "1" || value == "true"
}

func (b *Book) parse(part string) *parser {
	p := &parser{book: b, part: part}
	if b.parts[part] == nil {
		p.fail(errors.New("it is missing"))
		return p
	}
	content, err := b.parts[part].Open() // of bytes in memory, so there is nothing to close
	if err != nil {
		p.fail(err)
		return p
	}
	p.decoder = xml.NewDecoder(content)
	return p
}

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = damaged(p.part, err)
	}
}

// token returns nil at the end.
func (p *parser) token() xml.Token {
	const tokensBetweenChecks = 1 << 14
	if p.err == nil && p.tokens%tokensBetweenChecks == 0 {
		p.err = p.book.ctx.Err()
	}
	if p.err != nil {
		return nil
	}
	p.tokens++
	token, err := p.decoder.Token()
	if err != nil && !errors.Is(err, io.EOF) {
		p.fail(err)
	}
	switch token.(type) {
	case xml.StartElement:
		p.depth++
	case xml.EndElement:
		p.depth--
	}
	if p.depth > limit.Nesting {
		p.fail(fmt.Errorf("it is nested more than %d deep, the limit", limit.Nesting))
	}
	return token
}

// within returns the next element anywhere inside the one that is open at this depth.
func (p *parser) within(depth int) (element, bool) {
	for p.depth >= depth {
		switch token := p.token().(type) {
		case nil:
			return element{}, false
		case xml.StartElement:
			return element{token}, true
		}
	}
	return element{}, false
}

// text reads the element just opened to its end.
func (p *parser) text() string {
	var text []byte
	for depth := p.depth; p.depth >= depth; {
		switch token := p.token().(type) {
		case nil:
			return ""
		case xml.CharData:
			text = append(text, token...)
		}
	}
	return string(text)
}

// richText joins the runs of the string just opened, without their phonetic guides.
func (p *parser) richText() string {
	var text strings.Builder
	depth := p.depth
	for e, ok := p.within(depth); ok; e, ok = p.within(depth) {
		switch e.Name.Local {
		case "t":
			text.WriteString(p.text())
		case "rPh":
			p.text()
		}
	}
	return unescape(text.String())
}

var escaped = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// unescape restores the characters that XML cannot hold, as in _x000D_.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped.ReplaceAllStringFunc(text, func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16)
		return string(rune(r))
	})
}
