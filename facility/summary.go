package facility

// summaryFormat changes only when a stored result could no longer be read as before.
const summaryFormat = 1

// Summary is a plan in figures. docs/output.md describes each of them.
type Summary struct {
	Format int `json:"format"`
	Sites  int `json:"sites"`
	Outcome
	Distance Distances `json:"distance"`
	Existing *Saving   `json:"existing,omitempty"` // only with Options.Existing
	Setting
}

// Outcome is what a plan costs and how far that can be from the best.
type Outcome struct {
	Unserved       int     `json:"unserved"` // points out of reach
	UnservedDemand float64 `json:"unserved_demand"`
	Cost           Cost    `json:"cost"`

	// LowerBound is at most the total of every allowed plan, and Gap is
	// Cost.Total / LowerBound - 1. WhyNoBound says why Gap is nil, if it is.
	LowerBound *float64 `json:"lower_bound"`
	Gap        *float64 `json:"gap"`
	WhyNoBound string   `json:"why_no_bound,omitempty"`

	Stop string `json:"stop"` // "proven", "converged", "time_limit" or "interrupted"
}

// Setting is what was read and how it was measured.
type Setting struct {
	Points     int        `json:"points"`  // usable input rows
	Skipped    int        `json:"skipped"` // the other input rows
	Demand     float64    `json:"demand"`  // of all the points
	Seed       uint64     `json:"seed"`
	Power      float64    `json:"power"`
	Rate       float64    `json:"rate"`
	Unit       string     `json:"unit"` // "" for planar data
	Projection Projection `json:"projection"`
	Warnings   []string   `json:"warnings"`
}

// Cost is computed from true distances, never taken from the search.
type Cost struct {
	Total   float64 `json:"total"`
	Opening float64 `json:"opening"`
	Service float64 `json:"service"`
}

// Distances describes how far the served demand is from its sites.
type Distances struct {
	Mean   float64 `json:"mean"`   // weighted by demand
	Median float64 `json:"median"` // half of the served demand is at most this far
	P95    float64 `json:"p95"`    // and 95% of it this far
	Max    float64 `json:"max"`    // of any served point
	Bands  []Band  `json:"bands"`
}

// Band says that Share of all demand, from 0 to 1, is at most Within from its site.
type Band struct {
	Within float64 `json:"within"`
	Share  float64 `json:"share"`
}

// Saving compares a plan with the existing sites alone.
type Saving struct {
	Sites        int     `json:"sites"`
	Cost         float64 `json:"cost"`          // the total with the existing sites alone
	MeanDistance float64 `json:"mean_distance"` // the same for the mean distance
	Unserved     int     `json:"unserved"`      // and for the points out of reach

	// ServiceSaved is the fall in the service cost of the points that the
	// existing sites reach. Saved is that less the opening cost of the others.
	ServiceSaved float64 `json:"service_saved"`
	Saved        float64 `json:"saved"`
}

// Projection names the space that the search ran in.
type Projection struct {
	Name          string  `json:"name"`
	MaxDistortion float64 `json:"max_distortion"` // as a share of a true distance
}

// SweepSummary is the best cost for each count of sites.
type SweepSummary struct {
	Format   int        `json:"format"`
	Rows     []SweepRow `json:"rows"`
	Cheapest int        `json:"cheapest"` // the K with the least unserved demand, then the least total
	Stop     string     `json:"stop"`     // as in Outcome; "proven" if every row is
	Setting
}

// SweepRow is the best plan found with K sites.
type SweepRow struct {
	K int `json:"k"`
	Outcome
}
