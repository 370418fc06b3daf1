package facility

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/geokm/geokm/kmeans"
)

// problem states the question for the solver, with the existing sites as its first candidates.
func (q *question) problem() kmeans.Problem {
	p := kmeans.Problem{
		Dim: q.space.dim, Points: q.coords, Demand: q.input.demand, Power: q.Power, OpenCost: q.OpenCost,
		K: q.K, MaxK: q.MaxSites, Reach: q.reach, Radius: q.space.radius, Distortion: q.space.distortion,
	}
	if q.Rate != 1 {
		p.Demand = make([]float64, len(q.input.points))
		for i := range p.Demand {
			p.Demand[i] = q.Rate * q.demandOf(i)
		}
	}
	existing := 0
	if q.existing != nil {
		existing = len(q.existing.points)
		p.Candidates = q.space.forward(q.existing.points, q.Threads)
	}
	if q.command == Cluster {
		return p
	}

	if q.candidates != q.input {
		p.Candidates = append(p.Candidates, q.space.forward(q.candidates.points, q.Threads)...)
	} else if existing > 0 {
		p.Candidates = slices.Concat(p.Candidates, q.coords)
	}
	p.Opening = q.candidates.opening
	if existing > 0 {
		p.Opening = make([]float64, existing+len(q.candidates.points))
		for i := range q.candidates.points {
			p.Opening[existing+i] = q.openingOf(i)
		}
	}
	for i := range existing {
		p.Fixed = append(p.Fixed, i)
	}
	for i, fixed := range q.candidates.fixed {
		if fixed {
			p.Fixed = append(p.Fixed, existing+i)
		}
	}
	return p
}

// The solver's progress fills the part of ours between reading and costing.
const solveFrom, solveTo = 0.05, 0.95

func (q *question) solverOptions() kmeans.Options {
	return kmeans.Options{
		Method: kmeans.Method(q.Method), Epsilon: q.Epsilon, Seed: *q.Seed, Threads: q.Threads,
		NoBound: q.NoBound, Delta: q.Delta, Grid: q.Grid,
		Progress: func(p kmeans.Progress) {
			q.report(Progress{Stage: p.Stage, Fraction: min(solveFrom+(solveTo-solveFrom)*p.Fraction, solveTo), Cost: p.Cost})
		},
	}
}

// startSolve starts the clock of --time-limit.
func (q *question) startSolve(ctx context.Context) (context.Context, context.CancelFunc) {
	q.report(Progress{Stage: "search", Fraction: solveFrom})
	if q.TimeLimit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, q.TimeLimit)
}

// solve returns the sites to open, and what the solver says of them.
func (q *question) solve(ctx context.Context) ([]site, *kmeans.Result, error) {
	if q.command == Assign {
		return q.givenSites(), &kmeans.Result{Stop: kmeans.Converged}, nil
	}
	solver, sitesOf := kmeans.Select, q.chosenSites
	if q.command == Cluster {
		solver, sitesOf = kmeans.Cluster, q.freeSites
	}
	problem := q.problem()
	ctx, cancel := q.startSolve(ctx)
	defer cancel()
	result, err := solver(ctx, problem, q.solverOptions())
	if err != nil {
		return nil, nil, q.explain(err)
	}
	return sitesOf(result), result, nil
}

// explain restates an error of the solver's in terms of the user's files and options.
func (q *question) explain(err error) error {
	fault, ok := errors.AsType[*kmeans.CountError](err)
	if !ok {
		return err
	}
	tooFew := fault.Asked < fault.Fixed
	option := "-k"
	switch {
	case q.command == sweep && tooFew && q.From > 0:
		option = "--from"
	case q.command == sweep:
		option = "--to"
	case q.MaxSites > 0:
		option = "--max-sites"
	}
	if tooFew {
		return fmt.Errorf("%s %d is fewer than the %d sites that are fixed or existing, which count towards it", option, fault.Asked, fault.Fixed)
	}
	where := q.input.layer.Name + " has"
	if q.candidates != nil {
		where = q.candidates.layer.Name + " has"
	}
	if q.existing != nil {
		where = "with the existing sites, " + where
	}
	return fmt.Errorf("%s %d is too many: %s only %s; ask for %d or fewer", option, fault.Asked, where, count(fault.Places, "distinct place"), fault.Places)
}
