package kmeans

import (
	"fmt"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/embed"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// prepared is a checked problem as an instance, with the way back.
type prepared struct {
	Problem
	in          *model.Instance
	clientOf    []int32 // for each of the problem's points
	placeOf     []int32 // for each of the problem's candidates, the instance's at its place
	origin      []int32 // for each of the instance's candidates, the problem's
	unreachable int     // points with demand that no candidate can serve; the instance gives them none
}

// prepareClients makes an instance with no candidates.
func prepareClients(p Problem) *prepared {
	prep := &prepared{Problem: p}
	prep.addClients(p.Dim, p.Points)
	return prep
}

// prepare makes the instance for choosing among candidates.
func prepare(p Problem) (*prepared, error) {
	places := embed.Places{Dim: p.Dim, Points: p.Points, Candidates: p.Candidates}
	if _, candidates, _ := p.size(); candidates == 0 {
		return nil, errNoCandidates
	}
	var nearest []float64
	if p.Distances != nil {
		var err error
		if nearest, err = p.shortestRoutes(); err != nil {
			return nil, err
		}
		places = embed.Hints(p.Distances, places)
	}
	prep := &prepared{Problem: p}
	prep.addClients(places.Dim, places.Points)
	if err := prep.addCandidates(places.Candidates); err != nil {
		return nil, err
	}
	if p.Distances != nil {
		prep.in.SetGiven(p.Distances, prep.clientOf, prep.origin, places.Farthest)
	}
	if p.Reach > 0 || p.Distances != nil {
		prep.limitReach(nearest)
	}
	return prep, prep.setCount(p.K, p.MaxK)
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

// newTree merges what shares a place, unless routes or loads can tell it apart.
func (p *Problem) newTree(dim int, rows []float64) (*space.Tree, []int32) {
	if p.Distances != nil || p.Capacity != nil {
		return space.NewTreeApart(dim, rows)
	}
	return space.NewTree(dim, rows)
}

func (p *prepared) addClients(dim int, rows []float64) {
	in := &model.Instance{Metric: model.Metric{Power: p.Power, Radius: p.Radius}}
	in.Clients, p.clientOf = p.newTree(dim, rows)
	in.Demand = make([]float64, in.Clients.Points.Len())
	for i, client := range p.clientOf {
		in.Demand[client] += p.demand(i)
	}
	p.in = in
}

// addCandidates keeps one candidate a place: a fixed one, else the cheapest.
// With no rows they are at the clients.
func (p *prepared) addCandidates(rows []float64) error {
	in := p.in
	in.Candidates, p.placeOf = in.Clients, p.clientOf
	if rows != nil {
		in.Candidates, p.placeOf = p.newTree(in.Dim(), rows)
	}
	if p.Opening != nil && len(p.Opening) != len(p.placeOf) {
		return fmt.Errorf("there are %d opening costs for %d candidates", len(p.Opening), len(p.placeOf))
	}
	places := in.Candidates.Points.Len()
	p.origin = slices.Repeat([]int32{-1}, places)
	in.Opening = make([]float64, places)
	in.Fixed = make([]bool, places)
	offer := func(candidate int) {
		if place := p.placeOf[candidate]; p.origin[place] < 0 || p.opening(candidate) < in.Opening[place] {
			p.origin[place] = int32(candidate)
			in.Opening[place] = p.opening(candidate)
		}
	}
	for _, candidate := range p.Fixed {
		if candidate < 0 || candidate >= len(p.placeOf) {
			return fmt.Errorf("fixed site %d is not among the %d candidates", candidate, len(p.placeOf))
		}
		offer(candidate)
		in.Fixed[p.placeOf[candidate]] = true
	}
	for candidate, place := range p.placeOf {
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
// true distance too, and sets aside the demand that no candidate can serve.
// Routes, for given distances, holds each point's shortest.
func (p *prepared) limitReach(routes []float64) {
	if p.Reach > 0 {
		p.in = p.in.WithReach(p.in.Metric.ChordSquare(p.Reach * reachSlack / (1 + p.Distortion)))
	}
	in := p.in
	if in.Candidates == in.Clients && in.Given == nil {
		return
	}
	var nearest space.Assignment
	if in.Given == nil {
		in.Assign(&nearest, space.Count(nil, len(in.Opening)), 1)
	} else {
		nearest.Square = make([]float64, len(routes))
		for point, distance := range routes {
			nearest.Square[p.clientOf[point]] = distance * distance
		}
	}
	for point, client := range p.clientOf {
		if !in.Metric.InReach(nearest.Square[client]) && p.demand(point) > 0 {
			in.Demand[client] = 0
			p.unreachable++
		}
	}
	in.SetPenalty()
}
