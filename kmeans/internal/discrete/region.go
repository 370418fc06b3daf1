package discrete

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/swap"
)

// worker holds one goroutine's memory and the region that it is searching.
type worker struct {
	*Solver
	search  swap.Search
	view    view
	calling bool // it runs on the caller's goroutine

	region  int
	sites   []int32 // the region's present plan, fixed sites first
	fixed   int
	members []int32 // its clients with demand, rising
	present model.Cost
	ids     []int32 // the candidates of the matrix's columns, the sites first
	thinned bool    // those are a sample

	around                    []int32
	x, squares, opening, caps []float64
}

// view is a region's block of costs, straight or given.
type view interface {
	// load takes the region's clients, and returns what the present plan costs them.
	load(ctx context.Context) model.Cost
	// pick chooses one of a run of neighbouring candidates for a sample.
	pick(run []int32, rng *rand.Rand) int32
	// quantise fills the search's matrix and returns the price of a site in its units.
	quantise() (price int64)
	// settle takes a plan that was found in the matrix, refines it if the matrix
	// left anything out, and returns it with its cost for the real clients.
	settle(plan []int32) ([]int32, model.Cost)
}

// fill searches one region and returns its table, with true gains.
func (w *worker) fill(ctx context.Context, job search.Job) []search.Entry[[]int32] {
	w.load(job)
	entries := []search.Entry[[]int32]{{Plan: slices.Clone(w.sites)}}
	if len(w.sites) > swap.MostSites || ctx.Err() != nil {
		return entries
	}
	w.present = w.view.load(ctx)
	w.chooseCandidates(job.Rng)
	count := len(w.sites)
	task := swap.Task{
		Sites: space.Count(nil, count), Fixed: w.fixed, Price: w.view.quantise(), Free: job.Free,
		Low: max(1, count+job.Low), High: min(swap.MostSites, count+job.High),
		Kicks: job.Kicks(),
	}
	for n, found := range w.search.Explore(ctx, task, job.Rng) {
		if len(found.Sites) == 0 || n < task.Low || n > task.High {
			continue
		}
		plan, cost := w.view.settle(space.Gather(nil, w.ids, found.Sites))
		if !slices.Equal(plan, w.sites) {
			entries = append(entries, search.Entry[[]int32]{Change: n - count, Gain: w.in.Metric.Gain(w.present, cost), Plan: plan})
		}
	}
	if w.in.Given != nil && ctx.Err() != nil { // some columns may be missing
		return entries[:1]
	}
	return entries
}

func (w *worker) load(job search.Job) {
	w.region = job.Region
	w.sites = space.Gather(w.sites, w.Solver.sites, job.Centres)
	w.fixed = 0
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
}
