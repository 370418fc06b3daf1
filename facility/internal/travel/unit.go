package travel

import (
	"math"
	"strconv"
	"strings"

	"github.com/geokm/geokm/internal/words"
)

// A Unit is what distances are counted in.
type Unit struct {
	Name string  // empty for planar data, and for a matrix that names none
	Size float64 // in metres or seconds; 1 for planar data
	Time bool
}

// nameless is the unit of plain x, y coordinates.
var nameless = Unit{Size: 1}

var units = []Unit{
	{"km", 1000, false}, {"m", 1, false}, {"mi", 1609.344, false}, {"ft", 0.3048, false},
	{"s", 1, true}, {"min", 60, true}, {"h", 3600, true},
}

// unitNamed looks a unit up.
func unitNamed(name string) (Unit, bool) {
	for _, unit := range units {
		if unit.Name == name {
			return unit, true
		}
	}
	return Unit{}, false
}

// Words words a distance.
func (u Unit) Words(d float64) string { return words.Length(d, u.Name) }

// A quantity is a distance as typed, such as "4" or "500m".
type quantity struct {
	Number float64
	Unit   Unit // the zero Unit if none was typed
}

// parseQuantity reads a distance above 0.
func parseQuantity(text string) (q quantity, ok bool) {
	text = strings.ToLower(strings.TrimSpace(text))
	number := strings.TrimRight(text, "abcdefghijklmnopqrstuvwxyz")
	q.Unit, ok = unitNamed(text[len(number):])
	if !ok && number != text {
		return q, false
	}
	var err error
	q.Number, err = strconv.ParseFloat(strings.TrimSpace(number), 64)
	return q, err == nil && q.Number > 0 && !math.IsInf(q.Number*max(1, q.Unit.Size), 0)
}

// In converts the quantity. A bare number is in that unit already.
func (q quantity) In(unit Unit) float64 {
	if q.Unit == (Unit{}) || q.Unit == unit {
		return q.Number
	}
	return q.Number * q.Unit.Size / unit.Size
}

// Ratio is how many of one named unit make another, if both are lengths or both times.
func Ratio(from, to string) (float64, bool) {
	a, knownA := unitNamed(from)
	b, knownB := unitNamed(to)
	return a.Size / b.Size, knownA && knownB && a.Time == b.Time
}
