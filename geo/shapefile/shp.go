package shapefile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/geokm/geokm/geo/internal/limit"
)

const (
	fileCode         = 9994
	fileHeaderSize   = 100
	recordHeaderSize = 8 // also of an entry in the index
	bufferSize       = 64 << 10
	largestShp       = 8 << 30 // offsets count 16-bit words in 32 bits
	largestIndex     = 1 << 30
)

var (
	big    = binary.BigEndian
	little = binary.LittleEndian

	errCutShort = errors.New("the .shp file ends inside this shape; copy or export the shapefile again")
)

// A shapeFile yields the records of a .shp. It follows the .shx where there is a sound
// one, as an editor may move a record to the end and leave the old one in place.
type shapeFile struct {
	files    *fileSet
	file     io.Reader
	buffered *bufio.Reader
	offset   int64
	declared int64  // the file's length, by its header
	index    []byte // the entries of the .shx, or nil
	count    int    // records read
	total    int64  // bytes read by way of the index
	furthest int64  // offset reached
	content  []byte
}

// words reads a length or offset, which the format counts in 16-bit words.
func words(b []byte) int64 { return 2 * int64(big.Uint32(b)) }

func openShapes(files *fileSet) (*shapeFile, error) {
	if !files.has(".shp") {
		return nil, errors.New("the .shp file, which holds a shapefile's locations, is missing; put it in the same folder")
	}
	file, err := files.open(".shp")
	if err != nil {
		return nil, err
	}
	s := &shapeFile{files: files, file: file, buffered: bufio.NewReaderSize(file, bufferSize)}
	header, err := s.read(fileHeaderSize)
	if errors.Is(err, errCutShort) || err == nil && big.Uint32(header) != fileCode {
		return nil, errors.New("the .shp file does not begin with a shapefile's header")
	} else if err != nil {
		return nil, err
	}
	s.declared = words(header[24:])
	if files.has(".shx") {
		index, err := files.load(".shx", largestIndex)
		if err != nil {
			return nil, err
		}
		if soundIndex(index) {
			s.index = index[fileHeaderSize:]
		}
	}
	return s, nil
}

func soundIndex(index []byte) bool {
	return len(index) > fileHeaderSize && big.Uint32(index) == fileCode &&
		words(index[24:]) == int64(len(index)) && (len(index)-fileHeaderSize)%recordHeaderSize == 0
}

// next returns the content of the next record, valid until the next call, or io.EOF.
func (s *shapeFile) next() ([]byte, error) {
	s.count++
	if s.index == nil {
		if err := s.checkMore(); err != nil {
			return nil, err
		}
		return s.readRecord()
	}
	entry := s.index[(s.count-1)*recordHeaderSize:]
	if len(entry) == 0 {
		return nil, io.EOF
	}
	if words(entry[4:]) == 0 {
		return nil, nil
	}
	if err := s.seek(words(entry)); err != nil {
		return nil, err
	}
	content, err := s.readRecord()
	s.total, s.furthest = s.total+int64(len(content)), max(s.furthest, s.offset)
	if s.total > s.furthest+bufferSize {
		return nil, errors.New("the index lists the same shapes over and over" + s.advice())
	}
	return content, err
}

// checkMore returns io.EOF unless another record follows. Past the declared length there
// may be padding, or records that a writer added without updating the header.
func (s *shapeFile) checkMore() error {
	header, err := s.buffered.Peek(recordHeaderSize)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case len(header) == 0:
		return io.EOF
	case s.offset >= s.declared && (err != nil || int64(big.Uint32(header)) != int64(s.count)):
		return io.EOF
	}
	return nil
}

func (s *shapeFile) readRecord() ([]byte, error) {
	header, err := s.read(recordHeaderSize)
	if err != nil {
		return nil, err
	}
	size := words(header[4:])
	if size > limit.Record {
		return nil, fmt.Errorf("the shape claims %d bytes, and the limit is %d MiB%s", size, limit.Record>>20, s.advice())
	}
	return s.read(int(size))
}

// read takes memory only as the bytes arrive.
func (s *shapeFile) read(size int) ([]byte, error) {
	s.content = s.content[:0]
	for have := 0; have < size; have = len(s.content) {
		step := min(size-have, max(have, bufferSize))
		s.content = slices.Grow(s.content, step)[:have+step]
		if _, err := io.ReadFull(s.buffered, s.content[have:]); err != nil {
			return nil, orCutShort(err)
		}
	}
	s.offset += int64(size)
	return s.content, nil
}

func orCutShort(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutShort
	}
	return err
}

func (s *shapeFile) seek(offset int64) error {
	if offset < fileHeaderSize {
		return errors.New("the index points into the header" + s.advice())
	}
	gap := offset - s.offset
	s.offset = offset
	seeker, seekable := s.file.(io.Seeker)
	switch {
	case gap == 0:
		return nil
	case gap > 0 && (!seekable || gap < bufferSize):
		_, err := io.CopyN(io.Discard, s.buffered, gap)
		return orCutShort(err)
	case !seekable: // a member of a zip cannot go back
		data, err := s.files.load(".shp", largestShp)
		if err != nil {
			return err
		}
		inMemory := bytes.NewReader(data)
		s.file, seeker = inMemory, inMemory
	}
	_, err := seeker.Seek(offset, io.SeekStart)
	s.buffered.Reset(s.file)
	return err
}

func (s *shapeFile) endedEarly() bool { return s.index == nil && s.offset < s.declared }

// advice ends a message about a record that makes no sense.
func (s *shapeFile) advice() string {
	if s.index != nil {
		return "; if the .shx file is out of date, remove it"
	}
	return ""
}
