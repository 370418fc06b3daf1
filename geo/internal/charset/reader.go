package charset

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// window is how much text, from the first byte beyond ASCII, settles the encoding.
const window = 64 << 10

// A Reader yields a text file as valid UTF-8 with no byte-order mark.
type Reader struct {
	source  *bufio.Reader
	decoded io.Reader // nil while all has been ASCII and the encoding is open
	charset *Charset
	warning string
	recent  []byte // the last ASCII passed on, which may begin the first foreign word
}

// NewReader decodes r by its byte-order mark, else by the named encoding if one is
// given, else by detection, which waits for the first byte beyond ASCII.
func NewReader(r io.Reader, name string) (*Reader, error) {
	var named *Charset
	if name != "" {
		var err error
		if named, err = Lookup(name); err != nil {
			return nil, err
		}
	}
	text := &Reader{source: bufio.NewReaderSize(r, window), charset: UTF8}
	head, err := text.source.Peek(512)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if marked, size := byMark(head); marked != nil {
		_, _ = text.source.Discard(size) // already buffered
		text.settle(marked)
	} else if wide := byZeros(head); wide != nil && (named == nil || named.Wide()) {
		text.settle(wide)
	} else if named != nil {
		text.settle(named)
	}
	return text, nil
}

// Name is the encoding of what has been read so far.
func (r *Reader) Name() string { return r.charset.name }

// Warning says what was guessed in the text read so far, or is empty.
func (r *Reader) Warning() string { return r.warning }

func (r *Reader) Read(p []byte) (int, error) {
	if r.decoded != nil {
		return r.decoded.Read(p)
	}
	if _, err := r.source.Peek(1); err != nil || len(p) == 0 {
		return 0, err
	}
	ready, _ := r.source.Peek(min(len(p), r.source.Buffered()))
	if n := asciiPrefix(ready); n > 0 {
		const wordLength = 16
		r.recent = append(r.recent, ready[max(0, n-wordLength):n]...)
		r.recent = r.recent[max(0, len(r.recent)-wordLength):]
		return r.source.Read(p[:n])
	}
	sample, err := r.source.Peek(window)
	if err == nil {
		sample = TrimCutRune(sample)
	} else if !errors.Is(err, io.EOF) {
		return 0, err
	}
	guessed := UTF8
	if !mostlyUTF8(sample) {
		guessed, r.warning = Guess(append(r.recent, sample...))
	}
	r.settle(guessed)
	return r.decoded.Read(p)
}

func (r *Reader) settle(c *Charset) {
	r.charset = c
	var decoder transform.Transformer = c.encoding.NewDecoder()
	if c == UTF8 {
		decoder = mender{warning: &r.warning}
	}
	r.decoded = transform.NewReader(r.source, decoder)
}

func byMark(head []byte) (*Charset, int) {
	for _, m := range []struct {
		mark    string
		charset *Charset
	}{
		{"\xef\xbb\xbf", UTF8}, {"\xff\xfe\x00\x00", utf32LE}, {"\x00\x00\xfe\xff", utf32BE},
		{"\xff\xfe", utf16LE}, {"\xfe\xff", utf16BE},
	} {
		if bytes.HasPrefix(head, []byte(m.mark)) {
			return m.charset, len(m.mark)
		}
	}
	return nil, 0
}

// byZeros finds unmarked UTF-16 and UTF-32 by the zero bytes of their digits and punctuation.
func byZeros(head []byte) *Charset {
	var zeros [4]int
	units := len(head) / 4
	for i, b := range head[:4*units] {
		if b == 0 {
			zeros[i%4]++
		}
	}
	even, odd := zeros[0]+zeros[2], zeros[1]+zeros[3]
	switch {
	case units == 0:
		return nil
	case zeros[3] == units && 2*zeros[2] > units && 2*zeros[0] < units:
		return utf32LE
	case zeros[0] == units && 2*zeros[1] > units && 2*zeros[3] < units:
		return utf32BE
	case 2*odd > units && odd > 8*even:
		return utf16LE
	case 2*even > units && even > 8*odd:
		return utf16BE
	}
	return nil
}

// mostlyUTF8 tells UTF-8 with a few stray bytes from an old code page.
func mostlyUTF8(sample []byte) bool {
	good, bad := 0, 0
	for _, r := range string(sample) {
		if r == utf8.RuneError {
			bad++
		} else if r >= utf8.RuneSelf {
			good++
		}
	}
	return good >= 2*bad
}

// A mender passes UTF-8 through and reads stray bytes as Windows-1252, which is
// what rows pasted in from another file usually are.
type mender struct {
	transform.NopResetter
	warning *string
}

func (m mender) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	if len(src) <= len(dst) && utf8.Valid(src) {
		return copy(dst, src), len(src), nil
	}
	for read < len(src) {
		rest := src[read:]
		if !atEOF && !utf8.FullRune(rest) {
			return written, read, transform.ErrShortSrc
		}
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		r, size := utf8.DecodeRune(rest)
		if r == utf8.RuneError && size == 1 {
			r, _ = utf8.DecodeRune(western.Append(nil, rest[:1]))
			if *m.warning == "" {
				*m.warning = fmt.Sprintf("some bytes are not UTF-8 and were read as %s, the first as %q; if that looks wrong, give --encoding",
					western.name, string(r))
			}
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	return written, read, nil
}
