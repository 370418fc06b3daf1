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

// Spec says what to solve for.
type Spec struct {
	K, MaxSites int
	From, To    int // a sweep's counts
	Power, Rate float64

	Search    kmeans.Options
	TimeLimit time.Duration // for the solver alone; 0 is none
}

// A Solution is a plan before it is scored. A site's site_id is its position plus
// one: the existing sites in row order, then the others in row order or from west to east.
type Solution struct {
	Sites []load.Site
	travel.Allocation
	Result *kmeans.Result // what the solver says of the plan
}

// Select chooses sites among the candidates.
func Select(ctx context.Context, in *load.Inputs, model travel.Model, spec *Spec) (*Solution, error) {
	problem := spec.problem(in, model)
	search, cancel := spec.limit(ctx)
	defer cancel()
	result, err := kmeans.Select(search, problem, spec.Search)
	if err != nil {
		return nil, explain(err, in, spec)
	}
	return Chosen(ctx, in, model, result)
}

// Chosen turns the solver's choice of candidates into a solution.
func Chosen(ctx context.Context, in *load.Inputs, model travel.Model, result *kmeans.Result) (*Solution, error) {
	sites := make([]load.Site, len(result.Sites))
	for i, number := range result.Sites {
		sites[i] = in.Site(number)
	}
	return allocate(ctx, model, sites, result)
}

// allocate settles the solver's allocation by true distances. It does so after
// an interrupt too, since that only ends the search.
func allocate(ctx context.Context, model travel.Model, sites []load.Site, result *kmeans.Result) (*Solution, error) {
	allocation, err := model.Nearest(context.WithoutCancel(ctx), sites, result.Assignment)
	result.Assignment, result.Centres = nil, nil // the later stages need the memory
	return &Solution{Sites: sites, Allocation: allocation, Result: result}, err
}

// Cluster puts centres anywhere.
func Cluster(ctx context.Context, in *load.Inputs, model travel.Model, spec *Spec) (*Solution, error) {
	problem := spec.problem(in, model)
	search, cancel := spec.limit(ctx)
	defer cancel()
	result, err := kmeans.Cluster(search, problem, spec.Search)
	if err != nil {
		return nil, explain(err, in, spec)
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
			sites = append(sites, load.Site{At: places[centre], Opening: in.OpenCost})
		}
	}
	for point, centre := range result.Assignment {
		result.Assignment[point] = position[centre]
	}
	return allocate(ctx, model, sites, result)
}

// Assign opens the given sites. Each row pays, even two at one place, but for a
// row that is one of the existing sites.
func Assign(ctx context.Context, in *load.Inputs, model travel.Model, _ *Spec) (*Solution, error) {
	sites := in.ExistingSites()
	existing := in.Places(sites)
	for number := in.ExistingCount(); number < in.SiteCount(); number++ {
		if site := in.Site(number); !existing[in.Place(site.At)] {
			sites = append(sites, site)
		}
	}
	return allocate(ctx, model, sites, &kmeans.Result{Stop: kmeans.Converged})
}

// Existing opens the existing sites alone.
func Existing(ctx context.Context, in *load.Inputs, model travel.Model) (*Solution, error) {
	return allocate(ctx, model, in.ExistingSites(), &kmeans.Result{Stop: kmeans.Converged})
}

// limit starts the clock of --time-limit.
func (s *Spec) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if s.TimeLimit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, s.TimeLimit)
}
