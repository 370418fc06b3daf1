// Package phrase words the numbers in warnings and errors.
package phrase

import (
	"strconv"
	"strings"
)

// Count words a number of things, as in "1 row" or "2 rows".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

// Length words a distance in a unit, which is empty for planar data.
func Length(d float64, unit string) string { return strings.TrimSpace(Rounded(d) + " " + unit) }

// Rounded words a number with at least three significant digits, and with no exponent at everyday sizes.
func Rounded(x float64) string {
	if x >= 100 && x < 1e15 || x <= -100 && x > -1e15 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}
