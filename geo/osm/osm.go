// Package osm reads the ways of an OpenStreetMap file, as PBF or as XML, with
// the places of their nodes. Files may be in any order and may lack nodes.
// Relations are not read.
package osm

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/paulmach/orb"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// A Tag is a key and its value.
type Tag struct{ Key, Value string }

// Tags are those of one node or way.
type Tags []Tag

// Get returns the value of a key, or "".
func (tags Tags) Get(key string) string {
	for _, tag := range tags {
		if tag.Key == key {
			return tag.Value
		}
	}
	return ""
}

// A Query says what to keep. Way and Node are called from several goroutines,
// and must not keep the tags.
type Query[Kind any] struct {
	Way  func(Tags) (kind Kind, keep bool)
	Node func(Tags) (mark bool) // called for nodes that have tags; may be nil

	Threads  int
	Progress func(bytes int64) // how much of the file has been read; may be nil
}

// An Extract is the ways that a query kept, in the file's order.
type Extract[Kind any] struct {
	Kinds  []Kind  // one a way
	Starts []int32 // way w has the nodes Nodes[Starts[w]:Starts[w+1]]
	Nodes  []int32 // indexes into Points

	Points  []orb.Point // longitude and latitude; NaN for a node that the file lacks
	Marked  []int32     // the points that Query.Node marked
	Missing int         // how many points are NaN

	Bounds orb.Bound // the area that the file says it covers; zero if it does not say
}

// HeadSize is how much of a file [Detect] wants to see. Bzip2 gives nothing before its first block ends.
const HeadSize = 1 << 20

// Detect reports whether a file that starts with head is OpenStreetMap data,
// which may be compressed with gzip or bzip2.
func Detect(head []byte) bool {
	r, err := unpack(bytes.NewReader(head))
	if err != nil {
		return false
	}
	if isPBF(r) {
		return true
	}
	root, err := newScanner(r).next()
	return err == nil && string(root.name) == "osm"
}

// Read reads a file. One with very many nodes is read twice, if r can seek,
// so that only the nodes of the kept ways are ever held.
func Read[Kind any](ctx context.Context, r io.Reader, query Query[Kind]) (*Extract[Kind], error) {
	return read(ctx, r, query, heldNodes)
}

// heldNodes, at 16 bytes each, is the most that is spent to save a second reading.
const heldNodes = 1 << 23

func read[Kind any](ctx context.Context, r io.Reader, query Query[Kind], hold int) (*Extract[Kind], error) {
	c := newCollector[Kind](hold)
	var start int64
	seeker, seeks := r.(io.Seeker)
	if seeks {
		var err error
		start, err = seeker.Seek(0, io.SeekCurrent)
		seeks = err == nil
	}
	if !seeks {
		c.hold = mostNodes
	}
	if err := scan(ctx, r, query, c.add); err != nil {
		return nil, err
	}
	if c.overflowed && !seeks {
		return nil, fmt.Errorf("it has over %d nodes, too many for a pipe; save it as a file", mostNodes)
	}
	c.placeHeld()
	if c.overflowed {
		if _, err := seeker.Seek(start, io.SeekStart); err != nil {
			return nil, err
		}
		if err := scan(ctx, r, query, c.place); err != nil {
			return nil, err
		}
	}
	return c.finish(), nil
}

// scan hands the file's contents to use, in order.
func scan[Kind any](ctx context.Context, r io.Reader, query Query[Kind], use func(*batch[Kind]) error) error {
	plain, err := unpack(&watchedReader{ctx: ctx, r: r, report: query.Progress})
	switch {
	case err != nil:
	case isPBF(plain):
		err = scanPBF(plain, query, use)
	default:
		err = scanXML(plain, query, use)
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("it is cut short; download it again")
	}
	return err
}

// unpack undoes compression and UTF-16.
func unpack(r io.Reader) (*bufio.Reader, error) {
	const size = 1 << 16
	plain := bufio.NewReaderSize(r, size)
	switch {
	case startsWith(plain, "\x1f\x8b"):
		unzipped, err := gzip.NewReader(plain)
		if err != nil {
			return nil, err
		}
		plain = bufio.NewReaderSize(unzipped, size)
	case startsWith(plain, "BZh"):
		plain = bufio.NewReaderSize(bzip2.NewReader(plain), size)
	}
	if startsWith(plain, "\xff\xfe") || startsWith(plain, "\xfe\xff") {
		plain = bufio.NewReaderSize(transform.NewReader(plain, unicode.BOMOverride(transform.Nop)), size)
	}
	return plain, nil
}

func startsWith(r *bufio.Reader, magic string) bool {
	head, _ := r.Peek(len(magic))
	return string(head) == magic
}

// A watchedReader reports progress, and stops when its context ends.
type watchedReader struct {
	ctx    context.Context
	r      io.Reader
	report func(bytes int64)
	done   int64
}

func (w *watchedReader) Read(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := w.r.Read(p)
	w.done += int64(n)
	if w.report != nil {
		w.report(w.done)
	}
	return n, err
}
