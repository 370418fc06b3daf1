// Package bridge lets another program, such as the QGIS plugin, drive geokm
// with JSON lines. docs/bridge.md describes the protocol.
package bridge

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
)

const (
	protocol = 1

	// requestLimit holds a million inline points with 1,000 bytes of properties each.
	requestLimit = 1 << 30
)

// Serve answers the requests of in on out, in order, and gives version in reply
// to "hello". It returns nil once in has ended and all its requests are
// answered, and an error if a stream fails or ctx ends. It may then leave a
// Read of in pending.
func Serve(ctx context.Context, in io.Reader, out io.Writer, version string) error {
	return newServer(in, out, version, requestLimit).serve(ctx)
}

type server struct {
	in      io.Reader
	out     io.Writer
	version string
	limit   int // bytes, of one request and of all that wait
	queue   *queue
	stop    context.CancelCauseFunc
	workers sync.WaitGroup // cancelled work may outlive its answer
}

func newServer(in io.Reader, out io.Writer, version string, limit int) *server {
	return &server{in: in, out: out, version: version, limit: limit, queue: newQueue(limit)}
}

func (s *server) serve(ctx context.Context) error {
	ctx, s.stop = context.WithCancelCause(ctx)
	defer s.workers.Wait()
	defer s.stop(nil)
	context.AfterFunc(ctx, s.queue.close)

	readErr := make(chan error, 1)
	go func() {
		readErr <- s.read(ctx)
		s.queue.close()
	}()
	for j := s.queue.first(); j != nil && ctx.Err() == nil; j = s.queue.first() {
		result, err := s.call(j)
		s.queue.removeFirst()
		s.answer(j.id, result, err)
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return <-readErr
}

// read runs beside the work, so that a cancel is seen at once.
func (s *server) read(ctx context.Context) error {
	lines := bufio.NewReaderSize(s.in, 1<<16)
	for ctx.Err() == nil {
		line, whole, err := readLine(lines, s.limit)
		if err != nil && !errors.Is(err, io.EOF) {
			return fmt.Errorf("cannot read the next request: %w", err)
		}
		if len(line) > 0 || !whole {
			s.accept(ctx, line, whole)
		}
		if err != nil {
			break
		}
	}
	return nil
}

func (s *server) accept(ctx context.Context, line []byte, whole bool) {
	j := &job{size: len(line)}
	j.request, j.refusal = parseRequest(line)
	if !whole {
		j.refusal = failf(tooLarge, "the request is longer than the limit of %d bytes; give large layers as files", s.limit)
	}
	if j.refusal == nil && j.method == "cancel" {
		j.found, j.refusal = s.cancel(j.params)
	}
	j.ctx, j.cancel = context.WithCancel(ctx)
	s.queue.add(j)
}

func (s *server) cancel(params []param) (found bool, err error) {
	if len(params) != 1 || params[0].name != "id" || !isID(params[0].value) {
		return false, failf(badParams, `cancel needs the id of a request, as in "params": {"id": 2}`)
	}
	return s.queue.cancel(params[0].value), nil
}
