package discrete

import (
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// fineClients is the most clients, for each site, on which plans are refined.
const fineClients = 256

// allowance is how many rows or columns a region may have. Regions of few sites
// get as many as a usual one, since they are all there is to search.
func (w *worker) allowance(perSite int) int { return perSite * max(16, len(w.sites)) }

// mergeClients returns the clients as they are or, if there are too many, merged in into.
func (w *worker) mergeClients(into *space.Cloud, clients space.Cloud, perSite int) space.Cloud {
	most := w.allowance(perSite)
	if clients.Len() <= 2*most {
		return clients
	}
	spread := 0.0
	for _, i := range w.members {
		spread += w.in.Demand[i] * w.clients.Square[i]
	}
	into.Merge(clients, most, 2*spread*float64(len(w.sites))/float64(most)/float64(most))
	return *into
}

// chooseCandidates lists the columns of the matrix, the plan to start from
// first, and reports whether it left any out.
func (w *worker) chooseCandidates(job search.Job) (thinned bool) {
	all, most := w.candidateGroups.Of(job.Region), w.allowance(w.Effort.Candidates)
	w.ids = append(w.ids[:0], w.sites...)
	if thinned = len(all) > 2*most; thinned {
		w.addSample(all, job, most)
		if job.Rng.Float64() < 0.5 {
			w.forgetSites()
		}
	} else {
		for _, j := range all {
			w.addCandidate(j)
		}
	}
	w.places = w.in.Candidates.Points.Pick(w.places, w.ids)
	return thinned
}

// addCandidate adds a candidate that is not open.
func (w *worker) addCandidate(j int32) {
	if w.Solver.sites[w.candidates.Owner[j]] != j {
		w.ids = append(w.ids, j)
	}
}

// addSample adds the cheapest of each run of candidates; runs and ties are random.
func (w *worker) addSample(all []int32, job search.Job, count int) {
	length := float64(len(all)) / float64(count)
	end := job.Rng.Float64() * length
	for lo := 0; lo < len(all); end += length {
		run := all[lo:min(len(all), int(end)+1)]
		best := run[job.Rng.IntN(len(run))]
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
		w.ids[n], sample[best] = sample[best], sample[len(sample)-1]
		w.ids = w.ids[:len(w.ids)-1]
	}
}
