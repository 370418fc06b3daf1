package osm

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"math/rand/v2"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
)

// An item is a node, or a way if it has refs.
type item struct {
	id       int64
	lon, lat int64 // in 1e-7 degrees
	refs     []int64
	tags     Tags
}

// randomItems are in no order, and their ways name some nodes that are absent.
func randomItems(random *rand.Rand, nodes int) []item {
	values := []string{"yes", "no", `a > b & "c" <'d'>`, "Straße", ""}
	someTags := func() (tags Tags) {
		for _, key := range []string{"name", "highway", "barrier"} {
			if random.IntN(2) == 0 {
				tags = append(tags, Tag{key, values[random.IntN(len(values))]})
			}
		}
		return tags
	}
	id := func(i int) int64 { return int64(i-nodes/4) << (i % 3 * 16) }
	var items []item
	for i := range nodes {
		if i != nodes/4 {
			items = append(items, item{id: id(i), lon: random.Int64N(36e8) - 18e8, lat: random.Int64N(18e8) - 9e8, tags: someTags()})
		}
		way := item{id: int64(i), tags: someTags()}
		for range 1 + random.IntN(5) {
			way.refs = append(way.refs, id(random.IntN(nodes+2)))
		}
		items = append(items, way)
	}
	random.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

func encodeXML(items []item) []byte {
	text := []byte("<?xml version='1.0'?>\n<!-- <node> -->\n<osm version=\"0.6\">\n")
	for _, it := range items {
		name := "way"
		if it.refs == nil {
			name = "node"
			text = fmt.Appendf(text, `<node id="%d" lat = '%.7f' lon="%.7f">`, it.id, float64(it.lat)/1e7, float64(it.lon)/1e7)
		} else {
			text = fmt.Appendf(text, `<way id="%d">`, it.id)
		}
		for _, ref := range it.refs {
			text = fmt.Appendf(text, "\r\n<nd ref=\"%d\" />", ref)
		}
		for _, tag := range it.tags {
			var value bytes.Buffer
			_ = xml.EscapeText(&value, []byte(tag.Value))
			text = fmt.Appendf(text, `<tag v="%s" k="%s"></tag>`, bytes.ReplaceAll(value.Bytes(), []byte("&gt;"), []byte(">")), tag.Key)
		}
		text = fmt.Appendf(text, "</%s>\n", name)
	}
	return append(text, "</osm>\n"...)
}

func field(number protowire.Number, parts ...[]byte) []byte {
	return protowire.AppendBytes(protowire.AppendTag(nil, number, protowire.BytesType), slices.Concat(parts...))
}

func varint(number protowire.Number, value uint64) []byte {
	return protowire.AppendVarint(protowire.AppendTag(nil, number, protowire.VarintType), value)
}

func deltas(values []int64) (packed []byte) {
	last := int64(0)
	for _, value := range values {
		packed = protowire.AppendVarint(packed, protowire.EncodeZigZag(value-last))
		last = value
	}
	return packed
}

func frame(kind string, blob []byte) []byte {
	header := slices.Concat(field(1, []byte(kind)), varint(3, uint64(len(blob))))
	return slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(header))), header, blob)
}

func pbfHeader(feature string) []byte { return frame("OSMHeader", field(1, field(4, []byte(feature)))) }

// encodePBF writes dense nodes in compressed blocks, or else plain nodes with unpacked lists in raw ones.
func encodePBF(items []item, dense bool) []byte {
	const lonOffset = 700 // nanodegrees
	file := pbfHeader("OsmSchema-V0.6")
	for part := range slices.Chunk(items, 50) {
		table, count := field(1), uint64(0)
		intern := func(text string) uint64 {
			table = append(table, field(1, []byte(text))...)
			count++
			return count
		}
		var groups, denseTags []byte
		var ids, lats, lons []int64
		for _, it := range part {
			var tags []byte
			for _, tag := range it.tags {
				key, value := intern(tag.Key), intern(tag.Value)
				tags = slices.Concat(tags, varint(2, key), varint(3, value))
				if dense && it.refs == nil {
					denseTags = protowire.AppendVarint(protowire.AppendVarint(denseTags, key), value)
				}
			}
			lon, lat := 2*it.lon-lonOffset/50, 2*it.lat
			switch {
			case it.refs != nil:
				groups = append(groups, field(2, field(3, varint(1, uint64(it.id)), tags, field(8, deltas(it.refs))))...)
			case dense:
				ids, lats, lons, denseTags = append(ids, it.id), append(lats, lat), append(lons, lon), append(denseTags, 0)
			default:
				zigzag := protowire.EncodeZigZag
				groups = append(groups, field(2, field(1, varint(1, zigzag(it.id)), tags, varint(8, zigzag(lat)), varint(9, zigzag(lon))))...)
			}
		}
		groups = append(groups, field(2, field(2, field(1, deltas(ids)), field(8, deltas(lats)), field(9, deltas(lons)), field(10, denseTags)))...)
		block := slices.Concat(field(1, table), groups, varint(17, 50), varint(20, lonOffset))
		blob := field(1, block)
		if dense {
			var packed bytes.Buffer
			w, _ := zlib.NewWriterLevel(&packed, zlib.HuffmanOnly)
			_, _ = w.Write(block)
			_ = w.Close()
			blob = slices.Concat(varint(2, uint64(len(block))), field(3, packed.Bytes()))
		}
		file = append(file, frame("OSMData", blob)...)
	}
	return file
}
