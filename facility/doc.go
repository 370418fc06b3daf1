// Package facility answers a planner's question about a layer of points: which
// sites to open, who goes where, and what it costs.
//
// [Run] and [Sweep] check an [Options] and then pass plain values through five
// stages, each a package under internal/:
//
//	load    layers to checked points and sites
//	travel  how far each point is from each site
//	solve   the problem for package kmeans, and its sites and allocation
//	score   true costs, loads and distances, and the proven gap
//	output  destinations, layers and writing, through [Plan.Write]
package facility
