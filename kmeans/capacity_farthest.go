package kmeans

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/geokm/geokm/kmeans/internal/capacity"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

const (
	mostRadii   = 24 // that a search tries
	closeness   = 0.3
	cheapPoints = 100 // up to which every search is cheap
)

// solveFarthest bisects on the reach within which as much can be served as with none.
func (l *limited) solveFarthest(ctx context.Context, progress span) (*Result, error) {
	s := l.start(l.problem, l.problem.FirstSites(l.Threads, l.rng), progress.part(0, 0.1))
	l.relax(ctx, l.Problem)
	s = l.better(s, l.start(l.problem, l.relaxedSites(l.problem, s.Plan().Sites), progress.part(0, 0.1)))
	best := s.Attempt(ctx, func(plan *capacity.Plan) bool { return plan.Unserved == 0 && plan.Lacking == 0 })
	bound := 0.0
	if l.relaxed != nil && l.relaxed.Objective.Bounded && best.Unserved == 0 {
		bound = l.relaxed.Objective.Bound
	}
	high := l.largest(best)
	began := time.Now()
	bound = l.proveRadius(ctx, best, min(bound, high), high)
	proving := time.Since(began)
	// A failed search is the dear one, so the bisection ends well inside the gap that will remain.
	low := bound
	open := func() bool {
		return high > low*(1+l.Epsilon) && (high-low > closeness*(high-bound) || len(l.pointOf) <= cheapPoints)
	}
	for try := 0; try < mostRadii && open() && best.Lacking == 0 && ctx.Err() == nil; try++ {
		// The plan is often the best already, which only a radius just under its own can show.
		radius := (low + high) / 2
		if try%4 == 3 && len(l.pointOf) <= cheapPoints {
			radius = high / (1 + l.Epsilon)
		}
		done := 1 - math.Pow(0.8, float64(try))
		if plan := l.tryRadius(ctx, radius, best, try == 0, progress.part(0.1+0.7*done, 0.24+0.56*done)); plan != nil {
			best, high = plan, l.largest(plan)
		} else {
			low = radius
		}
	}
	final := l.within(max(high, math.SmallestNonzeroFloat64))
	s = l.start(final, best.Sites, progress.part(0.8, 1))
	s.Offer(best)
	result, err := l.finish(ctx, s)
	if err != nil {
		return nil, err
	}
	high = l.largest(s.Plan())
	if just := high / (1 + l.Epsilon/2); !l.NoBound && bound < just && l.tooShort(ctx, s.Plan(), just) {
		bound = just
	}
	l.attain(ctx, result, high, min(bound, high))
	if !l.NoBound {
		result.BoundTime += proving
	}
	return result, nil
}

// tryRadius returns a plan within a reach that serves as much as another, or nil if it finds none.
func (l *limited) tryRadius(ctx context.Context, radius float64, other *capacity.Plan, afresh bool, progress span) *capacity.Plan {
	p := l.within(radius)
	enough := func(plan *capacity.Plan) bool {
		return plan.Lacking == 0 && plan.Unserved <= other.Unserved*(1+transport.Slack)
	}
	s := l.start(p, other.Sites, progress)
	if afresh {
		s = l.better(s, l.start(p, l.relaxedSites(p, other.Sites), progress))
	}
	if !enough(s.Attempt(ctx, enough)) {
		return nil
	}
	return s.Plan()
}

// largest is the longest true distance at which a plan serves a point that has demand or load.
func (l *limited) largest(plan *capacity.Plan) (largest float64) {
	squares := l.squares(plan)
	if len(squares) == 0 {
		return 0
	}
	widest := slices.Max(squares)
	if l.in.Given != nil {
		return math.Sqrt(widest)
	}
	shrink := (1 - l.Distortion) / (1 + l.Distortion)
	near := widest * shrink * shrink * (1 - roughly)
	for n, part := range plan.Parts {
		if part.Site != capacity.Unserved && squares[n] >= near {
			largest = max(largest, l.longest(part.Client, part.Site))
		}
	}
	return largest
}

// proveRadius bisects for the longest reach that is too short to serve as much as a plan.
func (l *limited) proveRadius(ctx context.Context, plan *capacity.Plan, low, high float64) float64 {
	const tries = 7
	for try := 0; try < tries && high > low*(1+l.Epsilon) && ctx.Err() == nil; try++ {
		radius := low + (high-low)/3 // the plan is a rough one, so the answer is nearer low
		if l.tooShort(ctx, plan, radius) {
			low = radius
		} else {
			high = radius
		}
	}
	return low
}

// tooShort reports whether the relaxation shows that no plan within a reach serves as much as the given one.
func (l *limited) tooShort(ctx context.Context, plan *capacity.Plan, radius float64) bool {
	unserved := plan.Unserved + 1e-8*transport.Sum(l.problem.Claim)
	return l.within(radius).BoundFreely(ctx, plan, make([]float64, len(l.origin)), 1, unserved, false, l.Threads) > unserved
}
