// Package boxes certifies Lagrangian multipliers where the places for a site are
// too many to price one by one: all of space, or very many candidates.
//
// A place's surplus is what the multipliers exceed its service costs by. Cost is
// convex in the place, so its tangent plane at the centre of a box gives a limit
// on the surplus that is greatest at a corner, and tight to second order. Boxes
// are halved until that limit is under the caller's ceiling. Where the surplus
// truly passes the ceiling, the multipliers there are lowered, which costs the
// bound that excess once and not once for every site.
package boxes

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// MostDims is the most dimensions that the descent takes.
const MostDims = 3

// Places says where a site may open. The zero value is anywhere, at no cost.
type Places struct {
	Candidates *space.Tree
	Opening    []float64 // one a candidate; +Inf leaves it out
}

// Certifier certifies multipliers for one set of clients and places.
type Certifier struct {
	geometry
	Places
	demand   []float64
	cheapest []float64 // the least opening cost under each node of the candidates
	jobs     []job
	workers  []descent
	runs     int

	radii, nodeRadii []float64 // squared: by client, and the most by node
}

// Setting describes the clients.
type Setting struct {
	Metric  model.Metric // its reach is ignored, which only lowers costs
	Clients *space.Tree
	Demand  []float64
	// Squares are the clients' squared distances in a good plan of so many Sites.
	// They steer the work and prove nothing.
	Squares []float64
	Sites   int
	// Accuracy is the share of the cost that a simpler geometry may lose.
	Accuracy float64
	Threads  int
}

const (
	// A job covers about one site's clients, but at least leastJob, to be worth gathering.
	leastJob = 64
	// leastJobs gives the threads work when the sites are few.
	leastJobs = 4
	// mostListed limits the clients in all workers' jobs together, and so the memory.
	mostListed = 4 << 20
)

// New prepares the descent.
func New(setting Setting, places Places) *Certifier {
	c := &Certifier{geometry: newGeometry(setting, places.Candidates == nil), Places: places, demand: setting.Demand}
	jobs := min(max(setting.Sites, leastJobs), 1+len(c.demand)/leastJob)
	if c.Candidates == nil {
		c.jobs = c.divideSpace(jobs)
	} else {
		c.cheapest = c.Candidates.Fold(nil, c.Opening, math.Min)
		c.jobs = c.divideCandidates(0, len(c.Opening)/jobs, nil)
	}
	listed := min(len(c.demand), 5*len(c.demand)/setting.Sites) // a job's own clients and those around it
	c.workers = make([]descent, max(1, min(setting.Threads, mostListed/max(1, listed))))
	return c
}

// Task asks that no place's surplus, less its opening cost, pass a ceiling.
type Task struct {
	Multipliers []float64
	Ceiling     float64
	// Tolerance, which is positive, is how far under the ceiling an excess is
	// brought. The work grows as it falls.
	Tolerance float64
	// Effort is the clients that a job may measure, for each of its own, before its tolerance doubles.
	Effort int
	// Sampled prices only some candidates of each leaf, others each time. That is quicker, and proves nothing.
	Sampled bool
	// Report, if set, receives the share that is done, on the caller's goroutine.
	Report func(fraction float64)
}

// Certificate is the proof that a Task asked for.
type Certificate struct {
	// Sum is that of the multipliers, as lowered.
	Sum float64
	// Ceiling holds for the lowered multipliers. It is the task's, unless space was too fine to divide.
	Ceiling float64
	// Excess is what the candidates that remain above the ceiling pass it by, together.
	Excess float64
	// Peaks are where the ceiling was passed: places, point after point, or else candidates.
	Peaks          []float64
	PeakCandidates []int32
	// Work counts the clients that were measured.
	Work int
}

// mostUnitMultiplier keeps a radius finite. Any multipliers give a bound.
const mostUnitMultiplier = 1e220

// Certify returns nil if ctx ends first.
func (c *Certifier) Certify(ctx context.Context, task Task) *Certificate {
	c.runs++
	task.Multipliers = slices.Clone(task.Multipliers[:len(c.demand)])
	c.radii = space.Resize(c.radii, len(c.demand))
	parallel.Ranges(len(c.workers), len(c.demand), 1<<14, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			task.Multipliers[i] = min(task.Multipliers[i], c.demand[i]*mostUnitMultiplier)
			c.radii[i] = c.radius(task.Multipliers[i], c.demand[i])
		}
	})
	c.nodeRadii = c.tree.Fold(c.nodeRadii, c.radii, func(a, b float64) float64 { return max(a, b) })

	// Each job lowers a copy of its own. The least of the copies is under them all, in any order.
	lowered, found := slices.Clone(task.Multipliers), make([]Certificate, len(c.jobs))
	var lowering sync.Mutex
	var done atomic.Int64
	parallel.For(len(c.workers), len(c.jobs), func(worker, n int) {
		d := &c.workers[worker]
		found[n] = d.run(ctx, c, &task, c.jobs[n])
		if d.repaired {
			lowering.Lock()
			for at, multiplier := range d.lists[0].column(multiplierColumn)[:len(d.clients)] {
				lowered[d.clients[at]] = min(lowered[d.clients[at]], multiplier)
			}
			lowering.Unlock()
		}
		if count := done.Add(1); worker == 0 && task.Report != nil {
			task.Report(float64(count) / float64(len(c.jobs)))
		}
	})
	if ctx.Err() != nil {
		return nil
	}
	whole := &Certificate{Ceiling: task.Ceiling}
	for _, multiplier := range lowered {
		whole.Sum += multiplier
	}
	for _, part := range found {
		whole.Ceiling = max(whole.Ceiling, part.Ceiling)
		whole.Excess += part.Excess
		whole.Peaks = append(whole.Peaks, part.Peaks...)
		whole.PeakCandidates = append(whole.PeakCandidates, part.PeakCandidates...)
		whole.Work += part.Work
	}
	return whole
}
