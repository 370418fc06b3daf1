package stray

import (
	"math"

	"github.com/paulmach/orb"
)

// slip is a common mistake in a pair of coordinates.
type slip struct {
	cause string // with {x} for the first coordinate's name and {y} for the second's
	// undo returns where the row may belong, given the middle of the others.
	undo func(p, middle orb.Point) []orb.Point
}

var slips = []slip{
	{"a minus sign lost or added on the {x}", func(p, _ orb.Point) []orb.Point { return []orb.Point{{-p[0], p[1]}} }},
	{"a minus sign lost or added on the {y}", func(p, _ orb.Point) []orb.Point { return []orb.Point{{p[0], -p[1]}} }},
	{"{x} and {y} swapped", func(p, _ orb.Point) []orb.Point { return []orb.Point{{p[1], p[0]}} }},
	{"minus signs lost or added on both {x} and {y}", func(p, _ orb.Point) []orb.Point { return []orb.Point{{-p[0], -p[1]}} }},
	{"a misplaced decimal point in the {x} or {y}", func(p, middle orb.Point) []orb.Point {
		x, y := rescaled(p[0], middle[0]), rescaled(p[1], middle[1])
		return []orb.Point{{x, p[1]}, {p[0], y}, {x, y}}
	}},
	{"a missing {x} or {y}, written as 0 or copied from the other", func(p, middle orb.Point) []orb.Point {
		if p[0] != 0 && p[1] != 0 && p[0] != p[1] {
			return nil
		}
		return []orb.Point{{middle[0], p[1]}, {p[0], middle[1]}}
	}},
}

// rescaled moves x's decimal point to make it most like usual. Beside a usual
// value near 0, any number would fit.
func rescaled(x, usual float64) float64 {
	if x*usual <= 0 || math.Abs(usual) < 5 {
		return x
	}
	return x * math.Pow(10, math.Round(math.Log10(usual/x)))
}

// slipOf returns the first slip that explains an outlier, or nil.
func (b *body) slipOf(o outlier) *slip {
	for i := range slips {
		for _, p := range slips[i].undo(o.at, b.middle) {
			if b.holds(p) {
				return &slips[i]
			}
		}
	}
	return nil
}
