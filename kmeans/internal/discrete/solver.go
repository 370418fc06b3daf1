// Package discrete is the fast method for sites that are chosen among candidates:
// the p-median and facility location problems.
package discrete

import (
	"context"
	"math/rand/v2"

	"github.com/geokm/geokm/kmeans/internal/dissect"
	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Solver holds a plan and improves it. It is a search.Method.
type Solver struct {
	Effort  Effort
	NoMerge bool

	in      *model.Instance
	widest  float64 // the largest squared distance
	threads int
	workers []worker

	report func(fraction float64) // of the present search
	done   float64                // its progress outside the steps

	plan
	price float64 // of a site: what one more would gain

	// The regions of a step.
	candidates      space.Assignment
	regionOf        []int32 // for each site
	clientGroups    space.Groups
	candidateGroups space.Groups
	scratch         []int32

	// For given distances.
	fallback    []float64 // for each client, a guess at a cost that its columns lack; +Inf if they lack none
	demand      []float64 // padded
	longestCost float64
	tolerated   int    // the clients that the last focus left beyond their horizons
	listedSites int    // the count that the shortlist was made for
	listed      []bool // the candidates on the shortlist; nil is all
}

// plan is a list of sites, with its allocation and its true cost.
type plan struct {
	sites       []int32
	clients     space.Assignment
	cost        model.Cost
	openingCost float64
}

// New starts from an allowed plan.
func New(in *model.Instance, sites []int32, threads int) *Solver {
	s := &Solver{in: in, widest: in.Widest(), threads: threads, workers: make([]worker, threads)}
	dim := in.Dim()
	var rows *model.Rows
	if in.Given == nil {
		rows = model.NewRows(in.Metric, in.Clients.Box(0), in.Candidates.Box(0))
	} else {
		dim = 2 // whatever the hints have
		s.demand = make([]float64, kernel.Padded(len(in.Demand)))
		copy(s.demand, in.Demand)
		s.longestCost = in.Metric.Travel(s.widest)
	}
	for n := range s.workers {
		w := &s.workers[n]
		w.Solver = s
		w.calling = n == 0
		if in.Given == nil {
			w.view = &straightView{worker: w, rows: rows}
		} else {
			w.view = &givenView{worker: w}
		}
	}
	s.SetSites(sites)
	if s.cost.Unserved == 0 {
		s.price = search.FirstPrice(&in.Metric, dim, search.Outline{
			Count: len(sites), Min: in.MinSites, Max: in.MaxSites, Service: s.cost.Paid - s.openingCost, Opening: s.openingCost,
		})
	}
	return s
}

// Sites is the present plan.
func (s *Solver) Sites() []int32 { return s.sites }

// Assignment gives each client's nearest site as a position in Sites.
func (s *Solver) Assignment() *space.Assignment { return &s.clients }

// Parts is the present cost, with the demand out of reach apart.
func (s *Solver) Parts() model.Cost { return s.cost }

// Cost is the present cost, with the penalty for demand out of reach.
func (s *Solver) Cost() float64 { return s.in.Metric.Gain(s.cost, model.Cost{}) }

// SetSites replaces the plan and recomputes its true cost.
func (s *Solver) SetSites(sites []int32) {
	s.sites = sites
	s.in.Assign(&s.clients, sites, s.threads)
	s.cost = s.in.Metric.Service(s.in.Demand, s.clients.Square, s.threads)
	s.openingCost = s.in.OpeningCost(sites)
	s.cost.Paid += s.openingCost
}

// Dissect draws a dissection of the present sites.
func (s *Solver) Dissect(rng *rand.Rand) *dissect.Tree {
	return search.Dissect(s.in.Candidates.Points.Pick(nil, s.sites), s.Effort.RegionSize, rng)
}

// FindImprovement fills a table for each region and merges the tables.
func (s *Solver) FindImprovement(ctx context.Context, tree *dissect.Tree, rng *rand.Rand) search.Swap {
	apply := s.SetSites
	if s.in.Given != nil {
		apply = s.tryGuessed
		if s.fallback == nil || len(s.sites) >= 2*s.listedSites {
			s.focus()
			s.shortlist(ctx)
		} else if s.adrift() {
			s.focus()
		}
	}
	s.group(tree)
	step := search.Step[[]int32]{
		Tree: tree, Threads: s.threads, NoMerge: s.NoMerge,
		Low: s.in.MinSites - len(s.sites), High: s.in.MaxSites - len(s.sites),
		Size: func(region int) int { return len(s.clientGroups.Of(region)) },
		Fill: func(job search.Job) []search.Entry[[]int32] { return s.workers[job.Worker].fill(ctx, job) },
	}
	plans, choice := step.Run(rng)
	s.price = choice.Price
	return search.Swap{Gain: choice.Gain, Apply: func() {
		sites := make([]int32, 0, len(s.sites))
		for _, plan := range plans {
			sites = append(sites, plan...)
		}
		apply(sites)
	}}
}

// group gives each client and candidate to the region of its nearest site. No
// region then counts on another's sites, so gains add up and are never overstated.
func (s *Solver) group(tree *dissect.Tree) {
	s.regionOf = search.RegionOf(tree)
	s.scratch = space.Gather(s.scratch, s.regionOf, s.clients.Owner)
	s.clientGroups.Fill(s.scratch, len(tree.Leaves))
	if s.in.Candidates == s.in.Clients && s.in.Given == nil {
		s.candidates, s.candidateGroups = s.clients, s.clientGroups
		return
	}
	s.in.AssignCandidates(&s.candidates, s.sites, &s.clients, s.threads)
	s.scratch = space.Gather(s.scratch, s.regionOf, s.candidates.Owner)
	for j, listed := range s.listed {
		if !listed {
			s.scratch[j] = int32(len(tree.Leaves))
		}
	}
	s.candidateGroups.Fill(s.scratch, len(tree.Leaves)+1) // the last is in no region
}
