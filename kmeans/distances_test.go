package kmeans

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/geokm/geokm/kmeans/internal/model"
)

// fullMatrix is the plainest Distances: a row for each point.
type fullMatrix [][]float64

func (m fullMatrix) Size() (int, int) { return len(m), len(m[0]) }

func (m fullMatrix) Nearest(sites, nearest []int32, distances []float64) {
	for i, row := range m {
		nearest[i], distances[i] = -1, math.Inf(1)
		for n, j := range sites {
			if row[j] < distances[i] {
				nearest[i], distances[i] = int32(n), row[j]
			}
		}
	}
}

// Within misstates the pairs over their limits, as the interface allows.
func (m fullMatrix) Within(limits []float64) func([]int32, func(int32, int, []float64)) {
	return func(candidates []int32, visit func(int32, int, []float64)) {
		d := make([]float64, len(candidates))
		for i, row := range slices.Backward(m) {
			for n, j := range candidates {
				if d[n] = row[j]; d[n] > limits[i] && limits[i] < math.MaxFloat64 {
					d[n] = max(0, math.Nextafter(limits[i], math.Inf(1)))
				}
			}
			visit(int32(i), 0, d)
		}
	}
}

func matrixOf(points, candidates int, distance func(i, j int) float64) fullMatrix {
	m := make(fullMatrix, points)
	for i := range m {
		m[i] = make([]float64, candidates)
		for j := range m[i] {
			m[i][j] = distance(i, j)
		}
	}
	return m
}

// matrixCost returns the demand that a plan leaves unserved, and its cost.
func (p Problem) matrixCost(sites []int) (unserved, cost float64) {
	for _, j := range sites {
		cost += p.opening(j)
	}
	for i, row := range p.Distances.(fullMatrix) {
		least := math.Inf(1)
		for _, j := range sites {
			least = min(least, row[j])
		}
		if math.IsInf(least, 1) || p.Reach > 0 && least > p.Reach {
			unserved += p.demand(i)
		} else {
			cost += p.demand(i) * math.Pow(least, p.Power)
		}
	}
	return unserved, cost
}

func (p Problem) matrixOptimum() (unserved, cost float64) {
	unserved, cost = math.Inf(1), math.Inf(1)
	_, candidates := p.Distances.Size()
	for set := uint(1); set < 1<<candidates; set++ {
		var sites []int
		for rest := set; rest != 0; rest &= rest - 1 {
			sites = append(sites, bits.TrailingZeros(rest))
		}
		if p.allows(sites) {
			if u, c := p.matrixCost(sites); u < unserved || u == unserved && c < cost {
				unserved, cost = u, c
			}
		}
	}
	return unserved, cost
}

// smallMatrixProblem is a smallProblem whose distances are one-way, no metric, sparse or in pieces.
func smallMatrixProblem(rng *rand.Rand) Problem {
	p := smallProblem(rng)
	p.Radius = 0
	points, candidates, _ := p.size()
	kind, pieces := rng.IntN(5), 2+rng.IntN(3)
	p.Distances = matrixOf(points, candidates, func(i, j int) float64 {
		straight := p.distance(p.Points[i*p.Dim:], p.candidateRows()[j*p.Dim:])
		switch {
		case kind == 0:
			return float64(rng.IntN(4))
		case kind == 1 && rng.IntN(2) == 0, kind == 2 && i%(pieces+1) != j%pieces, kind == 3 && straight > 1.5:
			return math.Inf(1)
		}
		return straight * (1 + rng.Float64())
	})
	if rng.IntN(2) == 0 {
		p.Dim, p.Points, p.Candidates = 0, nil, nil
	}
	return p
}

func TestSelectByMatrixMatchesBruteForce(t *testing.T) {
	for seed := range uint64(1000) {
		p := smallMatrixProblem(rand.New(rand.NewPCG(seed, 3)))
		result := mustSolve(t, Select, p, Options{Seed: seed, Epsilon: 1e-5, Threads: 1})
		leastUnserved, _ := p.matrixOptimum()
		unserved, cost := p.matrixCost(result.Sites)
		switch {
		case !p.allows(result.Sites) || !agree(cost, result.Cost):
			t.Errorf("seed %d: sites %v are not allowed, or cost %g and not %g", seed, result.Sites, cost, result.Cost)
		case unserved != leastUnserved:
			t.Errorf("seed %d: unserved %g, want %g", seed, unserved, leastUnserved)
		case !result.Bounded && p.Reach == 0:
			t.Errorf("seed %d: no bound: %s", seed, result.WhyUnbounded)
		}
		// Of the plans that serve as much, the promise covers those that serve the same points.
		same := p
		same.Demand = nil
		for i, site := range result.Assignment {
			if same.Demand = append(same.Demand, p.demand(i)); site < 0 {
				same.Demand[i] = 0
			}
		}
		if _, optimum := same.matrixOptimum(); result.LowerBound > optimum || cost > optimum*(1+1e-4) {
			t.Errorf("seed %d: bound %g and cost %g around the optimum %g", seed, result.LowerBound, cost, optimum)
		}
	}
}

