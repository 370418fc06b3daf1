// Package atlas holds the world's coasts, borders, lakes and towns, so that a
// map can show where it is and a warning can say where a row lies.
// data/README.md has the sources and their terms.
package atlas

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"io"
	"math"

	"github.com/paulmach/orb"
)

// PerDegree is the precision of the data: coordinates are whole thousandths of a degree.
const PerDegree = 1000

// Credit names the sources, as GeoNames' licence asks of whatever shows its towns.
const Credit = "Natural Earth; towns: GeoNames (CC BY 4.0)"

// reader reads the embedded files, which are gzipped varints and counted strings.
type reader struct{ rest []byte }

func newReader(packed []byte) *reader {
	var plain bytes.Buffer
	plain.Grow(3 * len(packed))
	unzip, err := gzip.NewReader(bytes.NewReader(packed))
	if err == nil {
		_, err = io.Copy(&plain, unzip)
	}
	if err != nil {
		panic("atlas: the embedded data are damaged: " + err.Error())
	}
	return &reader{rest: plain.Bytes()}
}

func (r *reader) number() int {
	n, size := binary.Varint(r.rest)
	r.rest = r.rest[size:]
	return int(n)
}

func (r *reader) bytes() []byte {
	size := r.number()
	text := r.rest[:size]
	r.rest = r.rest[size:]
	return text
}

// outside returns how many degrees a place is from a window, whose longitudes may run past ±180.
func outside(window orb.Bound, lon, lat float64) float64 {
	east := math.Abs(lon - (window.Min[0]+window.Max[0])/2)
	for east > 180 {
		east = math.Abs(east - 360)
	}
	return max(0, east-(window.Max[0]-window.Min[0])/2, window.Min[1]-lat, lat-window.Max[1])
}
