package kmeans

import (
	"errors"
	"fmt"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// prepared is a checked problem as an instance, with the way back.
type prepared struct {
	Problem
	in       *model.Instance
	clientOf []int32 // for each of the problem's points
	origin   []int32 // for each of the instance's candidates, the problem's
}

// prepareClients merges the points that share a place.
func prepareClients(p Problem) *prepared {
	in := &model.Instance{Metric: model.Metric{Power: p.Power, Radius: p.Radius}}
	prep := &prepared{Problem: p, in: in}
	in.Clients, prep.clientOf = space.NewTree(p.Dim, p.Points)
	in.Demand = make([]float64, in.Clients.Points.Len())
	for i, client := range prep.clientOf {
		in.Demand[client] += p.demand(i)
	}
	return prep
}

func (p *Problem) demand(point int) float64 {
	if p.Demand == nil {
		return 1
	}
	return p.Demand[point]
}

func (p *Problem) opening(candidate int) float64 {
	if p.Opening == nil {
		return p.OpenCost
	}
	return p.Opening[candidate]
}

// prepare makes the instance for choosing among candidates.
func prepare(p Problem) (*prepared, error) {
	prep := prepareClients(p)
	if err := prep.addCandidates(); err != nil {
		return nil, err
	}
	if p.Reach > 0 {
		prep.limitReach()
	}
	return prep, prep.setCount(p.K, p.MaxK)
}

// addCandidates keeps one candidate a place: a fixed one, else the cheapest.
func (p *prepared) addCandidates() error {
	in, placeOf := p.in, p.clientOf
	in.Candidates = in.Clients
	if p.Candidates != nil {
		if len(p.Candidates) == 0 {
			return errors.New("there are no candidates")
		}
		in.Candidates, placeOf = space.NewTree(p.Dim, p.Candidates)
	}
	if p.Opening != nil && len(p.Opening) != len(placeOf) {
		return fmt.Errorf("there are %d opening costs for %d candidates", len(p.Opening), len(placeOf))
	}
	places := in.Candidates.Points.Len()
	p.origin = slices.Repeat([]int32{-1}, places)
	in.Opening, in.Fixed = make([]float64, places), make([]bool, places)
	offer := func(candidate int) {
		if place := placeOf[candidate]; p.origin[place] < 0 || p.opening(candidate) < in.Opening[place] {
			p.origin[place], in.Opening[place] = int32(candidate), p.opening(candidate)
		}
	}
	for _, candidate := range p.Fixed {
		if candidate < 0 || candidate >= len(placeOf) {
			return fmt.Errorf("fixed site %d is not among the %d candidates", candidate, len(placeOf))
		}
		offer(candidate)
		in.Fixed[placeOf[candidate]] = true
	}
	for candidate, place := range placeOf {
		if !in.Fixed[place] {
			offer(candidate)
		}
	}
	return nil
}

func (p *prepared) setCount(k, maxK int) (err error) {
	p.in.MinSites, p.in.MaxSites, err = countRange(k, maxK, len(p.in.FixedSites()), len(p.in.Opening))
	return err
}

// countRange is the least and the most sites that a plan may have.
func countRange(k, maxK, fixed, places int) (low, high int, err error) {
	if k > 0 {
		maxK = k
	}
	if k > places || maxK > 0 && maxK < fixed {
		return 0, 0, &CountError{Asked: maxK, Places: places, Fixed: fixed}
	}
	if maxK == 0 {
		maxK = places
	}
	return max(1, fixed, k), min(maxK, places), nil
}

// reachSlack keeps a point at exactly the reach within it, despite rounding.
const reachSlack = 1 + 1e-12

// limitReach sets the metric's reach so that a served point is in reach by the
// true distance too, and drops the demand that no candidate can serve.
func (p *prepared) limitReach() {
	in := p.in
	in.Metric.ReachSquare = max(1e-300, in.Metric.ChordSquare(p.Reach*reachSlack/(1+p.Distortion)))
	if in.Candidates != in.Clients {
		var nearest space.Assignment
		in.Clients.Assign(&nearest, in.Candidates.Points.Rows(nil, space.Count(nil, len(in.Opening))), 1)
		for i, square := range nearest.Square {
			if !in.Metric.InReach(square) {
				in.Demand[i] = 0
			}
		}
	}
	widest := min(in.Metric.ReachSquare, model.Diagonal(in.Clients.Box(0), in.Candidates.Box(0)))
	dearest, least, farthest := 0.0, largest, in.Metric.Travel(widest)
	for _, demand := range in.Demand {
		if demand > 0 {
			dearest, least = dearest+demand*farthest, min(least, demand)
		}
	}
	for _, cost := range in.Opening {
		dearest += cost
	}
	// A thousandth of the least demand outweighs the dearest plan.
	in.Metric.Penalty = min(1e3*(dearest+1e-100)/least, 1e240)
}
