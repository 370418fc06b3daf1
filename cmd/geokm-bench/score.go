package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/geokm/geokm/projection"
)

// A plan is any solver's answer: sites among the points, or free centres.
type plan struct {
	Sites   []int     `json:"sites,omitempty"`
	Centres []float64 `json:"centres,omitempty"`
	Seconds float64   `json:"seconds"`
	Setup   float64   `json:"setup,omitempty"` // the part of Seconds that went on a distance matrix
	Steps   []step    `json:"steps,omitempty"` // from HiGHS, in place of sites
	Bound   float64   `json:"bound,omitempty"`
	Version string    `json:"version,omitempty"`
}

// score costs a plan from its sites alone. It shares no code with the solver.
func (in instance) score(p plan) (float64, error) {
	problem := in.problem
	n, count := len(problem.Points)/problem.Dim, len(p.Sites)
	var centres [][2]float64
	total := 0.0
	for _, s := range p.Sites {
		if s < 0 || s >= n {
			return 0, fmt.Errorf("%s: a plan opens site %d of %d", in.name, s, n)
		}
		centres = append(centres, [2]float64(problem.Points[problem.Dim*s:]))
		if problem.Opening != nil {
			total += problem.Opening[s]
		}
	}
	if in.free {
		centres, count = nil, len(p.Centres)/2
		for c := range count {
			centres = append(centres, [2]float64(p.Centres[2*c:]))
		}
	}
	// A peer may leave a cluster empty, which only costs it more.
	if count == 0 || problem.K > 0 && (count > problem.K || count < problem.K && !in.free) {
		return 0, fmt.Errorf("%s: a plan has %d sites", in.name, count)
	}
	slices.SortFunc(centres, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	for i := range n {
		if in.places == nil {
			total += in.serviceCost(i, nearestDistance(centres, problem.Points[2*i], problem.Points[2*i+1]))
			continue
		}
		least := math.Inf(1)
		for _, s := range p.Sites {
			least = min(least, in.geodesicCost(i, s))
		}
		total += least
	}
	return total, nil
}

func (in instance) geodesicCost(point, site int) float64 {
	return in.serviceCost(point, projection.Distance(in.places[point], in.places[site])/1000)
}

func (in instance) serviceCost(point int, distance float64) float64 {
	if in.floor {
		distance = math.Floor(distance)
	}
	cost := math.Pow(distance, in.problem.Power)
	if in.problem.Demand != nil {
		cost *= in.problem.Demand[point]
	}
	return cost
}

// nearestDistance walks both ways through centres sorted by x, until x alone is too far.
func nearestDistance(centres [][2]float64, x, y float64) float64 {
	start, _ := slices.BinarySearchFunc(centres, x, func(c [2]float64, x float64) int { return cmp.Compare(c[0], x) })
	best := math.Inf(1)
	for _, walk := range [2]struct{ from, step int }{{start, 1}, {start - 1, -1}} {
		for i := walk.from; i >= 0 && i < len(centres); i += walk.step {
			dx, dy := centres[i][0]-x, centres[i][1]-y
			if dx*dx >= best {
				break
			}
			best = min(best, dx*dx+dy*dy)
		}
	}
	return math.Sqrt(best)
}

// An outcome is one solver's scored runs on one instance, a figure for each seed.
type outcome struct{ costs, times, searchTimes, gaps series }

func (o outcome) cost() float64    { return o.costs.median() }
func (o outcome) seconds() float64 { return o.times.median() }

func (in instance) scoreAll(plans []plan) (outcome, error) {
	var o outcome
	unrounded := in
	unrounded.floor = false // a bound is on the true distances
	for _, p := range plans {
		cost, err := in.score(p)
		if err != nil {
			return o, err
		}
		o.costs.add(cost)
		o.times.add(p.Seconds)
		o.searchTimes.add(p.Seconds - p.Setup)
		if p.Bound > 0 {
			cost, _ = unrounded.score(p)
			o.gaps.add(cost/p.Bound - 1)
		}
	}
	return o, nil
}
