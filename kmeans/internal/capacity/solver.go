package capacity

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/dissect"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// Solver holds a plan and improves it. It is a search.Method.
type Solver struct {
	*Problem
	// Settled says that the first sites were free centres, which leave little to gain.
	Settled bool
	// enough, if set, ends the search at the first plan that it accepts. Cost then comes a distant last.
	enough func(*Plan) bool
	merged bool // the clients stand for groups

	settings  search.Settings
	rng       *rand.Rand
	plan      *Plan
	origin    Score // of the first plan
	allocator *allocator
	prover    *Prover

	step              search.Step[*Plan]
	nearest, cells    space.Assignment
	parts, candidates space.Groups // by region
	workers           []worker
}

// New allocates the clients to an allowed set of sites, however long that takes.
func New(p *Problem, sites []int32, settings search.Settings, rng *rand.Rand) *Solver {
	s := &Solver{Problem: p, settings: settings, rng: rng, workers: make([]worker, settings.Threads)}
	s.allocator = newAllocator(p, settings.Threads)
	s.plan = s.allocator.allocate(context.Background(), sites, nil, rng)
	s.origin = s.plan.Score
	return s
}

// Plan is the best so far.
func (s *Solver) Plan() *Plan { return s.plan }

// Bound is the best certified so far; minus infinity if there is none.
func (s *Solver) Bound() float64 {
	if s.prover == nil {
		return math.Inf(-1)
	}
	return s.prover.Bound
}

// Cost is the present cost. What comes before money counts from the first plan's.
func (s *Solver) Cost() float64 { return s.origin.Paid - s.Gain(s.origin, s.plan.Score) }

// Tuned on published capacitated p-median and facility location instances.
const (
	regionSize  = 32
	window      = 3
	fewClients  = 4000 // over their number: the most such steps that are cheap
	settledGap  = 0.03
	tinyClients = 100   // up to which every step is cheap
	nearMiss    = 0.003 // of the claims unserved, under which an attempt waits longer
	fewSites    = 100   // over the number of sites: further steps, since few sites make few tries in each
)

// Steps among so many sites are dear and gain steadily, so they must close that share of a wide gap.
const manySites, gapShare = 1000, 0.04

// offer keeps the better parts of another plan, which may be nil.
func (s *Solver) offer(plan *Plan) {
	if plan == nil || plan == s.plan {
		return
	}
	count := len(s.plan.Sites)
	for _, other := range []*Plan{s.allocator.ledger.cross(s.plan, plan).best(s.Least-count, s.Most-count), plan} {
		if other != nil && s.Gain(s.plan.Score, other.Score) > 0 {
			s.plan = other
		}
	}
}

// Offer keeps the better parts of an allowed plan that was made with other opening costs or another reach.
func (s *Solver) Offer(plan *Plan) {
	copied := *plan
	s.offer(s.allocator.ledger.score(&copied))
}

// goal is the bound that would prove the plan within epsilon.
func (s *Solver) goal() float64 {
	return s.Gain(s.plan.Score, Score{}) / (1 + s.settings.Epsilon)
}

// Proven reports whether the bound is within epsilon of a plan that serves everyone.
func (s *Solver) Proven() bool {
	return s.plan.Lacking == 0 && s.plan.Unserved == 0 && max(0, s.Bound()) >= s.goal()
}

// Attempt searches only until a plan is enough, and returns the best that it found.
func (s *Solver) Attempt(ctx context.Context, enough func(*Plan) bool) *Plan {
	if s.enough = enough; !s.done() {
		s.Relax(ctx)
		s.Search(ctx)
	}
	return s.plan
}

func (s *Solver) done() bool { return s.enough != nil && s.enough(s.plan) }

// Search improves the plan in regions until that gains too little. It follows Relax.
func (s *Solver) Search(ctx context.Context) {
	if s.Proven() || s.done() || s.searchedMerged() {
		return
	}
	steps := window + min(fewSites/max(10, len(s.plan.Sites)), fewClients/len(s.Load))
	if s.settled() {
		steps = 1
	}
	steps = search.Stretch(steps, s.settings.Epsilon)
	var scores []Score
	rule := search.Rule{Done: func([]float64) bool {
		scores = append(scores, s.plan.Score)
		s.settings.Report(1-math.Exp(-float64(len(scores))/float64(3*steps)), s.plan.Paid)
		wait := steps
		if s.enough != nil && len(s.Load) > tinyClients {
			if wait = window; s.plan.Unserved < nearMiss*transport.Sum(s.Claim) {
				wait = max(steps, 2*window)
			}
		}
		return s.Proven() || s.done() || len(scores) > wait && s.stalled(scores[len(scores)-1-wait])
	}}
	scores = append(scores, s.plan.Score)
	search.Run(ctx, s, rule, s.rng)
	if s.Proven() || s.done() {
		return
	}
	if s.recentre(ctx); len(s.plan.Sites) > regionSize {
		s.reallocate(ctx)
	}
}

