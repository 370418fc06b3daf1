package geo

import (
	"errors"
	"iter"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo/internal/jsonvalue"
)

// A Layer is the rows of a file that have a place. A [Builder] makes one.
// Its methods are safe for concurrent use, and i is always an index into Points.
type Layer struct {
	Name     string // how messages call the file
	Format   string
	Encoding string
	CRS      string // the name of the file's own CRS; empty if Planar
	Planar   bool

	// Points has one point for each row with a geometry: its centroid, as
	// WGS84 longitude (-180..180) and latitude unless Planar.
	Points []orb.Point
	// Polygons has every polygon of every row, in the coordinates of Points,
	// if ReadOptions.KeepPolygons was set. Rings are closed. One that was drawn
	// across the antimeridian in another CRS has longitudes past ±180.
	Polygons orb.MultiPolygon
	// Lines has every line of every row, in row order, if ReadOptions.KeepLines was set.
	Lines []Line

	Skipped  int // rows without a usable geometry
	Unplaced int // rows kept without one, on request: see Placed
	Warnings []string
	// PlaceError says why no row has a place, if ReadOptions.FieldsAnyway was set.
	PlaceError error

	notes   map[string]error // the warnings as messages, by their text
	fields  []field
	rows    arena
	gaps    []gap
	decimal string
}

// A gap records that `skipped` rows in all were left out before Points[index].
type gap struct{ index, skipped int }

// Row returns the row of point i in its file, counting data rows from 1,
// skipped ones included.
func (l *Layer) Row(i int) int {
	low, high := 0, len(l.gaps)
	for low < high {
		if mid := (low + high) / 2; l.gaps[mid].index <= i {
			low = mid + 1
		} else {
			high = mid
		}
	}
	if low == 0 {
		return i + 1
	}
	return i + 1 + l.gaps[low-1].skipped
}

// Notes returns Warnings as errors that know which layer, row, field and option they name.
func (l *Layer) Notes() []error {
	notes := make([]error, len(l.Warnings))
	for i, text := range l.Warnings {
		if notes[i] = l.notes[text]; notes[i] == nil {
			notes[i] = errors.New(text)
		}
	}
	return notes
}

// ID returns the feature id of point i as JSON, or nil. Do not modify it.
func (l *Layer) ID(i int) []byte {
	return l.value(i, idField)
}

var null = []byte("null")

// Properties yields the properties of point i in the file's order: an index
// into Fields and the value as compact JSON. Do not modify the values.
func (l *Layer) Properties(i int) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for rest := l.rows.record(i); len(rest) > 0; {
			var field int
			var value []byte
			field, value, rest = nextMember(rest)
			if jsonvalue.NonFinite(value) {
				value = null
			}
			if field != idField && !yield(field, value) {
				return
			}
		}
	}
}

// value returns one property of point i, or nil if the row lacks it.
func (l *Layer) value(i, wanted int) []byte {
	for rest := l.rows.record(i); len(rest) > 0; {
		var field int
		var value []byte
		if field, value, rest = nextMember(rest); field == wanted {
			return value
		}
	}
	return nil
}

// drop turns the points with these indexes, in rising order, into skipped rows.
func (l *Layer) drop(indexes []int) {
	var gaps []gap
	kept, skipped := 0, 0
	l.Skipped += len(indexes)
	for i, p := range l.Points {
		if len(indexes) > 0 && indexes[0] == i {
			indexes = indexes[1:]
			continue
		}
		if before := l.Row(i) - 1 - kept; before > skipped {
			gaps, skipped = append(gaps, gap{kept, before}), before
		}
		l.Points[kept], l.rows.starts[kept] = p, l.rows.starts[i]
		kept++
	}
	l.Points, l.rows.starts, l.gaps = l.Points[:kept], l.rows.starts[:kept], gaps
}
