package table

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/geokm/geokm/geo/internal/fieldname"
	"github.com/geokm/geokm/geo/internal/jsonvalue"
	"github.com/geokm/geokm/internal/message"
)

// The header is looked for in so many rows that are not empty, or so many bytes of them.
const (
	topRows  = 100
	topBytes = 1 << 20
)

var errEmpty = errors.New("the table is empty")

// A header is the names of a table's columns, and which of them give the place.
type header struct {
	records []*record // none if the table has no header
	names   []string
	units   *record // a second row that only says what the columns are measured in
	place   place
	refusal error     // why no row passed the test, in which case this is the likeliest
	data    []*record // the rows below it that were read in looking for it
	split   [][]string
}

// A headerTest says what keeps a row from being the header that is looked for.
type headerTest func(*header) error

// readTop returns the first rows that are not empty, even if it then meets an error.
func readTop(rows source) ([]*record, error) {
	var top []*record
	for size := 0; len(top) < topRows && (size < topBytes || len(top) < 2); {
		r, err := rows.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return top, err
		}
		if !r.blank() {
			top, size = append(top, r.clone()), size+len(r.text)+r.len()
		}
	}
	return top, nil
}

// findHeader takes the first row that passes the test for the header, and what is
// above it for a title. There must be a row.
func findHeader(top []*record, test headerTest) *header {
	full := fullRow(top)
	var narrow *header // passes, but has fewer columns than the data
	var refusal error
	for i, r := range top {
		h := headerAt(top, i, i == full)
		if i < full && !holdsData(h.data[0]) {
			continue // a title may well speak of longitude and latitude
		}
		err := test(h)
		if err == nil {
			h.joinRowsAbove(top[:i])
			if len(h.names) >= top[len(top)-1].len() {
				return h
			}
			narrow = h
		} else if i == full {
			refusal = err
		}
		if i >= full && holdsData(r) {
			break
		}
	}
	if narrow != nil {
		return narrow
	}
	likeliest := likeliestHeader(top, full)
	h := headerAt(top, likeliest, true)
	h.joinRowsAbove(top[:likeliest])
	h.refusal = refusal
	return h
}

func headerAt(top []*record, i int, mayBeData bool) *header {
	if mayBeData && holdsData(top[i]) {
		return &header{names: make([]string, top[i].len()), data: top[i:]}
	}
	h := &header{records: top[i : i+1 : i+1], names: namesIn(top[i]), data: top[i+1:]}
	h.joinRowBelow()
	return h
}

// likeliestHeader passes over a title that is narrower than the row of words below it.
func likeliestHeader(top []*record, full int) int {
	for full+2 < len(top) && top[full].width() < top[full+1].width() && numbersIn(top[full+1]) == 0 && numbersIn(top[full+2]) > 0 {
		full++
	}
	return full
}

// fullRow returns the first row that has over half as many filled cells as the fullest.
func fullRow(top []*record) int {
	most := 0
	for _, r := range top {
		most = max(most, r.filled())
	}
	return max(0, slices.IndexFunc(top, func(r *record) bool { return 2*r.filled() > most }))
}

// holdsData tells a row of data from a header, whose only numbers are such as years.
func holdsData(r *record) bool {
	numbers, fractions := 0, 0
	for i := range r.len() {
		if n := parseNumber(r.at(i)); n.fits != 0 && !isWKB(r.at(i)) {
			numbers++
			fractions += count(bytes.ContainsAny(n.digits, ".,"))
		} else if isGeometry(r.at(i)) || isPlainlyPair(r.at(i)) {
			return true
		}
	}
	return fractions >= 2 || numbers >= 2 && numbers == r.width()
}

func numbersIn(r *record) (numbers int) {
	for i := range r.len() {
		numbers += count(parseNumber(r.at(i)).fits != 0)
	}
	return numbers
}

func namesIn(r *record) []string {
	names := make([]string, r.len())
	for i := range names {
		names[i] = strings.TrimSpace(string(r.at(i)))
	}
	return names
}

// repeatedBy reports whether r is the header again, as where files were joined end to end.
func (h *header) repeatedBy(r *record) bool { return slices.ContainsFunc(h.records, r.equal) }

// fieldNames returns the header's names with none empty or repeated.
func (h *header) fieldNames() []string { return fieldname.Distinct(h.names) }

// field finds a column as a layer finds a field.
func (h *header) field(name string) (int, error) {
	return fieldname.Find("the table", h.fieldNames(), name)
}

// list names the columns, for a message.
func (h *header) list() string {
	const most = 30
	var quoted []string
	for i, name := range h.fieldNames() {
		if len(quoted) == most {
			return strings.Join(quoted, ", ") + " and more"
		}
		if h.names[i] != "" || len(h.records) == 0 {
			quoted = append(quoted, brief([]byte(name)))
		}
	}
	return strings.Join(quoted, ", ")
}

func brief(text []byte) string { return jsonvalue.Brief(jsonvalue.AppendText(nil, string(text))) }

// position is a part of a message. The records of a layer have no line.
func position(row, line int) error {
	if line == 0 {
		return message.Errorf("%v", message.Row(row))
	}
	return message.Errorf("%v (line %d)", message.Row(row), line)
}

func inLayer(name string, err error) error { return message.Errorf("%v: %w", message.Layer(name), err) }
