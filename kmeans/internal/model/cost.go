package model

import "github.com/geokm/geokm/kmeans/internal/parallel"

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
		var part Cost
		for i := lo; i < hi; i++ {
			part.Add(m, demand[i], squares[i])
		}
		parts[lo/size] = part
	})
	var total Cost
	for _, part := range parts {
		total.Unserved, total.Paid = total.Unserved+part.Unserved, total.Paid+part.Paid
	}
	return total
}
