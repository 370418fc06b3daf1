package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"runtime"
	"sync"
	"syscall"
	"time"
)

// signals has two contexts, so that a first interrupt can end the search and
// still let its best plan be written.
type signals struct {
	search context.Context // ends on any signal
	output context.Context // ends on a second interrupt, or on a request to terminate
}

// tidyTime is how long abandoned work has to remove its temporary files. Work
// that is blocked on a pipe never ends by itself.
const tidyTime = 3 * time.Second

func watchSignals() signals {
	output, abandon := context.WithCancel(context.Background())
	search, stopSearch := context.WithCancel(output)

	// A write to a closed pipe then fails like any other, and is tidied up after.
	signal.Ignore(syscall.SIGPIPE)

	received := make(chan os.Signal, 2)
	signal.Notify(received, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(received, syscall.SIGHUP)
	}
	go func() {
		defer stopSearch()
		if <-received == os.Interrupt {
			stopSearch()
			awaitSecond(received)
		}
		abandon()
		time.AfterFunc(tidyTime, func() { os.Exit(exitInterrupted) })
	}()
	return signals{search, output}
}

// awaitSecond ignores an echo of the first interrupt: wrappers such as
// timeout(1) send it to the process and again to its group.
func awaitSecond(received <-chan os.Signal) {
	first := time.Now()
	for s := range received {
		if s != os.Interrupt || time.Since(first) > 100*time.Millisecond {
			return
		}
	}
}

// interruptible returns a reader of r that stops waiting when ctx ends. It
// leaves r alone until it is read from.
func interruptible(ctx context.Context, r io.Reader) io.Reader {
	return lazyReader(sync.OnceValue(func() io.Reader {
		out, in := io.Pipe()
		context.AfterFunc(ctx, func() { in.CloseWithError(ctx.Err()) })
		go func() {
			_, err := io.Copy(in, r)
			in.CloseWithError(err)
		}()
		return out
	}))
}

type lazyReader func() io.Reader

func (open lazyReader) Read(p []byte) (int, error) { return open().Read(p) }

func isClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232)
	if runtime.GOOS == "windows" {
		return errors.Is(err, brokenPipe) || errors.Is(err, noData)
	}
	return errors.Is(err, syscall.EPIPE)
}
