package geojson

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/geokm/geokm/internal/message"
)

var errCutShort = errors.New("the file ends in the middle of the data; it may have been cut short")

// A worded error needs no file or row put before it.
type worded struct{ error }

// explain puts the file, the row and the line before an error.
func (p *parser) explain(err error) error {
	var done worded
	if errors.As(err, &done) {
		return done.error
	}
	unread := p.json.UnreadBuffer()
	var syntax *jsontext.SyntacticError
	if errors.As(err, &syntax) || errors.Is(err, p.input.err) {
		p.tape.stop() // it is no JSON of any kind
	}
	switch {
	case errors.Is(err, errTooDeep):
		err, unread = errTooDeep, nil
	case errors.Is(err, p.input.err):
		err = p.input.err // without the decoder's wrapping
	case errors.Is(err, io.ErrUnexpectedEOF):
		err, unread = errCutShort, nil
	case errors.As(err, &syntax):
		unread = unread[min(max(int(syntax.ByteOffset-p.json.InputOffset()), 0), len(unread)):]
		err = fmt.Errorf("not valid JSON: %w", syntax.Err)
	}
	line := 1 + p.input.lines - bytes.Count(unread, []byte{'\n'})
	return message.Errorf("%v: %v (line %d): %w", message.Layer(p.name), message.Row(p.rows.Row()), line, err)
}
