package facility

import (
	"errors"

	"github.com/geokm/geokm/facility/internal/travel/road"
	"github.com/geokm/geokm/internal/message"
)

// UsageError reports options that are wrong whatever the data holds. Any other
// error means bad input, an impossible request or a failed write.
type UsageError struct{ cause error }

func (e *UsageError) Error() string {
	if e.cause == nil {
		return ""
	}
	return e.cause.Error()
}

// Unwrap returns the message.
func (e *UsageError) Unwrap() error { return e.cause }

func usagef(format string, args ...any) error {
	return &UsageError{message.Errorf(format, args...)}
}

// asUsage marks the errors of the travel stage that are about options alone.
func asUsage(err error) error {
	if errors.As(err, new(*road.OptionError)) {
		return &UsageError{err}
	}
	return err
}

// Subject is what an error or a warning is about. A part that it does not name is zero.
type Subject struct {
	Option string // its long name, as for Options.Set
	Layer  string // the Path of its Source
	Row    int    // in that layer, from 1
	Field  string
}

// SubjectOf returns the first option, layer, row and field that an error or a warning of this package names.
func SubjectOf(err error) Subject {
	s := message.Subject(err)
	return Subject{Option: s.Option, Layer: s.Layer, Row: s.Row, Field: s.Field}
}
