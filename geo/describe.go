package geo

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo/internal/jsonvalue"
	"github.com/geokm/geokm/geo/internal/numeral"
)

// A FieldSummary tells what a field holds, over the rows of the layer.
type FieldSummary struct {
	Column
	Empty    int     // values that are missing, null or ""
	Numbers  int     // values that Layer.Numbers accepts, text included
	Min, Max float64 // of those, if there are any
	Example  string  // the first other value as JSON, cut short and safe to print; or empty
}

// Summarize describes each field.
func (l *Layer) Summarize() []FieldSummary {
	summaries := make([]FieldSummary, len(l.fields))
	marks := make([]numeral.Mark, len(l.fields))
	for i, column := range l.Fields() {
		summaries[i] = FieldSummary{Column: column, Empty: len(l.Points)}
		marks[i] = l.decimalMark(i)
	}
	for i := range l.Points {
		for field, value := range l.Properties(i) {
			if value[0] == 'n' || string(value) == `""` {
				continue
			}
			s := &summaries[field]
			s.Empty--
			if s.Example != "" && value[0] == '"' && numeral.IsWord(value[1:]) {
				continue
			}
			x, _, reason := number(value, marks[field])
			switch {
			case reason == "" && s.Numbers == 0:
				s.Numbers, s.Min, s.Max = 1, x, x
			case reason == "":
				s.Numbers, s.Min, s.Max = s.Numbers+1, min(s.Min, x), max(s.Max, x)
			case s.Example == "":
				s.Example = jsonvalue.Brief(value)
			}
		}
	}
	return summaries
}

// Extent returns the box around Points. As in RFC 7946, the box of a layer
// that lies across the antimeridian has its west edge, Min[0], above Max[0].
func (l *Layer) Extent() orb.Bound {
	points := l.Points
	if l.Unplaced > 0 {
		points = slices.DeleteFunc(slices.Clone(points), func(p orb.Point) bool { return !isPlace(p) })
	}
	if len(points) == 0 {
		return orb.Bound{}
	}
	box := orb.MultiPoint(points).Bound()
	if l.Planar || box.Max[0]-box.Min[0] <= 180 {
		return box
	}
	west, east := math.Inf(1), math.Inf(-1)
	for _, p := range points {
		if p[0] >= 0 {
			west = min(west, p[0])
		} else {
			east = max(east, p[0])
		}
	}
	if west-east > 180 {
		box.Min[0], box.Max[0] = west, east
	}
	return box
}
