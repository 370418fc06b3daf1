// Package search is the loop of the paper's Algorithm 1, which every method
// runs, and the dynamic program that merges the fast method's tables.
package search

import (
	"context"
	"math/rand/v2"

	"github.com/geokm/geokm/kmeans/internal/dissect"
)

// Method holds a plan and looks for a better one over a dissection.
type Method interface {
	// Cost is the cost of the present plan.
	Cost() float64
	// Dissect draws a random dissection for the present plan.
	Dissect(rng *rand.Rand) *dissect.Tree
	// FindImprovement returns the best swap that it finds, without making it.
	// It returns early, with any swap or none, once ctx has ended.
	FindImprovement(ctx context.Context, tree *dissect.Tree, rng *rand.Rand) Swap
}

// Swap is a change of plan. The zero value is no change.
type Swap struct {
	Gain  float64 // how much the cost falls
	Apply func()
}

// Rule says how long the loop runs.
type Rule struct {
	// Tries is the number of dissections a step; the best one's swap is made.
	Tries int
	// Done is asked after each step, with the cost at the start and after every
	// step so far.
	Done func(costs []float64) bool
}

// Run improves the method's plan until the rule or the context ends the search.
func Run(ctx context.Context, method Method, rule Rule, rng *rand.Rand) {
	costs := []float64{method.Cost()}
	for ctx.Err() == nil {
		var best Swap
		for range max(1, rule.Tries) {
			if swap := method.FindImprovement(ctx, method.Dissect(rng), rng); swap.Gain > best.Gain {
				best = swap
			}
		}
		if best.Apply != nil {
			best.Apply()
		}
		if costs = append(costs, method.Cost()); rule.Done(costs) {
			return
		}
	}
}
