package discrete

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/space"
)

const (
	// horizonRank is the site, nearest first, at which given distances are cut. A
	// swap needs the second, and the third leaves room for that one to move too.
	horizonRank = 3
	// fallbackRatio is how far past its horizon a client is guessed to go. Other regions'
	// sites are mostly nearer than that, so the guess seldom overstates a gain.
	fallbackRatio = 1.5
	// mostAdrift is the share of the clients that may be served from beyond their
	// horizons, where the search is blind, before it sets new ones.
	mostAdrift = 0.002
)

// focus cuts given distances around the present plan, and guesses the costs beyond.
func (s *Solver) focus() {
	horizon := s.in.Focus(s.sites, horizonRank, s.threads)
	ratio := math.Pow(fallbackRatio, s.in.Metric.Power)
	s.fallback = space.Resize(s.fallback, len(horizon))
	for i, cost := range horizon {
		s.fallback[i] = ratio * cost
	}
	s.raiseFallbacks()
	s.tolerated = s.beyondHorizon()
}

// adrift reports whether the plan has moved too far for the horizons.
func (s *Solver) adrift() bool {
	return float64(s.beyondHorizon()-s.tolerated) > mostAdrift*float64(len(s.in.Demand))
}

func (s *Solver) beyondHorizon() (beyond int) {
	for i, horizon := range s.in.Given.Horizon() {
		if s.in.Demand[i] > 0 && s.in.Metric.Travel(s.clients.Square[i]) > horizon {
			beyond++
		}
	}
	return beyond
}

// raiseFallbacks corrects the guesses that the present plan shows to be too low.
func (s *Solver) raiseFallbacks() {
	for i, square := range s.clients.Square {
		if s.in.Metric.InReach(square) {
			s.fallback[i] = max(s.fallback[i], s.in.Metric.Travel(square))
		} else {
			s.fallback[i] = math.Inf(1)
		}
	}
}

// tryGuessed takes a plan whose gain rests on fallbacks. If it is truly worse,
// only its better parts are kept.
func (s *Solver) tryGuessed(sites []int32) {
	old := s.plan
	s.clients = space.Assignment{}
	s.SetSites(sites)
	s.raiseFallbacks()
	if s.in.Metric.Gain(old.cost, s.cost) < 0 {
		tried := s.plan
		s.plan = old
		s.Blend(tried.sites, &tried.clients)
	}
}
