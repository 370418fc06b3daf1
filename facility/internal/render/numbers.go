package render

import (
	"math"
	"strconv"
	"strings"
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

func countOfSites(k int) string {
	if k == 1 {
		return "1 site"
	}
	return Figure(float64(k), 4) + " sites"
}

// Figure writes a number for reading: 0.01234, 12.35, 1,234,568, 12.35 billion or 1.235e+20.
func Figure(x float64, digits int) string {
	switch {
	case x >= 1e15 || x < 1e-4:
		return strconv.FormatFloat(x, 'g', digits, 64)
	case x >= 1e12:
		return Figure(x/1e12, digits) + " trillion"
	case x >= 1e9:
		return Figure(x/1e9, digits) + " billion"
	}
	if x < math.Pow10(digits) {
		x = significant(x, digits)
	} else {
		x = math.Round(x)
	}
	text := strconv.FormatFloat(x, 'f', -1, 64)
	whole, _, _ := strings.Cut(text, ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// percentage never rounds a part up to the whole.
func percentage(x float64) string {
	if x > 99.9 && x < 100-1e-9 {
		return ">99.9%"
	}
	return Figure(x, 3) + "%"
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
