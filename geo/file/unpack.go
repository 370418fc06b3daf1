package file

import (
	"errors"
	"fmt"
	"io"

	"github.com/geokm/geokm/geo/internal/limit"
)

// mostPacked allows a workbook in a zip that is gzipped.
const mostPacked = 3

var errTooPacked = fmt.Errorf("it unpacks to more than the limit of %d GiB, or past 1 GiB to %d times its packed size; unpack it first",
	limit.Unzipped>>30, limit.Expansion)

// tooPacked reports whether so many packed bytes may not unpack to so many.
func tooPacked(packed, unpacked uint64) bool {
	return unpacked > uint64(limit.Unzipped) || unpacked > 1<<30 && unpacked/limit.Expansion > packed
}

// A counter counts the bytes read through it.
type counter struct {
	r     io.Reader
	count uint64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.count += uint64(n)
	return n, err
}

// A bounded reader enforces the limits on a gzip stream, which states no size.
type bounded struct {
	r        io.Reader
	packed   *counter
	unpacked uint64
}

func (b *bounded) Read(p []byte) (int, error) {
	n, err := b.r.Read(p)
	b.unpacked += uint64(n)
	switch {
	case tooPacked(b.packed.count, b.unpacked):
		return 0, errTooPacked
	case errors.Is(err, io.ErrUnexpectedEOF):
		return n, errors.New("the compressed data is cut short") // so that no reader takes it for the end
	}
	return n, err
}
