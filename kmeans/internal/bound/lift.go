package bound

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// lift spreads the multipliers of the merged clients over finer ones. In the
// relaxation a client's multiplier is its cost at the last site that serves it, so
// around a merged client it slopes and bends as the costs at such sites do.
func (p *Pool) lift(clients *space.Tree, demand []float64, groupOf []int32) []float64 {
	b, dim := p.level, p.dim()
	means, size := b.in.Clients, len(b.in.Demand)
	squares := make([]float64, len(demand))
	for a, axis := range clients.Points {
		for i, g := range groupOf {
			offset := axis[i] - means.Points[a][g]
			squares[i] += offset * offset
		}
	}
	spreads, weights := make([]float64, size), make([]float64, size)
	for i, g := range groupOf {
		spreads[g] += demand[i] * squares[i]
		weights[g] += demand[i]
	}
	for g, weight := range weights {
		spreads[g] /= max(weight, math.SmallestNonzeroFloat64)
	}
	slopes, bends := p.shapes(spreads)
	multipliers := make([]float64, len(demand))
	parallel.Ranges(p.Threads, len(demand), 1<<14, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			g := int(groupOf[i])
			unit := b.multipliers[g]/b.demand[g] + bends[g]*squares[i]
			for a, axis := range clients.Points {
				unit += slopes[g*dim+a] * (axis[i] - means.Points[a][g])
			}
			if unit > 0 {
				multipliers[i] = demand[i] * unit
			}
		}
	})
	return multipliers
}

// shapes returns, for each merged client, the gradient of its multiplier for a unit
// of demand and the factor of the squared distance. They are means over the open
// columns, where those count most whose cost is within the group's spread of the multiplier.
func (p *Pool) shapes(spreads []float64) (slopes, bends []float64) {
	b, dim := p.level, p.dim()
	slopes, bends = make([]float64, dim*len(spreads)), make([]float64, len(spreads))
	clients := b.in.Clients
	parallel.Ranges(p.Threads, len(clients.Nodes), tileJob, func(lo, hi int) {
		var x []float64
		var near []int32
		for at, leaf := range clients.Nodes[lo:hi] {
			if leaf.Right != 0 {
				continue
			}
			near = b.openNear(near[:0], clients.Box(int32(lo+at)), slices.Max(b.unitCaps[leaf.Lo:leaf.Hi]), 0)
			for g := int(leaf.Lo); g < int(leaf.Hi); g++ {
				if spreads[g] > 0 { // else its clients are all at its mean
					x = clients.Points.Append(x[:0], g)
					bends[g] = b.shape(slopes[g*dim:][:dim], g, x, spreads[g], near)
				}
			}
		}
	})
	return slopes, bends
}

// openNear appends the open candidates under a node that may serve a box for less than a limit.
func (b *Prover) openNear(open []int32, box space.Box, limit float64, at int32) []int32 {
	node := b.in.Candidates.Nodes[at]
	switch {
	case b.metric.Straight(box.Gap(b.in.Candidates.Box(at))) >= limit:
		return open
	case node.Right != 0:
		return b.openNear(b.openNear(open, box, limit, at+1), box, limit, node.Right)
	}
	for j := node.Lo; j < node.Hi; j++ {
		if b.fractions[j] > 0 {
			open = append(open, j)
		}
	}
	return open
}

// shape sets the slope of one merged client, which is at x, and returns its bend.
func (b *Prover) shape(slope []float64, client int, x []float64, spread float64, open []int32) (bend float64) {
	unit, total := b.multipliers[client]/b.demand[client], 0.0
	for _, j := range open {
		square := b.in.Candidates.Points.Square(int(j), x) + spread
		cost := b.metric.Travel(square)
		pull := b.metric.Power * cost / square
		miss := unit - cost + pull*spread/2
		width := pull * pull * square * spread
		closeness := width / (width + miss*miss)
		weight := b.fractions[j] * closeness * closeness
		total += weight
		bend += weight * pull
		for a, axis := range b.in.Candidates.Points {
			slope[a] += weight * pull * (x[a] - axis[j])
		}
	}
	if !(total > 0) {
		clear(slope)
		return 0
	}
	for a := range slope {
		slope[a] /= total + levelWeight
	}
	return bend / total * b.metric.Power / 4
}

// levelWeight is that of no slope at all, which wins where no site is nearly the last.
const levelWeight = 0.05

const (
	// driftSamples is how many open columns show the drift.
	driftSamples = 48
	// driftFactor is above 1 since the places between the columns drift more.
	driftFactor = 1.3
)

// drift is how much more surplus an open column has on the real clients than on the
// merged ones, since some of a group gain where its mean does not.
func (p *Pool) drift(multipliers []float64) float64 {
	b := p.level
	var open []int
	for j, fraction := range b.fractions {
		if fraction > 0 && !b.in.Fixed[j] {
			open = append(open, j)
		}
	}
	units := make([]float64, len(multipliers))
	for i, multiplier := range multipliers {
		if multiplier > 0 {
			units[i] = multiplier / p.demand[i]
		}
	}
	most := p.Clients.Fold(nil, units, func(x, y float64) float64 { return max(x, y) })
	stride := 1 + len(open)/min(driftSamples, p.sites())
	drifts := make([]float64, (len(open)+stride-1)/stride)
	parallel.For(p.Threads, len(drifts), func(_, n int) {
		j, surplus := open[n*stride], 0.0
		p.Clients.Near(b.in.Candidates.Points.Append(nil, j),
			func(node int32, square float64) bool { return p.Metric.Straight(square) < most[node] },
			func(i int32, square float64) { surplus += max(0, multipliers[i]-p.demand[i]*p.Metric.Travel(square)) })
		drifts[n] = surplus - (b.in.Opening[j] - b.reducedCosts[j])
	})
	sum, weight := 0.0, math.SmallestNonzeroFloat64
	for n, drift := range drifts {
		sum += b.fractions[open[n*stride]] * drift
		weight += b.fractions[open[n*stride]]
	}
	return driftFactor * sum / weight
}
