// Package travel is the second stage: it says how far each point is from each site.
package travel

import (
	"context"
	"math"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/kmeans"
)

// A Model knows the distances between the points and the sites of some Inputs, in the user's unit.
type Model interface {
	// State gives a problem its points and candidates, numbered as load.Inputs.Site does.
	State(problem *kmeans.Problem)
	// Nearest finds each point's nearest site and, if both is set, its second nearest.
	Nearest(ctx context.Context, sites []load.Site, both bool) (first, second Choices, err error)
	// Measure fills in the distances of an allocation that need not be to the nearest sites.
	Measure(ctx context.Context, sites []load.Site, a *Allocation) error
	// Within is kmeans.Distances.Within, for about that many pairs in all.
	// Distances may be short by a share, which it returns.
	Within(limits []float64, pairs float64) (search Search, shortfall float64)
	// About describes the model, up to the longest distance served.
	About(longest float64) About
}

// A Search visits the points that are within their limits of up to Batch sites, given by their numbers.
type Search = func(sites []int32, visit func(point int32, first int, distances []float64))

// Batch is the most sites in one Search.
const Batch = 32

// About is what a summary says of a model.
type About struct {
	Words  string // how distances are measured, as in "by car"
	Credit string // that the data's licence asks for

	Space      string // where the search ran
	Distortion float64

	Longest   float64 // at least any distance between a point and a site
	Precision float64 // the most by which rounding may change a distance
}

// New returns the model that the spec asks for.
func New(ctx context.Context, in *load.Inputs, spec *Spec, warnings *message.Warnings) (Model, error) {
	switch {
	case spec.Roads.Given():
		return newRoads(ctx, in, spec, warnings)
	case spec.Matrix.Given():
		return newMatrix(ctx, in, spec, warnings)
	}
	return newStraight(in, spec, warnings), nil
}

// Unserved is the site of a point that has none.
const Unserved = -1

// Choices has a site for each point, as a position among the open ones, and its
// distance. Where there is none to go to, they are Unserved and +Inf.
type Choices struct {
	Site     []int32
	Distance []float64
}

func newChoices(points int) Choices {
	c := Choices{make([]int32, points), make([]float64, points)}
	for i := range points {
		c.Site[i], c.Distance[i] = Unserved, math.Inf(1)
	}
	return c
}

// offer keeps a site as a point's first or second choice if it is near enough.
// Ties go to the earlier site. second may be empty.
func offer(first, second *Choices, point int, site int32, d float64) {
	beats := func(c *Choices) bool {
		return d < c.Distance[point] || d == c.Distance[point] && site < c.Site[point]
	}
	if beats(first) {
		site, first.Site[point] = first.Site[point], site
		d, first.Distance[point] = first.Distance[point], d
	}
	if second.Site != nil && beats(second) {
		second.Site[point], second.Distance[point] = site, d
	}
}
