package space

import (
	"math"
	"slices"
)

// Closest lists at most count points nearest to x, the nearest first. It passes over those marked in skip, which may be nil.
func (t *Tree) Closest(x []float64, count int, skip []bool) []int32 {
	found, squares, limit := make([]int32, 0, count+1), make([]float64, 0, count+1), math.Inf(1)
	t.Near(x, func(_ int32, square float64) bool { return square < limit }, func(j int32, square float64) {
		if square >= limit || skip != nil && skip[j] {
			return
		}
		at, _ := slices.BinarySearch(squares, square)
		found, squares = slices.Insert(found, at, j), slices.Insert(squares, at, square)
		if len(found) >= count {
			found, squares, limit = found[:count], squares[:count], squares[count-1]
		}
	})
	return found
}
