package start

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

func TestBatchesSplitAsWellAsTheHeap(t *testing.T) {
	const n, count = 20000, 6000
	rng := rand.New(rand.NewPCG(1, 0))
	cloud := space.Cloud{Points: space.NewSet(2, n), Weights: make([]float64, n)}
	for i := range n {
		spread := math.Exp(float64(i % 4))
		cloud.Points[0][i], cloud.Points[1][i], cloud.Weights[i] = spread*rng.NormFloat64(), spread*rng.NormFloat64(), 1
	}
	cost := func(low, threads int) (sum float64) {
		s := Splitter{Metric: &model.Metric{Power: 2}, Clients: cloud, Opening: func(*Cell) float64 { return 0 }, Threads: threads}
		cells := s.Split(low, count)
		if len(cells) != count {
			t.Errorf("%d cells, want %d", len(cells), count)
		}
		for _, c := range cells {
			sum += c.Spread
		}
		return sum
	}
	heap, batches := cost(1, 1), cost(count, 1)
	if batches > 1.01*heap || batches != cost(count, 3) {
		t.Errorf("batches cost %g, or depend on the threads; the heap costs %g", batches, heap)
	}
	if all := cost(count-500, 2); all > 1.01*heap {
		t.Errorf("batches and then the heap cost %g, and the heap alone %g", all, heap)
	}
}
