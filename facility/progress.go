package facility

import "github.com/geokm/geokm/kmeans"

// Progress is a report from a run.
type Progress struct {
	Stage    string  `json:"stage"`    // "read", "roads", "search", "bound" or "cost"
	Fraction float64 `json:"fraction"` // an estimate from 0 to 1 that never falls
	Cost     float64 `json:"cost"`     // of the best plan so far; 0 before there is one

	Gap float64 `json:"gap,omitempty"` // proven so far; 0 before there is a bound
}

// The solver's progress fills the part of ours between reading and costing.
const solveFrom, solveTo = 0.05, 0.95

// reporter is the caller's function for progress, or nil.
type reporter func(Progress)

func (r reporter) report(p Progress) {
	if r != nil {
		r(p)
	}
}

func (r reporter) ofSolver(p kmeans.Progress) {
	r.report(Progress{Stage: p.Stage, Fraction: min(solveFrom+(solveTo-solveFrom)*p.Fraction, solveTo), Cost: p.Cost, Gap: p.Gap})
}

func (r reporter) ofRoads(done float64) {
	r.report(Progress{Stage: "roads", Fraction: solveFrom * done})
}

// seconds is what --summary adds. Write counts all that follows the solve.
type seconds struct {
	Read   float64 `json:"read"`
	Search float64 `json:"search"`
	Bound  float64 `json:"bound"`
	Write  float64 `json:"write"`
}

func (s *seconds) addSolve(result *kmeans.Result) {
	s.Search += result.SearchTime.Seconds()
	s.Bound += result.BoundTime.Seconds()
}
