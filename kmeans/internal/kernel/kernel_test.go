package kernel

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
)

// sameBits runs a loop on the same seeded input with AVX2 and without. Outputs
// are returned with the room after them, which catches stray writes.
func sameBits(t *testing.T, loop func(rng *rand.Rand) []any) {
	t.Helper()
	if !hasAVX2 {
		t.Skip("this processor has no AVX2")
	}
	defer func() { Vector = true }()
	for seed := range uint64(300) {
		Vector = true
		vector := loop(rand.New(rand.NewPCG(seed, 0)))
		Vector = false
		if plain := loop(rand.New(rand.NewPCG(seed, 0))); !reflect.DeepEqual(vector, plain) {
			t.Fatalf("seed %d:\nAVX2  %v\nplain %v", seed, vector, plain)
		}
	}
}

const room = 9

func list[T any](n int, next func() T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = next()
	}
	return values
}

// floats mixes in whole numbers, for ties and zeros.
func floats(rng *rand.Rand, n int) []float64 {
	return list(n, func() float64 { return []float64{float64(rng.IntN(3)), 3 * rng.Float64()}[rng.IntN(2)] })
}

func ints(rng *rand.Rand, n int) []int32 { return list(n, func() int32 { return rng.Int32N(50) }) }

func axes(rng *rand.Rand, dim, n int) [][]float64 {
	return list(dim, func() []float64 { return floats(rng, n) })
}

func TestCostsAndQuantise(t *testing.T) {
	sameBits(t, func(rng *rand.Rand) []any {
		dim, lo, n := 1+rng.IntN(4), rng.IntN(5), rng.IntN(40)
		costs, rounded := make([]float64, n+room), make([]int32, n+room)
		shape := Shape{Limit: float64(rng.IntN(20)), A: rng.Float64(), B: rng.Float64(), Root: rng.IntN(2) == 0}
		Costs(costs[:n], axes(rng, dim, lo+n), lo, floats(rng, dim), &shape)
		Quantise(rounded[:n], costs, 1000*rng.Float64(), 5000)
		return []any{costs, rounded}
	})
}

func TestNearestAndSums(t *testing.T) {
	sameBits(t, func(rng *rand.Rand) []any {
		dim, lo, n, m := 1+rng.IntN(4), rng.IntN(5), Lanes+rng.IntN(100), 1+rng.IntN(9)
		first, second := make([]Hit, n+room), make([]Hit, n+room)
		Nearest(first[:n], second, axes(rng, dim, lo+n), lo, floats(rng, m*dim))
		hits := first[:n&^(Lanes-1)]
		weights, pulls, sums := floats(rng, n), make([]float64, n+room), make([]float64, 4*m+room)
		distances := SumDistances(hits, weights, pulls, 0.1)
		Accumulate(hits, pulls, floats(rng, 4*len(hits)), sums)
		return []any{first, second, SumSquares(hits, weights), distances, pulls, sums}
	})
}

func TestSwapLoops(t *testing.T) {
	sameBits(t, func(rng *rand.Rand) []any {
		n, near := Lanes*(1+rng.IntN(6)), ints(rng, 4)
		row, gain, from, to := ints(rng, n), ints(rng, n+room), ints(rng, n+room), ints(rng, n+room)
		Serve(row, gain, from, near[0], near[0]+near[1])
		Move(row, gain, from, to, near[0], near[0]+near[1], near[2], near[2]+near[3])
		Move(row, gain, to, to, near[2], near[2]+near[3], near[1], near[1]+near[3])
		Refit(row, to, near[0], near[3])
		best := Best(gain[:n], to)
		first, second, changed := make([]int32, n+room), make([]int32, n+room), make([]byte, n/Lanes+room)
		columns := ints(rng, n*(1+rng.IntN(5)))
		TopTwo(first[:n], second, columns, columns[len(columns)-n:], columns, changed)
		return []any{gain, from, to, best, Find(gain[:n], to, best), Find(gain[:n], to, best+1), first, second, changed}
	})
}

func TestBoundLoops(t *testing.T) {
	sameBits(t, func(rng *rand.Rand) []any {
		n := Lanes * (1 + rng.IntN(6))
		costs, demand, caps := floats(rng, n), floats(rng, n), list(n, func() float64 { return rng.Float64() - 0.5 })
		costs[rng.IntN(n)] = Beyond
		column := Pack(make([]Block, 0, n), costs, demand, caps, Lanes)
		multipliers, served := list(n+Lanes, func() float32 { return 4 * rng.Float32() }), make([]float32, n+Lanes+room)
		Cover(column, multipliers, served, 0.3)
		widened, narrow := make([]float64, n+room), list(n, rng.Float32)
		narrow[rng.IntN(n)] = float32(math.Inf(1))
		Widen(widened[:n], narrow, 0.9)
		sums, distances := floats(rng, n+room), floats(rng, n-rng.IntN(Lanes))
		distances[0] = math.Inf(1)
		AddBid(sums, distances, &Bid{Demand: 3, Offer: distances[len(distances)/2] + 0.5, Limit: 2 * rng.Float64(), Squared: rng.IntN(2) == 0})
		return []any{sums, widened, Surplus(costs, demand, floats(rng, n)), column, Offers(column, multipliers), served}
	})
}

func TestNearestKnownValues(t *testing.T) {
	first, second := make([]Hit, 4), make([]Hit, 4)
	Nearest(first, second, [][]float64{{0, 1, 4, 10}, {0, 0, 0, 0}}, 0, []float64{0, 0, 8, 0, 10, 1})
	for i, want := range [][4]float64{{0, 0, 1, 64}, {0, 1, 1, 49}, {0, 16, 1, 16}, {2, 1, 1, 4}} {
		got := [4]float64{float64(first[i].Centre()), first[i].Square(), float64(second[i].Centre()), second[i].Square()}
		if got != want {
			t.Errorf("point %d: centre, square, second and its square are %v, want %v", i, got, want)
		}
	}
	if math.IsInf(noHit.Square(), 0) {
		t.Error("the missing second centre must be finitely far")
	}
}
