// Package facility answers a planner's question about a layer of points: which
// sites to open, who goes where, and what it costs.
//
// [Run] reads the files named in an [Options], checks them, projects them for
// package kmeans, and costs the plan again with true distances. [Sweep] does so
// for a range of site counts. The result is written with [Plan.Write].
package facility
