package kmeans

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// The plain twin of the solver: every subset, straight from the problem's text.

func (p Problem) distance(x, y []float64) float64 {
	sum := 0.0
	for a := range p.Dim {
		sum += (x[a] - y[a]) * (x[a] - y[a])
	}
	if p.Radius > 0 {
		return 2 * p.Radius * math.Asin(min(1, math.Sqrt(sum)/(2*p.Radius)))
	}
	return math.Sqrt(sum)
}

func (p Problem) candidateRows() []float64 { return p.candidatePlaces() }

// service returns the demand out of reach of the centres, and the cost of the rest.
func (p Problem) service(centres []float64) (unserved, cost float64) {
	for i := range len(p.Points) / p.Dim {
		least := math.Inf(1)
		for c := 0; c < len(centres); c += p.Dim {
			least = min(least, p.distance(p.Points[i*p.Dim:], centres[c:]))
		}
		if p.Reach > 0 && least > p.Reach {
			unserved += p.demand(i)
		} else {
			cost += p.demand(i) * math.Pow(least, p.Power)
		}
	}
	return unserved, cost
}

func (p Problem) planCost(sites []int) (unserved, cost float64) {
	var centres []float64
	for _, j := range sites {
		centres, cost = append(centres, p.candidateRows()[j*p.Dim:][:p.Dim]...), cost+p.opening(j)
	}
	unserved, service := p.service(centres)
	return unserved, cost + service
}

func (p Problem) allows(sites []int) bool {
	return (p.K == 0 || len(sites) == p.K) && (p.MaxK == 0 || len(sites) <= p.MaxK) &&
		!slices.ContainsFunc(p.Fixed, func(j int) bool { return !slices.Contains(sites, j) })
}

func (p Problem) optimum() (unserved, cost float64) {
	unserved, cost = math.Inf(1), math.Inf(1)
	for set := uint(1); set < 1<<(len(p.candidateRows())/p.Dim); set++ {
		var sites []int
		for rest := set; rest != 0; rest &= rest - 1 {
			sites = append(sites, bits.TrailingZeros(rest))
		}
		if p.allows(sites) {
			if u, c := p.planCost(sites); u < unserved || u == unserved && c < cost {
				unserved, cost = u, c
			}
		}
	}
	return unserved, cost
}

func scatter(rng *rand.Rand, dim, n int, onBall bool) []float64 {
	rows := make([]float64, 0, dim*n)
	for range n {
		x, norm := make([]float64, dim), 0.0
		for a := range x {
			x[a] = rng.NormFloat64()
			norm = math.Hypot(norm, x[a])
		}
		for a := range x {
			if onBall {
				x[a] /= norm
			}
		}
		rows = append(rows, x...)
	}
	return rows
}

// smallProblem draws from every kind of problem that Select takes.
func smallProblem(rng *rand.Rand) Problem {
	coin := func() bool { return rng.IntN(2) == 0 }
	p := Problem{Dim: 1 + rng.IntN(3), Power: []float64{1, 1.5, 2, 4}[rng.IntN(4)]}
	if p.Dim == 3 && coin() {
		p.Radius = 1
	}
	points, candidates := 3+rng.IntN(8), 3+rng.IntN(8)
	if coin() {
		points += rng.IntN(20)
		p.Candidates = scatter(rng, p.Dim, candidates, p.Radius > 0)
	} else {
		candidates = points
	}
	p.Points = scatter(rng, p.Dim, points, p.Radius > 0)
	for n := range points * rng.IntN(2) {
		p.Demand = append(p.Demand, float64(rng.IntN(5)+1-min(n, 1)))
	}
	scale := math.Pow(10, float64(rng.IntN(4)-2))
	for range candidates * rng.IntN(2) {
		p.Opening = append(p.Opening, scale*rng.Float64())
	}
	if p.Opening != nil && rng.IntN(4) == 0 {
		p.Opening[rng.IntN(candidates)] = 1e9
	}
	if rng.IntN(4) == 0 {
		p.Fixed = rng.Perm(candidates)[:1+rng.IntN(2)]
	}
	switch count := max(len(p.Fixed), 1+rng.IntN(candidates)); rng.IntN(3) {
	case 0:
		p.K = count
	case 1:
		p.MaxK = count
	default:
		p.OpenCost = scale
	}
	if rng.IntN(4) == 0 {
		p.Reach = 0.3 + rng.Float64()
	}
	return p
}

// towns returns n points in clusters of uneven size, in two dimensions.
func towns(seed uint64, n int) []float64 {
	rng := rand.New(rand.NewPCG(seed, 0))
	centres, rows := scatter(rng, 2, 30, false), scatter(rng, 2, n, false)
	for i := range n {
		town := int(30 * rng.Float64() * rng.Float64())
		rows[2*i], rows[2*i+1] = rows[2*i]+10*centres[2*town], rows[2*i+1]+10*centres[2*town+1]
	}
	return rows
}

func agree(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(a, b)+1e-12 }
