package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/geo/internal/fieldname"
	"github.com/geokm/geokm/geo/internal/jsonvalue"
)

// The header is looked for in so many rows that are not empty, or so many bytes of them.
const (
	topRows  = 100
	topBytes = 1 << 20
)

var errEmpty = errors.New("the table is empty")

// A header is the names of a table's columns, and which of them give the place.
type header struct {
	record *record // nil if the table has none
	names  []string
	place  place
	data   []*record // the rows below it that were read in looking for it
}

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

// findHeader takes the first row that names coordinate columns for the header, and
// what is above it for a title.
func findHeader(top []*record, f finder) (*header, error) {
	if len(top) == 0 {
		return nil, errEmpty
	}
	full, refusal := fullRow(top), error(nil)
	var narrow *header // has coordinates, but fewer columns than the data
	for i, r := range top {
		h := &header{record: r, names: namesIn(r), data: top[i+1:]}
		if i == full && holdsData(r) {
			h = &header{names: make([]string, r.len()), data: top[i:]}
		} else if i < full && !holdsData(top[i+1]) {
			continue // a title may well speak of longitude and latitude
		}
		var err error
		if h.place, err = f.find(h); err == nil && r.len() >= top[len(top)-1].len() {
			return h, nil
		} else if err == nil {
			narrow = h
		} else if i == full {
			refusal = err
		}
		if i >= full && holdsData(r) {
			break
		}
	}
	if narrow != nil {
		return narrow, nil
	}
	return nil, refusal
}

// fullRow returns the first row that has over half as many filled cells as the fullest.
func fullRow(top []*record) int {
	filled, most := make([]int, len(top)), 0
	for i, r := range top {
		for j := range r.len() {
			filled[i] += min(len(r.at(j)), 1)
		}
		most = max(most, filled[i])
	}
	for i, n := range filled {
		if 2*n > most {
			return i
		}
	}
	return 0
}

// holdsData tells a row of data from a header, whose only numbers are such as years.
func holdsData(r *record) bool {
	numbers, fractions := 0, 0
	for i := range r.len() {
		if isWKT(r.at(i)) {
			return true
		}
		if n := parseNumber(r.at(i)); n.fits != 0 {
			numbers++
			if bytes.ContainsAny(n.digits, ".,") {
				fractions++
			}
		}
	}
	return fractions >= 2 || numbers >= 2 && numbers == r.width()
}

func namesIn(r *record) []string {
	names := make([]string, r.len())
	for i := range names {
		names[i] = strings.TrimSpace(string(r.at(i)))
	}
	return names
}

// fieldNames returns the header's names with none empty or repeated.
func (h *header) fieldNames() []string { return fieldname.Distinct(h.names) }

// field finds a column as a layer finds a field.
func (h *header) field(name string) (int, error) {
	b := geo.NewBuilder("the table", geo.ReadOptions{Planar: true})
	for _, name := range h.fieldNames() {
		b.Field(name)
	}
	layer, err := b.Finish()
	if err != nil {
		return 0, err
	}
	return layer.Field(name)
}

// list names the columns, for a message.
func (h *header) list() string {
	const most = 30
	var quoted []string
	for i, name := range h.fieldNames() {
		if len(quoted) == most {
			return strings.Join(quoted, ", ") + " and more"
		}
		if h.names[i] != "" || h.record == nil {
			quoted = append(quoted, brief([]byte(name)))
		}
	}
	return strings.Join(quoted, ", ")
}

func brief(text []byte) string { return jsonvalue.Brief(jsonvalue.AppendText(nil, string(text))) }

func position(row, line int) string { return fmt.Sprintf("row %d (line %d)", row, line) }
