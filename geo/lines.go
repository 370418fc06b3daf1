package geo

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/projection"
)

// A Line is a row's line, or one part of its multi-line or collection.
type Line struct {
	Index int // into Layer.Points, for the row's fields
	// Path has the file's own vertices, two or more, in the coordinates of Points.
	// Vertices that are equal in the file are equal here.
	Path orb.LineString
}

// keepLines copies the lines of the current row. Until Finish, Index is the row's number.
func (b *Builder) keepLines(g orb.Geometry) {
	switch g := g.(type) {
	case orb.LineString:
		if len(g) >= 2 {
			b.layer.Lines = append(roomFor(b.layer.Lines, 1), Line{b.Row(), g.Clone()})
		}
	case orb.MultiLineString:
		for _, line := range g {
			b.keepLines(line)
		}
	case orb.Collection:
		for _, part := range g {
			b.keepLines(part)
		}
	}
}

// finishLines ties each line to its point, leaves out those of rows that were
// skipped, and converts the rest.
func (b *Builder) finishLines() error {
	l := b.layer
	kept, i := l.Lines[:0], 0
	for _, line := range l.Lines {
		for i < len(l.Points) && l.Row(i) < line.Index {
			i++
		}
		if i < len(l.Points) && l.Row(i) == line.Index {
			kept = append(kept, Line{i, line.Path})
		}
	}
	l.Lines = slices.Clip(kept)
	if l.Planar || len(kept) == 0 {
		return nil
	}
	crs, err := projection.ParseCRS(cmp.Or(b.options.CRS, b.CRS, "EPSG:4326"))
	if err != nil {
		return err
	}
	for _, line := range kept {
		for j, p := range line.Path {
			if line.Path[j], err = convert(crs, p); err != nil {
				return message.Errorf("%v: the line's vertex %s is no place in %s; correct it, or give the true CRS with --crs",
					message.Row(l.Row(line.Index)), show(p), crs.Name())
			}
		}
	}
	return nil
}
