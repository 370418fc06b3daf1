package free

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/lloyd"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/start"
)

const (
	regionSize  = 24   // the most centres in a region
	leastPoints = 1024 // that the clients are merged to
	// polishShare is the gain at which the last polish ends, as a share of the accuracy.
	polishShare = 0.02
)

// Solve returns the centres, the existing ones first. It searches on merged
// clients, then moves the centres to their places among the real ones.
func Solve(ctx context.Context, in *Instance, settings search.Settings, rng *rand.Rand) []float64 {
	coarse, centres := begin(in)
	s := &solver{in: coarse, threads: settings.Threads, noMerge: settings.NoMerge}
	rows := model.NewRows(in.Metric, in.Clients.Box(0), space.FromRows(in.dim(), centres).Bounds())
	for range s.threads {
		s.workers = append(s.workers, lloyd.Search{Metric: &in.Metric, Rows: rows})
	}
	s.setCentres(centres)
	s.price = search.FirstPrice(&in.Metric, in.dim(), search.Outline{
		Count: s.count(), Min: in.Min, Max: in.Max, Service: s.Service, Opening: s.Opening,
	})
	window := search.Stretch(3+300/max(10, s.count()), settings.Epsilon) // few centres make few kicks a step
	// The more clients were merged, the less a step costs beside the work on the real ones.
	enough := 2 * settings.Epsilon * max(1.0/16, min(1, 2*float64(len(coarse.Demand))/float64(len(in.Demand))))
	search.Run(ctx, s, search.Patience(window, func() float64 { return enough * s.Cost() }, settings.Report), rng)
	centres = s.Centres
	if n := 8 * coarse.Clients.Points.Len(); n < in.Clients.Points.Len()/2 {
		centres = Polish(ctx, in.thinned(n), centres, settings.Epsilon*polishShare/4, s.threads)
	}
	return Polish(ctx, in, centres, settings.Epsilon*polishShare, s.threads)
}

// thinned returns the instance with its clients merged to about most.
func (in *Instance) thinned(most int) *Instance {
	thin := *in
	if thin.Clients, thin.Demand = start.ThinTree(in.Clients, in.Demand, most); thin.Clients == in.Clients {
		return in
	}
	return &thin
}

// begin returns the merged instance to search on, and a first plan.
func begin(in *Instance) (coarse *Instance, centres []float64) {
	splitter := start.Splitter{Metric: &in.Metric, Opening: func(*start.Cell) float64 { return in.OpenCost }}
	var cells []*start.Cell
	// Where costs decide the count, it is found on ever finer clients.
	for count := in.Min; ; count = 2 * len(cells) {
		perCentre := min(max(len(in.Demand)/count/8, 32), 64)
		coarse = in.thinned(max(leastPoints, perCentre*count))
		splitter.Clients = space.Cloud{Points: coarse.Clients.Points, Weights: coarse.Demand}
		cells = splitter.Split(in.Min, in.Max)
		if coarse == in || len(cells) <= max(count, leastPoints/perCentre) {
			break
		}
	}
	existing := len(in.Existing) / in.dim()
	if existing > 0 && len(cells) > 0 {
		cells = start.LeastServed(cells, in.Existing, &in.Metric, in.Min-existing)
	}
	centres = slices.Clone(in.Existing)
	for _, c := range cells[:min(len(cells), in.Max-existing)] {
		if in.Metric.Radius > 0 {
			space.Rescale(c.Mean, math.Hypot(space.Norm(c.Mean), math.Sqrt(c.Spread/c.Weight)))
		}
		centres = append(centres, c.Mean...)
	}
	// Centres beyond the places with demand start anywhere; Polish parts them.
	for i := 0; len(centres) < in.Min*in.dim(); i++ {
		centres = in.Clients.Points.Append(centres, i)
	}
	return coarse, centres
}
