package discrete

import (
	"math"
	"slices"
)

// Grow opens the closed candidate nearest to the client that costs most. There
// must be one.
func (s *Solver) Grow() {
	worst, most := 0, -1.0
	for i, square := range s.clients.Square {
		if cost := s.in.Demand[i] * s.in.Metric.Cost(square); cost > most {
			worst, most = i, cost
		}
	}
	s.SetSites(append(slices.Clone(s.sites), s.nearestClosed(worst, s.openSet())))
}

// Cover opens sites for the clients out of reach, while the count allows. The
// search sees merged clients and sampled candidates, and so can miss a few.
func (s *Solver) Cover() {
	if s.cost.Unserved == 0 || s.in.Given != nil { // Search began with coverPieces
		return
	}
	sites := slices.Clone(s.sites)
	open := s.openSet()
	served := make([]bool, len(s.in.Demand))
	for i, square := range s.clients.Square {
		if served[i] || s.in.Demand[i] == 0 || s.in.Metric.InReach(square) || len(sites) == s.in.MaxSites {
			continue
		}
		j := s.nearestClosed(i, open)
		sites = append(sites, j)
		open[j] = true
		s.in.Clients.Near(s.in.Candidates.Points.Append(nil, int(j)),
			func(_ int32, square float64) bool { return s.in.Metric.InReach(square) },
			func(client int32, square float64) { served[client] = served[client] || s.in.Metric.InReach(square) })
	}
	s.SetSites(sites)
}

// Prune closes the sites that serve no demand, as far as the count allows.
func (s *Solver) Prune() {
	busy := make([]bool, len(s.sites))
	for i, site := range s.clients.Owner {
		busy[site] = busy[site] || s.in.Demand[i] > 0 && s.in.Metric.InReach(s.clients.Square[i])
	}
	var sites []int32
	spare := len(s.sites) - s.in.MinSites
	for n, j := range s.sites {
		if busy[n] || s.in.Fixed[j] || spare == 0 {
			sites = append(sites, j)
		} else {
			spare--
		}
	}
	if len(sites) < len(s.sites) {
		s.SetSites(sites)
	}
}

func (s *Solver) openSet() []bool {
	open := make([]bool, len(s.in.Opening))
	for _, j := range s.sites {
		open[j] = true
	}
	return open
}

func (s *Solver) nearestClosed(client int, open []bool) int32 {
	best, least := int32(-1), math.Inf(1)
	s.in.Candidates.Near(s.in.Clients.Points.Append(nil, client),
		func(_ int32, square float64) bool { return square < least },
		func(j int32, square float64) {
			if square < least && !open[j] {
				best, least = j, square
			}
		})
	return best
}
