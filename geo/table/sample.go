package table

import (
	"bytes"
	"slices"
	"strings"
)

// words returns the words of each column's name.
func (h *header) words() [][]string {
	for _, name := range h.names[len(h.split):] {
		h.split = append(h.split, wordsOf(name))
	}
	return h.split
}

// label returns a column's name with its unit.
func (h *header) label(column int) string {
	if h.units == nil {
		return h.names[column]
	}
	return strings.TrimSpace(h.names[column] + " " + string(h.units.at(column)))
}

// holds reports whether at least half of a column's first filled cells pass a test.
func (h *header) holds(column int, test func([]byte) bool) bool {
	const enough = 12 // a test may be slow, and a table wide
	var tried, passed int
	for _, r := range h.data {
		if text := r.at(column); tried < enough && !isMissing(text) {
			tried++
			passed += count(test(text))
		}
	}
	return 2*passed >= tried
}

// empty reports whether a column has nothing in the first rows.
func (h *header) empty(column int) bool {
	return !slices.ContainsFunc(h.data, func(r *record) bool { return !isMissing(r.at(column)) })
}

// constant reports whether a column has the same in all of the first rows.
func (h *header) constant(column int) bool {
	return !slices.ContainsFunc(h.data, func(r *record) bool { return !bytes.Equal(r.at(column), h.data[0].at(column)) })
}
