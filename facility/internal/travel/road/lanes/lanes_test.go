package lanes

import (
	"math/rand/v2"
	"testing"
)

func randomCost(random *rand.Rand) uint32 {
	return []uint32{0, None, None - 1, random.Uint32N(100), random.Uint32N(100), random.Uint32N(None)}[random.IntN(6)]
}

func TestEachFunctionEqualsItsTwin(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		var src, dst Row
		for i := range src {
			src[i], dst[i] = max(randomCost(random), random.Uint32N(50)), randomCost(random)
		}
		cost := min(randomCost(random), None-1)
		check := func(name string, fast, plain func(dst, src *Row, cost uint32)) {
			got, want := dst, dst
			fast(&got, &src, cost)
			plain(&want, &src, cost)
			if got != want {
				t.Fatalf("%s(%v, %v, %d) = %v, want %v", name, dst, src, cost, got, want)
			}
		}
		rows, steps := [3]Row{src, dst, dst}, []Step{{0, 1, cost}, {1, 2, cost / 2}, {2, 0, 1}}[:random.IntN(4)]
		twin := rows
		Run(rows[:], steps)
		if run(twin[:], steps); rows != twin {
			t.Fatalf("Run(%v, %v, %v) = %v, want %v", src, dst, steps, rows, twin)
		}
		var gotLeast, wantLeast uint32
		check("Improve",
			func(dst, src *Row, cost uint32) { gotLeast = Improve(dst, src, cost) },
			func(dst, src *Row, cost uint32) { wantLeast = improve(dst, src, cost) })
		if gotLeast != wantLeast || Least(&src) != least(&src) {
			t.Fatalf("the least lanes differ for %v, %v, %d", dst, src, cost)
		}
		var got, want [Width]float64
		Scale(&got, &src, cost, 6e4)
		scale(&want, &src, cost, 6e4)
		if got != want {
			t.Fatalf("Scale(%v, %d) = %v, want %v", src, cost, got, want)
		}
	}
}
