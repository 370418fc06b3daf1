package discrete

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
)

// A shortlist has so many candidates for each site: spread over its cell, and the best in it.
// On Porto's roads, twice as many gained 0.1% for 1.5 times the time.
const spreadPerSite, bestPerSite = 20, 8

// Shortlist returns the only candidates, besides the sites, that the search looks at; nil is all.
func (s *Solver) Shortlist() (ids []int32) {
	for j, listed := range s.listed {
		if listed {
			ids = append(ids, int32(j))
		}
	}
	return ids
}

// shortlist scans crowded candidates for those that are worth their columns. Each
// client offers the cost halfway to its second site, which is about level around the first.
func (s *Solver) shortlist(ctx context.Context) {
	s.listed = nil
	s.listedSites = len(s.sites)
	if !s.in.Crowded(len(s.sites)) || s.cost.Unserved > 0 {
		return
	}
	total := 0.0
	for _, demand := range s.in.Demand {
		total += demand
	}
	mean := (s.cost.Paid - s.openingCost) / total
	offers := make([]float64, len(s.in.Demand))
	for i, square := range s.clients.Square {
		if s.in.Demand[i] > 0 {
			cost := s.in.Metric.Travel(square)
			offers[i] = (cost + s.in.Given.Second()[i]) / 2
			if math.IsInf(offers[i], 1) {
				offers[i] = cost + mean
			}
		}
	}
	thin := *s.in
	thin.Demand = s.sampledDemand()
	reduced := thin.Scan(ctx, offers, s.threads, func(share float64) { s.fetched(share / 2) })
	if reduced == nil {
		return
	}
	s.in.AssignCandidates(&s.candidates, s.sites, &s.clients, s.threads)
	s.listed = make([]bool, len(reduced))
	for _, j := range model.Shortlist(reduced, s.candidates.Owner, len(s.sites), spreadPerSite, bestPerSite) {
		s.listed[j] = true
	}
}

// scannedPerSite is enough clients to rank neighbouring candidates, whose errors are alike.
const scannedPerSite = 128

// sampledDemand moves the demand of each run of clients to its heaviest.
func (s *Solver) sampledDemand() []float64 {
	demand := s.in.Demand
	sampled := make([]float64, len(demand))
	length := max(1, len(demand)/(scannedPerSite*max(usualSites, len(s.sites))))
	for lo := 0; lo < len(demand); lo += length {
		run := demand[lo:min(lo+length, len(demand))]
		heaviest := lo + slices.Index(run, slices.Max(run))
		for _, weight := range run {
			sampled[heaviest] += weight
		}
	}
	return sampled
}
