package render

import (
	"math"
	"strconv"

	"github.com/geokm/geokm/internal/words"
)

// roundStep is the least of 1, 2 and 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, m := range []float64{1, 2, 5} {
		if m*power >= x {
			return m * power
		}
	}
	return 10 * power
}

func countOfSites(k int) string { return words.Count(k, "site") }

// short words a number for an axis: 0.01234, 1,234,568 or 12.35 billion.
func short(x float64) string {
	switch {
	case x >= 1e12 && x < 1e15:
		return words.Rounded(x/1e12, 4) + " trillion"
	case x >= 1e9 && x < 1e15:
		return words.Rounded(x/1e9, 4) + " billion"
	}
	return words.Rounded(x, 4)
}

// significant rounds to a number of digits, which keeps the page small.
func significant(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return rounded
}

// rounded keeps the digits of a figure that the page can show.
func rounded(x float64) float64 {
	if math.Abs(x) >= 1e5 {
		return math.Round(x)
	}
	return significant(x, 6)
}

// shown rounds a figure that may be missing, as an unlimited capacity is.
func shown(x *float64) *float64 {
	if x == nil || math.IsNaN(*x) || math.IsInf(*x, 0) {
		return nil
	}
	return new(rounded(*x))
}
