package kmeans

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/geokm/geokm/kmeans/internal/free"
	"github.com/geokm/geokm/kmeans/internal/prove"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Cluster puts centres anywhere. With no K, MaxK or OpenCost, every place gets
// one. Unless NoBound is set, it proves a bound in up to three dimensions, and on
// up to two million points Fast's plan is no dearer than Select's with the same options.
func Cluster(ctx context.Context, problem Problem, options Options) (*Result, error) {
	r, err := newRun(&problem, options)
	switch {
	case err != nil:
		return nil, err
	case problem.Opening != nil || problem.Fixed != nil || problem.Reach > 0:
		return nil, errors.New("free centres take no Opening, Fixed or Reach")
	case problem.Distances != nil || problem.Objective != "":
		return nil, errors.New("free centres take no Distances or Objective")
	case problem.Capacity != nil:
		return r.clusterCapacitated(ctx, problem)
	}
	return r.cluster(ctx, problem, true)
}

// cluster is Cluster with no limits on load. With rival it tries Select's plan too.
func (r *run) cluster(ctx context.Context, problem Problem, rival bool) (*Result, error) {
	p := prepareClients(problem)
	in, err := p.freeInstance()
	if err != nil {
		return nil, err
	}
	searched := 1.0
	if !r.NoBound {
		searched = searchedAt
	}
	var centres []float64
	if r.Method == Paper {
		if centres, err = r.clusterByPaper(ctx, problem, in, searched); err != nil {
			return nil, err
		}
	} else {
		centres = free.Solve(ctx, in, r.settings("search", 0, searched), r.rng)
	}
	var outcome prove.Outcome
	var proving time.Duration
	if !r.NoBound {
		centres, outcome, proving = r.proveCentres(ctx, problem, in, centres, rival)
	}
	result := p.serve(centres, r.Threads)
	result.Cost += in.OpenCost * float64((len(centres)-len(in.Existing))/p.Dim)
	r.conclude(ctx, result, outcome, proving, 1)
	return result, nil
}

// The progress of a Cluster with a bound, after its search and after Select's.
const searchedAt, selectedAt = 0.2, 0.5

// proveCentres returns centres that are no dearer, their proof, and the time that it took.
func (r *run) proveCentres(ctx context.Context, problem Problem, in *free.Instance, centres []float64, rival bool) ([]float64, prove.Outcome, time.Duration) {
	proof := prove.Free{
		Settings: r.settings("bound", selectedAt, 1), ReportGap: r.setGap, Rng: r.rng,
		In: in, Plan: in.Measure(centres, r.Threads), Keep: r.Method == Paper, Distortion: problem.Distortion,
	}
	if rival && !proof.Keep && proof.Plan.Cost() > 0 && ctx.Err() == nil {
		proof.Challenge(ctx, r.selectOnPoints(ctx, problem, proof.Plan.Cost()))
	}
	began := time.Now()
	outcome := proof.Run(ctx)
	return proof.Plan.Centres, outcome, time.Since(began) - outcome.SearchTime
}

// provenRivalUpTo is the most points on which Select is worth its proof, for the plans that it proposes.
const provenRivalUpTo = 2_000_000

// selectOnPoints returns the centres that Select chooses among the points, or nil.
// With few points for each centre, its swaps find plans that Lloyd's iteration misses.
func (r *run) selectOnPoints(ctx context.Context, problem Problem, cost float64) []float64 {
	centres, existing := slices.Clone(problem.Candidates), len(problem.Candidates)/problem.Dim
	problem.Candidates = nil
	if existing > 0 {
		problem = problem.among(centres, problem.Points)
	}
	options := r.Options
	options.NoBound = len(problem.Points) > provenRivalUpTo*problem.Dim
	options.Progress = func(p Progress) { r.report("search", searchedAt+p.Fraction*(selectedAt-searchedAt), cost) }
	result, err := Select(ctx, problem, options)
	if err != nil { // existing centres that share a place count once there, so it may lack places
		return nil
	}
	for n, site := range result.Sites {
		if site >= existing {
			centres = append(centres, result.Centres[n*problem.Dim:][:problem.Dim]...)
		}
	}
	return centres
}

// among returns the problem of choosing new centres among some places.
func (p Problem) among(existing, places []float64) Problem {
	p.Candidates = slices.Concat(existing, places)
	p.Opening = slices.Repeat([]float64{p.OpenCost}, len(p.Candidates)/p.Dim)
	for c := range len(existing) / p.Dim {
		p.Fixed = append(p.Fixed, c)
		p.Opening[c] = 0
	}
	return p
}

func (p *prepared) freeInstance() (*free.Instance, error) {
	existing, places := len(p.Candidates)/p.Dim, len(p.in.Demand)
	if existing > 0 {
		var nearest space.Assignment
		p.in.Clients.Assign(&nearest, p.Candidates, 1)
		places = existing + len(slices.DeleteFunc(nearest.Square, func(square float64) bool { return square == 0 }))
	}
	low, high, err := countRange(p.K, p.MaxK, existing, places)
	return &free.Instance{
		Metric: p.in.Metric, Clients: p.in.Clients, Demand: p.in.Demand,
		Existing: p.Candidates, OpenCost: p.OpenCost, Min: low, Max: high,
	}, err
}

// clusterByPaper chooses among a candidate set that is nearly as good as all
// of space, as the paper does, and then lets the centres settle.
func (r *run) clusterByPaper(ctx context.Context, problem Problem, in *free.Instance, until float64) ([]float64, error) {
	rows, err := paperCandidates(in.Clients, in.Demand, max(problem.K, problem.MaxK), r.Options)
	if err != nil {
		return nil, err
	}
	existing := len(in.Existing) / problem.Dim
	p, err := prepare(problem.among(in.Existing, rows))
	if err != nil {
		return nil, err
	}
	sites, err := solvePaper(ctx, p.in, r.Options, r.settings("search", 0, until).Report)
	if err != nil {
		return nil, err
	}
	sites = slices.DeleteFunc(sites, func(j int32) bool { return p.in.Fixed[j] })
	centres := p.in.Candidates.Points.Rows(slices.Clone(in.Existing), sites[:min(len(sites), in.Max-existing)])
	return free.Polish(ctx, in, centres, r.Epsilon/100, r.Threads), nil
}
