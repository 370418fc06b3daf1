package bound

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/boxes"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// A descent's tolerance is a share of the gap that is left anyway, or of Epsilon.
const (
	scoutTolerance = 0.4
	finalTolerance = 0.1
	// Candidates are priced exactly in the end, so a tolerance saves little there, and they get this share of it.
	candidateShare = 0.1
	// widestGap is the most that counts as that gap, as a share of the cost.
	widestGap = 0.02
	// finestAtMillion is the least tolerance for a million clients, as a share of the cost. It falls with their square root.
	finestAtMillion = 0.002
	// headroom is how much of the tolerance the ceiling is above the price of a site.
	headroom = 0.5
	// effort is the work for each client at which a tolerance is given up, for 100,000 clients or more.
	effort = 1000
)

// boxRounding is ten times a list's, since sums are carried from box to box.
const boxRounding = 10 * rounding

// judge values multipliers for some clients, over all places.
type judge struct {
	*boxes.Certifier
	clients  int
	ceilings []float64 // each one's cost at the nearest fixed site; nil with none
}

// newJudge takes the clients' squared distances in the plan.
func (p *Pool) newJudge(clients *space.Tree, demand, squares []float64) *judge {
	j := &judge{clients: len(demand)}
	j.Certifier = boxes.New(boxes.Setting{
		Metric: p.Metric, Clients: clients, Demand: demand, Squares: squares, Sites: p.sites(),
		Accuracy: max(p.Epsilon/4, p.finest(len(p.Demand))/2), Threads: p.Threads,
	}, p.Places)
	if len(p.Fixed) > 0 {
		var nearest space.Assignment
		clients.Assign(&nearest, p.Fixed, p.Threads)
		j.ceilings = nearest.Square
		for i, square := range nearest.Square {
			j.ceilings[i] = demand[i] * p.Metric.Travel(square)
		}
	}
	return j
}

// finest is the least tolerance that so many clients afford, as a share of the cost.
func (p *Pool) finest(clients int) float64 {
	return finestAtMillion * math.Sqrt(min(1, float64(clients)/1e6)) * min(1, p.Epsilon/0.001)
}

// judge returns the least that a plan can cost for the judge's clients, unless ctx
// ends first, and the slack that the tolerance cost. It keeps the places where the
// multipliers were too high for the next pool.
func (p *Pool) judge(ctx context.Context, j *judge, multipliers []float64, toleranceShare float64) (value, slack float64, ok bool) {
	fixed := len(p.Fixed) / p.dim()
	least, most := float64(p.MinSites-fixed), float64(p.MaxSites-fixed)
	cost := p.Cost() - p.FixedCost
	gap := min(max(p.Cost()-p.estimate, p.Epsilon*cost), widestGap*cost)
	tolerance := max(toleranceShare*gap, p.finest(j.clients)*cost) / float64(max(1, p.sites()-fixed))
	if p.Candidates != nil {
		tolerance *= candidateShare
	}
	price := p.level.price
	if j != p.scout {
		price += p.drift(multipliers)
	}
	ceiling := price + headroom*tolerance
	if p.level.price <= 0 && least < most { // above 0 it would be paid for the most sites allowed
		ceiling = min(ceiling, 0)
	}
	if p.Candidates == nil {
		ceiling = max(ceiling+p.OpenCost, 2*tolerance)
	}
	if j.ceilings != nil { // so that no fixed site has a surplus
		multipliers = slices.Clone(multipliers)
		for i, ceiling := range j.ceilings {
			multipliers[i] = min(multipliers[i], ceiling)
		}
	}
	done, rounds := 0.0, 0.5*math.Sqrt(float64(j.clients)/float64(len(p.level.in.Demand)))
	proof := j.Certify(ctx, boxes.Task{
		Multipliers: multipliers, Ceiling: ceiling, Tolerance: tolerance,
		Sampled: j != p.real && len(p.Opening) > levelRatio*j.clients,
		Effort:  int(effort * max(1, math.Sqrt(1e5/float64(j.clients)))),
		Report: func(fraction float64) {
			p.Advance(rounds * (fraction - done))
			done = fraction
		},
	})
	if proof == nil {
		return 0, 0, false
	}
	p.peaks.add(places{rows: proof.Peaks, ids: proof.PeakCandidates})
	// No site takes more from the multipliers than the ceiling, but for the excess.
	ceiling = proof.Ceiling - p.OpenCost
	taken := max(least*ceiling, most*ceiling)
	size := proof.Sum + p.FixedCost + math.Abs(taken) + proof.Excess
	value = proof.Sum + p.FixedCost - taken - proof.Excess - boxRounding*size
	return value, max(0, taken-max(least*price, most*price)), !math.IsNaN(value)
}
