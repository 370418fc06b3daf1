package search

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/dissect"
)

// Table holds, for each net change in a region's number of centres from Low
// up, the gain of the best plan found. It always has the entry for no change.
type Table struct {
	Low   int
	Gains []float64 // minus infinity where no plan is known
}

// High is the greatest change in the table.
func (t Table) High() int { return t.Low + len(t.Gains) - 1 }

// Gain is the entry for a change; minus infinity outside the table.
func (t Table) Gain(change int) float64 {
	if change < t.Low || change > t.High() {
		return math.Inf(-1)
	}
	return t.Gains[change-t.Low]
}

// best is the change from low to high that gains most; none if that is as good.
func (t Table) best(low, high int) int {
	best := min(max(0, low), high)
	for change := max(low, t.Low); change <= min(high, t.High()); change++ {
		if t.Gain(change) > t.Gain(best) {
			best = change
		}
	}
	return best
}

// mostChange limits the net change of a subtree in one step. It keeps the work
// of merging linear in the number of regions; 2,000 found no more at 66,000 sites.
const mostChange = 128

// Choice is the outcome of merging the regions' tables.
type Choice struct {
	Changes []int // one a leaf
	Gain    float64
	// Price is what one more centre would gain where it is worth most, as far
	// as the tables show. It is 0 where the count is free.
	Price float64
}

// Merge is the dynamic program. It merges the leaves' tables up the tree by
// max-plus convolution and picks a change for each leaf, so that the changes
// sum to between low and high, which include 0, and the gains to the most.
func Merge(tree *dissect.Tree, leaves []Table, low, high int) Choice {
	choice, net := Choice{Changes: make([]int, len(leaves))}, 0
	for r, table := range leaves {
		choice.Changes[r] = table.best(table.Low, table.High())
		choice.Gain += table.Gain(choice.Changes[r])
		net += choice.Changes[r]
	}
	if low <= net && net <= high && low < high {
		return choice
	}
	tables := make([]Table, len(tree.Nodes))
	for r, leaf := range tree.Leaves {
		tables[leaf] = leaves[r]
	}
	for at := len(tables) - 1; at >= 0; at-- {
		if node := tree.Nodes[at]; node.Left != 0 {
			tables[at] = convolve(tables[node.Left], tables[node.Right])
		}
	}
	changes := make([]int, len(tables))
	changes[0] = tables[0].best(low, high)
	for at, node := range tree.Nodes {
		if node.Left != 0 {
			changes[node.Left], _ = bestSplit(tables[node.Left], tables[node.Right], changes[at])
			changes[node.Right] = changes[at] - changes[node.Left]
		}
	}
	for r, leaf := range tree.Leaves {
		choice.Changes[r] = changes[leaf]
	}
	choice.Gain, choice.Price = tables[0].Gain(changes[0]), tables[0].slope(changes[0])
	return choice
}

func convolve(left, right Table) Table {
	merged := Table{Low: max(-mostChange, left.Low+right.Low)}
	merged.Gains = make([]float64, min(mostChange, left.High()+right.High())-merged.Low+1)
	for i := range merged.Gains {
		_, merged.Gains[i] = bestSplit(left, right, merged.Low+i)
	}
	return merged
}

// bestSplit returns the left table's part of a change, and the gain of both.
// Of equal splits it takes the one that changes the left least.
func bestSplit(left, right Table, change int) (part int, gain float64) {
	gain = math.Inf(-1)
	for l := max(left.Low, change-right.High()); l <= min(left.High(), change-right.Low); l++ {
		sum := left.Gains[l-left.Low] + right.Gains[change-l-right.Low]
		if sum > gain || sum == gain && l <= 0 {
			part, gain = l, sum
		}
	}
	return part, gain
}

// slope is the gain for each further centre around a change, or 0 if unknown.
func (t Table) slope(change int) float64 {
	for _, span := range [][2]int{{-1, 1}, {0, 1}, {-1, 0}} {
		rise := t.Gain(change+span[1]) - t.Gain(change+span[0])
		if !math.IsInf(rise, 0) && !math.IsNaN(rise) {
			return rise / float64(span[1]-span[0])
		}
	}
	return 0
}
