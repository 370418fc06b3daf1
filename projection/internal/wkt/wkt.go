// Package wkt parses the syntax that all dialects of well-known text for CRSs share. It knows no keyword.
package wkt

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Real definitions stay under 10 kB and 8 levels.
const (
	MaxBytes = 1 << 20
	MaxDepth = 32
)

// Node is KEYWORD[value, ..., CHILD[...], ...]. Its methods accept a nil node, which has nothing in it.
type Node struct {
	Keyword  string   // in upper case
	Values   []string // texts without their quotes, numbers and bare words, in order
	Children []*Node
}

// Parse reads the first node of text. More may follow, as when ESRI adds a vertical CRS; they are only checked.
func Parse(text string) (*Node, error) {
	if len(text) > MaxBytes {
		return nil, fmt.Errorf("the text is longer than the limit of %d bytes", MaxBytes)
	}
	p := parser{text: text}
	var root Node
	for {
		if err := p.item(&root, 0); err != nil {
			return nil, err
		}
		if len(root.Values) > 0 {
			return nil, p.expected("a keyword and '['")
		}
		if p.peek() == ',' {
			p.at++
		}
		if p.peek(); p.at == len(text) {
			return root.Children[0], nil
		}
	}
}

type parser struct {
	text string
	at   int
}

const space = " \t\r\n"

// peek skips white space and returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	for ; p.at < len(p.text); p.at++ {
		if strings.IndexByte(space, p.text[p.at]) < 0 {
			return p.text[p.at]
		}
	}
	return 0
}

func (p *parser) expected(what string) error {
	if p.at == len(p.text) {
		return fmt.Errorf("the text ends where %s should follow", what)
	}
	return fmt.Errorf("expected %s at byte %d, found %.12q", what, p.at+1, p.text[p.at:])
}

// item adds one value or child to parent.
func (p *parser) item(parent *Node, depth int) error {
	if p.peek() == '"' {
		return p.quoted(parent)
	}
	start := p.at
	for p.at < len(p.text) && strings.IndexByte(space+`[](),"`, p.text[p.at]) < 0 {
		p.at++
	}
	word := p.text[start:p.at]
	if word == "" {
		return p.expected("a value")
	}
	closer := byte(']')
	switch p.peek() {
	case '[':
	case '(':
		closer = ')'
	default:
		parent.Values = append(parent.Values, word)
		return nil
	}
	if depth == MaxDepth {
		return fmt.Errorf("brackets are nested deeper than the limit of %d", MaxDepth)
	}
	node := &Node{Keyword: strings.ToUpper(word)}
	parent.Children = append(parent.Children, node)
	for {
		p.at++ // the opening bracket or a comma
		if err := p.item(node, depth+1); err != nil {
			return err
		}
		switch p.peek() {
		case ',':
		case closer:
			p.at++
			return nil
		default:
			return p.expected(fmt.Sprintf("',' or '%c'", closer))
		}
	}
}

// quoted reads a text, in which two quotes stand for one.
func (p *parser) quoted(parent *Node) error {
	start := p.at + 1
	for p.at < len(p.text) && p.text[p.at] == '"' {
		length := strings.IndexByte(p.text[p.at+1:], '"')
		if length < 0 {
			p.at = len(p.text)
			return p.expected("a closing quote")
		}
		p.at += length + 2
	}
	parent.Values = append(parent.Values, strings.ReplaceAll(p.text[start:p.at-1], `""`, `"`))
	return nil
}

// Is reports whether the node has one of the keywords.
func (n *Node) Is(keywords ...string) bool {
	return n != nil && slices.Contains(keywords, n.Keyword)
}

// All returns the children that have one of the keywords.
func (n *Node) All(keywords ...string) []*Node {
	if n == nil {
		return nil
	}
	var found []*Node
	for _, child := range n.Children {
		if child.Is(keywords...) {
			found = append(found, child)
		}
	}
	return found
}

// Child returns the first child that has one of the keywords, or nil.
func (n *Node) Child(keywords ...string) *Node {
	if found := n.All(keywords...); len(found) > 0 {
		return found[0]
	}
	return nil
}

// First returns the first child, or nil.
func (n *Node) First() *Node {
	if n == nil || len(n.Children) == 0 {
		return nil
	}
	return n.Children[0]
}

// Text returns value i, or "" if there is none.
func (n *Node) Text(i int) string {
	if n == nil || i >= len(n.Values) {
		return ""
	}
	return n.Values[i]
}

// Number returns value i, which must be a finite number.
func (n *Node) Number(i int) (float64, error) {
	if n == nil {
		return 0, fmt.Errorf("a number is missing")
	}
	v, err := strconv.ParseFloat(n.Text(i), 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, fmt.Errorf("%.20s[%.40q] has %.20q where a number should be", n.Keyword, n.Text(0), n.Text(i))
	}
	return v, nil
}

// Key reduces a name to lower-case letters and digits, as dialects differ in case, spaces and punctuation.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(name))
}
