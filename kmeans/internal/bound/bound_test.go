package bound

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/geokm/geokm/kmeans/internal/kernel"
)

func TestSmallestMatchesSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for range 3000 {
		values := make([]float64, rng.IntN(40))
		kinds := 1 + rng.IntN(50)
		for i := range values {
			values[i] = float64(rng.IntN(kinds))
		}
		count := rng.IntN(len(values) + 1)
		want := slices.Sorted(slices.Values(values))[:count]
		if got := slices.Sorted(slices.Values(smallest(values, count))); !slices.Equal(got, want) {
			t.Fatalf("the %d smallest are %v, want %v", count, got, want)
		}
	}
}

func TestClampMatchesMinAndMax(t *testing.T) {
	for _, x := range []float64{-1e300, -1, -1e-320, 0, 1e-320, 0.5, 1, 1.0000001, 1e300} {
		if got := clamp(x); got != max(0, min(1, x)) {
			t.Errorf("clamp(%g) = %g", x, got)
		}
	}
}

func TestStepMatchesPlainGo(t *testing.T) {
	defer func(vector bool) { kernel.Vector = vector }(kernel.Vector)
	run := func() clients {
		rng := rand.New(rand.NewPCG(1, 0))
		draw := func() []float32 {
			values := make([]float32, 8*kernel.Lanes)
			for i := range values {
				values[i] = 2 * rng.Float32()
			}
			return values
		}
		c := clients{draw(), draw(), draw(), draw(), draw(), draw()}
		for range 20 {
			c.served = draw()
			c.step(0.3)
		}
		return c
	}
	want := run()
	kernel.Vector = false
	if got := run(); !reflect.DeepEqual(got, want) {
		t.Errorf("plain Go gives %v, and AVX2 %v", got, want)
	}
}
