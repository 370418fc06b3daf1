package capacity

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// Fit makes an allowed set of any distinct sites, with room for all the load if that can be.
func (p *Problem) Fit(sites []int32, threads int, rng *rand.Rand) []int32 {
	free := slices.DeleteFunc(slices.Clone(sites), func(j int32) bool { return p.In.Fixed[j] })
	sites = append(p.In.FixedSites(), free...)
	load := transport.Sum(p.Load) * (1 - transport.Slack)
	if len(sites) == 0 {
		sites = append(sites, p.ranked(func(j int32) float64 { return p.roomRate(j, load) })[0])
	}
	most := p.Fillable()
	for len(sites) > most {
		sites = p.drop(sites, max(most, len(sites)-1-len(sites)/8), threads)
	}
	for len(sites) < p.Least || len(sites) < most && total(p.Max, sites) < load {
		sites = p.grow(sites, most, load, threads, rng)
	}
	// What is left is to trade the smallest sites for the largest candidates.
	closed := slices.DeleteFunc(p.ranked(func(j int32) float64 { return -p.Max[j] }), isAmong(sites, len(p.Max)))
	free = sites[len(p.In.FixedSites()):]
	slices.SortStableFunc(free, func(a, b int32) int { return cmp.Compare(p.Max[a], p.Max[b]) })
	room := total(p.Max, sites)
	for n := 0; n < min(len(free), len(closed)) && room < load && p.Max[closed[n]] > p.Max[free[n]]; n++ {
		room += p.Max[closed[n]] - p.Max[free[n]]
		free[n] = closed[n]
	}
	return sites
}

// roomRate is what a candidate's room for a load costs. Of free ones, the largest ranks first.
func (p *Problem) roomRate(j int32, load float64) float64 {
	return (p.Opening[j] + 1e-200) / min(p.Max[j], load)
}

func isAmong(sites []int32, candidates int) func(int32) bool {
	open := make([]bool, candidates)
	for _, j := range sites {
		open[j] = true
	}
	return func(j int32) bool { return open[j] }
}

// drop keeps the fixed sites, which come first, and the others that are nearest to most claims.
func (p *Problem) drop(sites []int32, keep, threads int) []int32 {
	var nearest space.Assignment
	p.In.Assign(&nearest, sites, threads)
	claims := sumBy(nearest.Owner, p.Claim, len(sites))
	order := space.Count(nil, len(sites))
	slices.SortStableFunc(order[len(p.In.FixedSites()):], func(a, b int32) int { return cmp.Compare(claims[b], claims[a]) })
	return space.Gather(nil, sites, order[:keep])
}

// grow adds at least one site, and at most one in each cell, the most crowded first.
// It takes the candidate whose useful room is cheapest.
func (p *Problem) grow(sites []int32, most int, load float64, threads int, rng *rand.Rand) []int32 {
	var nearest, cells space.Assignment
	p.In.Assign(&nearest, sites, threads)
	p.In.AssignCandidates(&cells, sites, &nearest, threads)
	excess := sumBy(nearest.Owner, p.Load, len(sites))
	best := slices.Repeat([]int32{none}, len(sites))
	rate := func(j int32) float64 { return p.roomRate(j, load) }
	isOpen := isAmong(sites, len(p.Max))
	for _, n := range rng.Perm(len(p.Max)) {
		if j, cell := int32(n), cells.Owner[n]; !isOpen(j) && (best[cell] == none || rate(j) < rate(best[cell])) {
			best[cell] = j
		}
	}
	for site, j := range sites {
		excess[site] -= min(p.Max[j], load)
	}
	order := slices.DeleteFunc(space.Count(nil, len(sites)), func(site int32) bool { return best[site] == none })
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(excess[b], excess[a]) })
	room := total(p.Max, sites)
	for _, site := range order[:(len(order)+3)/4] {
		sites = append(sites, best[site])
		if room += p.Max[best[site]]; len(sites) == most || len(sites) >= p.Least && room >= load {
			break
		}
	}
	return sites
}