// thorough reports whether an accuracy well beyond the default was asked for.
func (s *Solver) thorough() bool { return search.Stretch(1, s.settings.Epsilon) > 1 }

// searchedMerged reports whether the search on merged clients has left regions next to nothing to gain.
func (s *Solver) searchedMerged() bool {
	wanting := s.enough != nil || s.plan.Unserved > 0 || s.plan.Lacking > 0
	return s.prover.warmed && !s.thorough() && !wanting
}

// stalled reports whether every aim has gained less than half of epsilon since an earlier score.
func (s *Solver) stalled(earlier Score) bool {
	share, now := s.settings.Epsilon/2, s.plan.Score
	served, worthwhile := transport.Sum(s.Claim)-now.Unserved, share
	if s.merged && s.prover != nil && !s.thorough() {
		worthwhile = max(share, gapShare*s.gap()*min(1, float64(len(s.plan.Sites))/manySites))
	}
	return earlier.Lacking-now.Lacking <= share*now.Lacking &&
		earlier.Unserved-now.Unserved <= share*min(served, 100*now.Unserved) &&
		(s.enough != nil || earlier.Paid-now.Paid <= worthwhile*now.Paid)
}

// reallocate lets load flow across the regions' borders.
func (s *Solver) reallocate(ctx context.Context) {
	s.offer(s.allocator.allocate(ctx, s.plan.Sites, s.plan.Prices, s.rng))
}

// Prove raises the bound further, now that the plan is known, and certifies it.
func (s *Solver) Prove(ctx context.Context) {
	if !s.Proven() {
		s.prover.Certify(ctx)
	}
}

// Dissect draws a dissection of the present sites.
func (s *Solver) Dissect(rng *rand.Rand) *dissect.Tree {
	return search.Dissect(s.In.Candidates.Points.Pick(nil, s.plan.Sites), regionSize, rng)
}

// FindImprovement fills a table for each region and merges the tables.
func (s *Solver) FindImprovement(ctx context.Context, tree *dissect.Tree, rng *rand.Rand) search.Swap {
	s.group(tree)
	count := len(s.plan.Sites)
	s.step = search.Step[*Plan]{
		Tree: tree, Threads: s.settings.Threads, NoMerge: s.settings.NoMerge,
		Low: s.Least - count, High: s.Most - count,
		Size: func(region int) int { return len(s.parts.Of(region)) },
		Fill: func(job search.Job) []search.Entry[*Plan] { return s.workers[job.Worker].fill(ctx, s, job) },
	}
	plans, choice := s.step.Run(rng)
	return search.Swap{Gain: choice.Gain, Apply: func() {
		s.plan = s.join(plans)
		if s.Split && len(plans) > 1 { // or clients would fall into ever more parts
			s.reallocate(ctx)
		}
		if s.merged { // regions see few of the many candidates
			s.recentre(ctx)
		}
	}}
}

// group gives each part to the region of its site, and the unserved parts and
// the candidates to that of their nearest. No region then counts on another's
// sites or capacity, so gains add up.
func (s *Solver) group(tree *dissect.Tree) {
	regionOf, sites := search.RegionOf(tree), s.plan.Sites
	s.In.Assign(&s.nearest, sites, s.settings.Threads)
	s.In.AssignCandidates(&s.cells, sites, &s.nearest, s.settings.Threads)
	candidateRegions := space.Gather(nil, regionOf, s.cells.Owner)
	s.candidates.Fill(candidateRegions, len(tree.Leaves))
	partRegions := make([]int32, len(s.plan.Parts))
	for n, part := range s.plan.Parts {
		if part.Site == Unserved {
			partRegions[n] = regionOf[s.nearest.Owner[part.Client]]
		} else {
			partRegions[n] = candidateRegions[part.Site]
		}
	}
	s.parts.Fill(partRegions, len(tree.Leaves))
}

// join makes one plan of the regions'.
func (s *Solver) join(plans []*Plan) *Plan {
	joined := &Plan{Parts: make([]Part, 0, len(s.plan.Parts))}
	for _, plan := range plans {
		joined.Sites = append(joined.Sites, plan.Sites...)
		joined.Prices = append(joined.Prices, plan.Prices...)
		joined.Parts = append(joined.Parts, plan.Parts...)
	}
	slices.SortStableFunc(joined.Parts, func(a, b Part) int { return cmp.Compare(a.Client, b.Client) })
	return s.allocator.ledger.score(joined)
}
