package model

import "math"

// WithReach returns a copy of the instance in which a larger squared distance
// is not served. Demand is shared, and left as it is.
func (in *Instance) WithReach(square float64) *Instance {
	copied := *in
	copied.Metric.ReachSquare = max(square, 1e-300) // 0 would mean no limit
	copied.SetPenalty()
	if in.Given != nil {
		copied.Given = in.Given.under(copied.Metric)
	}
	return &copied
}

// SetPenalty makes a thousandth of the least demand, unserved, outweigh the dearest plan.
func (in *Instance) SetPenalty() {
	farthest := in.Metric.Travel(min(in.Metric.ReachSquare, in.Widest()))
	dearest, least := 0.0, math.Inf(1)
	for _, demand := range in.Demand {
		if demand > 0 {
			dearest += demand * farthest
			least = min(least, demand)
		}
	}
	for _, cost := range in.Opening {
		dearest += cost
	}
	// The limits keep it positive, and finite when multiplied by any demand.
	in.Metric.Penalty = min(1e3*(dearest+1e-100)/min(least, 1e50), 1e240)
}

// Widest is the largest squared distance from a client to a candidate, or more.
// For given distances it is a generous guess.
func (in *Instance) Widest() float64 {
	if in.Given != nil {
		return in.Given.widest
	}
	return Diagonal(in.Clients.Box(0), in.Candidates.Box(0))
}
