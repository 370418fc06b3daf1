package osm

import (
	"fmt"

	"google.golang.org/protobuf/encoding/protowire"
)

// mostTags is far above any real node or way.
const mostTags = 1 << 14

var errTags = fmt.Errorf("a node or way has over %d tags", mostTags)

// A block decodes one PrimitiveBlock. Field numbers are those of osmformat.proto.
type block[Kind any] struct {
	batch[Kind]
	query   Query[Kind]
	strings []string
	tags    Tags

	granularity, lonOffset, latOffset float64 // nanodegrees
}

func decodeBlock[Kind any](data []byte, query Query[Kind]) (*batch[Kind], error) {
	b := &block[Kind]{query: query, granularity: 100}
	f := fields{rest: data}
	for f.next() {
		switch f.number {
		case 1:
			if err := b.readStrings(f.bytes); err != nil {
				return nil, err
			}
		case 17:
			b.granularity = float64(int64(f.value))
		case 19:
			b.latOffset = float64(int64(f.value))
		case 20:
			b.lonOffset = float64(int64(f.value))
		}
	}
	// Groups come before the settings that they need.
	for f = (fields{rest: data}); f.next(); {
		if f.number != 2 {
			continue
		}
		if err := b.readGroup(f.bytes); err != nil {
			return nil, err
		}
	}
	return &b.batch, f.err()
}

func (b *block[Kind]) readStrings(table []byte) error {
	text := string(table) // one allocation for all
	f := fields{rest: table}
	for f.next() {
		end := len(table) - len(f.rest)
		b.strings = append(b.strings, text[end-len(f.bytes):end])
	}
	return f.err()
}

func (b *block[Kind]) readGroup(group []byte) (err error) {
	f := fields{rest: group}
	for err == nil && f.next() {
		switch f.number {
		case 1:
			err = b.readNode(f.bytes)
		case 2:
			err = b.readDenseNodes(f.bytes)
		case 3:
			err = b.readWay(f.bytes)
		}
	}
	if err != nil {
		return err
	}
	return f.err()
}

// An element is the lists of a node, a way or a group of dense nodes, by field number.
type element [11]list

func (e *element) read(message []byte) error {
	f := fields{rest: message}
	for f.next() {
		if int(f.number) < len(e) {
			e[f.number].add(f.bytes)
		}
	}
	return f.err()
}

func (b *block[Kind]) readNode(message []byte) error {
	var e element
	if err := e.read(message); err != nil {
		return err
	}
	ids, keys, values, lats, lons := &e[1], &e[2], &e[3], &e[8], &e[9]
	if err := b.readTags(keys, values); err != nil {
		return err
	}
	id := protowire.DecodeZigZag(ids.next())
	b.mark(id)
	if err := b.place(id, lons, lats); err != nil {
		return err
	}
	if !usedUp(ids, lats, lons) {
		return errDamaged
	}
	return nil
}

func (b *block[Kind]) readDenseNodes(message []byte) error {
	var e element
	if err := e.read(message); err != nil {
		return err
	}
	ids, lats, lons, tags := &e[1], &e[8], &e[9], &e[10]
	for ids.more() {
		id := ids.nextSum()
		b.tags = b.tags[:0]
		for key := tags.next(); key != 0; key = tags.next() { // the list is absent if no node has tags
			if err := b.addTag(key, tags.next()); err != nil {
				return err
			}
		}
		b.mark(id)
		if err := b.place(id, lons, lats); err != nil {
			return err
		}
	}
	if !usedUp(ids, lats, lons) {
		return errDamaged
	}
	return nil
}

func (b *block[Kind]) readWay(message []byte) error {
	var e element
	if err := e.read(message); err != nil {
		return err
	}
	keys, values, refs, lats, lons := &e[2], &e[3], &e[8], &e[9], &e[10]
	if err := b.readTags(keys, values); err != nil {
		return err
	}
	kind, keep := b.query.Way(b.tags)
	if !keep {
		return nil
	}
	located := lats.more()
	for refs.more() {
		id := refs.nextSum()
		b.refs = append(b.refs, id)
		if located {
			_ = b.place(id, lons, lats) // osmium writes a missing node as a place off the Earth
		}
	}
	if !usedUp(refs, lats, lons) {
		return errDamaged
	}
	b.endWay(kind)
	return nil
}

func (b *block[Kind]) readTags(keys, values *list) error {
	b.tags = b.tags[:0]
	for keys.more() {
		if err := b.addTag(keys.next(), values.next()); err != nil {
			return err
		}
	}
	if !usedUp(keys, values) {
		return errDamaged
	}
	return nil
}

func (b *block[Kind]) addTag(key, value uint64) error {
	if max(key, value) >= uint64(len(b.strings)) {
		return errDamaged
	}
	if len(b.tags) == mostTags {
		return errTags
	}
	b.tags = append(b.tags, Tag{b.strings[key], b.strings[value]})
	return nil
}

func (b *block[Kind]) mark(id int64) {
	if len(b.tags) > 0 && b.query.Node != nil && b.query.Node(b.tags) {
		b.marked = append(b.marked, id)
	}
}

func (b *block[Kind]) place(id int64, lons, lats *list) error {
	lon := (b.lonOffset + b.granularity*float64(lons.nextSum())) / 1e9
	lat := (b.latOffset + b.granularity*float64(lats.nextSum())) / 1e9
	return b.addNode(id, lon, lat)
}
