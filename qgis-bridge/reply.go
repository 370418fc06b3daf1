package bridge

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/geokm/geokm/facility"
	"github.com/geokm/geokm/internal/message"
)

// The error codes of the protocol.
const (
	badRequest    = "bad_request"
	tooLarge      = "too_large"
	unknownMethod = "unknown_method"
	badParams     = "bad_params"
	badInput      = "bad_input"
	cancelled     = "cancelled"
	internal      = "internal"
)

type failure struct {
	Code    string `json:"code"`
	Message string `json:"message"`

	// What the message is about, and its parts, for a client that words them itself.
	Option string         `json:"option,omitempty"`
	Layer  string         `json:"layer,omitempty"`
	Row    int            `json:"row,omitempty"`
	Field  string         `json:"field,omitempty"`
	Parts  []message.Part `json:"parts,omitempty"`
}

func (f *failure) Error() string { return f.Message }

func failf(code, format string, args ...any) error {
	return &failure{Code: code, Message: fmt.Sprintf(format, args...)}
}

func asFailure(err error) *failure {
	if f, ok := errors.AsType[*failure](err); ok {
		return f
	}
	if errors.Is(err, context.Canceled) {
		return &failure{Code: cancelled, Message: "the request was cancelled"}
	}
	code, s := badInput, facility.SubjectOf(err)
	if errors.As(err, new(*facility.UsageError)) {
		code = badParams
	}
	return &failure{Code: code, Message: err.Error(), Option: s.Option, Layer: s.Layer, Row: s.Row, Field: s.Field, Parts: message.Parts(err)}
}

// warned is a result with warnings, whose parts go beside it in the answer.
type warned struct {
	result   any
	warnings []error
}

// rawJSON collects JSON text for one line. It keeps pieces, since a buffer that
// grows would hold a large plan twice.
type rawJSON [][]byte

// Write drops line ends, which in JSON are only ever white space.
func (r *rawJSON) Write(p []byte) (int, error) {
	*r = append(*r, bytes.ReplaceAll(p, []byte("\n"), nil))
	return len(p), nil
}

func (s *server) answer(id []byte, result any, err error) {
	if err != nil {
		s.send(id, "error", asFailure(err))
	} else {
		s.send(id, "result", result)
	}
}

// send writes one message. If it cannot, nobody is listening and all work stops.
func (s *server) send(id []byte, member string, value any) {
	if id == nil {
		id = []byte("null")
	}
	head, tail := fmt.Appendf(nil, `{"id":%s,%q:`, id, member), []byte("}\n")
	if w, ok := value.(warned); ok {
		value, tail = w.result, append(w.member(), tail...)
	}
	var pieces [][]byte
	if raw, ok := value.(*rawJSON); ok {
		pieces = append(append(rawJSON{head}, *raw...), tail)
	} else if body, err := json.Marshal(value); err == nil {
		pieces = [][]byte{bytes.Join([][]byte{head, body, tail}, nil)}
	} else {
		if member == "result" {
			s.answer(id, nil, failf(internal, "internal error: %v", err))
		}
		return
	}
	for _, piece := range pieces {
		if _, err := s.out.Write(piece); err != nil {
			s.stop(fmt.Errorf("cannot write an answer: %w", err))
			return
		}
	}
}

// member is the warnings as a further member of an answer, or nothing if there are none.
func (w warned) member() []byte {
	if len(w.warnings) == 0 {
		return nil
	}
	var warnings [][]message.Part
	for _, warning := range w.warnings {
		warnings = append(warnings, message.Parts(warning))
	}
	text, _ := json.Marshal(warnings) // strings and integers cannot fail
	return append([]byte(`,"warnings":`), text...)
}
