package discrete

import (
	"math/rand/v2"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// usualSites is about the mean number of sites in a region.
const usualSites = 16

// allowance is how many rows or columns a region may have. Regions of few sites
// get as many as a usual one, since they are all there is to search.
func (w *worker) allowance(perSite int) int { return perSite * max(usualSites, len(w.sites)) }

// mergeClients returns the clients as they are or, if there are too many, merged in into.
func (w *worker) mergeClients(into *space.Cloud, clients space.Cloud, perSite int) space.Cloud {
	most := w.allowance(perSite)
	if clients.Len() <= 2*most { // less than halving them is not worth refining the plan afterwards
		return clients
	}
	spread := 0.0
	for _, i := range w.members {
		if square := w.clients.Square[i]; square <= w.widest {
			spread += w.in.Demand[i] * square
		}
	}
	// On a surface, a group's spread falls with the square of the number of groups.
	into.Merge(clients, most, 2*spread*float64(len(w.sites))/float64(most)/float64(most))
	return *into
}

// chooseCandidates lists the columns of the matrix, the plan to start from first.
func (w *worker) chooseCandidates(rng *rand.Rand) {
	all := w.candidateGroups.Of(w.region)
	most := w.allowance(w.Effort.Candidates)
	w.ids = append(w.ids[:0], w.sites...)
	w.thinned = len(all) > 2*most
	if !w.thinned {
		for _, j := range all {
			w.addCandidate(j)
		}
		return
	}
	w.addSample(all, most, rng)
	if rng.Float64() < 0.5 {
		w.forgetSites()
	}
}

// addCandidate adds a candidate that is not open.
func (w *worker) addCandidate(j int32) {
	if w.Solver.sites[w.candidates.Owner[j]] != j {
		w.ids = append(w.ids, j)
	}
}

// addSample adds the cheapest of each run of candidates; the runs start at random.
func (w *worker) addSample(all []int32, count int, rng *rand.Rand) {
	length := float64(len(all)) / float64(count)
	end := rng.Float64() * length
	for lo := 0; lo < len(all); end += length {
		run := all[lo:min(len(all), int(end)+1)]
		best := w.view.pick(run, rng)
		for _, j := range run {
			if w.in.Opening[j] < w.in.Opening[best] {
				best = j
			}
		}
		w.addCandidate(best)
		lo += len(run)
	}
}

// forgetSites replaces each site by the nearest of the sample. The present
// sites are finely placed, so no rearrangement on a sample would seem to beat them.
func (w *worker) forgetSites() {
	points := w.in.Candidates.Points
	for n := w.fixed; n < len(w.sites); n++ {
		w.x = points.Append(w.x[:0], int(w.ids[n]))
		sample := w.ids[len(w.sites):]
		best, least := 0, points.Square(int(sample[0]), w.x)
		for at, j := range sample {
			if square := points.Square(int(j), w.x); square < least {
				best, least = at, square
			}
		}
		w.ids[n] = sample[best]
		sample[best] = sample[len(sample)-1]
		w.ids = w.ids[:len(w.ids)-1]
	}
}
