package facility

import (
	"context"
	"time"
)

// Plan is the answer of Run: the sites, who goes where, and what it costs.
type Plan struct {
	Summary Summary

	question *question
	network  *network
	seconds  seconds
}

// Run answers a command. The options and output paths are checked before
// anything is read. progress may be nil; it is called on the caller's goroutine.
//
// If ctx ends during the search, the best plan so far is returned with no error,
// and its Summary.Stop says so. If it ends earlier, the error is the context's.
func Run(ctx context.Context, command Command, o Options, progress func(Progress)) (*Plan, error) {
	if command != SiteSelect && command != Cluster && command != Assign {
		return nil, usagef("the command must be %s, %s or %s, not %q", SiteSelect, Cluster, Assign, command)
	}
	q, err := ask(ctx, command, o, progress)
	if err != nil {
		return nil, err
	}
	sites, result, err := q.solve(ctx)
	if err != nil {
		return nil, err
	}

	start := time.Now()
	q.report(Progress{Stage: "cost", Fraction: solveTo, Cost: result.Cost})
	n := q.serve(sites)
	q.warnOfPlan(n)
	p := &Plan{question: q, network: n, Summary: Summary{
		Format: summaryFormat, Sites: len(sites),
		Outcome: q.outcome(n, result), Distance: q.distances(n), Setting: q.setting(n.all.farthest),
	}}
	if q.existing != nil {
		p.Summary.Existing = q.saving(n)
	}
	q.coords = nil // writing has no use for them, and needs the memory
	p.seconds = seconds{
		Read: q.readTime.Seconds(), Search: result.SearchTime.Seconds(), Bound: result.BoundTime.Seconds(),
		Write: time.Since(start).Seconds(),
	}
	q.report(Progress{Stage: "cost", Fraction: 1, Cost: p.Summary.Cost.Total})
	return p, nil
}
