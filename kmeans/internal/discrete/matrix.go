package discrete

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/swap"
)

// quantise fills the search's matrix and returns the price of a site in its
// units. What can never be chosen is clipped first, so that one huge cost or
// distance leaves the rest their precision.
func (w *worker) quantise(clients space.Cloud) (price int64) {
	base, opening := w.openingCosts()
	own := w.present.Paid - w.in.OpeningCost(w.sites)
	for _, j := range w.sites[w.fixed:] {
		own += max(0, w.in.Opening[j]-base)
	}
	// A plan is of use only if it costs less than the present one plus what the
	// sites that it frees are worth elsewhere.
	typical := (w.cost.Paid - w.openingCost) / float64(len(w.Solver.sites))
	ceiling := 2*max(own, 0) + 8*max(typical, 0)
	if w.in.MinSites < w.in.MaxSites {
		ceiling += 2 * base
	}
	worth := base + w.price
	caps, rate := w.clientCaps(clients, ceiling)
	if rate > 0 && w.price > ceiling {
		worth = base + min(w.price, ceiling+w.price/w.in.Metric.Penalty*rate)
	}

	total, largest := 0.0, 0.0
	for _, limit := range caps {
		total, largest = total+limit, max(largest, limit)
	}
	_, dearest := space.Range(opening)
	dearest = min(dearest, ceiling)
	scale := min((swap.MostTotal-float64(len(caps))-1)/(total+dearest), swap.MostCost/largest)
	if math.IsInf(scale, 0) {
		scale = 0
	}

	w.search.Reset(clients.Len(), len(w.ids))
	kernel.Quantise(w.search.Opening, opening, scale, dearest*scale)
	w.row = space.Resize(w.row, len(w.ids))
	for i, demand := range clients.Weights {
		w.x = clients.Points.Append(w.x[:0], i)
		w.rows.Fill(w.row, w.places, 0, w.x)
		kernel.Quantise(w.search.Row(i), w.row, demand*scale, caps[i]*scale)
	}
	return int64(min(max(worth*scale, -swap.MostTotal), swap.MostTotal))
}

// openingCosts returns the least opening cost and each column's cost above it.
func (w *worker) openingCosts() (base float64, above []float64) {
	w.opening = space.Gather(w.opening, w.in.Opening, w.ids)
	if len(w.ids) > w.fixed {
		base, _ = space.Range(w.opening[w.fixed:])
	}
	clear(w.opening[:w.fixed])
	for n := w.fixed; n < len(w.opening); n++ {
		w.opening[n] -= base
	}
	return base, w.opening
}

// mostPenalty limits the sum of the penalties, in units of all that a region
// can otherwise cost. It leaves that cost about five digits.
const mostPenalty = 4096

// clientCaps returns the largest entry of each client's row. With a reach, that
// is its penalty, and rate is the penalty for a unit of demand.
func (w *worker) clientCaps(clients space.Cloud, ceiling float64) (caps []float64, rate float64) {
	w.caps = space.Resize(w.caps, clients.Len())
	metric := &w.in.Metric
	widest := model.Diagonal(w.places.Bounds(), clients.Points.Bounds())
	if metric.InReach(widest) || clients.Len() == 0 {
		farthest := metric.Travel(widest)
		for i, demand := range clients.Weights {
			w.caps[i] = min(ceiling, demand*farthest)
		}
		return w.caps, 0
	}
	total := 0.0
	for _, demand := range clients.Weights {
		total += demand
	}
	least, _ := space.Range(clients.Weights)
	floor := 2 * (ceiling + total*metric.Travel(metric.ReachSquare))
	rate = floor / max(least, total/mostPenalty)
	for i, demand := range clients.Weights {
		w.caps[i] = max(floor, demand*rate)
	}
	return w.caps, rate
}
