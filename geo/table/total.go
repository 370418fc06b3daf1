package table

import (
	"math"
	"regexp"

	"github.com/paulmach/orb"
)

var totalLabel = regexp.MustCompile(`(?i)^\s*(grand |sub-?)?(totals?|totale|totaal|sum|suma|summe|somme|gesamt|итого|合計|合计)\s*:?\s*$`)

// isTotal reports whether r, at p, adds up the rows above it, coordinates and all.
// The label alone does not do: a filling station may be called Total.
func isTotal(r *record, p, sum orb.Point) bool {
	const rounding = 1e-4
	if math.Abs(p[0]-sum[0]) > rounding*math.Abs(sum[0]) || math.Abs(p[1]-sum[1]) > rounding*math.Abs(sum[1]) {
		return false
	}
	for i := range r.len() {
		if totalLabel.Match(r.at(i)) {
			return true
		}
	}
	return false
}
