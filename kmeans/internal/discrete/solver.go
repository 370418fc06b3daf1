// Package discrete is the fast method for sites that are chosen among candidates.
package discrete

import (
	"context"
	"math/rand/v2"

	"github.com/geokm/geokm/kmeans/internal/dissect"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Solver holds a plan and improves it. It is a search.Method.
type Solver struct {
	Effort  Effort
	NoMerge bool

	in      *model.Instance
	rows    *model.Rows
	threads int

	sites           []int32
	centres         []float64
	clients         space.Assignment
	candidates      space.Assignment
	cost            model.Cost
	price           float64
	openingCost     float64
	regionOf        []int32 // for each site
	clientGroups    space.Groups
	candidateGroups space.Groups
	scratch         []int32
	workers         []worker
}

// New starts from an allowed plan.
func New(in *model.Instance, sites []int32, threads int) *Solver {
	s := &Solver{in: in, threads: threads, workers: make([]worker, threads)}
	s.rows = model.NewRows(in.Metric, in.Clients.Box(0), in.Candidates.Box(0))
	s.SetSites(sites)
	if s.cost.Unserved == 0 {
		s.price = search.FirstPrice(&in.Metric, in.Dim(), search.Outline{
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
	s.sites, s.centres = sites, s.in.Candidates.Points.Rows(s.centres[:0], sites)
	s.in.Clients.Assign(&s.clients, s.centres, s.threads)
	s.cost = s.in.Metric.Service(s.in.Demand, s.clients.Square, s.threads)
	s.openingCost = s.in.OpeningCost(sites)
	s.cost.Paid += s.openingCost
}

// Dissect draws a dissection of the present sites.
func (s *Solver) Dissect(rng *rand.Rand) *dissect.Tree {
	return search.Dissect(space.FromRows(s.in.Dim(), s.centres), s.Effort.RegionSize, rng)
}

// FindImprovement fills a table for each region and merges the tables.
func (s *Solver) FindImprovement(ctx context.Context, tree *dissect.Tree, rng *rand.Rand) search.Swap {
	s.group(tree)
	step := search.Step[[]int32]{
		Tree: tree, Threads: s.threads, NoMerge: s.NoMerge,
		Low: s.in.MinSites - len(s.sites), High: s.in.MaxSites - len(s.sites),
		Size: func(region int) int { return len(s.clientGroups.Of(region)) },
		Fill: func(job search.Job) []search.Entry[[]int32] { return s.workers[job.Worker].fill(ctx, s, job) },
	}
	plans, choice := step.Run(rng)
	s.price = choice.Price
	return search.Swap{Gain: choice.Gain, Apply: func() {
		sites := make([]int32, 0, len(s.sites))
		for _, plan := range plans {
			sites = append(sites, plan...)
		}
		s.SetSites(sites)
	}}
}

// group gives each client and candidate to the region of its nearest site. No
// region then counts on another's sites, so gains add up and are never overstated.
func (s *Solver) group(tree *dissect.Tree) {
	s.regionOf = search.RegionOf(tree)
	s.scratch = space.Gather(s.scratch, s.regionOf, s.clients.Owner)
	s.clientGroups.Fill(s.scratch, len(tree.Leaves))
	if s.in.Candidates == s.in.Clients {
		s.candidates, s.candidateGroups = s.clients, s.clientGroups
		return
	}
	s.in.Candidates.Assign(&s.candidates, s.centres, s.threads)
	s.scratch = space.Gather(s.scratch, s.regionOf, s.candidates.Owner)
	s.candidateGroups.Fill(s.scratch, len(tree.Leaves))
}
