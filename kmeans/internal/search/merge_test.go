package search

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/geokm/geokm/kmeans/internal/dissect"
	"github.com/geokm/geokm/kmeans/internal/space"
)

func bestOfAll(tables []Table, low, high int) float64 {
	if len(tables) == 0 {
		if low <= 0 && 0 <= high {
			return 0
		}
		return math.Inf(-1)
	}
	best := math.Inf(-1)
	for change := tables[0].Low; change <= tables[0].High(); change++ {
		best = max(best, tables[0].Gain(change)+bestOfAll(tables[1:], low-change, high-change))
	}
	return best
}

func TestMergeMatchesEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for trial := range 300 {
		points := space.NewSet(2, 1+rng.IntN(7))
		for i := range points[0] {
			points[0][i], points[1][i] = rng.Float64(), rng.Float64()
		}
		tree := dissect.New(points, dissect.Shape{Most: 1}, rng)
		tables := make([]Table, len(tree.Leaves))
		for r := range tables {
			tables[r].Low = -rng.IntN(3)
			for change := tables[r].Low; change <= 0 || change < 3 && rng.IntN(2) == 0; change++ {
				gain := float64(rng.IntN(20) - 10)
				if change != 0 && rng.IntN(5) == 0 {
					gain = math.Inf(-1)
				}
				tables[r].Gains = append(tables[r].Gains, gain)
			}
		}
		low, high := -rng.IntN(2)*rng.IntN(4), rng.IntN(2)*rng.IntN(4)
		choice := Merge(tree, tables, low, high)
		net, gain := 0, 0.0
		for r, change := range choice.Changes {
			net, gain = net+change, gain+tables[r].Gain(change)
		}
		if want := bestOfAll(tables, low, high); gain != want || choice.Gain != want || net < low || net > high {
			t.Fatalf("trial %d: %+v gains %g, want %g with a net change from %d to %d", trial, choice, gain, want, low, high)
		}
	}
}

func TestRegionsAreNeitherLargeNorTiny(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	points := space.NewSet(2, 1000)
	for i := range points[0] {
		points[0][i], points[1][i] = math.Exp(3*rng.NormFloat64()), rng.NormFloat64()
	}
	tree := Dissect(points, 24, rng)
	for _, leaf := range tree.Leaves {
		if n := len(tree.Members(leaf)); n < 8 || n > 24 {
			t.Errorf("a region of %d centres, want 8 to 24", n)
		}
	}
}
