package kmeans

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// Index finds the nearest of a fixed set of points. It is safe for concurrent use.
type Index struct {
	tree    *space.Tree
	atPlace space.Groups
}

// NewIndex indexes points of dim coordinates each, stored point after point.
func NewIndex(dim int, coords []float64) *Index {
	ix := &Index{}
	if len(coords) > 0 {
		tree, placeOf := space.NewTree(dim, coords)
		ix.tree = tree
		ix.atPlace.Fill(placeOf, tree.Points.Len())
	}
	return ix
}

// Nearest returns the positions of the m points nearest to x in a straight
// line, nearest first and ties by position, in the memory of dst.
func (ix *Index) Nearest(x []float64, m int, dst []int) []int {
	found := dst[:0]
	if ix.tree == nil || m <= 0 {
		return found
	}
	squares, limit := make([]float64, 0, 32), math.Inf(1)
	before := func(square float64, point, at int) bool {
		return square < squares[at] || square == squares[at] && point < found[at]
	}
	enter := func(_ int32, square float64) bool { return square <= limit }
	ix.tree.Near(x, enter, func(place int32, square float64) {
		if square > limit {
			return
		}
		for _, point := range ix.atPlace.Of(int(place)) {
			if len(found) < m {
				found, squares = append(found, 0), append(squares, 0)
			} else if !before(square, int(point), m-1) {
				return
			}
			at := len(found) - 1
			for ; at > 0 && before(square, int(point), at-1); at-- {
				found[at], squares[at] = found[at-1], squares[at-1]
			}
			found[at], squares[at] = int(point), square
			if len(found) == m {
				limit = squares[m-1]
			}
		}
	})
	return found
}
