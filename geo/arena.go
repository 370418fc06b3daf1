package geo

import "encoding/binary"

// An arena stores one record for each row in large blocks that hold no
// pointers and are never copied. A record is its length and a run of members,
// each a field number, a length and a JSON value. Names are stored in the layer.
type arena struct {
	blocks [][]byte
	starts []uint64 // for each record, block<<32 | offset
}

const (
	idField      = -1
	firstBlock   = 4 << 10
	largestBlock = 1 << 20
)

func (a *arena) add(record []byte) {
	last, needed := len(a.blocks)-1, binary.MaxVarintLen32+len(record)
	if last < 0 || needed > cap(a.blocks[last])-len(a.blocks[last]) {
		size := min(firstBlock<<min(len(a.blocks), 16), largestBlock)
		a.blocks = append(a.blocks, make([]byte, 0, max(size, needed)))
		last++
	}
	a.starts = append(roomFor(a.starts, 1), uint64(last)<<32|uint64(len(a.blocks[last])))
	a.blocks[last] = append(binary.AppendUvarint(a.blocks[last], uint64(len(record))), record...)
}

func (a *arena) record(i int) []byte {
	if i >= len(a.starts) {
		return nil // a Layer written as a literal has points only
	}
	rest := a.blocks[a.starts[i]>>32][uint32(a.starts[i]):]
	size, n := binary.Uvarint(rest)
	return rest[n : n+int(size)]
}

// roomFor makes room for n more elements. Append alone grows a large slice by
// a quarter, which copies it five times over.
func roomFor[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(make([]T, 0, max(2*len(s), len(s)+n, 16)), s...)
}

func appendMember(record []byte, field int, value []byte) []byte {
	record = binary.AppendUvarint(record, uint64(field-idField))
	record = binary.AppendUvarint(record, uint64(len(value)))
	return append(record, value...)
}

func nextMember(record []byte) (field int, value, rest []byte) {
	number, n := binary.Uvarint(record)
	size, m := binary.Uvarint(record[n:])
	end := n + m + int(size)
	return int(number) + idField, record[n+m : end : end], record[end:]
}
