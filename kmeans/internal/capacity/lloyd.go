package capacity

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/free"
	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// lloyd is Lloyd's iteration on one level, with a flow in place of nearest centres.
type lloyd struct {
	*level
	centres []float64
	threads int
	net     transport.Network
	plan    *Plan // the last allocation to the centres; nil before the first
	score   Score
	steps   int
}

const (
	// stride is over-relaxation: the cost is a smooth bowl, down which plain steps creep.
	stride = 1.8
	// clusterWidth is how many centres a client considers at first. Three meet at a corner.
	clusterWidth = 3
)

const mostSteps = 200

func (l *level) newLloyd(centres, prices []float64, threads int) *lloyd {
	s := &lloyd{level: l, centres: centres, threads: threads}
	s.net = transport.Network{
		Load: l.Load, Penalty: l.penalties(l.Rates), Min: l.Min, Max: l.Max,
		Shortfall: l.Shortfall, Price: make([]float64, len(l.Max)), Width: clusterWidth,
	}
	if len(l.Load) <= transport.MostMovable*len(l.Max) { // whole clients may then need more choice
		s.net.Width = width
	}
	copy(s.net.Price, prices)
	return s
}

// release frees all but the centres and the prices.
func (s *lloyd) release() { s.net, s.plan = transport.Network{Price: s.net.Price}, nil }

func (s *lloyd) flow(ctx context.Context, centres []float64) bool {
	return s.net.Solve(ctx, func(list *transport.Shortlist) { s.offer(list, centres) })
}

func (s *lloyd) readPlan() *Plan { return s.read(&s.net, space.Count(nil, len(s.Max))) }

// descend steps until one gains less than a share of the cost.
func (s *lloyd) descend(ctx context.Context, share float64) {
	for next := s.centres; s.steps < mostSteps && ctx.Err() == nil && s.flow(ctx, next); {
		plan := s.readPlan()
		s.steps++
		gain := s.Gain(s.score, plan.Score)
		if s.plan != nil && gain < 0 {
			return
		}
		done := s.plan != nil && gain <= share*plan.Paid
		s.centres, s.plan, s.score = next, plan, plan.Score
		if done {
			return
		}
		next = s.moved(plan, stride)
	}
}

// moved returns the centres after a step towards their clients.
func (s *lloyd) moved(plan *Plan, stride float64) []float64 {
	dim, count := len(s.places.Points), len(s.Max)
	siteOf := make([]int32, len(plan.Parts))
	for n, part := range plan.Parts {
		if siteOf[n] = part.Site; part.Site == Unserved {
			siteOf[n] = int32(count)
		}
	}
	var groups space.Groups
	groups.Fill(siteOf, count+1)
	centres := slices.Clone(s.centres)
	existing := len(s.problem.Existing) / dim
	clouds, members := make([]space.Cloud, s.threads), make([][]int32, s.threads)
	parallel.For(s.threads, count-existing, func(worker, n int) {
		site, cloud := existing+n, &clouds[worker]
		members[worker] = members[worker][:0]
		for _, part := range groups.Of(site) {
			members[worker] = append(members[worker], plan.Parts[part].Client)
		}
		cloud.Pick(space.Cloud{Points: s.places.Points, Weights: s.Weight}, members[worker])
		for at, part := range groups.Of(site) {
			cloud.Weights[at] *= plan.Parts[part].Share
		}
		free.Move(s.problem.Metric, *cloud, centres[site*dim:][:dim], stride)
	})
	return centres
}

// roundedClients is how many clients are rounded in all the tries of finish together.
const roundedClients, mostRoundings = 50_000, 12

// finish makes the clients whole, if they must be, and puts each centre at the best place for its own.
func (s *lloyd) finish(ctx context.Context, rng *rand.Rand) ([]float64, *Plan) {
	var annealer transport.Annealer
	var best *Plan
	whole := s.plan != nil && !slices.ContainsFunc(s.plan.Parts, func(part Part) bool { return part.Share < 1 })
	if whole || s.plan != nil && s.problem.Split {
		s.centres = s.moved(s.plan, 1)
		return s.centres, s.plan
	}
	centres := s.centres
	for try := 0; try < min(mostRoundings, 1+roundedClients/len(s.Load)) && (try == 0 || ctx.Err() == nil); try++ {
		s.flow(context.WithoutCancel(ctx), s.centres)
		if !s.problem.Split && !s.net.Whole() {
			annealer.Start(&s.net, rng)
			settle(ctx, &annealer, 1, nil)
		}
		plan := s.readPlan()
		s.centres = s.moved(plan, 1)
		if s.recost(plan); best == nil || s.Gain(best.Score, plan.Score) > 0 {
			best, centres = plan, s.centres
		}
	}
	return centres, best
}

// recost scores a plan at the present centres.
func (s *lloyd) recost(plan *Plan) {
	dim := len(s.places.Points)
	for n, part := range plan.Parts {
		if part.Site != Unserved {
			square := s.places.Points.Square(int(part.Client), s.centres[int(part.Site)*dim:])
			plan.Parts[n].Cost = part.Share * s.Weight[part.Client] * s.problem.Metric.Travel(square)
		}
	}
	s.ledger.score(plan)
}
