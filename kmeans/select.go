package kmeans

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/geokm/geokm/kmeans/internal/discrete"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/start"
)

// Select chooses sites among the candidates. Of candidates that share a place
// only one can open: a fixed one, else the cheapest, else the first.
func Select(ctx context.Context, problem Problem, options Options) (*Result, error) {
	began := time.Now()
	problem, err := problem.withDefaults()
	if err != nil {
		return nil, err
	}
	if options, err = options.withDefaults(); err != nil {
		return nil, err
	}
	p, err := prepare(problem)
	if err != nil {
		return nil, err
	}
	var sites []int32
	if options.Method == Paper {
		if sites, err = solvePaper(ctx, p.in, options, func(_, _ float64) {}); err != nil {
			return nil, err
		}
	} else {
		s := discrete.New(p.in, start.Sites(p.in), options.Threads)
		s.Effort = discrete.Effort{RegionSize: 24, Kicks: 0.5, Clients: 32, Candidates: 32}
		search.Run(ctx, s, search.Rule{Done: func(costs []float64) bool {
			n := len(costs) - 1
			s.Effort.Near = n%2 == 1
			return n >= 16 && costs[n-16]-costs[n] <= options.Epsilon*s.Parts().Paid/4
		}}, rand.New(rand.NewPCG(options.Seed, 0)))
		sites = s.Sites()
	}
	result := p.result(sites, options.Threads)
	result.Stop, result.SearchTime = stopOf(ctx), time.Since(began)
	return result, nil
}

// result turns a plan of the instance into the problem's terms.
func (p *prepared) result(sites []int32, threads int) *Result {
	sites = slices.Clone(sites)
	slices.SortFunc(sites, func(a, b int32) int { return cmp.Compare(p.origin[a], p.origin[b]) })
	result := p.serve(p.in.Candidates.Points.Rows(nil, sites), threads)
	result.Cost += p.in.OpeningCost(sites)
	for _, j := range sites {
		result.Sites = append(result.Sites, int(p.origin[j]))
	}
	return result
}

// serve assigns the problem's points to the centres and sums their service cost.
func (p *prepared) serve(centres []float64, threads int) *Result {
	var nearest space.Assignment
	p.in.Clients.Assign(&nearest, centres, threads)
	for i, owner := range nearest.Owner {
		nearest.Square[i] = p.in.Clients.Points.Square(i, centres[int(owner)*p.Dim:])
		if !p.in.Metric.InReach(nearest.Square[i]) {
			nearest.Owner[i] = -1
		}
	}
	return &Result{
		Centres:    centres,
		Assignment: space.Gather(nil, nearest.Owner, p.clientOf),
		Cost:       p.in.Metric.Service(p.in.Demand, nearest.Square, threads).Paid,
	}
}

// Sweep is Select for each number of sites in a range.
func Sweep(ctx context.Context, problem Problem, from, to int, options Options) ([]*Result, error) {
	var results []*Result
	for problem.K = from; problem.K <= to && ctx.Err() == nil; problem.K++ {
		result, err := Select(ctx, problem, options)
		if err != nil {
			return nil, err
		}
		results = append(results, result)
	}
	return results, nil
}
