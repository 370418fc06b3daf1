package kmeans

import (
	"context"
	"errors"
)

// selectCapacitated is Select, or Sweep if counts are given, with limits on load.
func (r *run) selectCapacitated(context.Context, Problem, []int) ([]*Result, error) {
	return nil, errors.New("limits on load are not supported")
}

// sweepWithCapacity is Sweep with limits on load.
func sweepWithCapacity(ctx context.Context, problem Problem, from, to int, options Options) ([]*Result, error) {
	r, err := newRun(&problem, options)
	if err != nil {
		return nil, err
	}
	if _, candidates, _ := problem.size(); to > candidates {
		return nil, &CountError{Asked: to, Places: candidates, Fixed: len(problem.Fixed)}
	}
	var counts []int
	for k := from; k <= to; k++ {
		counts = append(counts, k)
	}
	return r.selectCapacitated(ctx, problem, counts)
}
