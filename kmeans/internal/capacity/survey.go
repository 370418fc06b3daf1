package capacity

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// surveyor solves candidates' knapsacks on the real clients.
type surveyor struct {
	*Problem
	pairs   model.Pairs
	threads int
	tiles   []int32 // the leaves of the candidates' tree
	caps    []float64
	walkers []model.Walker
	sacks   []knapsack
}

func newSurveyor(p *Problem, threads int) *surveyor {
	s := &surveyor{Problem: p, pairs: p.In.Pairs(p.In.Metric), threads: threads, sacks: make([]knapsack, threads)}
	for at, node := range p.In.Candidates.Nodes {
		if node.Right == 0 {
			s.tiles = append(s.tiles, int32(at))
		}
	}
	for range threads {
		s.walkers = append(s.walkers, s.pairs.Walker())
	}
	return s
}

// setCaps asks for the pairs that cost less than a client's limit.
func (s *surveyor) setCaps(limit func(client int) float64) {
	s.caps = make([]float64, kernel.Padded(len(s.Load)))
	for i, weight := range s.Weight {
		if limit := limit(i); limit > 0 && s.Claim[i] > 0 {
			s.caps[i] = limit / weight * (1 + 1e-12)
		}
	}
	s.pairs.SetCaps(s.caps[:len(s.Load)])
	for i := range s.caps {
		s.caps[i] = min(s.caps[i], kernel.Beyond)
	}
}

// each fills a knapsack for each wanted candidate and hands it on, concurrently.
// Where knapsacks are large, dismiss, if set, may first settle for a limit on the profit.
func (s *surveyor) each(ctx context.Context, multipliers []float64, filler float64, wanted []bool,
	dismiss func(candidate int32, limit float64) bool, use func(candidate int32, sack *knapsack),
) {
	parallel.For(s.threads, len(s.tiles), func(worker, job int) {
		tile := s.In.Candidates.Nodes[s.tiles[job]]
		if !slices.Contains(wanted[tile.Lo:tile.Hi], true) || ctx.Err() != nil {
			return
		}
		walker, sack := s.walkers[worker], &s.sacks[worker]
		var j int32
		collect := func(lo int, costs []float64) {
			for n, limit := range s.caps[lo:][:len(costs)] {
				if costs[n] < limit {
					i := lo + n
					if profit := multipliers[i] - s.Weight[i]*costs[n]; sack.wants(profit, s.Load[i]) && (!s.Edge.Exact || s.Edge.Allows(int32(i), j, costs[n])) {
						sack.add(int32(i), profit, s.Load[i])
					}
				}
			}
		}
		walker.Gather(s.tiles[job])
		large := false // the last knapsack of this tile was
		for j = tile.Lo; j < tile.Hi; j++ {
			if !wanted[j] || large && dismiss != nil && dismiss(j, s.limitAt(walker, j, multipliers, max(sack.critical, -filler))) {
				continue
			}
			sack.reset(bounds{s.Min[j], s.Max[j], filler}, !s.Split)
			walker.Each(j, collect)
			large = len(sack.items) > mostWholeItems
			use(j, sack)
		}
	})
}

// limitAt is the dual of a candidate's knapsack at a rate for load that is at least
// minus the filler. It is above the profit, and close if the rate is a neighbour's critical ratio.
func (s *surveyor) limitAt(walker model.Walker, j int32, multipliers []float64, rate float64) (limit float64) {
	if rate > 0 {
		limit = rate * s.Max[j] * (1 + transport.Slack)
	} else {
		limit = rate * s.Min[j] * (1 - 2*transport.Slack)
	}
	walker.Each(j, func(lo int, costs []float64) {
		costs = costs[:min(len(costs), len(multipliers)-lo)]
		gains, loads, weights, caps := multipliers[lo:][:len(costs)], s.Load[lo:][:len(costs)], s.Weight[lo:][:len(costs)], s.caps[lo:][:len(costs)]
		sum := 0.0
		for n, cost := range costs {
			if cost < caps[n] {
				if gain := gains[n] - rate*loads[n] - weights[n]*cost; gain > 0 {
					sum += gain
				}
			}
		}
		limit += sum
	})
	return limit
}

const (
	// A candidate that cannot fill its least load from the pairs at hand is
	// surveyed again with a filler that is dearer by this factor, so many times.
	fillerRise, mostFillers = 3, 8
)

// survey sets each wanted candidate's profit, less its opening cost, or a limit
// above it. Fillers gets the rate at which a candidate's pairs were cut off.
func (s *surveyor) survey(ctx context.Context, d *duals, wanted []bool, profits, fillers []float64) {
	filler := 0.0
	if slices.Max(s.Min) > 0 {
		filler = transport.Sum(d.scale) / max(transport.Sum(s.Load), math.SmallestNonzeroFloat64) / 8
	}
	wanted = slices.Clone(wanted)
	for tier := 0; tier < mostFillers && slices.Contains(wanted, true); tier++ {
		s.setCaps(func(i int) float64 { return d.multiplier[i] + filler*s.Load[i] })
		again := make([]bool, len(wanted))
		dismiss := func(j int32, limit float64) bool {
			profits[j], fillers[j] = limit-s.Opening[j], filler
			return profits[j] < d.price && !s.In.Fixed[j]
		}
		s.each(ctx, d.multiplier, filler, wanted, dismiss, func(j int32, sack *knapsack) {
			floor := d.price - 0.02*math.Abs(d.price+s.Opening[j])
			if s.In.Fixed[j] {
				floor = -never
			}
			profits[j] = sack.pack(floor+s.Opening[j]) - s.Opening[j]
			fillers[j] = filler
			again[j] = sack.filled && profits[j] >= floor
		})
		wanted = again
		filler *= fillerRise
	}
}

// certify is the Lagrangian bound for multipliers at which every candidate was surveyed.
func (p *Problem) certify(multipliers, profits []float64) float64 {
	bound, size := 0.0, 0.0
	for _, multiplier := range multipliers {
		bound += multiplier
		size += math.Abs(multiplier)
	}
	var optional []float64
	open := 0
	for j, profit := range profits {
		if p.In.Fixed[j] {
			bound -= profit
			size += math.Abs(profit)
			open++
		} else if !math.IsInf(profit, -1) {
			optional = append(optional, profit)
		}
	}
	slices.Sort(optional)
	for _, profit := range slices.Backward(optional) {
		if open == p.Most || open >= p.Least && profit <= 0 {
			break
		}
		bound -= profit
		size += math.Abs(profit)
		open++
	}
	return bound - 1e-10*size // for the rounding of the sums
}
