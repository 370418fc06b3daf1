package discrete

import (
	"context"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/swap"
)

// worker holds one goroutine's memory and the region that it is searching.
type worker struct {
	*Solver
	search swap.Search

	sites        []int32 // the region's present plan, fixed sites first
	present      model.Cost
	fixed        int
	real         space.Cloud // its clients
	fine, coarse space.Cloud // the same, merged
	refiner
	ids                   []int32 // the candidates of the matrix's columns, the sites first
	places                space.Set
	members               []int32
	row, x, opening, caps []float64
	hits, next            []kernel.Hit
}

// fill searches one region and returns its table, with true gains.
func (w *worker) fill(ctx context.Context, s *Solver, job search.Job) []search.Entry[[]int32] {
	w.Solver = s
	w.load(job)
	entries := []search.Entry[[]int32]{{Plan: slices.Clone(w.sites)}}
	if len(w.sites) > swap.MostSites || ctx.Err() != nil {
		return entries
	}
	w.present = w.evaluate(w.real, w.sites)
	thinned := w.chooseCandidates(job)
	fine := w.mergeClients(&w.fine, w.real, max(fineClients, w.Effort.Clients))
	clients := w.mergeClients(&w.coarse, fine, w.Effort.Clients)
	count := len(w.sites)
	task := swap.Task{
		Sites: space.Count(nil, count), Fixed: w.fixed, Price: w.quantise(clients), Free: job.Free,
		Low: max(1, count+job.Low), High: min(swap.MostSites, count+job.High),
		Kicks: job.Kicks(),
	}
	exact, finePresent := fine.Len() == w.real.Len(), w.present
	if !exact {
		finePresent = w.evaluate(fine, w.sites)
	}
	for n, found := range w.search.Explore(ctx, task, job.Rng) {
		if len(found.Sites) == 0 || n < task.Low || n > task.High {
			continue
		}
		plan, cost, known := space.Gather(nil, w.ids, found.Sites), w.present, false
		if thinned || clients.Len() < w.real.Len() {
			plan, cost = w.refine(fine, plan, finePresent, job.Region)
			known = exact
		}
		if slices.Equal(plan, w.sites) {
			continue
		}
		if !known {
			cost = w.evaluate(w.real, plan)
		}
		entries = append(entries, search.Entry[[]int32]{Change: n - count, Gain: w.in.Metric.Gain(w.present, cost), Plan: plan})
	}
	return entries
}

func (w *worker) load(job search.Job) {
	w.sites, w.fixed = space.Gather(w.sites, w.Solver.sites, job.Centres), 0
	for n, j := range w.sites {
		if w.in.Fixed[j] {
			w.sites[n], w.sites[w.fixed] = w.sites[w.fixed], j
			w.fixed++
		}
	}
	w.members = w.members[:0]
	for _, i := range w.clientGroups.Of(job.Region) {
		if w.in.Demand[i] > 0 {
			w.members = append(w.members, i)
		}
	}
	w.real.Pick(space.Cloud{Points: w.in.Clients.Points, Weights: w.in.Demand}, w.members)
}

// evaluate is the cost of a plan for some clients.
func (w *worker) evaluate(clients space.Cloud, plan []int32) model.Cost {
	const batch = 1024
	w.x = w.in.Candidates.Points.Rows(w.x[:0], plan)
	w.hits, w.next = space.Resize(w.hits, batch), space.Resize(w.next, batch)
	cost := model.Cost{Paid: w.in.OpeningCost(plan)}
	for lo := 0; lo < clients.Len(); lo += batch {
		hits := w.hits[:min(batch, clients.Len()-lo)]
		kernel.Nearest(hits, w.next, clients.Points, lo, w.x)
		for n, hit := range hits {
			cost.Add(&w.in.Metric, clients.Weights[lo+n], hit.Square())
		}
	}
	return cost
}
