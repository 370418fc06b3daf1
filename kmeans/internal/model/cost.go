package model

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/parallel"
)

// Cost keeps the demand out of reach apart from the money, since the penalty
// for the first would round the second away.
type Cost struct{ Unserved, Paid float64 }

// Add counts the service of demand at a squared distance.
func (c *Cost) Add(m *Metric, demand, square float64) {
	if m.InReach(square) {
		c.Paid += demand * m.Travel(square)
	} else {
		c.Unserved += demand
	}
}

// Gain is how much cheaper after is than before.
func (m *Metric) Gain(before, after Cost) float64 {
	return (before.Unserved-after.Unserved)*m.Penalty + (before.Paid - after.Paid)
}

// Service is the cost of serving each demand at its squared distance.
func (m *Metric) Service(demand, squares []float64, threads int) Cost {
	const size = 1 << 15
	parts := make([]Cost, len(demand)/size+1)
	parallel.Ranges(threads, len(demand), size, func(lo, hi int) {
		parts[lo/size] = m.service(demand[lo:hi], squares[lo:hi])
	})
	var total Cost
	for _, part := range parts {
		total.Unserved += part.Unserved
		total.Paid += part.Paid
	}
	return total
}

// service is Add in a loop that makes no calls for the usual powers.
func (m *Metric) service(demand, squares []float64) (cost Cost) {
	metric := *m // a copy stays in registers
	paid := 0.0
	for i, square := range squares {
		if !metric.InReach(square) {
			cost.Unserved += demand[i]
			continue
		}
		if metric.Radius > 0 {
			if u := metric.shareOfBall(square); u < shortArc {
				square = shortArcSquare(square, u)
			} else {
				square = metric.arcSquare(square)
			}
		}
		switch metric.Power {
		case 1:
			square = math.Sqrt(square)
		case 2:
		default:
			square = metric.Straight(square)
		}
		paid += demand[i] * square
	}
	cost.Paid = paid
	return cost
}
