package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// formula is Distances from a function, one pair at a time.
type formula struct {
	points, candidates int
	distance           func(point, candidate int32) float64
}

func (f formula) Size() (int, int) { return f.points, f.candidates }

func (f formula) Nearest(sites, nearest []int32, distances []float64) {
	for i := range int32(f.points) {
		nearest[i], distances[i] = -1, math.Inf(1)
		for n, j := range sites {
			if d := f.distance(i, j); d < distances[i] {
				nearest[i], distances[i] = int32(n), d
			}
		}
	}
}

func (f formula) Within(limits []float64) func([]int32, func(int32, int, []float64)) {
	return func(candidates []int32, visit func(int32, int, []float64)) {
		for n, j := range candidates {
			for i := range int32(f.points) {
				if d := f.distance(i, j); d <= limits[i] {
					visit(i, n, []float64{d})
				}
			}
		}
	}
}

// eachInstance gives straight and given instances, large enough to be cut, with their true unit costs.
func eachInstance(t *testing.T, do func(in *Instance, cost func(client, candidate int32) float64, rng *rand.Rand)) {
	const n, m = 403, 201
	for trial := range uint64(12) {
		rng := rand.New(rand.NewPCG(trial, 0))
		rows := make([]float64, 2*(n+m))
		for i := range rows {
			rows[i] = rng.Float64()
		}
		in := &Instance{
			Metric: Metric{Power: []float64{1, 2, 3}[trial%3]}, MaxSites: m,
			Demand: slices.Repeat([]float64{2}, n), Opening: slices.Repeat([]float64{1}, m), Fixed: make([]bool, m),
		}
		var clientOf, placeOf []int32
		in.Clients, clientOf = space.NewTreeApart(2, rows[:2*n])
		in.Candidates, placeOf = space.NewTreeApart(2, rows[2*n:])
		given := trial%2 == 0
		distance := func(i, j int32) float64 {
			if given && (i+j)%7 == 0 {
				return math.Inf(1)
			}
			return math.Sqrt(space.Square(rows[2*i:][:2], rows[2*(n+j):]))
		}
		pointOf, origin := space.Invert(clientOf), space.Invert(placeOf)
		if given {
			in.SetGiven(formula{n, m, distance}, clientOf, origin, 2)
		}
		if trial >= 6 {
			in = in.WithReach(0.3 * 0.3)
		}
		t.Logf("trial %d", trial)
		do(in, func(client, candidate int32) float64 {
			if d := distance(pointOf[client], origin[candidate]); in.Metric.InReach(d * d) {
				return math.Pow(d, in.Metric.Power)
			}
			return kernel.Beyond
		}, rng)
	}
}

func TestPairsHoldAllUnderTheirCapsAndNeverOverstate(t *testing.T) {
	eachInstance(t, func(in *Instance, cost func(int32, int32) float64, rng *rand.Rand) {
		pairs, caps := in.Pairs(in.Metric), make([]float64, len(in.Demand))
		for _, scale := range []float64{0.1, 0.11, 0.5} { // the last outgrows any horizon
			for i := range caps {
				caps[i] = math.Pow(scale*rng.Float64(), in.Metric.Power)
			}
			pairs.SetCaps(caps)
			in.Focus(space.Count(nil, 150), 2, 1) // which must not cut them
			w := pairs.Walker()
			for at, tile := range in.Candidates.Nodes {
				if tile.Right != 0 {
					continue
				}
				w.Gather(int32(at))
				for j := tile.Lo; j < tile.Hi; j++ {
					got := slices.Repeat([]float64{kernel.Beyond}, kernel.Padded(len(caps)))
					w.Each(j, func(lo int, costs []float64) { copy(got[lo:], costs) })
					for i, limit := range caps {
						want := cost(int32(i), j)
						if got[i] < want*0.999 || want < limit && got[i] > want*(1+1e-14) {
							t.Fatalf("client %d, candidate %d: cost %g, want %g under the cap %g", i, j, got[i], want, limit)
						}
					}
				}
			}
		}
	})
}

func TestBlocksAreExactWithinTheHorizon(t *testing.T) {
	eachInstance(t, func(in *Instance, cost func(int32, int32) float64, rng *rand.Rand) {
		horizon := in.Focus([]int32{5, 30, 55, 80, 105, 130, 155, 180}, 3, 1)
		sub, origin := in.Restrict([]int32{7, 200, 7, 64, 0})
		var clients []int32
		for _, i := range rng.Perm(len(in.Demand))[:100] {
			clients = append(clients, int32(i))
		}
		block := make([]float64, len(origin)*len(clients))
		sub.Block(block, clients, space.Count(nil, len(origin)))
		for at, got := range block {
			i, j := clients[at%len(clients)], origin[at/len(clients)]
			want := cost(i, j)
			if cut := horizon != nil && want > horizon[i]; math.Abs(got-want) > 1e-7*want && (!cut || got != kernel.Beyond) {
				t.Fatalf("client %d, candidate %d: cost %g, want %g", i, j, got, want)
			}
		}
	})
}

func TestScanMatchesTheSumOverClients(t *testing.T) {
	eachInstance(t, func(in *Instance, cost func(int32, int32) float64, rng *rand.Rand) {
		if in.Given == nil {
			return
		}
		offers := make([]float64, len(in.Demand))
		for i := range offers {
			offers[i] = math.Pow(0.5*rng.Float64(), in.Metric.Power)
		}
		for j, got := range in.Scan(t.Context(), offers, 2, func(float64) {}) {
			want := in.Opening[j]
			for i, offer := range offers {
				want -= in.Demand[i] * max(0, offer-cost(int32(i), int32(j)))
			}
			if math.Abs(got-want) > 1e-12 {
				t.Fatalf("candidate %d: reduced cost %g, want %g", j, got, want)
			}
		}
	})
}