// largerMatrixProblems are large enough for horizons, grouped clients and sampled candidates.
func largerMatrixProblems() map[string]Problem {
	rng := rand.New(rand.NewPCG(11, 0))
	const n = 1500
	points := towns(21, n)
	straight := func(i, j int) float64 { return math.Hypot(points[2*i]-points[2*j], points[2*i+1]-points[2*j+1]) }
	river := matrixOf(n, n, func(i, j int) float64 { // with one bridge, and slower uphill
		d := straight(i, j)
		if points[2*i]*points[2*j] < 0 {
			d = math.Hypot(points[2*i], points[2*i+1]) + math.Hypot(points[2*j], points[2*j+1])
		}
		return 60 * (d + 0.3*max(0, points[2*j+1]-points[2*i+1]))
	})
	only := func(keep func(i, j int) bool) fullMatrix {
		return matrixOf(n, n, func(i, j int) float64 {
			if keep(i, j) {
				return river[i][j]
			}
			return math.Inf(1)
		})
	}
	island := func(i int) int { return int(points[2*i]/8)*10 + int(points[2*i+1]/8) }
	var opening, demand []float64
	for range n {
		opening = append(opening, 2000*math.Exp(rng.NormFloat64()))
		demand = append(demand, float64(rng.IntN(4)))
	}
	return map[string]Problem{
		"few sites":      {Distances: river, Dim: 2, Points: points, K: 4, Power: 1},
		"one site":       {Distances: river, Dim: 2, Points: points, K: 1, Power: 1},
		"many sites":     {Distances: river, Dim: 2, Points: points, K: 200, Power: 2},
		"no places":      {Distances: river, K: 40, Power: 1},
		"wrong places":   {Distances: river, Dim: 2, Points: towns(5, n), K: 40, Power: 1.5},
		"costs decide":   {Distances: river, Dim: 2, Points: points, Opening: opening, Demand: demand, Power: 1},
		"at most, fixed": {Distances: river, MaxK: 30, OpenCost: 100, Fixed: []int{1, 2, 3}, Power: 1},
		"reach":          {Distances: river, Dim: 2, Points: points, K: 120, Reach: 300, Power: 1},
		"sparse":         {Distances: only(func(i, j int) bool { return river[i][j] < 400 }), K: 90, Power: 1},
		"islands":        {Distances: only(func(i, j int) bool { return island(i) == island(j) }), Dim: 2, Points: points, K: 50, Power: 1},
	}
}

func TestLargerMatrixPlansAreProvenClose(t *testing.T) {
	for name, p := range largerMatrixProblems() {
		result := mustSolve(t, Select, p, Options{Seed: 1})
		unserved, cost := p.matrixCost(result.Sites)
		if !p.allows(result.Sites) || unserved > 0 || !agree(cost, result.Cost) {
			t.Errorf("%s: %d sites leave %g unserved at cost %g, reported as %g", name, len(result.Sites), unserved, cost, result.Cost)
		}
		gap := cost/result.LowerBound - 1
		t.Logf("%s: gap %.5f in %v and %v", name, gap, result.SearchTime, result.BoundTime)
		if gap < 0 || gap > 0.01 {
			t.Errorf("%s: gap %.5f", name, gap)
		}
	}
}

// Straight lines are a twin: each way's bound must hold for the other's plan.
func TestAMatrixOfStraightLinesAgreesWithThem(t *testing.T) {
	for _, k := range []int{3, 12, 60} {
		p := Problem{Dim: 2, Points: towns(uint64(k), 1200), K: k, Power: 1}
		straight := mustSolve(t, Select, p, Options{})
		p.Distances = matrixOf(1200, 1200, func(i, j int) float64 { return p.distance(p.Points[2*i:], p.Points[2*j:]) })
		given := mustSolve(t, Select, p, Options{})
		if given.LowerBound > straight.Cost || given.Cost < straight.LowerBound || given.Cost > 1.002*straight.Cost {
			t.Errorf("k %d: %g to %g by matrix, and %g to %g in straight lines", k, given.LowerBound, given.Cost, straight.LowerBound, straight.Cost)
		}
	}
}

