package osm

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/paulmach/orb"
	"google.golang.org/protobuf/encoding/protowire"
)

// The format's own limits, in bytes.
const (
	largestHeader = 64 << 10
	largestBlob   = 32 << 20
)

const rewrite = "write it again with: osmium cat INPUT -o OUTPUT.osm.pbf"

// isPBF looks for the name of the first block, just after the length of its header.
func isPBF(r *bufio.Reader) bool {
	head, _ := r.Peek(64)
	return bytes.HasPrefix(head, []byte{0, 0}) && bytes.Contains(head, []byte("\x0a\x09OSMHeader"))
}

// scanPBF decodes blocks side by side, and uses them in order.
func scanPBF[Kind any](r io.Reader, query Query[Kind], use func(*batch[Kind]) error) error {
	type outcome struct {
		batch *batch[Kind]
		err   error
	}
	var pending []chan outcome
	defer func() {
		for _, done := range pending {
			<-done
		}
	}()
	keepAtMost := func(count int) error {
		for len(pending) > count {
			first := <-pending[0]
			pending = pending[1:]
			if first.err != nil {
				return first.err
			}
			if err := use(first.batch); err != nil {
				return err
			}
		}
		return nil
	}

	for number := 1; ; number++ {
		kind, blob, err := readBlob(r)
		if errors.Is(err, io.EOF) {
			return keepAtMost(0)
		}
		if err != nil {
			return fmt.Errorf("block %d: %w", number, err)
		}
		done := make(chan outcome, 1)
		pending = append(pending, done)
		go func() {
			b, err := decodeBlob(kind, blob, query)
			if err != nil {
				err = fmt.Errorf("block %d: %w", number, err)
			}
			done <- outcome{b, err}
		}()
		if err := keepAtMost(max(query.Threads, 1) - 1); err != nil {
			return err
		}
	}
}

// readBlob returns io.EOF only between blocks.
func readBlob(r io.Reader) (kind string, blob []byte, err error) {
	var length [4]byte
	if _, err := io.ReadFull(r, length[:]); err != nil {
		return "", nil, err
	}
	header, err := readBytes(r, uint64(binary.BigEndian.Uint32(length[:])), largestHeader)
	if err != nil {
		return "", nil, err
	}
	var size uint64
	f := fields{rest: header}
	for f.next() {
		switch f.number {
		case 1:
			kind = string(f.bytes)
		case 3:
			size = f.value
		}
	}
	if f.broken || kind == "" {
		return "", nil, errDamaged
	}
	blob, err = readBytes(r, size, largestBlob)
	return kind, blob, err
}

func readBytes(r io.Reader, size, limit uint64) ([]byte, error) {
	if size > limit {
		return nil, fmt.Errorf("it claims %d bytes where the format allows %d, so the file is damaged", size, limit)
	}
	data := make([]byte, size)
	_, err := io.ReadFull(r, data)
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return data, err
}

func decodeBlob[Kind any](kind string, blob []byte, query Query[Kind]) (*batch[Kind], error) {
	if kind != "OSMHeader" && kind != "OSMData" {
		return &batch[Kind]{}, nil // the format tells readers to skip others
	}
	data, err := inflate(blob)
	if err != nil {
		return nil, err
	}
	if kind == "OSMHeader" {
		bounds, err := decodeHeader(data)
		return &batch[Kind]{bounds: bounds}, err
	}
	return decodeBlock(data, query)
}

func inflate(blob []byte) ([]byte, error) {
	var size uint64
	var packed []byte
	f := fields{rest: blob}
	for f.next() {
		switch f.number {
		case 1:
			return f.bytes, nil
		case 2:
			size = f.value
		case 3:
			packed = f.bytes
		case 4, 5, 6, 7:
			method := []string{"LZMA", "bzip2", "LZ4", "zstd"}[f.number-4]
			return nil, fmt.Errorf("it is compressed with %s, not zlib; %s", method, rewrite)
		}
	}
	r, err := zlib.NewReader(bytes.NewReader(packed))
	if f.broken || err != nil {
		return nil, errDamaged
	}
	data, err := readBytes(r, size, largestBlob)
	if err != nil {
		return nil, errDamaged
	}
	// Reading past the end checks the sum.
	if _, err := io.ReadFull(r, make([]byte, 1)); !errors.Is(err, io.EOF) {
		return nil, errDamaged
	}
	return data, nil
}

func decodeHeader(header []byte) (bounds orb.Bound, err error) {
	f := fields{rest: header}
	for err == nil && f.next() {
		switch f.number {
		case 1:
			var sides element
			err = sides.read(f.bytes)
			degrees := func(side int) float64 { return float64(protowire.DecodeZigZag(sides[side].next())) / 1e9 }
			bounds = orb.Bound{Min: orb.Point{degrees(1), degrees(4)}, Max: orb.Point{degrees(2), degrees(3)}}
		case 4:
			err = checkFeature(string(f.bytes))
		}
	}
	return bounds, cmp.Or(err, f.err())
}

func checkFeature(required string) error {
	switch required {
	case "OsmSchema-V0.6", "DenseNodes", "LocationsOnWays":
		return nil
	case "HistoricalInformation":
		return errors.New("it holds the map's history; take one moment of it with: osmium time-filter")
	}
	return fmt.Errorf("it needs the feature %.40q, which geokm lacks; %s", required, rewrite)
}
