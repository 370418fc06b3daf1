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
)

// Solver holds a plan and improves it. It is a search.Method.
type Solver struct {
	*Problem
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
	s.prover = NewProver(p, s.plan, settings.Threads)
	return s
}

// Plan is the best so far.
func (s *Solver) Plan() *Plan { return s.plan }

// Prover holds the bound so far.
func (s *Solver) Prover() *Prover { return s.prover }

// Cost is the present cost. What comes before money counts from the first plan's.
func (s *Solver) Cost() float64 { return s.origin.Paid - s.Gain(s.origin, s.plan.Score) }

// Tuned on published capacitated p-median and facility location instances.
const (
	regionSize  = 32
	window      = 3
	firstRounds = 16
	stall       = 0.05
	fewSites    = 100 // over the number of sites: further steps, since few sites make few tries in each
)

// Relax raises the bound, whose multipliers also guide the search, and tries the sites that it suggests.
// Multipliers that start from a poor plan end poor, so it starts again if the plan gains much.
func (s *Solver) Relax(ctx context.Context) {
	for try := 0; try < mostRelaxations && !s.Proven(); try++ {
		before := s.plan.Paid
		s.relax(ctx)
		last := len(s.prover.history) - 1
		if ctx.Err() != nil || s.plan.Paid > (1-muchGain)*before || s.prover.history[last] > (1-muchGain/4)*s.plan.Paid || try+1 == mostRelaxations {
			return
		}
		bound := s.prover.Bound
		s.prover = NewProver(s.Problem, s.plan, s.settings.Threads)
		s.prover.Bound = bound
	}
}

const mostRelaxations, muchGain = 3, 0.2

func (s *Solver) relax(ctx context.Context) {
	s.prover.Ascend(ctx, s.goal(), stall, search.Stretch(firstRounds, s.settings.Epsilon))
	a := &s.prover.ascent
	if ctx.Err() != nil || len(a.columns) == 0 || s.Most == len(s.In.FixedSites()) {
		return
	}
	kept := duals{slices.Clone(a.multiplier), a.scale, a.price}
	copy(a.ceiling, s.prover.penalty)
	sites := a.dive(ctx, s.rng)
	a.duals = kept
	if len(sites) >= s.Least {
		s.offer(s.allocator.allocate(ctx, sites, nil, s.rng))
	}
}

// offer keeps the better parts of another plan, which may be nil.
func (s *Solver) offer(plan *Plan) {
	if plan == nil {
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
	return s.plan.Lacking == 0 && s.plan.Unserved == 0 && max(0, s.prover.Bound) >= s.goal()
}

// Search improves the plan in regions until that gains too little, or until done.
func (s *Solver) Search(ctx context.Context, done func(*Plan) bool) {
	if s.Proven() || done(s.plan) {
		return
	}
	epsilon := s.settings.Epsilon
	steps := search.Stretch(window+fewSites/max(10, len(s.plan.Sites)), epsilon)
	var scores []Score
	rule := search.Rule{Done: func([]float64) bool {
		scores = append(scores, s.plan.Score)
		s.settings.Report(1-math.Exp(-float64(len(scores))/float64(3*steps)), s.plan.Paid)
		return s.Proven() || done(s.plan) || len(scores) > steps && s.stalled(scores[len(scores)-1-steps])
	}}
	scores = append(scores, s.plan.Score)
	search.Run(ctx, s, rule, s.rng)
	if len(s.plan.Sites) > regionSize && !s.Proven() {
		s.reallocate(ctx)
	}
}

// stalled reports whether every aim has gained less than half of epsilon since an earlier score.
func (s *Solver) stalled(earlier Score) bool {
	share, now := s.settings.Epsilon/2, s.plan.Score
	served := total(s.Claim, space.Count(nil, len(s.Claim))) - now.Unserved
	return earlier.Lacking-now.Lacking <= share*now.Lacking &&
		earlier.Unserved-now.Unserved <= share*min(served, 100*now.Unserved) &&
		earlier.Paid-now.Paid <= share*now.Paid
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
