package kmeans

import "fmt"

// LoadFault says why limits on load gave no plan.
type LoadFault string

// The faults. Too little capacity is none: the most demand is served.
const (
	// PointTooLarge is a Point whose Load is above the Limit of every site, without Split.
	PointTooLarge LoadFault = "point_too_large"
	// LeastAboveTotal is a total Load below the Limit that the least loads of any allowed Sites add up to.
	LeastAboveTotal LoadFault = "least_above_total"
	// LimitsCross is a Candidate that must open, with a least Load above its Limit.
	LimitsCross LoadFault = "limits_cross"
	// NoPlanFound says that the search met no plan within the limits. One may exist.
	NoPlanFound LoadFault = "no_plan_found"
)

// LoadError is returned when limits on load cannot be met, or were not.
type LoadError struct {
	Kind        LoadFault
	Point       int // -1 if the fault is no one point's
	Candidate   int // -1 if it is no one candidate's
	Load, Limit float64
	Sites       int // the number in question; 0 if it is free
}

func (e *LoadError) Error() string {
	switch e.Kind {
	case PointTooLarge:
		return fmt.Sprintf("point %d has a load of %g, but no site takes more than %g", e.Point, e.Load, e.Limit)
	case LeastAboveTotal:
		return fmt.Sprintf("the least loads of %d sites add up to %g, but there is only a load of %g", e.Sites, e.Limit, e.Load)
	case LimitsCross:
		return fmt.Sprintf("a site that must open has a least load of %g, but can take only %g", e.Load, e.Limit)
	}
	return "no plan was found that keeps every load within its limits, though one may exist"
}

func newLoadError(kind LoadFault, load, limit float64, sites int) *LoadError {
	return &LoadError{Kind: kind, Point: -1, Candidate: -1, Load: load, Limit: limit, Sites: sites}
}
