package search

import "math"

// Settings are the caller's choices that every search heeds.
type Settings struct {
	Epsilon float64
	Threads int
	NoMerge bool
	// Report receives an estimate of the share of the search that is done.
	Report func(fraction, cost float64)
}

// Patience is the fast method's rule. One dissection shows a step only part of
// what can be gained, so it stops when the last window of steps together gained
// no more than enough.
func Patience(window int, enough func() float64, report func(fraction, cost float64)) Rule {
	return Rule{Done: func(costs []float64) bool {
		steps := len(costs) - 1
		report(1-math.Exp(-float64(steps)/float64(3*window)), costs[steps])
		return steps >= window && costs[steps-window]-costs[steps] <= enough()
	}}
}

// Stretch lengthens a number of steps that suits the default accuracy, for a
// finer one: a tenth of the gap takes about three times the steps.
func Stretch(steps int, epsilon float64) int {
	return int(float64(steps) * min(max(math.Sqrt(0.001/epsilon), 1), 10))
}
