package geojson

import (
	"bytes"
	"io"

	"github.com/geokm/geokm/geo/internal/limit"
)

// A tape keeps the text that has been read, until a geometry shows that it will not be needed again.
type tape struct {
	source  io.Reader
	kept    bytes.Buffer
	stopped bool
}

func (t *tape) Read(p []byte) (int, error) {
	n, err := t.source.Read(p)
	if t.kept.Len() > 2*limit.Record {
		t.stop()
	}
	if !t.stopped {
		t.kept.Write(p[:n])
	}
	return n, err
}

func (t *tape) stop() { t.kept, t.stopped = bytes.Buffer{}, true }
