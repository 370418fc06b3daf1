package shapefile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

const (
	dbfHeaderSize = 32
	endOfFields   = '\r'
	endOfTable    = 0x1a
	deletedMark   = '*'
	noBit         = -1
)

// A dbf yields the fixed-width rows of a dBASE table. Its header states every size in
// 16 bits but the row count, by which nothing is allocated.
type dbf struct {
	source   *bufio.Reader
	version  byte
	language byte
	fields   []dbfField
	flags    *dbfField // Visual FoxPro's hidden field of bits, or nil
	declared int64     // rows, by the header
	count    int64     // rows read
	row      []byte
}

type dbfField struct {
	name         []byte
	kind         byte
	start, width int
	nullBit      int // in flags: set if the value is null
	shortBit     int // in flags: set if the last byte holds the value's length
}

func (t *dbf) level7() bool       { return t.version == 0x04 || t.version == 0x8c }
func (t *dbf) visualFoxPro() bool { return 0x30 <= t.version && t.version <= 0x32 }

var errDBFHeader = errors.New("the .dbf file has no sound header; copy or export the shapefile again")

func openDBF(files *fileSet) (*dbf, error) {
	file, err := files.open(".dbf")
	if err != nil {
		return nil, err
	}
	t := &dbf{source: bufio.NewReaderSize(file, bufferSize)}
	header, err := t.source.Peek(dbfHeaderSize)
	if err == nil {
		header = make([]byte, max(little.Uint16(header[8:]), dbfHeaderSize))
		_, err = io.ReadFull(t.source, header)
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, errDBFHeader
	} else if err != nil {
		return nil, err
	}
	t.version, t.language, t.declared = header[0], header[29], int64(little.Uint32(header[4:]))
	t.row = make([]byte, max(little.Uint16(header[10:]), 1))
	// Clipper keeps the high byte of a long text's width where the decimals go.
	if t.readFields(header, true) != len(t.row) && t.readFields(header, false) > len(t.row) {
		return nil, errDBFHeader
	}
	return t, nil
}

// readFields reads the field descriptors and returns the width of a row.
func (t *dbf) readFields(header []byte, longText bool) int {
	first, size, nameSize, widthAt := dbfHeaderSize, 32, 11, 16
	if t.level7() {
		first, size, nameSize, widthAt = 68, 48, 32, 33
	}
	t.fields, t.flags = nil, nil
	end, bits := 1, 0 // the first byte marks a deleted row
	for at := first; at+size <= len(header) && header[at] != endOfFields; at += size {
		d := header[at : at+size]
		f := dbfField{name: trimText(d[:nameSize]), kind: d[nameSize], start: end, width: int(d[widthAt]), nullBit: noBit, shortBit: noBit}
		if 'a' <= f.kind && f.kind <= 'z' {
			f.kind -= 'a' - 'A'
		}
		if f.kind == 'C' && longText {
			f.width += int(d[widthAt+1]) << 8
		}
		end += f.width
		if t.visualFoxPro() {
			const flagsAt, nullable = 18, 0x02
			if f.kind == 'V' || f.kind == 'Q' {
				f.shortBit, bits = bits, bits+1
			}
			if d[flagsAt]&nullable != 0 {
				f.nullBit, bits = bits, bits+1
			}
		}
		if f.kind == '0' {
			t.flags = &f
		} else {
			t.fields = append(t.fields, f)
		}
	}
	return end
}

// next loads the next row, or returns io.EOF. It does not stop at the header's count,
// which some writers leave at 0: the shapes say how many rows there are.
func (t *dbf) next() error {
	_, err := io.ReadFull(t.source, t.row)
	if errors.Is(err, io.ErrUnexpectedEOF) || err == nil && t.row[0] == endOfTable {
		return io.EOF
	} else if err == nil {
		t.count++
	}
	return err
}

// hasMore reports whether rows that the header counts are left.
func (t *dbf) hasMore() bool { return len(t.fields) > 0 && t.count < t.declared && t.next() == nil }

func (t *dbf) deleted() bool { return t.row[0] == deletedMark }

// cell returns the bytes of a field in the present row; none if it is null.
func (t *dbf) cell(f *dbfField) []byte {
	data := t.row[f.start : f.start+f.width]
	switch {
	case t.flags == nil:
	case t.flag(f.nullBit):
		return nil
	case t.flag(f.shortBit) && len(data) > 0:
		return data[:min(int(data[len(data)-1]), len(data))]
	}
	return data
}

func (t *dbf) flag(bit int) bool {
	return bit != noBit && bit/8 < t.flags.width && t.row[t.flags.start+bit/8]>>(bit%8)&1 == 1
}

// trimText drops the padding, which is spaces or starts at a zero byte.
func trimText(data []byte) []byte {
	if end := bytes.IndexByte(data, 0); end >= 0 {
		data = data[:end]
	}
	return bytes.Trim(data, " ")
}

func errFewRows(rows int64) error {
	return fmt.Errorf("the .dbf file has only %d rows, fewer than there are shapes; %s", rows, mismatchAdvice)
}
