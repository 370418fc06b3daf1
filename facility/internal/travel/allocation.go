package travel

import "math"

// An Allocation says who goes where. It is a list of trips, in the order of the
// points: one for each point, or for each part of a point that is shared.
type Allocation struct {
	Site     []int32   // a position among the open sites, or Unserved
	Distance []float64 // 0 if unserved

	// Both are nil where each point makes one trip. A point's largest part comes first.
	Point []int32
	Share []float64
}

// PointOf returns the point that makes a trip.
func (a *Allocation) PointOf(trip int) int {
	if a.Point == nil {
		return trip
	}
	return int(a.Point[trip])
}

// ShareOf returns the part of its point that makes a trip.
func (a *Allocation) ShareOf(trip int) float64 {
	if a.Share == nil {
		return 1
	}
	return a.Share[trip]
}

// Leads reports whether a trip is its point's first.
func (a *Allocation) Leads(trip int) bool { return trip == 0 || a.PointOf(trip) != a.PointOf(trip-1) }

// Limit is the longest distance within a reach, where 0 is no limit but that there be a route.
// As in package kmeans, rounding cannot put a point at exactly the reach beyond it.
func Limit(reach float64) float64 {
	if reach == 0 {
		return math.MaxFloat64
	}
	return reach * (1 + 1e-12)
}

// Within turns the nearest sites into an allocation, in their memory.
func (c Choices) Within(reach float64) Allocation {
	for i, d := range c.Distance {
		if d > Limit(reach) {
			c.Site[i], c.Distance[i] = Unserved, 0
		}
	}
	return Allocation{Site: c.Site, Distance: c.Distance}
}

// Others returns, for each trip, the nearest site but its own, from its point's two nearest.
func (a *Allocation) Others(first, second Choices) Choices {
	others := newChoices(len(a.Site))
	for trip, site := range a.Site {
		from, point := first, a.PointOf(trip)
		if first.Site[point] == site {
			from = second
		}
		others.Site[trip], others.Distance[trip] = from.Site[point], from.Distance[point]
	}
	return others
}
