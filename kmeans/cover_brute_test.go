package kmeans

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// The plain twin of the covering objectives, on a table of true distances.
type coverTwin struct {
	Problem
	table fullMatrix
}

func twinOf(p Problem) coverTwin {
	points, candidates, _ := p.size()
	switch {
	case p.Distances != nil:
		return coverTwin{p, p.Distances.(fullMatrix)}
	case p.Exact != nil:
		return coverTwin{p, matrixOf(points, candidates, p.Exact)}
	}
	return coverTwin{p, matrixOf(points, candidates, func(i, j int) float64 {
		return p.distance(p.Points[i*p.Dim:], p.candidateRows()[j*p.Dim:])
	})}
}

func (w coverTwin) inReach(distance float64) bool {
	return distance <= cmp.Or(w.Reach, math.MaxFloat64)
}

type coverFigures struct {
	served, reachable, all, farthest, opening, service float64
	unreachable                                        int
}

func (w coverTwin) figures(sites []int) (f coverFigures) {
	for _, j := range sites {
		f.opening += w.opening(j)
	}
	for i, row := range w.table {
		demand, least := w.demand(i), math.Inf(1)
		if f.all += demand; demand == 0 {
			continue
		}
		for _, j := range sites {
			least = min(least, row[j])
		}
		if w.inReach(least) {
			f.served += demand
			f.service += demand * math.Pow(least, w.Power)
		} else if !w.inReach(slices.Min(row)) {
			f.unreachable++
			continue
		}
		f.reachable += demand
		f.farthest = max(f.farthest, least)
	}
	return f
}

// first is a plan's first objective, made less by better plans; +Inf if the plan does not serve enough.
func (w coverTwin) first(sites []int, f coverFigures) float64 {
	switch w.Objective {
	case Farthest:
		return f.farthest
	case Fewest:
		if f.served < min(f.reachable, cmp.Or(w.Cover, 1)*f.all)*(1-1e-12) {
			return math.Inf(1)
		}
		for j := range w.table[0] {
			if w.opening(j) > 0 && !slices.Contains(w.Fixed, j) {
				return f.opening
			}
		}
		return float64(len(sites))
	}
	return -f.served
}

// optimum is the best first objective, and the least cost among the plans that attain it.
func (w coverTwin) optimum() (first, cost float64) {
	first, cost = math.Inf(1), math.Inf(1)
	for set := uint(1); set < 1<<len(w.table[0]); set++ {
		var sites []int
		for rest := set; rest != 0; rest &= rest - 1 {
			sites = append(sites, bits.TrailingZeros(rest))
		}
		if !w.allows(sites) {
			continue
		}
		f := w.figures(sites)
		if value := w.first(sites, f); alike(value, first) {
			cost = min(cost, f.opening+f.service)
		} else if value < first {
			first, cost = value, f.opening+f.service
		}
	}
	return first, cost
}

func alike(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-11*min(math.Abs(a), math.Abs(b))+1e-14
}

// audit checks all that a result says of its own plan, and returns its first objective and its bound, signed as in first.
func (w coverTwin) audit(result *Result) (value, bound float64, err error) {
	f := w.figures(result.Sites)
	value, bound = w.first(result.Sites, f), math.Inf(-1)
	sign := 1.0
	if w.Objective == "" {
		sign = -1
	}
	if result.Objective.Bounded {
		bound = sign * result.Objective.Bound
	}
	switch {
	case !w.allows(result.Sites) || len(slices.Compact(slices.Clone(result.Sites))) != len(result.Sites):
		err = fmt.Errorf("the sites %v are not allowed", result.Sites)
	case !agree(result.Cost, f.opening+f.service):
		err = fmt.Errorf("the cost is %g and not %g", f.opening+f.service, result.Cost)
	case result.Unreachable != f.unreachable:
		err = fmt.Errorf("%d points are unreachable and not %d", f.unreachable, result.Unreachable)
	case w.Objective == Farthest && math.IsInf(value, 1), w.Objective == "" && w.Reach == 0 && f.served == f.reachable:
	case !alike(value, sign*result.Objective.Value):
		err = fmt.Errorf("the objective is %g and not %g", sign*value, result.Objective.Value)
	}
	for i, site := range result.Assignment {
		inReach := slices.ContainsFunc(result.Sites, func(j int) bool { return w.inReach(w.table[i][j]) })
		if inReach != (site >= 0) || inReach && !w.inReach(w.table[i][result.Sites[site]]) {
			err = fmt.Errorf("point %d is given site %d", i, site)
		}
	}
	return value, bound, err
}

// greedy opens the candidate that serves most, up to a count or until all that can be is served.
func (w coverTwin) greedy(count int) []int {
	columns, served := make([][]int, len(w.table[0])), make([]bool, len(w.table))
	for i, row := range w.table {
		for j, distance := range row {
			if w.inReach(distance) {
				columns[j] = append(columns[j], i)
			}
		}
	}
	var sites []int
	open := func(j int) {
		sites = append(sites, j)
		for _, i := range columns[j] {
			served[i] = true
		}
	}
	for _, j := range w.Fixed {
		open(j)
	}
	for len(sites) < count {
		best, most := -1, 0.0
		for j := range columns {
			gain := 0.0
			columns[j] = slices.DeleteFunc(columns[j], func(i int) bool { return served[i] })
			for _, i := range columns[j] {
				gain += w.demand(i)
			}
			if gain > most {
				best, most = j, gain
			}
		}
		if best < 0 {
			break
		}
		open(best)
	}
	return sites
}

// smallCoverProblem draws from every kind of covering problem, straight or by matrix.
func smallCoverProblem(rng *rand.Rand, objective Objective) Problem {
	p := smallProblem(rng)
	if rng.IntN(2) == 0 {
		p = smallMatrixProblem(rng)
	}
	if rng.IntN(2) == 0 {
		p.Opening, p.OpenCost = nil, 0
	}
	p.Objective = objective
	p.Reach = 0.3 + 1.5*rng.Float64()
	if rng.IntN(4) == 0 && p.Distances != nil || objective == Farthest && rng.IntN(4) > 0 {
		p.Reach = 0
	}
	switch {
	case objective == Fewest:
		p.K, p.MaxK = 0, 0
		p.Cover = []float64{0, 0, 0.5, 0.8, 1}[rng.IntN(5)]
	case objective == Farthest && p.K+p.MaxK == 0:
		p.K = max(len(p.Fixed), 1+rng.IntN(3))
	}
	return p
}

// warped gives a straight problem true distances that are up to 5% off.
func warped(p Problem) Problem {
	straight := p
	p.Distortion = 0.05
	p.Exact = func(i, j int) float64 {
		return straight.distance(p.Points[i*p.Dim:], p.candidateRows()[j*p.Dim:]) * (1 + 0.05*math.Sin(float64(7*i+3*j)))
	}
	return p
}
