package discrete

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/swap"
)

// frame is what turns a region's costs into the integers of its matrix. What can
// never be chosen is clipped first, so that one huge cost or distance leaves the
// rest their precision.
type frame struct {
	base    float64 // the least opening cost, which every column is spared
	ceiling float64 // no plan of use has a cost this high
	floor   float64 // the least penalty of a row; 0 if there are no penalties
	rate    float64 // the penalty for a unit of demand
}

// freedSites is how many typical sites' costs a region may take on, for the sites that it frees.
const freedSites = 8

// newFrame also sets w.opening to each column's opening cost above the base.
func (w *worker) newFrame() (f frame) {
	w.opening = space.Gather(w.opening, w.in.Opening, w.ids)
	if len(w.ids) > w.fixed {
		f.base, _ = space.Range(w.opening[w.fixed:])
	}
	clear(w.opening[:w.fixed])
	for n := w.fixed; n < len(w.opening); n++ {
		w.opening[n] -= f.base
	}
	own := w.present.Paid - w.in.OpeningCost(w.sites)
	for _, j := range w.sites[w.fixed:] {
		own += max(0, w.in.Opening[j]-f.base)
	}
	// A plan is of use only if it costs less than the present one plus what the
	// sites that it frees gain elsewhere.
	typical := (w.cost.Paid - w.openingCost) / float64(len(w.Solver.sites))
	f.ceiling = 2*max(own, 0) + freedSites*max(typical, 0)
	if w.in.MinSites < w.in.MaxSites {
		f.ceiling += 2 * f.base
	}
	return f
}

// mostPenalty limits the sum of the penalties, in units of all that a region
// can otherwise cost. It leaves that cost about five digits.
const mostPenalty = 4096

// penalise makes the least demand, unserved, outweigh the dearest service.
func (f *frame) penalise(least, total, dearest float64) {
	f.floor = 2 * (f.ceiling + dearest)
	f.rate = f.floor / max(least, total/mostPenalty)
}

func (f *frame) penalty(demand float64) float64 { return max(f.floor, demand*f.rate) }

// resetMatrix sizes the matrix for rows whose largest entries are w.caps, and
// sets its opening costs. It returns its units in one of cost, and a site's price in them.
func (w *worker) resetMatrix(f frame) (scale float64, price int64) {
	total, largest := 0.0, 0.0
	for _, limit := range w.caps {
		total += limit
		largest = max(largest, limit)
	}
	_, dearest := space.Range(w.opening)
	dearest = min(dearest, f.ceiling)
	scale = min((swap.MostTotal-float64(len(w.caps))-1)/(total+dearest), swap.MostCost/largest)
	if math.IsInf(scale, 0) {
		scale = 0
	}
	w.search.Reset(len(w.caps), len(w.ids))
	kernel.Quantise(w.search.Opening, w.opening, scale, dearest*scale)

	site := w.price
	if f.rate > 0 && site > f.ceiling { // it is in true penalties
		site = min(site, f.ceiling+site/w.in.Metric.Penalty*f.rate)
	}
	return scale, int64(min(max((f.base+site)*scale, -swap.MostTotal), swap.MostTotal))
}
