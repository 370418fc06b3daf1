package prove

import (
	"context"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/discrete"
	"github.com/geokm/geokm/kmeans/internal/free"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Challenge improves the plan with another. It is then no dearer than either.
func (f *Free) Challenge(ctx context.Context, centres []float64) {
	if f.In.Allows(centres) {
		f.challenge(ctx, f.In, centres)
		f.offer(centres)
	}
}

func (f *Free) offer(centres []float64) {
	if other := f.In.Measure(centres, f.Threads); other.Cost() < f.Plan.Cost() {
		f.Plan = other
	}
}

// challenge lets rival centres settle among some clients, which may be merged, and
// takes the parts that beat the plan there if they do on the real clients too.
func (f *Free) challenge(ctx context.Context, in *free.Instance, centres []float64) {
	settle := func(centres []float64) *free.Plan {
		return in.Measure(f.settle(ctx, in, centres), f.Threads)
	}
	own, rival := f.Plan, settle(centres)
	if in != f.In {
		own = settle(own.Centres)
	}
	if blended := blend(in, own, rival, f.Threads); blended != nil {
		if plan := settle(blended); plan.Cost() < rival.Cost() {
			rival = plan
		}
	}
	doubt := mergeDoubt * float64(len(own.Centres)/len(in.Clients.Points)) / float64(len(in.Demand))
	switch {
	case in == f.In && rival.Cost() < own.Cost():
		f.Plan = rival
	case in != f.In && rival.Cost() < own.Cost()*(1+doubt) && !slices.Equal(rival.Centres, own.Centres):
		f.offer(f.settle(ctx, f.In, rival.Centres))
	}
}

// Tuned on evenly spread points, whose plans differ least.
const (
	// mergeDoubt, over the merged clients for each centre, is the share by which they may misjudge a plan.
	mergeDoubt = 0.15
	// settledShare is the gain at which centres have settled, as a share of Epsilon.
	// Where points are even they creep far, so it is a tenth of the search's.
	settledShare = 0.002
)

func (f *Free) settle(ctx context.Context, in *free.Instance, centres []float64) []float64 {
	share := settledShare
	if huge(len(in.Demand), f.Epsilon) {
		share *= 10
	}
	return free.Polish(ctx, in, centres, share*f.Epsilon, f.Threads)
}

// sameWithin is how near a rival's centre must be to one of the plan's to count as
// the same: its squared distance, as a share of the mean of that centre's clients.
const sameWithin = 0.05

// blend returns the plan with the parts in which the rival is better, or nil if there are none.
func blend(in *free.Instance, own, rival *free.Plan, threads int) []float64 {
	dim := len(in.Clients.Points)
	count, existing := len(own.Centres)/dim, len(in.Existing)/dim
	tree, placeOf := space.NewTreeApart(dim, slices.Concat(own.Centres, rival.Centres))
	both := &model.Instance{
		Metric: in.Metric, Clients: in.Clients, Demand: in.Demand, Candidates: tree,
		Opening: slices.Repeat([]float64{in.OpenCost}, len(placeOf)), Fixed: make([]bool, len(placeOf)),
		MinSites: in.Min, MaxSites: in.Max,
	}
	other := slices.Clone(placeOf[count:])
	copy(other, placeOf[:existing])
	for theirs, mine := range twins(in, own, rival, threads) {
		if theirs >= existing && int(mine) >= existing {
			other[theirs] = placeOf[mine]
		}
	}
	solver := discrete.New(both, placeOf[:count], threads)
	before := solver.Cost()
	var nearest space.Assignment
	both.Assign(&nearest, other, threads)
	if solver.Blend(other, &nearest); solver.Cost() >= before {
		return nil
	}
	return tree.Points.Rows(slices.Clone(in.Existing), solver.Sites()[existing:])
}

// twins returns, for each of the rival's centres, the plan's that is as good as the same, or -1.
func twins(in *free.Instance, own, rival *free.Plan, threads int) []int32 {
	dim := len(in.Clients.Points)
	spreads, weights := make([]float64, len(own.Centres)/dim), make([]float64, len(own.Centres)/dim)
	for i, c := range own.Nearest.Owner {
		spreads[c] += in.Demand[i] * own.Nearest.Square[i]
		weights[c] += in.Demand[i]
	}
	tree, placeOf := space.NewTree(dim, rival.Centres)
	var nearest space.Assignment
	tree.Assign(&nearest, own.Centres, threads)
	twins, taken := slices.Repeat([]int32{-1}, len(placeOf)), make([]bool, len(spreads))
	for n, place := range placeOf {
		if c := nearest.Owner[place]; !taken[c] && nearest.Square[place]*weights[c] <= sameWithin*spreads[c] {
			twins[n], taken[c] = c, true
		}
	}
	return twins
}
