// Package travel is the second stage: it says how far each point is from each site.
package travel

import (
	"context"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/kmeans"
)

// Spec says how to measure.
type Spec struct {
	Unit  Unit
	Reach float64 // the longest distance served, in Unit; 0 is none

	Power, Epsilon float64 // they decide how much distortion the solver can bear
	Threads        int
}

// A Model knows the distances between the points and the sites of some Inputs, in the user's unit.
type Model interface {
	// State gives a problem its points and candidates, numbered as load.Inputs.Site does.
	State(problem *kmeans.Problem)
	// Nearest sends each point to its nearest site within reach, the first of
	// them in a tie. The solver's allocation may be given as a start.
	Nearest(ctx context.Context, sites []load.Site, start []int32) (Allocation, error)
	// Longest is at least any distance between a point and a site.
	Longest() float64
	// Describe names the space of the search, with its worst distortion up to a distance.
	Describe(longest float64) (name string, distortion float64)
}

// New returns the model that the spec asks for.
func New(in *load.Inputs, spec *Spec, warnings *message.Warnings) Model {
	return newStraight(in, spec, warnings)
}

// Unserved is the site of a point that has none.
const Unserved = -1

// An Allocation says who goes where: it has a trip for each point.
type Allocation struct {
	Site     []int32   // a position among the open sites, or Unserved
	Distance []float64 // 0 if unserved

	Precision float64 // the most by which rounding may have changed a distance
}
