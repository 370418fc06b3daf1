package discrete

import (
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Blend takes from another plan the parts in which it is better. The sites that
// only one plan has fall into parts that share no client, so each can be taken alone.
func (s *Solver) Blend(other []int32, theirs *space.Assignment) {
	all := slices.Concat(s.sites, other)
	both := make(map[int32]int, len(all))
	for _, j := range all {
		both[j]++
	}
	differs := make([]bool, len(all))
	for n, j := range all {
		differs[n] = both[j] == 1
	}
	parts := space.DisjointSets(space.Count(nil, len(all)))
	for i, mine := range s.clients.Owner {
		if their := theirs.Owner[i] + int32(len(s.sites)); differs[mine] && differs[their] {
			parts.Join(mine, their)
		}
	}

	before := make([]model.Cost, len(all))
	after := make([]model.Cost, len(all))
	change := make([]int, len(all))
	for i, site := range s.clients.Owner {
		if !differs[site] {
			site = theirs.Owner[i] + int32(len(s.sites))
		}
		if differs[site] {
			before[parts.Find(site)].Add(&s.in.Metric, s.in.Demand[i], s.clients.Square[i])
			after[parts.Find(site)].Add(&s.in.Metric, s.in.Demand[i], theirs.Square[i])
		}
	}
	for n, j := range all {
		switch part := parts.Find(int32(n)); {
		case !differs[n]:
		case n < len(s.sites):
			before[part].Paid += s.in.Opening[j]
			change[part]--
		default:
			after[part].Paid += s.in.Opening[j]
			change[part]++
		}
	}

	taken := s.chooseParts(before, after, change)
	var sites []int32
	for n, j := range all {
		if mine := n < len(s.sites); differs[n] && taken[parts.Find(int32(n))] != mine || !differs[n] && mine {
			sites = append(sites, j)
		}
	}
	s.SetSites(sites)
}

// chooseParts takes the parts that gain and keep the count allowed. Those that
// would not keep it are then taken all together or not at all.
func (s *Solver) chooseParts(before, after []model.Cost, change []int) []bool {
	taken := make([]bool, len(change))
	count := len(s.sites)
	allowed := func(count int) bool { return s.in.MinSites <= count && count <= s.in.MaxSites }
	restGain, restChange := 0.0, 0
	for part := range change {
		gain := s.in.Metric.Gain(before[part], after[part])
		if gain > 0 && allowed(count+change[part]) {
			taken[part] = true
			count += change[part]
		} else if change[part] != 0 {
			restGain += gain
			restChange += change[part]
		}
	}
	if restGain > 0 && allowed(count+restChange) {
		for part := range change {
			taken[part] = taken[part] || change[part] != 0
		}
	}
	return taken
}
