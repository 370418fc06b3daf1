package kmeans

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"
)

// One solve of few points cannot keep two cores busy, so a long sweep of them
// runs as two halves. The rule ignores Threads, or the results would depend on it.
const (
	halvedUpToPoints = 10_000
	halvedFromCounts = 12
)

// Sweep is Select for each number of sites in a range, which replaces K and
// MaxK. Solves start from the plan and the proof of the one before. The results
// have no Assignment, and the last ones are missing if the context ends.
func Sweep(ctx context.Context, problem Problem, from, to int, options Options) ([]*Result, error) {
	if from < 1 || to < from {
		return nil, fmt.Errorf("a sweep from %d to %d sites holds no count", from, to)
	}
	problem.K, problem.MaxK = to, 0
	if problem.Capacity != nil {
		return sweepWithCapacity(ctx, problem, from, to, options)
	}
	lower, err := newSelection(problem, options)
	if err != nil {
		return nil, err
	}
	if len(lower.in.Demand) > halvedUpToPoints || to-from+1 < halvedFromCounts || lower.Method == Paper {
		return lower.sweep(ctx, from, to, 0, 1)
	}
	upper, err := newSelection(problem, options)
	if err != nil {
		return nil, err
	}
	middle := (from + to) / 2
	var first, second []*Result
	var secondErr error
	if lower.Threads == 1 {
		if first, err = lower.sweep(ctx, from, middle, 0, 0.5); err == nil {
			second, secondErr = upper.sweep(ctx, middle+1, to, 0.5, 1)
		}
	} else {
		lower.Threads, upper.Threads, upper.Progress = lower.Threads-lower.Threads/2, lower.Threads/2, nil
		var other sync.WaitGroup
		other.Go(func() { second, secondErr = upper.sweep(ctx, middle+1, to, 0, 1) })
		first, err = lower.sweep(ctx, from, middle, 0, 1)
		other.Wait()
	}
	if err := cmp.Or(err, secondErr); err != nil {
		return nil, err
	}
	if last := first[len(first)-1].Stop; len(first) <= middle-from || last == TimeLimit || last == Interrupted {
		return first, nil
	}
	return append(first, second...), nil
}

// sweep solves at least the first count, and takes the progress from begin to end.
func (s *selection) sweep(ctx context.Context, from, to int, begin, end float64) ([]*Result, error) {
	var results []*Result
	progress := func(k int) float64 { return begin + (end-begin)*float64(k-from)/float64(to-from+1) }
	for k := from; k <= to && (k == from || ctx.Err() == nil); k++ {
		if err := s.setCount(k, 0); err != nil {
			return nil, err
		}
		result, err := s.solve(ctx, progress(k), progress(k+1))
		if err != nil {
			return nil, err
		}
		result.Assignment, results, s.began = nil, append(results, result), time.Now()
	}
	return results, nil
}
