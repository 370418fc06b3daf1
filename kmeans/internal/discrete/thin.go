package discrete

import (
	"slices"

	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// chooseClients returns the region's clients, merged if there are too many.
func (w *worker) chooseClients() space.Cloud {
	most := w.Effort.Clients * max(16, len(w.sites))
	if w.Effort.Near {
		most *= 16
	}
	if w.real.Len() <= most+most/2 {
		return w.real
	}
	spread := 0.0
	for _, i := range w.members {
		spread += w.in.Demand[i] * w.clients.Square[i]
	}
	w.merged.Merge(w.real, most, 2*spread*float64(len(w.sites))/float64(most)/float64(most))
	return w.merged
}

// chooseCandidates lists the columns of the matrix.
func (w *worker) chooseCandidates(job search.Job) {
	all := w.candidateGroups.Of(job.Region)
	w.ids = append(w.ids[:0], w.sites...)
	most := w.Effort.Candidates * max(16, len(w.sites))
	switch {
	case w.Effort.Near:
		w.addNearest(all, job, 12)
	case len(all) <= most+most/2:
		for _, j := range all {
			w.addCandidate(j)
		}
	default:
		w.addSample(all, job, most)
	}
	w.places = w.in.Candidates.Points.Pick(w.places, w.ids)
}

// addCandidate adds a candidate that is not open.
func (w *worker) addCandidate(j int32) {
	if w.candidates.Square[j] > 0 || w.Solver.sites[w.candidates.Owner[j]] != j {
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

// addNearest adds the count candidates nearest to each site.
func (w *worker) addNearest(all []int32, job search.Job, count int) {
	squares := w.candidates.Square
	nearest := make([][]int32, len(job.Centres))
	owner, list := int32(-1), &nearest[0]
	for _, j := range all {
		if w.candidates.Owner[j] != owner {
			owner = w.candidates.Owner[j]
			list = &nearest[slices.Index(job.Centres, owner)]
		}
		at := len(*list)
		for at > 0 && squares[j] < squares[(*list)[at-1]] {
			at--
		}
		if at < count {
			*list = slices.Insert((*list)[:min(len(*list), count-1)], at, j)
		}
	}
	for _, j := range slices.Concat(nearest...) {
		w.addCandidate(j)
	}
}
