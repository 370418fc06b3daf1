package osm

import (
	"errors"

	"google.golang.org/protobuf/encoding/protowire"
)

var errDamaged = errors.New("it is damaged; download the file again")

// fields steps through a protocol buffer message.
type fields struct {
	rest   []byte
	broken bool

	number protowire.Number
	value  uint64 // of a varint
	bytes  []byte // of a string or message; of a varint, its encoding, so that it reads as a list of one
}

func (f *fields) next() bool {
	if len(f.rest) == 0 {
		return false
	}
	number, kind, size := protowire.ConsumeTag(f.rest)
	if size >= 0 {
		f.rest = f.rest[size:]
		f.number, f.value, f.bytes = number, 0, nil
		switch kind {
		case protowire.VarintType:
			f.value, size = protowire.ConsumeVarint(f.rest)
			f.bytes = f.rest[:max(size, 0)]
		case protowire.BytesType:
			f.bytes, size = protowire.ConsumeBytes(f.rest)
		default:
			size = protowire.ConsumeFieldValue(number, kind, f.rest)
		}
	}
	if size < 0 {
		f.broken = true
		return false
	}
	f.rest = f.rest[size:]
	return true
}

func (f *fields) err() error {
	if f.broken {
		return errDamaged
	}
	return nil
}

// A list is a repeated field of varints, read from the front.
type list struct {
	rest   []byte
	broken bool // set by a read past the end, too
	sum    int64
}

// add takes one more part. A writer may split a list, down to single values.
func (l *list) add(part []byte) {
	if l.rest == nil {
		l.rest = part[:len(part):len(part)] // so that an append copies
	} else {
		l.rest = append(l.rest, part...)
	}
}

func (l *list) more() bool { return len(l.rest) > 0 }

func (l *list) next() uint64 {
	value, size := protowire.ConsumeVarint(l.rest)
	if size < 0 {
		l.broken = true
		l.rest = nil
		return 0
	}
	l.rest = l.rest[size:]
	return value
}

// nextSum reads a list of signed differences.
func (l *list) nextSum() int64 {
	l.sum += protowire.DecodeZigZag(l.next())
	return l.sum
}

// usedUp reports whether all the lists were read just to their ends.
func usedUp(lists ...*list) bool {
	for _, l := range lists {
		if l.broken || l.more() {
			return false
		}
	}
	return true
}
