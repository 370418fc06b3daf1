// Package kmeans solves k-means and its relatives, with opening costs, on
// points in a few dimensions. It runs Cohen-Addad's local search over randomly
// shifted quadtrees and proves a lower bound on the best possible cost.
//
// Coordinates are stored point after point: x0, y0, x1, y1 and so on. For one
// seed a result is the same, bit for bit, on any number of threads and with or
// without vector instructions, unless the context ends the run.
package kmeans

import (
	"fmt"
	"time"
)

// Problem asks for the sites that minimise their opening costs plus the sum of
// demand times distance^Power from each point to its nearest site.
type Problem struct {
	Dim    int       // coordinates a point, at least 1
	Points []float64 // the places to serve; repeats are fine
	Demand []float64 // one a point, none negative; nil is 1 for all
	Power  float64   // from 1 to 4; 0 is 2

	// Candidates are the places where Select may open a site; nil is Points.
	// For Cluster they are centres that are already there: all stay, for free.
	Candidates []float64
	Opening    []float64 // Select: one cost a candidate; nil is OpenCost for all
	OpenCost   float64   // the cost of any new site, where Opening is nil
	Fixed      []int     // Select: candidates that must be open

	// K asks for exactly that many sites and MaxK for at most that many, fixed
	// ones included. With neither, the opening costs decide.
	K, MaxK int

	// Reach, when positive, is the longest distance at which a point is served.
	// The demand out of reach is minimised first, then the cost. Select only.
	Reach float64
	// Radius, when positive, says that the points lie on a ball around the origin: a
	// straight distance is then taken as a chord and measured along its arc.
	Radius float64
	// Distortion says that the caller's true distances are within this share
	// of the ones given here. The bound and Reach then hold for the true ones.
	Distortion float64
	// Exact, if set, gives that true distance, and then decides whether a pair
	// within Distortion of the Reach is served. It must be safe for concurrent use.
	Exact func(point, candidate int) float64

	// Distances, if set, replace straight lines, and Radius, Distortion and Exact
	// are ignored. Coordinates then only hint at who is near whom, and may be left
	// out, with Dim 0. The most demand that routes allow is served. Select only.
	Distances Distances

	Objective Objective // what comes before the cost. Select only
	Cover     float64   // Fewest: the share of all demand to serve; 0 is all that can be
	Capacity  *Capacity // nil is no limit on any load
}

// Objective says what a plan achieves first; of such plans, the cheapest is wanted.
// The zero value is the most demand served.
type Objective string

// The covering objectives.
const (
	Fewest   Objective = "fewest"   // the fewest sites, or their least opening cost, that serve the demand within Reach
	Farthest Objective = "farthest" // the least distance from the farthest point to its site
)

// Capacity limits the load of each site. A point may then go to a farther site.
type Capacity struct {
	Load []float64 // one a point; nil is Demand

	// Max and Min hold one limit a candidate; a Max of +Inf is none. Where they
	// are nil, and for Cluster's new centres, MaxLoad and MinLoad hold; 0 is none.
	Max, Min         []float64
	MaxLoad, MinLoad float64
	// Balance, if set, keeps each load within this share of the mean for the
	// number of sites, rounded outward where all loads are whole numbers.
	Balance *float64

	Split bool // a point may be shared among sites
}

// Method chooses how a region's table is filled.
type Method string

// The methods. docs/algorithm.md says what each guarantees.
const (
	Fast  Method = "fast"  // the sparse table
	Paper Method = "paper" // the paper's full table, for small inputs
)

// Options tunes a run. The zero value gives the defaults.
type Options struct {
	Method  Method  // "" is Fast
	Epsilon float64 // the accuracy at which to stop; 0 is 0.001
	Seed    uint64
	Threads int  // 0 is all cores
	NoBound bool // skip the lower bound

	Delta int // Paper: the most centres that one swap opens and closes; 0 chooses
	Grid  int // Paper: grid steps across a region; 0 chooses

	// NoMerge keeps each region's number of centres as it is. It only makes
	// Fast worse, and is there to measure what the dynamic program is worth.
	NoMerge bool

	// Progress, if set, is called now and then on the caller's goroutine.
	Progress func(Progress)
}

// Progress is a report from a running solve.
type Progress struct {
	Stage    string  // "search" or "bound"
	Fraction float64 // an estimate from 0 to 1 that never falls
	Cost     float64 // of the best plan so far
	Gap      float64 // proven so far, as a share; 0 if there is no bound yet
}

// Stop says why a run ended.
type Stop string

// A context that ends during a run is no error: the best plan so far is returned.
const (
	Proven      Stop = "proven"      // the proven gap is within Epsilon
	Converged   Stop = "converged"   // the search gains too little for Epsilon
	TimeLimit   Stop = "time_limit"  // the context's deadline passed
	Interrupted Stop = "interrupted" // the context was cancelled
)

// Result is a plan.
type Result struct {
	// Sites lists the open candidates in rising order. Cluster leaves it nil.
	Sites []int
	// Centres holds the sites' coordinates. Cluster puts Candidates first.
	Centres []float64
	// Assignment gives each point's nearest site as a position in Sites or Centres, or
	// -1 for a point that is not served. With a Capacity it is the allocation.
	Assignment []int32
	// Parts lists, by point, the shares of the points that Capacity.Split divides
	// or leaves partly unserved.
	Parts []Part
	// Unreachable counts the points with demand that no candidate can serve.
	// They are set aside, and the rest is still proven.
	Unreachable int
	// Cost is the opening cost plus the service cost of the points in reach.
	Cost float64

	// LowerBound, where Bounded, is at most the cost of every allowed plan.
	// With Reach or Distances, those are the plans that serve the same points.
	LowerBound float64
	Bounded    bool
	// WhyUnbounded explains a bound that was asked for and not given.
	WhyUnbounded string

	// Objective is what came before the cost, if anything did.
	Objective Attained

	Stop                  Stop
	SearchTime, BoundTime time.Duration
}

// Attained is the value of a plan's first objective: the demand served, the number
// of sites or their opening cost (Fewest), or the largest distance (Farthest).
type Attained struct {
	Value float64
	// Bound, where Bounded, is a value that no allowed plan betters.
	Bound   float64
	Bounded bool
}

// Part is the share of a point that goes to a site, or to none if Site is -1.
type Part struct {
	Point, Site int32
	Share       float64
}

// CountError is returned when the number of sites asked for cannot be had.
type CountError struct {
	Asked  int // K or MaxK
	Places int // distinct places where a site can be
	Fixed  int // distinct places that must be open
}

func (e *CountError) Error() string {
	if e.Asked < e.Fixed {
		return fmt.Sprintf("%d sites were asked for, but %d are fixed", e.Asked, e.Fixed)
	}
	return fmt.Sprintf("%d sites were asked for, but there are only %d distinct places", e.Asked, e.Places)
}
