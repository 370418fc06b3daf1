package model

import (
	"cmp"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// crowdedFrom is the number of candidates for each site from which a few scans and
// the columns of a shortlist cost less than all the columns.
const crowdedFrom = 64

// leastCells is the number of sites that fewer are counted as, when they are allowed candidates.
const leastCells = 12

// Crowded reports whether given distances have so many candidates that only a
// shortlist of them should have columns.
func (in *Instance) Crowded(sites int) bool {
	return in.Given != nil && !in.Given.small() && !in.Given.restricted && len(in.Opening) >= crowdedFrom*max(leastCells, sites)
}

// Shortlist returns for each cell of candidates the best, by reduced cost, of so
// many runs of neighbours, and so many more that are the best of all. Costs by road
// are rugged, so the best of a run is much better than a sample of it.
func Shortlist(reduced []float64, cellOf []int32, cells, spread, best int) (ids []int32) {
	spread = spread * max(leastCells, cells) / cells
	best = best * max(leastCells, cells) / cells
	byReduced := func(a, b int32) int { return cmp.Or(cmp.Compare(reduced[a], reduced[b]), cmp.Compare(a, b)) }
	var groups space.Groups
	groups.Fill(cellOf, cells)
	for cell := range cells {
		members := groups.Of(cell)
		if spread > 0 {
			for run := range slices.Chunk(members, 1+len(members)/spread) {
				ids = append(ids, slices.MinFunc(run, byReduced))
			}
		}
		slices.SortFunc(members, byReduced)
		ids = append(ids, members[:min(best, len(members))]...)
	}
	return ids
}
