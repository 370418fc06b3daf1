package swap

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func plainCost(s *Search, sites []int32) int64 {
	total := int64(0)
	for _, j := range sites {
		total += int64(s.Opening[j])
	}
	for i := range s.clients {
		least := int32(math.MaxInt32)
		for _, j := range sites {
			least = min(least, s.Row(i)[j])
		}
		total += int64(least)
	}
	return total
}

func TestPlansAreCostedExactlyAndNoSwapImproves(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	var s Search
	for trial := range 200 {
		clients, candidates := rng.IntN(40), 5+rng.IntN(30)
		s.Reset(clients, candidates)
		for j := range s.Opening {
			s.Opening[j] = rng.Int32N(1000)
			for i := range clients {
				s.Row(i)[j] = rng.Int32N(1000)
			}
		}
		task := Task{Sites: []int32{0, 1, 2}, Fixed: rng.IntN(3), Low: 2, High: 5, Free: trial%2 == 0, Kicks: 5}
		plans := s.Explore(t.Context(), task, rng)
		for count, plan := range plans {
			if len(plan.Sites) == 0 {
				continue
			}
			distinct := slices.Compact(slices.Sorted(slices.Values(plan.Sites)))
			if len(distinct) != count || plan.Cost != plainCost(&s, plan.Sites) || !slices.Equal(plan.Sites[:task.Fixed], task.Sites[:task.Fixed]) {
				t.Fatalf("trial %d: %+v for %d sites truly costs %d", trial, plan, count, plainCost(&s, plan.Sites))
			}
		}
		for slot := task.Fixed; slot < 3 && !task.Free; slot++ {
			for j := range int32(candidates) {
				swapped := slices.Clone(plans[3].Sites)
				if swapped[slot] = j; !slices.Contains(plans[3].Sites, j) && plainCost(&s, swapped) < plans[3].Cost {
					t.Fatalf("trial %d: %v is cheaper than %+v", trial, swapped, plans[3])
				}
			}
		}
	}
}
