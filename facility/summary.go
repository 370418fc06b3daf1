package facility

// summaryFormat changes only when a stored result could no longer be read as before.
const summaryFormat = 1

// Summary is a plan in figures. docs/output.md describes each of them.
type Summary struct {
	Format int `json:"format"`
	Sites  int `json:"sites"`
	// NewSites counts those that are neither existing nor fixed.
	NewSites int `json:"new_sites"`
	// Headline is the figure that was asked for and its proof, in words.
	Headline string `json:"headline"`
	Outcome
	Distance Distances `json:"distance"`
	Existing *Saving   `json:"existing,omitempty"` // only with Options.Existing

	Closed []ClosedSite `json:"closed,omitempty"` // only with Options.Close
	Loads  []SiteLoad   `json:"loads,omitempty"`  // only with a limit on load

	// Estimates lists the fields of the layers that are not exact.
	Estimates []string `json:"estimates,omitempty"`
	// RenamedFields has the names that fields of ours took to leave the input's theirs.
	RenamedFields map[string]string `json:"renamed_fields,omitempty"`
	Setting
}

// ClosedSite is an existing site that the plan closes.
type ClosedSite struct {
	Row  int    `json:"row"`
	Name string `json:"name,omitempty"`
}

// SiteLoad is how full a site is. Capacity and Utilisation are nil if it has no upper limit.
type SiteLoad struct {
	SiteID      int      `json:"site_id"`
	Load        float64  `json:"load"`
	Capacity    *float64 `json:"capacity"`
	Utilisation *float64 `json:"utilisation"`
}

// Objective is what comes first in a plan, and how far that can be from the best.
type Objective struct {
	Name  string  `json:"name"` // "cost", "coverage", "fewest" or "farthest"
	Value float64 `json:"value"`
	// No plan has a better value than Bound. Gap is the larger of the two over
	// the smaller, less 1. Each is nil if it is not known.
	Bound *float64 `json:"bound"`
	Gap   *float64 `json:"gap"`
}

// Outcome is what a plan costs and how far that can be from the best.
type Outcome struct {
	Unserved       int     `json:"unserved"` // points with no site
	UnservedDemand float64 `json:"unserved_demand"`
	Unreachable    int     `json:"unreachable"` // points with demand that no candidate could serve

	Objective Objective `json:"objective"`
	Cost      Cost      `json:"cost"`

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
	Unit       string     `json:"unit"`             // "" for planar data
	Model      string     `json:"model"`            // what is being paid for, in words
	Credit     string     `json:"credit,omitempty"` // for the roads, where their licence asks for it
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

	// MeanDistanceAfter is the plan's mean distance for the points that the
	// existing sites serve. NewlyServed counts the points that only the plan serves.
	MeanDistanceAfter float64 `json:"mean_distance_after"`
	NewlyServed       int     `json:"newly_served"`
	NewlyServedDemand float64 `json:"newly_served_demand"`
}

// Projection names the space that the search ran in.
type Projection struct {
	Name          string  `json:"name"`
	MaxDistortion float64 `json:"max_distortion"` // as a share of a true distance
}

// SweepSummary is the best cost for each count of sites.
type SweepSummary struct {
	Format   int        `json:"format"`
	Headline string     `json:"headline"`
	Rows     []SweepRow `json:"rows"`
	Cheapest int        `json:"cheapest"` // the K with the least unserved demand, then the least total
	Stop     string     `json:"stop"`     // as in Outcome; "proven" if every row is
	Setting
}

// SweepRow is the best plan found with K sites.
type SweepRow struct {
	K int `json:"k"`
	Outcome
	MeanDistance float64 `json:"mean_distance"`
	MaxDistance  float64 `json:"max_distance"`
	ServedShare  float64 `json:"served_share"` // of all demand, from 0 to 1
}
