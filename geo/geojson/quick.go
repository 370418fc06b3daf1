package geojson

import (
	"bytes"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo/internal/numeral"
)

// Most large files are a long array of point features with flat properties. A
// quick reader takes those straight from the bytes, at several times the
// decoder's speed. It judges nothing: at anything else it leaves the feature,
// untouched, to the parser, which the tests compare it with.
type quick struct {
	text []byte
	at   int

	id      []byte
	members []quickMember
	point   orb.Point

	known  []quickField // by position among the properties, since rows are mostly alike
	misses int          // features in a row that were left to the parser
}

type quickMember struct{ name, value []byte }

type quickField struct {
	name   string // quoted
	number int
}

// mostMisses ends the attempts on a file of other features.
const mostMisses = 16

// quickRows reads the features that follow one in an array, each with the comma
// before it, so that the decoder finds the array as it left it.
func (p *parser) quickRows() error {
	q, input := &p.quick, p.input
	if input.pauseAt = 0; q.misses >= mostMisses {
		return nil
	}
	if input.pauseAt = p.json.StackDepth(); !input.drained() || len(p.json.UnreadBuffer()) > 0 {
		return nil
	}
	q.misses++
	for p.ctx.Err() == nil {
		q.text, q.at = input.ahead(), 0
		done := 0
		for q.is(',') && q.feature() {
			if err := p.addQuickRow(); err != nil {
				return worded{err}
			}
			done, q.misses = q.at, 0
		}
		if input.skip(done); done == 0 {
			return nil
		}
	}
	return worded{p.ctx.Err()}
}

func (p *parser) addQuickRow() error {
	q := &p.quick
	if q.id != nil {
		p.rows.SetID(q.id)
	}
	for i, m := range q.members {
		if i == len(q.known) {
			q.known = append(q.known, quickField{})
		}
		if q.known[i].name != string(m.name) {
			q.known[i] = quickField{string(m.name), p.field(m.name)}
		}
		p.rows.Set(q.known[i].number, restoreNonFinite(m.value))
	}
	p.declared = true
	p.crs.undeclared++
	if !p.tape.stopped {
		p.tape.stop()
	}
	return p.rows.AddPoint(q.point)
}

// The methods below report whether what they read is there and whole.

func (q *quick) feature() bool {
	q.id, q.members = nil, q.members[:0]
	var typed, placed, described bool
	for more := q.is('{'); more; more = q.is(',') {
		var ok bool
		switch {
		case !typed && q.name(`"type"`):
			typed, ok = true, q.word(`"Feature"`)
		case !described && q.name(`"properties"`):
			described, ok = true, q.properties()
		case !placed && q.name(`"geometry"`):
			placed, ok = true, q.geometry()
		case q.id == nil && q.name(`"id"`):
			q.id = q.scalar()
			ok = q.id != nil && q.id[0] != 'n'
		}
		if !ok {
			return false
		}
	}
	return typed && placed && q.is('}')
}

func (q *quick) properties() bool {
	if !q.is('{') {
		return q.word("null")
	}
	if q.is('}') {
		return true
	}
	for more := true; more; more = q.is(',') {
		var m quickMember
		if m.name = q.scalar(); m.name == nil || m.name[0] != '"' || !q.is(':') {
			return false
		}
		if m.value = q.scalar(); m.value == nil {
			return false
		}
		q.members = append(q.members, m)
	}
	return q.is('}')
}

func (q *quick) geometry() bool {
	switch {
	case q.word(`{"type":"Point","coordinates":`): // as most programs spell it
		return q.position() && q.is('}')
	case !q.is('{'):
		return false
	case q.name(`"type"`):
		return q.word(`"Point"`) && q.is(',') && q.name(`"coordinates"`) && q.position() && q.is('}')
	}
	return q.name(`"coordinates"`) && q.position() && q.is(',') && q.name(`"type"`) && q.word(`"Point"`) && q.is('}')
}

func (q *quick) position() bool {
	var height float64
	return q.is('[') && q.ordinate(&q.point[0]) && q.is(',') && q.ordinate(&q.point[1]) && (!q.is(',') || q.ordinate(&height)) && q.is(']')
}

func (q *quick) ordinate(x *float64) (ok bool) {
	q.skipSpace()
	text := q.number()
	if *x, ok = numeral.Simple(text); ok {
		return true
	}
	var err error
	*x, err = strconv.ParseFloat(string(text), 64)
	return err == nil
}

var isSpace = [256]bool{' ': true, '\n': true, '\r': true, '\t': true}

func (q *quick) skipSpace() {
	for q.at < len(q.text) && isSpace[q.text[q.at]] {
		q.at++
	}
}

func (q *quick) is(c byte) bool {
	if q.next(c) {
		return true
	}
	q.skipSpace()
	return q.next(c)
}

func (q *quick) next(c byte) bool {
	if q.at < len(q.text) && q.text[q.at] == c {
		q.at++
		return true
	}
	return false
}

func (q *quick) word(word string) bool {
	q.skipSpace()
	end := q.at + len(word)
	if end > len(q.text) || string(q.text[q.at:end]) != word {
		return false
	}
	q.at = end
	return true
}

// name reads a member's name and its colon, or nothing.
func (q *quick) name(quoted string) bool {
	start := q.at
	if q.word(quoted) && q.is(':') {
		return true
	}
	q.at = start
	return false
}

// scalar returns a string, a number, a truth value or null, or else nil.
func (q *quick) scalar() []byte {
	q.skipSpace()
	start := q.at
	switch {
	case q.next('"'):
		if !q.restOfString() {
			return nil
		}
	case q.number() == nil:
		if q.at = start; !q.word("null") && !q.word("true") && !q.word("false") {
			return nil
		}
	}
	return q.text[start:q.at]
}

func (q *quick) restOfString() bool {
	for i := q.at; i < len(q.text); i++ {
		switch c := q.text[i]; {
		case c == '"':
			q.at = i + 1
			return true
		case c < ' ':
			return false
		case c != '\\':
		case i+1 < len(q.text) && bytes.IndexByte([]byte(`"\/bfnrt`), q.text[i+1]) >= 0:
			i++
		case i+5 >= len(q.text) || q.text[i+1] != 'u' || len(bytes.TrimLeft(q.text[i+2:i+6], "0123456789abcdefABCDEF")) > 0:
			return false
		}
	}
	return false
}

// number returns one as JSON spells it, or nil.
func (q *quick) number() []byte {
	start := q.at
	q.next('-')
	if !q.next('0') && !q.digits() || q.next('.') && !q.digits() {
		return nil
	}
	if q.next('e') || q.next('E') {
		if _ = q.next('+') || q.next('-'); !q.digits() {
			return nil
		}
	}
	return q.text[start:q.at]
}

func (q *quick) digits() bool {
	text, at := q.text, q.at
	for at < len(text) && text[at]-'0' <= 9 {
		at++
	}
	found := at > q.at
	q.at = at
	return found
}
