// Package words words numbers for people, alike in messages, on the terminal and on the map.
package words

import (
	"math"
	"strconv"
	"strings"
)

// Rounded gives x with at least the given significant digits, and all its whole ones.
func Rounded(x float64, digits int) string {
	size := math.Abs(x)
	if size == 0 {
		return "0"
	}
	if !(size >= 1e-6 && size < 1e15) {
		return strconv.FormatFloat(x, 'g', digits, 64)
	}
	decimals := max(0, digits-1-int(math.Floor(math.Log10(size))))
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(x, 'f', decimals, 64), ".")
	for i := len(whole) - 3; i > 0 && whole[i-1] != '-'; i -= 3 {
		whole = whole[:i] + "," + whole[i:]
	}
	if fraction = strings.TrimRight(fraction, "0"); fraction != "" {
		return whole + "." + fraction
	}
	return whole
}

// Amount words a cost or a demand.
func Amount(x float64) string { return Rounded(x, 5) }

// Length words a distance in a unit, which may be empty.
func Length(x float64, unit string) string {
	return strings.TrimSpace(Rounded(x, 3) + " " + unit)
}

// Count words a number of things, as in "1 row" or "1,200 rows".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Rounded(float64(n), 1) + " " + noun
}

// PercentUp rounds a share up, so that "within" stays true of it.
func PercentUp(share float64) string {
	steps := 100.0 // to a percent
	if share < 0.0001 {
		steps = 1000
	}
	// The slack keeps 0.0007, which is a hair more in binary, at 0.07%.
	return Rounded(max(1, math.Ceil(share*100*steps*(1-1e-15)))/steps, 12) + "%"
}

// PercentDown rounds a share down, so that 100% means all.
func PercentDown(share float64) string {
	return Rounded(math.Floor(share*100+1e-9), 1) + "%"
}

// Share words a share to a tenth of a percent. Only all is 100%, and only nothing is 0%.
func Share(share float64) string {
	if share > 0 && share < 0.001 {
		return Rounded(100*share, 1) + "%"
	}
	return Rounded(math.Floor(share*1000+1e-9)/10, 12) + "%"
}

// ShareUp is Share for an upper limit.
func ShareUp(share float64) string {
	if share < 0.001 {
		return PercentUp(share)
	}
	return Rounded(math.Ceil(share*1000-1e-9)/10, 12) + "%"
}

// Down rounds x down to some significant digits, so that a lower limit stays one in words.
func Down(x float64, digits int) float64 { return toDigits(x, digits, math.Floor, 1+1e-12) }

// Up is Down for an upper limit.
func Up(x float64, digits int) float64 { return toDigits(x, digits, math.Ceil, 1-1e-12) }

func toDigits(x float64, digits int, round func(float64) float64, slack float64) float64 {
	if x <= 0 {
		return x
	}
	scale := math.Pow10(max(0, digits-1-int(math.Floor(math.Log10(x)))))
	return round(x*scale*slack) / scale
}

// Few lists the first few of some things, and counts the rest of the total.
func Few(first []string, total int) string {
	if rest := total - len(first); rest > 0 {
		return strings.Join(first, ", ") + " and " + Rounded(float64(rest), 1) + " more"
	}
	return strings.Join(first, ", ")
}
