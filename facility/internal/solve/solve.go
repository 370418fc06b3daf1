// Package solve is the third stage: it states the problem for package kmeans and
// turns the result into open sites and an allocation.
package solve

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/kmeans"
)

// Spec says what to solve for. Its fields are those of facility.Options.
type Spec struct {
	K, MaxSites, Add, Close int
	From, To                int // a sweep's counts
	Power, Rate             float64
	Reach                   float64 // 0 is none

	Objective kmeans.Objective
	Cover     float64
	Balance   *float64
	Split     bool

	Search    kmeans.Options
	TimeLimit time.Duration // for the solver alone; 0 is none
}

// A Solution is a plan before it is scored. A site's site_id is its position plus
// one: the existing sites in row order, then the others in row order or from west to east.
type Solution struct {
	Sites []load.Site
	travel.Allocation
	// Other is, for each trip, the nearest site but its own. A sweep leaves it out.
	Other  travel.Choices
	Reach  float64        // 0 is none
	Result *kmeans.Result // what the solver says of the plan
}

// Select chooses sites among the candidates.
func Select(ctx context.Context, in *load.Inputs, model travel.Model, spec *Spec) (*Solution, error) {
	result, err := spec.run(ctx, kmeans.Select, in, model)
	if err != nil {
		return nil, err
	}
	return Chosen(ctx, in, model, spec, result)
}

// Chosen turns the solver's choice of candidates into a solution.
func Chosen(ctx context.Context, in *load.Inputs, model travel.Model, spec *Spec, result *kmeans.Result) (*Solution, error) {
	sites := make([]load.Site, len(result.Sites))
	for i, number := range result.Sites {
		sites[i] = in.Site(number)
	}
	return allocate(ctx, in, model, spec, sites, result)
}

// Cluster puts centres anywhere.
func Cluster(ctx context.Context, in *load.Inputs, model travel.Model, spec *Spec) (*Solution, error) {
	result, err := spec.run(ctx, kmeans.Cluster, in, model)
	if err != nil {
		return nil, err
	}
	sites := in.ExistingSites()
	places := model.(*travel.Straight).Places(result.Centres, result.Assignment)
	order, position := make([]int, len(places)), make([]int32, len(places))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order[len(sites):], func(a, b int) int {
		return cmp.Or(cmp.Compare(places[a][0], places[b][0]), cmp.Compare(places[a][1], places[b][1]))
	})
	for i, centre := range order {
		position[centre] = int32(i)
		if i >= in.ExistingCount() {
			sites = append(sites, in.FreeCentre(places[centre]))
		}
	}
	renumber(result, position)
	return allocate(ctx, in, model, spec, sites, result)
}

// Assign opens the given sites. Each row pays, even two at one place, but for a
// row that is one of the existing sites. With limits on load, all rows count,
// and who goes where is a search.
func Assign(ctx context.Context, in *load.Inputs, model travel.Model, spec *Spec) (*Solution, error) {
	if in.Limited {
		result, err := spec.run(ctx, allOpen(in.SiteCount()), in, model)
		if err != nil {
			return nil, err
		}
		return Chosen(ctx, in, model, spec, result)
	}
	sites := in.ExistingSites()
	existing := in.Places(sites)
	for number := in.ExistingCount(); number < in.SiteCount(); number++ {
		if site := in.Site(number); !existing[in.PlaceOf(site)] {
			sites = append(sites, site)
		}
	}
	return allocate(ctx, in, model, spec, sites, &kmeans.Result{Stop: kmeans.Converged})
}

// Today opens the existing sites alone. They keep their capacities, but need not
// meet the least loads or the balance that are asked of the plan.
func Today(ctx context.Context, in *load.Inputs, model travel.Model, spec *Spec) (*Solution, error) {
	sites := in.ExistingSites()
	today := &Spec{Power: spec.Power, Rate: spec.Rate, Reach: spec.Reach, Split: spec.Split, Search: spec.Search, TimeLimit: spec.TimeLimit}
	today.Search.NoBound, today.Search.Progress = true, nil
	problem := today.problem(in, model)
	if problem.Capacity == nil {
		return allocate(ctx, in, model, today, sites, &kmeans.Result{})
	}
	keepFirst(&problem, sites)
	aside := setAsideTooLarge(&problem)
	result := &kmeans.Result{Assignment: make([]int32, len(in.Points.Points))}
	if len(aside) < len(result.Assignment) {
		search, cancel := today.limit(ctx)
		defer cancel()
		var err error
		if result, err = allOpen(len(sites))(search, problem, today.Search); err != nil {
			return nil, err
		}
	}
	for _, point := range aside {
		result.Assignment[point] = travel.Unserved
	}
	return allocate(ctx, in, model, today, sites, result)
}

type solver = func(context.Context, kmeans.Problem, kmeans.Options) (*kmeans.Result, error)

// allOpen is kmeans.Select with every one of so many candidates fixed.
func allOpen(count int) solver {
	return func(ctx context.Context, p kmeans.Problem, options kmeans.Options) (*kmeans.Result, error) {
		p.K, p.Fixed = count, make([]int, count)
		for number := range p.Fixed {
			p.Fixed[number] = number
		}
		return kmeans.Select(ctx, p, options)
	}
}

func (s *Spec) run(ctx context.Context, solve solver, in *load.Inputs, model travel.Model) (*kmeans.Result, error) {
	problem := s.problem(in, model)
	if err := s.setCount(&problem, in); err != nil {
		return nil, err
	}
	ctx, cancel := s.limit(ctx)
	defer cancel()
	result, err := solve(ctx, problem, s.Search)
	return result, explain(err, in, s)
}

// limit starts the clock of --time-limit.
func (s *Spec) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if s.TimeLimit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, s.TimeLimit)
}
