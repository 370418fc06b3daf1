package bridge

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/geokm/geokm/facility"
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
}

func (f *failure) Error() string { return f.Message }

func failf(code, format string, args ...any) error {
	return &failure{code, fmt.Sprintf(format, args...)}
}

func asFailure(err error) *failure {
	if f, ok := errors.AsType[*failure](err); ok {
		return f
	}
	if errors.As(err, new(*facility.UsageError)) {
		return &failure{badParams, err.Error()}
	}
	if errors.Is(err, context.Canceled) {
		return &failure{cancelled, "the request was cancelled"}
	}
	return &failure{badInput, err.Error()}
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
