package table

import (
	"bytes"
	"encoding/binary"
	"iter"
	"slices"
)

// A record is one row of cells, from a text file or a sheet.
type record struct {
	line     int // where it starts in the file; 0 if it is from a layer
	lastLine int
	hidden   bool // in its sheet
	text     []byte
	cells    []cell
}

type cell struct {
	end   int  // in the record's text
	typed bool // a sheet stores it as a number or a truth value, and its text is JSON
}

// A source yields records, each valid until the next, and then io.EOF.
type source interface {
	next() (*record, error)
}

func (r *record) reset(line int) {
	*r = record{line: line, lastLine: line, text: r.text[:0], cells: r.cells[:0]}
}

func (r *record) ofLayer() bool { return r.line == 0 }

func (r *record) endCell(typed bool) { r.cells = append(r.cells, cell{len(r.text), typed}) }

func (r *record) len() int { return len(r.cells) }

// at returns the text of cell i, which is empty past the end of a short row.
func (r *record) at(i int) []byte {
	switch {
	case i >= len(r.cells):
		return nil
	case i == 0:
		return r.text[:r.cells[0].end]
	}
	return r.text[r.cells[i-1].end:r.cells[i].end]
}

func (r *record) typed(i int) bool { return i < len(r.cells) && r.cells[i].typed }

func (r *record) blank() bool { return len(bytes.TrimSpace(r.text)) == 0 }

// width is the number of cells up to the last that is not empty.
func (r *record) width() int {
	n := r.len()
	for n > 0 && len(r.at(n-1)) == 0 {
		n--
	}
	return n
}

// filled is the number of cells that are not empty.
func (r *record) filled() (n int) {
	for i := range r.len() {
		n += min(len(r.at(i)), 1)
	}
	return n
}

func (r *record) equal(other *record) bool {
	return bytes.Equal(r.text, other.text) && slices.Equal(r.cells, other.cells)
}

func (r *record) clone() *record {
	return &record{r.line, r.lastLine, r.hidden, slices.Clone(r.text), slices.Clone(r.cells)}
}

// A spool keeps records in about as many bytes as their file has.
type spool struct {
	blocks [][]byte
}

func (s *spool) add(r *record) {
	const firstBlock, doublings = 4 << 10, 8
	size := len(r.text) + (r.len()+2)*binary.MaxVarintLen32
	last := len(s.blocks) - 1
	if last < 0 || size > cap(s.blocks[last])-len(s.blocks[last]) {
		s.blocks = append(s.blocks, make([]byte, 0, max(size, firstBlock<<min(len(s.blocks), doublings))))
		last++
	}
	block := binary.AppendUvarint(s.blocks[last], uint64(r.line))
	block = binary.AppendUvarint(block, uint64(r.len()))
	for i, c := range r.cells {
		tagged := uint64(len(r.at(i))) << 1
		if c.typed {
			tagged |= 1
		}
		block = binary.AppendUvarint(block, tagged)
	}
	s.blocks[last] = append(block, r.text...)
}

// drain yields the records in order, letting go of their memory on the way.
func (s *spool) drain() iter.Seq[*record] {
	return func(yield func(*record) bool) {
		for i, block := range s.blocks {
			s.blocks[i] = nil
			for r := range recordsOf(block) {
				if !yield(r) {
					return
				}
			}
		}
	}
}

// recordsOf yields the records of one block, each valid until the next.
func recordsOf(block []byte) iter.Seq[*record] {
	return func(yield func(*record) bool) {
		var r record
		number := func() int {
			if small := block[0]; small < 0x80 {
				block = block[1:]
				return int(small)
			}
			value, size := binary.Uvarint(block)
			block = block[size:]
			return int(value)
		}
		for len(block) > 0 {
			r.line = number()
			r.lastLine, r.cells = r.line, r.cells[:0]
			end := 0
			for range number() {
				tagged := number()
				end += tagged >> 1
				r.cells = append(r.cells, cell{end, tagged&1 == 1})
			}
			r.text, block = block[:end], block[end:]
			if !yield(&r) {
				return
			}
		}
	}
}
