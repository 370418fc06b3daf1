package model

import (
	"context"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Scan returns the reduced cost of every candidate under given distances: its opening
// cost, less demand times what each client's offer exceeds its cost there by. Offers
// are finite, and for a unit of demand. It asks only for the pairs under the offers
// and keeps none, so it is far cheaper than their columns. It is nil if ctx ends.
// Advance is told of each share of the work, on the caller's goroutine.
func (in *Instance) Scan(ctx context.Context, offers []float64, threads int, advance func(share float64)) []float64 {
	g := in.Given
	bids := make([]kernel.Bid, len(g.clientOf))
	limits := make([]float64, len(bids))
	reach := g.metric.Longest()
	for point, client := range g.clientOf {
		limits[point] = -1
		if in.Demand[client] > 0 && offers[client] > 0 {
			limits[point] = min(reach, g.metric.distance(offers[client])*(1+limitSlack))
		}
		bids[point] = kernel.Bid{Demand: in.Demand[client], Offer: offers[client], Limit: limits[point], Squared: g.metric.Power == 2}
	}
	search := g.distances.Within(limits)
	reduced := make([]float64, len(g.origin))
	batches := (len(reduced) + batchSize - 1) / batchSize
	parallel.For(threads, batches, func(worker, batch int) {
		if ctx.Err() != nil {
			return
		}
		lo := batch * batchSize
		candidates := g.origin[lo:min(lo+batchSize, len(reduced))]
		var sums [space.LeafSize]float64
		search(candidates, func(point int32, first int, distances []float64) {
			g.addBid(sums[first:], distances, &bids[point])
		})
		for n := range candidates {
			reduced[lo+n] = in.Opening[lo+n] - sums[n]
		}
		if worker == 0 {
			advance(float64(min(threads, batches)) / float64(batches))
		}
	})
	if ctx.Err() != nil {
		return nil
	}
	return reduced
}

func (g *Given) addBid(sums, distances []float64, bid *kernel.Bid) {
	if g.metric.Power == 1 || g.metric.Power == 2 {
		kernel.AddBid(sums, distances, bid)
		return
	}
	for n, distance := range distances {
		if distance <= bid.Limit {
			sums[n] += bid.Demand * max(0, bid.Offer-g.metric.Straight(distance*distance))
		}
	}
}
