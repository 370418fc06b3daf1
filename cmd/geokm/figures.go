package main

import (
	"math"
	"strconv"
	"strings"
)

// rounded gives x with at least the given significant digits, and all its whole ones.
func rounded(x float64, digits int) string {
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

func amount(x float64) string { return rounded(x, 5) }

func length(x float64, unit string) string {
	return strings.TrimSpace(rounded(x, 3) + " " + unit)
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return rounded(float64(n), 1) + " " + noun
}

// percentUp rounds a share up, so that "within" stays true of it.
func percentUp(share float64) string {
	steps := 100.0 // to a percent
	if share < 0.0001 {
		steps = 1000
	}
	// The slack keeps 0.0007, which is a hair more in binary, at 0.07%.
	return rounded(max(1, math.Ceil(share*100*steps*(1-1e-15)))/steps, 12) + "%"
}

// percentDown rounds a share down, so that 100% means all.
func percentDown(share float64) string {
	return rounded(math.Floor(share*100+1e-9), 1) + "%"
}
