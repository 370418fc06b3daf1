package facility

import "fmt"

// UsageError reports options that are wrong whatever the data holds. Any other
// error means bad input, an impossible request or a failed write.
type UsageError struct{ message string }

func (e *UsageError) Error() string { return e.message }

func usagef(format string, args ...any) error {
	return &UsageError{fmt.Sprintf(format, args...)}
}
