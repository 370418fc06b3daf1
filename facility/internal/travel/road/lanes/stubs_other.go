//go:build !amd64

package lanes

// Least returns the lowest cost in a row.
func Least(row *Row) uint32 { return least(row) }

// Set makes dst src plus cost, or None if that is less.
func Set(dst, src *Row, cost uint32) { set(dst, src, cost) }

// Lower makes dst src plus cost, in the lanes where that is less.
func Lower(dst, src *Row, cost uint32) { lower(dst, src, cost) }

// Improve is Lower, and returns the lowest cost that it changed: more than None if it changed none.
func Improve(dst, src *Row, cost uint32) uint32 { return improve(dst, src, cost) }

// Scale fills dst with the InUnits of src plus cost.
func Scale(dst *[Width]float64, src *Row, cost uint32, perUnit float64) {
	scale(dst, src, cost, perUnit)
}
