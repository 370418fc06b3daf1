package table

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/charset"
)

// sampleBytes is how much of a file's start settles its separator.
const sampleBytes = 256 << 10

// ReadCSV reads delimited text, which messages call name. It detects the encoding, the
// separator, the header, the coordinate columns and the decimal mark, unless options
// give them, and refuses what it cannot settle.
func ReadCSV(ctx context.Context, name string, r io.Reader, options geo.ReadOptions) (*geo.Layer, error) {
	text, err := charset.NewReader(r, options.Encoding)
	if err != nil {
		return nil, inLayer(name, err)
	}
	rows, h, err := openText(text, newFinder(options).recognise)
	if err != nil {
		return nil, inLayer(name, err)
	}
	t := newReader(name, options, h)
	t.separator = rows.separator
	if err := t.read(ctx, rows); err != nil {
		return nil, err
	}
	t.builder.Format, t.builder.Encoding = "CSV", text.Name()
	if rows.separator == '\t' {
		t.builder.Format = "TSV"
	}
	if warning := text.Warning(); warning != "" {
		t.builder.Warn("%s", warning)
	}
	return t.finish()
}

func openText(text io.Reader, test headerTest) (*scanner, *header, error) {
	buffered := bufio.NewReaderSize(text, sampleBytes)
	sample, err := buffered.Peek(sampleBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, nil, err
	}
	if looksBinary(sample) {
		return nil, nil, errors.New("this is not a text file; save the table as CSV or .xlsx")
	}
	rows := &scanner{source: buffered}
	var stated bool
	if rows.separator, stated = statedSeparator(sample); stated {
		if _, err := rows.next(); err != nil {
			return nil, nil, err
		}
	} else {
		rows.separator = detectSeparator(sample, test)
	}
	top, err := readTop(rows)
	if err != nil {
		return nil, nil, err
	}
	if len(top) == 0 {
		return nil, nil, errEmpty
	}
	return rows, findHeader(top, test), nil
}

// looksBinary allows for the odd zero byte that database exports leave in text.
func looksBinary(sample []byte) bool {
	start := bytes.TrimRight(sample[:min(len(sample), 4096)], "\x00")
	return bytes.Count(start, []byte{0}) > 2+len(start)/500
}

// statedSeparator reads Excel's first line "sep=;".
func statedSeparator(sample []byte) (byte, bool) {
	const start = "sep="
	n := len(start)
	if len(sample) < n+2 || !bytes.EqualFold(sample[:n], []byte(start)) || sample[n+1] != '\r' && sample[n+1] != '\n' {
		return 0, false
	}
	return sample[n], true
}

// detectSeparator prefers a separator that yields the header that is looked for, and
// then the one that gives the most rows as many cells as the header.
func detectSeparator(sample []byte, test headerTest) byte {
	best, bestScore := byte(','), 0
	for _, separator := range []byte("\t;|, ") {
		if separator != ',' && bytes.IndexByte(sample, separator) < 0 {
			continue
		}
		// The sample may end inside a quote, which is no fault of the separator.
		top, _ := readTop(&scanner{source: bufio.NewReader(bytes.NewReader(sample)), separator: separator})
		if len(top) == 0 || separator == ' ' && bestScore > topRows || separator == ';' && splitsEWKT(top) {
			continue
		}
		h := findHeader(top, test)
		width, found := len(h.names), h.refusal == nil
		score := 0
		for _, r := range top {
			score += count(r.len() == width && width > 1)
		}
		// Spaces split any title or name, so they count only where they fit every row.
		if separator == ' ' && (score < len(top)-1 || !found && (bestScore > 0 || numbersIn(top[len(top)-1]) < 2)) {
			continue
		}
		switch {
		case !found:
		case width == 1 && h.place.form == pairColumn: // rather two columns, if they can be had
			score = count(bestScore == 0)
		case width > 1 || bestScore == 0:
			score += topRows + 1
		}
		if score > bestScore {
			best, bestScore = separator, score
		}
	}
	return best
}

// splitsEWKT reports whether the only semicolons are those of SRID=4326;POINT(1 2).
func splitsEWKT(top []*record) bool {
	last := top[len(top)-1]
	return top[0].len() == 1 && last.len() == 2 && bytes.HasPrefix(last.at(0), []byte("SRID="))
}
