// Package free is the fast method for centres that may be anywhere.
package free

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/dissect"
	"github.com/geokm/geokm/kmeans/internal/lloyd"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Instance is a prepared problem with free centres.
type Instance struct {
	Metric   model.Metric
	Clients  *space.Tree
	Demand   []float64
	Existing []float64 // centres that stay; they come first in every plan
	OpenCost float64   // of each other centre
	Min, Max int       // centres in a plan, existing ones included
}

func (in *Instance) dim() int { return len(in.Clients.Points) }

// solver holds a plan and improves it. It is a search.Method.
type solver struct {
	in      *Instance
	threads int
	noMerge bool

	Plan
	price   float64 // what a centre is worth where it gains least
	groups  space.Groups
	scratch []int32
	workers []lloyd.Search
}

func (s *solver) count() int { return len(s.Centres) / s.in.dim() }

func (s *solver) setCentres(centres []float64) { s.set(s.in, centres, s.threads) }

func (s *solver) Dissect(rng *rand.Rand) *dissect.Tree {
	return search.Dissect(space.FromRows(s.in.dim(), s.Centres), regionSize, rng)
}

func (s *solver) FindImprovement(ctx context.Context, tree *dissect.Tree, rng *rand.Rand) search.Swap {
	s.scratch = space.Gather(s.scratch, search.RegionOf(tree), s.Nearest.Owner)
	s.groups.Fill(s.scratch, len(tree.Leaves))
	step := search.Step[[]float64]{
		Tree: tree, Threads: s.threads, NoMerge: s.noMerge,
		Low: s.in.Min - s.count(), High: s.in.Max - s.count(),
		Size: func(region int) int { return len(s.groups.Of(region)) },
		Fill: func(job search.Job) []search.Entry[[]float64] { return s.fill(ctx, job) },
	}
	plans, choice := step.Run(rng)
	s.price = choice.Price
	return search.Swap{Gain: choice.Gain, Apply: func() {
		s.setCentres(slices.Concat(append([][]float64{s.in.Existing}, plans...)...))
	}}
}

// fill searches one region. Its plans leave out the existing centres.
func (s *solver) fill(ctx context.Context, job search.Job) []search.Entry[[]float64] {
	dim, count := s.in.dim(), len(job.Centres)
	var fixed, movable []float64
	for _, c := range job.Centres {
		if centre := s.Centres[int(c)*dim:][:dim]; int(c)*dim < len(s.in.Existing) {
			fixed = append(fixed, centre...)
		} else {
			movable = append(movable, centre...)
		}
	}
	entries := []search.Entry[[]float64]{{Plan: movable}}
	members := s.groups.Of(job.Region)
	if len(members) == 0 || count > lloyd.MostCentres || ctx.Err() != nil {
		return entries
	}
	task := lloyd.Task{
		Centres: slices.Concat(fixed, movable), Fixed: len(fixed) / dim, Price: s.in.OpenCost + s.price,
		Low: count + job.Low, High: min(count+job.High, lloyd.MostCentres),
		Kicks: job.Kicks(),
	}
	worker := &s.workers[job.Worker]
	worker.Load(space.Cloud{Points: s.in.Clients.Points, Weights: s.in.Demand}, members)
	present, plans := worker.Explore(ctx, task, job.Rng)
	for n, plan := range plans {
		if len(plan.Centres) > 0 && task.Low <= n && n <= task.High {
			entries = append(entries, search.Entry[[]float64]{
				Change: n - count,
				Gain:   present - plan.Service - s.in.OpenCost*float64(n-count),
				Plan:   slices.Clone(plan.Centres[len(fixed):]),
			})
		}
	}
	return entries
}
