// Package paper is Cohen-Addad's Algorithm 1 with the full table of Section 5.
// docs/algorithm.md maps the paper to this code and lists the departures.
package paper

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/dissect"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Settings tunes a run.
type Settings struct {
	Epsilon float64
	Delta   int // the most centres that a swap opens and closes; 0 chooses
	Grid    int // grid steps across a region; 0 chooses
	Seed    uint64
	Threads int
}

// shortlist is how many of the root's best entries are costed without rounding.
const shortlist = 32

// Solve returns the open candidates in rising order. If ctx ends, they are the best so far.
func Solve(ctx context.Context, in *model.Instance, s Settings, report func(fraction, cost float64)) ([]int32, error) {
	if in.MinSites == len(in.Opening) {
		return space.Count(nil, in.MinSites), nil
	}
	// The start decides the count, so the work is estimated both before and after it.
	if err := sizeOf(in, in.MinSites).admit(s); err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(s.Seed, 0))
	first := start(ctx, in, rng)
	z := sizeOf(in, len(first.sites))
	s, err := z.choose(s)
	if err != nil {
		return nil, err
	}
	rounded := *in
	rounded.Opening = roundWeights(in.Opening, s.Epsilon, weightUnit(first, s.Epsilon))
	m := newMethod(newPlan(&rounded, first.sites, s.Delta+1), s)

	steps := 0.0
	search.Run(ctx, m, search.Rule{
		Tries: tries(len(first.sites)),
		Done: func([]float64) bool {
			steps++
			sites, gain := m.plan.sites, m.lastGain
			m.lastGain = 0
			report(steps/(steps+z.steps()/2), m.plan.cost.paid-rounded.OpeningCost(sites)+in.OpeningCost(sites))
			return m.err != nil || gain <= s.Epsilon*m.plan.cost.paid/float64(len(sites))
		},
	}, rng)
	return slices.Sorted(slices.Values(m.plan.sites)), m.err
}

// tries is log k, and at least 2, so that one unlucky dissection ends no search.
func tries(k int) int { return max(2, bits.Len(uint(k-1))) }

// weightUnit is the paper's epsilon * cost(L) / n.
func weightUnit(p *plan, epsilon float64) float64 {
	return epsilon * p.cost.paid / float64(len(p.in.Demand)+len(p.in.Opening))
}

// roundWeights raises each positive weight to unit * (1+epsilon)^i, for the least i from 0.
func roundWeights(weights []float64, epsilon, unit float64) []float64 {
	rounded := slices.Clone(weights)
	for j, w := range weights {
		if w > 0 && unit > 0 {
			i := max(0, math.Ceil(math.Log(w/unit)/math.Log1p(epsilon)))
			if up := unit * math.Exp(i*math.Log1p(epsilon)); !math.IsInf(up, 0) {
				rounded[j] = max(w, up)
			}
		}
	}
	return rounded
}

// method is the paper's side of the shared loop.
type method struct {
	Settings
	plan *plan

	places      space.Set // the clients and the candidates, each place once
	clientAt    []int32   // for each place, or -1
	candidateAt []int32

	gamma  float64 // the moats' width, as a share of a cell's side
	levels int     // the levels of the dissection that have moats

	lastGain float64
	entries  int64 // in all tables so far
	err      error
}

func newMethod(p *plan, s Settings) *method {
	in := p.in
	clients, candidates := len(in.Demand), len(in.Opening)
	rows := in.Clients.Points.Rows(nil, space.Count(nil, clients))
	union, placeOf := space.NewTree(in.Dim(), in.Candidates.Points.Rows(rows, space.Count(nil, candidates)))
	n := union.Points.Len()
	m := &method{
		Settings: s, plan: p, places: union.Points, levels: bits.Len(uint(n)) + 2,
		clientAt: slices.Repeat([]int32{-1}, n), candidateAt: slices.Repeat([]int32{-1}, n),
	}
	for i, demand := range in.Demand {
		if demand > 0 {
			m.clientAt[placeOf[i]] = int32(i)
		}
	}
	for j, place := range placeOf[clients:] {
		m.candidateAt[place] = int32(j)
	}
	// By the moat lemma, a centre then lies in a moat with probability at most epsilon.
	m.gamma = s.Epsilon / float64(2*in.Dim()*m.levels)
	return m
}

func (m *method) Cost() float64 {
	return m.plan.cost.paid + m.plan.cost.unserved*m.plan.in.Metric.Penalty
}

func (m *method) Dissect(rng *rand.Rand) *dissect.Tree {
	return dissect.New(m.places, dissect.Shape{Most: 1}, rng)
}

// movable reports whether a swap over this dissection may open or close a candidate.
func (m *method) movable(tree *dissect.Tree, j int32) bool {
	return !m.plan.in.Fixed[j] && !tree.InMoat(m.plan.at(j), m.gamma, m.levels)
}

// FindImprovement fills the table and costs the root's best swaps exactly, so
// that rounding can hide a gain but never makes the plan worse.
func (m *method) FindImprovement(ctx context.Context, tree *dissect.Tree, _ *rand.Rand) search.Swap {
	var best search.Swap
	if m.err != nil || ctx.Err() != nil {
		return best
	}
	found, err := m.rootEntries(ctx, tree)
	if ctx.Err() == nil {
		m.err = err
	}
	for _, e := range found[:min(shortlist, len(found))] {
		swap := e.swap.candidates()
		if gain := m.plan.gain(swap); gain > best.Gain {
			best = search.Swap{Gain: gain, Apply: func() {
				m.plan.apply(swap)
				m.lastGain = gain
			}}
		}
	}
	return best
}
