package shapefile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo"
)

// files holds a shapefile's parts by suffix.
type files map[string][]byte

func (f files) fs() fstest.MapFS {
	fsys := fstest.MapFS{}
	for suffix, data := range f {
		fsys["t"+suffix] = &fstest.MapFile{Data: data}
	}
	return fsys
}

func (f files) read(options geo.ReadOptions) (*geo.Layer, error) {
	options.Planar = true
	return Read(background, "t.shp", f.fs(), "t.shp", options)
}

func (f files) mustRead(t *testing.T) *geo.Layer {
	t.Helper()
	layer, err := f.read(geo.ReadOptions{KeepPolygons: true})
	if err != nil {
		t.Fatal(err)
	}
	return layer
}

func pack(order binary.ByteOrder, values ...any) (data []byte) {
	for _, value := range values {
		if n, ok := value.(int); ok {
			value = int32(n)
		}
		var err error
		if data, err = binary.Append(data, order, value); err != nil {
			panic(err)
		}
	}
	return data
}

func point(x, y float64) []byte { return pack(little, pointShape, x, y) }

func parted(kind int, types []int32, parts ...[]orb.Point) []byte {
	var starts []int32
	var points []orb.Point
	for _, part := range parts {
		starts, points = append(starts, int32(len(points))), append(points, part...)
	}
	return pack(little, kind, [4]float64{}, len(parts), len(points), starts, types, points)
}

// square turns clockwise, as an outer ring should.
func square(x, y, side float64) []orb.Point {
	return []orb.Point{{x, y}, {x, y + side}, {x + side, y + side}, {x + side, y}, {x, y}}
}

func reversed(ring []orb.Point) []orb.Point {
	slices.Reverse(ring)
	return ring
}

func withHeader(body []byte) []byte {
	return slices.Concat(pack(big, fileCode, [5]int32{}, (fileHeaderSize+len(body))/2), pack(little, 1000, pointShape, [8]float64{}), body)
}

func shapes(contents ...[]byte) files {
	var records, index []byte
	for i, content := range contents {
		index = append(index, pack(big, (fileHeaderSize+len(records))/2, len(content)/2)...)
		records = append(records, pack(big, i+1, len(content)/2, content)...)
	}
	return files{".shp": withHeader(records), ".shx": withHeader(index)}
}

type testField struct {
	name  string
	kind  byte
	width int
	flags byte
}

// withTable adds a .dbf. Each row begins with its deletion mark and is padded with spaces.
func (f files) withTable(version, language byte, fields []testField, rows ...string) files {
	header, width := make([]byte, dbfHeaderSize), 1
	size, kindAt, widthAt := 32, 11, 16
	if version == 0x04 {
		header, size, kindAt, widthAt = make([]byte, 68), 48, 32, 33
	}
	for _, field := range fields {
		d := make([]byte, size)
		copy(d, field.name)
		d[kindAt], d[widthAt+2] = field.kind, field.flags
		little.PutUint16(d[widthAt:], uint16(field.width))
		header, width = append(header, d...), width+field.width
	}
	header = append(header, endOfFields)
	copy(header, pack(little, [4]byte{version, 126, 1, 1}, len(rows), uint16(len(header)), uint16(width)))
	header[29] = language
	for _, row := range rows {
		if len(row) > width {
			panic(fmt.Sprintf("%q is wider than %d", row, width))
		}
		header = append(append(header, row...), bytes.Repeat([]byte(" "), width-len(row))...)
	}
	f[".dbf"] = append(header, endOfTable)
	return f
}

// three is a small sound shapefile.
func three() files {
	return shapes(point(1, 2), point(3, 4), point(5, 6)).withTable(3, 0, []testField{{"n", 'C', 4, 0}}, " a", " b", " c")
}

const threeRows = `1 (1 2) n="a"
2 (3 4) n="b"
3 (5 6) n="c"`
