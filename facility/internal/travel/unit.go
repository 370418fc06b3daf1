package travel

import (
	"math"
	"strconv"
	"strings"

	"github.com/geokm/geokm/facility/internal/phrase"
)

// A Unit is what distances are counted in.
type Unit struct {
	Name string  // empty for planar data
	Size float64 // in metres; 1 for planar data
}

// Planar is the unit of plain x, y coordinates.
var Planar = Unit{Size: 1}

var units = []Unit{{"km", 1000}, {"m", 1}, {"mi", 1609.344}, {"ft", 0.3048}}

// UnitNamed looks a unit up.
func UnitNamed(name string) (Unit, bool) {
	for _, unit := range units {
		if unit.Name == name {
			return unit, true
		}
	}
	return Unit{}, false
}

// Words words a distance.
func (u Unit) Words(d float64) string { return phrase.Length(d, u.Name) }

// A Quantity is a distance as typed, such as "4" or "500m".
type Quantity struct {
	Number float64
	Unit   Unit // the zero Unit if none was typed
}

// ParseQuantity reads a distance above 0.
func ParseQuantity(text string) (q Quantity, ok bool) {
	text = strings.ToLower(strings.TrimSpace(text))
	number := strings.TrimRight(text, "abcdefghijklmnopqrstuvwxyz")
	q.Unit, ok = UnitNamed(text[len(number):])
	if !ok && number != text {
		return q, false
	}
	var err error
	q.Number, err = strconv.ParseFloat(strings.TrimSpace(number), 64)
	return q, err == nil && q.Number > 0 && !math.IsInf(q.Number*max(1, q.Unit.Size), 0)
}

// In converts the quantity. A bare number is in that unit already.
func (q Quantity) In(unit Unit) float64 {
	if q.Unit == (Unit{}) || q.Unit == unit {
		return q.Number
	}
	return q.Number * q.Unit.Size / unit.Size
}
