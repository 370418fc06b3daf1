// Package model is a problem as the methods see it: checked, with repeated
// places merged and points in tree order. It is also the one seam through which
// they reach costs, straight or given, always for a batch: Assign for nearest
// sites, Block for a region's matrix and Pairs for the pairs under their caps.
package model

import "github.com/geokm/geokm/kmeans/internal/space"

// Instance is a prepared problem. A plan for it is a list of candidates.
type Instance struct {
	Metric  Metric
	Clients *space.Tree
	Demand  []float64 // one a client; may be 0

	Candidates *space.Tree // may be the same tree as Clients
	Opening    []float64   // one a candidate
	Fixed      []bool      // one a candidate

	// A plan has from MinSites to MaxSites sites, fixed ones included. Both are
	// at least 1, at least the number fixed and at most the number of candidates.
	MinSites, MaxSites int

	// Given, unless nil, holds distances that replace straight lines. The trees
	// are then only hints of who is near whom, and merge no places.
	Given *Given
}

// Dim is the number of coordinates a point.
func (in *Instance) Dim() int { return len(in.Clients.Points) }

// FixedSites lists the candidates that must be open.
func (in *Instance) FixedSites() []int32 {
	var sites []int32
	for j, fixed := range in.Fixed {
		if fixed {
			sites = append(sites, int32(j))
		}
	}
	return sites
}

// OpeningCost is what it costs to open the sites.
func (in *Instance) OpeningCost(sites []int32) float64 {
	sum := 0.0
	for _, j := range sites {
		sum += in.Opening[j]
	}
	return sum
}
