// Command geokm chooses sites for a layer of points, says who goes where, and
// proves how far the plan can be from the best one. See docs/commands.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/geokm/geokm/facility"
)

// Releases set version with -ldflags "-X main.version=...".
var version = "0.1.0"

const (
	exitDone        = 0
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

func main() {
	os.Exit(run(os.Args[1:]))
}

func run(args []string) (status int) {
	defer func() {
		if cause := recover(); cause != nil {
			complain("internal error: %v\nThis is a fault in geokm %s. Please report it, with the command and the input.", cause, version)
			status = exitFailed
		}
	}()
	signals := watchSignals()
	err := dispatch(args, signals)
	switch {
	case signals.search.Err() != nil && (errors.Is(err, context.Canceled) || isClosedPipe(err)):
		complain("interrupted")
		return exitInterrupted
	case isClosedPipe(err): // as after "| head": the reader has what it wanted
		return exitFailed
	case errors.As(err, new(usageError)), errors.As(err, new(*facility.UsageError)):
		complain("%v", err)
		return exitUsage
	case err != nil:
		complain("%v", err)
		return exitFailed
	case signals.search.Err() != nil:
		return exitInterrupted
	}
	return exitDone
}

// usageError is a fault in the command line that package facility cannot see.
type usageError string

func (e usageError) Error() string { return string(e) }

func usagef(format string, args ...any) error {
	return usageError(fmt.Sprintf(format, args...))
}

func complain(format string, args ...any) {
	fmt.Fprintln(os.Stderr, "geokm:", plainLines(fmt.Sprintf(format, args...)))
}

func warn(warnings []string) {
	for _, warning := range warnings {
		complain("warning: %s", warning)
	}
}
