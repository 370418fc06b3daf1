package kmeans

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/geokm/geokm/kmeans/internal/free"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Cluster puts centres anywhere. With no K, MaxK or OpenCost, every place gets
// one. It gives no lower bound.
func Cluster(ctx context.Context, problem Problem, options Options) (*Result, error) {
	r, err := newRun(&problem, options)
	if err != nil {
		return nil, err
	}
	if problem.Opening != nil || problem.Fixed != nil || problem.Reach > 0 {
		return nil, errors.New("free centres take no Opening, Fixed or Reach")
	}
	if problem.Capacity != nil {
		return r.clusterCapacitated(ctx, problem)
	}
	p := prepareClients(problem)
	in, err := p.freeInstance()
	if err != nil {
		return nil, err
	}
	var centres []float64
	if r.Method == Paper {
		if centres, err = r.clusterByPaper(ctx, problem, in); err != nil {
			return nil, err
		}
	} else {
		centres = free.Solve(ctx, in, r.settings("search", 0, 1), r.rng)
	}
	result := p.serve(centres, r.Threads)
	result.Cost += in.OpenCost * float64((len(centres)-len(in.Existing))/p.Dim)
	result.Stop, result.SearchTime = stopOf(ctx), time.Since(r.began)
	r.report("search", 1, result.Cost)
	return result, nil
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
func (r *run) clusterByPaper(ctx context.Context, problem Problem, in *free.Instance) ([]float64, error) {
	rows, err := paperCandidates(in.Clients, in.Demand, max(problem.K, problem.MaxK), r.Options)
	if err != nil {
		return nil, err
	}
	existing := len(in.Existing) / problem.Dim
	problem.Candidates = slices.Concat(in.Existing, rows)
	problem.Opening = slices.Repeat([]float64{in.OpenCost}, len(problem.Candidates)/problem.Dim)
	for c := range existing {
		problem.Fixed, problem.Opening[c] = append(problem.Fixed, c), 0
	}
	p, err := prepare(problem)
	if err != nil {
		return nil, err
	}
	sites, err := solvePaper(ctx, p.in, r.Options, r.settings("search", 0, 1).Report)
	if err != nil {
		return nil, err
	}
	sites = slices.DeleteFunc(sites, func(j int32) bool { return p.in.Fixed[j] })
	centres := p.in.Candidates.Points.Rows(slices.Clone(in.Existing), sites[:min(len(sites), in.Max-existing)])
	return free.Polish(ctx, in, centres, r.Epsilon/100, r.Threads), nil
}