func TestTooFewSitesServeTheLargestPieces(t *testing.T) {
	// Piece c holds the points from c*c on, and the last point has no route at all.
	pieceOf := func(i int) int { return int(math.Sqrt(float64(i))) }
	points := towns(1, 901)
	p := Problem{Dim: 2, Points: points, Power: 1}
	p.Distances = matrixOf(901, 901, func(i, j int) float64 {
		if pieceOf(i) != pieceOf(j) || i == 900 {
			return math.Inf(1)
		}
		return p.distance(points[2*i:], points[2*j:])
	})
	results, err := Sweep(t.Context(), p, 3, 6, Options{})
	if err != nil {
		t.Fatal(err)
	}
	p.K = 20
	for _, result := range append(results, mustSolve(t, Select, p, Options{})) {
		left := 30 - len(result.Sites)
		unserved, cost := p.matrixCost(result.Sites)
		if gap := cost/result.LowerBound - 1; unserved != float64(left*left+1) || result.Unreachable != 1 || gap < 0 || gap > 0.005 {
			t.Errorf("%d sites leave %g unserved and %d unreachable, with a gap of %g", len(result.Sites), unserved, result.Unreachable, gap)
		}
	}
}

func TestMatrixPlansDependOnNeitherThreadsNorMemory(t *testing.T) {
	problems := largerMatrixProblems()
	for _, name := range []string{"few sites", "islands"} {
		sameEverywhere(t, Select, problems[name])
	}
	defer func(most int64) { model.MostKept = most }(model.MostKept)
	roomy := mustSolve(t, Select, problems["no places"], Options{})
	model.MostKept = 50_000
	tight := mustSolve(t, Select, problems["no places"], Options{})
	if !reflect.DeepEqual(tight.Sites, roomy.Sites) || tight.LowerBound != roomy.LowerBound {
		t.Errorf("cost %v and bound %v in little memory, want %v and %v", tight.Cost, tight.LowerBound, roomy.Cost, roomy.LowerBound)
	}
}

func TestMatrixSweepMatchesSeparateRuns(t *testing.T) {
	p := largerMatrixProblems()["few sites"]
	results, err := Sweep(t.Context(), p, 2, 7, Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, k := range []int{2, 7} {
		p.K = k
		got, alone := results[k-2], mustSolve(t, Select, p, Options{})
		if _, cost := p.matrixCost(got.Sites); len(got.Sites) != k || !agree(cost, got.Cost) || cost > 1.005*alone.Cost || got.LowerBound > alone.Cost {
			t.Errorf("k %d: %d sites at %g with bound %g; alone %g", k, len(got.Sites), got.Cost, got.LowerBound, alone.Cost)
		}
	}
}

func TestAnEndedContextGivesAMatrixPlan(t *testing.T) {
	p := largerMatrixProblems()["islands"]
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	result, err := Select(ctx, p, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if _, cost := p.matrixCost(result.Sites); result.Stop != Interrupted || !p.allows(result.Sites) || !agree(cost, result.Cost) || result.Bounded {
		t.Errorf("%d sites at %g, truly %g; %s", len(result.Sites), result.Cost, cost, result.Stop)
	}
}

func TestBadDistancesAreRefused(t *testing.T) {
	m := fullMatrix{{1, 2, 3}, {4, 5, 6}}
	for want, p := range map[string]Problem{
		"3 candidates":  {Distances: m, Dim: 1, Points: []float64{0, 1}},
		"whole points":  {Distances: m, Points: []float64{0, 1}},
		"3 demands":     {Distances: m, Demand: []float64{1, 1, 1}},
		"only 3":        {Distances: m, K: 4},
		"no candidates": {Distances: fullMatrix{{}}},
		"a distance":    {Distances: fullMatrix{{1, -2}}},
	} {
		if _, err := Select(t.Context(), p, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

// Costs are rugged here, so the first shortlist often lacks a site of the best plan.
func TestCandidatesThatAScanFindsReachThePlan(t *testing.T) {
	const n = 900
	for seed := range uint64(10) {
		rng := rand.New(rand.NewPCG(seed, 8))
		p := Problem{Dim: 2, Points: towns(seed, n), K: 3 + int(seed), Power: 1}
		var walks []float64
		for range n {
			walks = append(walks, rng.Float64())
			p.Demand = append(p.Demand, math.Exp(2*rng.NormFloat64()))
		}
		p.Distances = matrixOf(n, n, func(i, j int) float64 {
			if i == j {
				return 0
			}
			return walks[i] + p.distance(p.Points[2*i:], p.Points[2*j:]) + walks[j]
		})
		if result := mustSolve(t, Select, p, Options{}); result.Cost > 1.002*result.LowerBound {
			t.Errorf("seed %d: a gap of %.4f", seed, result.Cost/result.LowerBound-1)
		}
	}
}
