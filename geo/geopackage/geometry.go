package geopackage

import (
	"encoding/binary"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo/internal/wkb"
)

// The flags of a geometry's header.
const (
	littleEndianFlag = 1 << 0
	envelopeShift    = 1
	emptyFlag        = 1 << 4
)

// decodeGeometry reads a GeoPackage geometry: a header, then WKB. It is nil if empty.
func decodeGeometry(blob []byte) (orb.Geometry, error) {
	size := headerSize(blob)
	if size == 0 {
		return nil, wkb.ErrDamaged
	}
	if blob[3]&emptyFlag != 0 {
		return nil, nil
	}
	g, _, err := wkb.Decode(blob[size:])
	return g, err
}

// headerSize returns 0 if blob has no whole header.
func headerSize(blob []byte) int {
	if len(blob) < 8 || string(blob[:2]) != "GP" {
		return 0
	}
	envelopes := [...]int{0, 32, 48, 48, 64}
	envelope := int(blob[3] >> envelopeShift & 7)
	if envelope >= len(envelopes) || len(blob) < 8+envelopes[envelope] {
		return 0
	}
	return 8 + envelopes[envelope]
}

func appendHeader(blob []byte, srs int32) []byte {
	return binary.LittleEndian.AppendUint32(append(blob, 'G', 'P', 0, littleEndianFlag), uint32(srs))
}
