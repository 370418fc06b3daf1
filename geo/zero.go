package geo

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/internal/message"
)

// checkZeroRows counts the rows at 0, 0 if that is far from all others, and on request
// drops them: it is where a geocoder leaves the addresses that it could not find.
func (b *Builder) checkZeroRows(degrees bool) {
	l := b.layer
	far, where := 3.0, "in the Atlantic and far from the rest" // the nearest land is 5 degrees off
	if !degrees {
		far, where = 50_000, "far from the rest" // in metres or feet: a grid's origin is seldom near its ground
	}
	var zeros []int
	for i, p := range l.Points {
		if p == (orb.Point{}) {
			zeros = append(zeros, i)
		} else if max(math.Abs(p[0]), math.Abs(p[1])) <= far {
			return
		}
	}
	if len(zeros) == 0 || len(zeros) == len(l.Points)-l.Unplaced {
		return
	}
	first := message.Row(l.Row(zeros[0]))
	switch {
	case b.options.SkipInvalid:
		l.drop(zeros)
		b.Warn("rows at 0, 0, %s, were skipped: %d, the first being %v", where, len(zeros), first)
	case len(zeros) == 1:
		b.Warn("%v is at 0, 0, %s; if that stands for an unknown place, give --skip-invalid", first, where)
	default:
		b.Warn("%d rows are at 0, 0, %s; the first is %v; if that stands for an unknown place, give --skip-invalid", len(zeros), where, first)
	}
}
