package search

import "github.com/geokm/geokm/kmeans/internal/model"

// Outline is what FirstPrice needs to know of a plan.
type Outline struct {
	Count, Min, Max  int // its centres, and how many are allowed
	Service, Opening float64
}

// FirstPrice estimates Choice.Price before any table shows it. With no price,
// every region would try all the centres that it can hold.
func FirstPrice(metric *model.Metric, dim int, plan Outline) float64 {
	if metric.Radius > 0 {
		dim = max(1, dim-1) // the points are on a ball's surface
	}
	// Service falls as count^(-power/dim).
	price := (plan.Service*metric.Power/float64(dim) - plan.Opening) / float64(plan.Count)
	if price > 0 && plan.Count < plan.Max || price < 0 && plan.Count > plan.Min {
		return 0 // the count is free to follow
	}
	return price
}
