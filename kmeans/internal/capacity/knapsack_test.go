package capacity

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestKnapsackAgainstEverySubset(t *testing.T) {
	var sack knapsack
	for seed := range uint64(600) {
		rng := rand.New(rand.NewPCG(seed, 1))
		items := make([]item, rng.IntN(15))
		limits := bounds{max: float64(rng.IntN(40)), filler: 100}
		if seed%3 == 0 {
			limits.min = limits.max * rng.Float64()
		}
		sack.reset(limits, true)
		for n := range items {
			items[n] = item{profit: float64(rng.IntN(12) - 2), load: float64(rng.IntN(10))}
			if sack.wants(items[n].profit, items[n].load) {
				sack.add(int32(n), items[n].profit, items[n].load)
			}
		}
		best := math.Inf(-1)
		for set := range 1 << len(items) {
			profit, load := 0.0, 0.0
			for n, it := range items {
				if set>>n&1 == 1 {
					profit, load = profit+it.profit, load+it.load
				}
			}
			if limits.min <= load && load <= limits.max {
				best = max(best, profit)
			}
		}
		got := sack.pack(math.Inf(-1))
		if got < best-1e-6 || limits.min == 0 && got > best+1e-6 {
			t.Fatalf("seed %d: the knapsack gives %g, and the best subset %g", seed, got, best)
		}
	}
}

func TestFillAgainstSorting(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 2))
		items := make([]item, rng.IntN(300))
		for n := range items {
			items[n] = item{ratio: float64(rng.IntN(1 + int(seed))), load: 2}
		}
		room := rng.IntN(700)
		taken := fill(items, float64(room))
		if want := min(room/2, len(items)); taken != want {
			t.Fatalf("seed %d: %d items fit, not %d", seed, want, taken)
		}
		for n, it := range items {
			if taken < len(items) && (n < taken && it.ratio < items[taken].ratio || n > taken && it.ratio > items[taken].ratio) {
				t.Fatalf("seed %d: item %d is on the wrong side of the critical one", seed, n)
			}
		}
	}
}
