package projection

import "strings"

// axes turns a file's x and y into metres or degrees, eastward and northward.
type axes struct {
	swapped     bool
	east, north float64 // the size of a unit, negative if the axis runs the other way
}

// newAxes follows GDAL's traditional order: a file holds the axes in the order of the definition, except that
// north then east, and the two of a polar map, are always held as east then north.
func newAxes(first, second string, unit float64) (axes, bool) {
	signs := map[string]float64{"east": 1, "west": -1, "north": 1, "south": -1}
	first, second = strings.ToLower(first), strings.ToLower(second)
	meridional := func(direction string) bool { return direction == "north" || direction == "south" }
	switch {
	case first == "north" && second == "east", first == second && (meridional(first) || first == "other"):
		return axes{east: unit, north: unit}, true
	case signs[first] == 0, signs[second] == 0, meridional(first) == meridional(second):
		return axes{}, false
	case meridional(first):
		return axes{swapped: true, east: signs[second] * unit, north: signs[first] * unit}, true
	default:
		return axes{east: signs[first] * unit, north: signs[second] * unit}, true
	}
}

func (a axes) eastNorth(x, y float64) (east, north float64) {
	if a.swapped {
		x, y = y, x
	}
	return x * a.east, y * a.north
}
