package boxes

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// geometry is the clients and the cost as the descent sees them. Where that is
// accurate enough it measures chords for arcs, and flattens a small part of the
// ball. Both only shorten distances, so the bound holds.
type geometry struct {
	metric model.Metric
	rows   *model.Rows
	lines  *lines // nil where the cost is the distance or its square

	tree        *space.Tree
	points      space.Set
	lows, highs [][]float64 // for each axis, by node

	plane *plane // nil unless the points were flattened
	// onBall says that a site must be on the ball, which is no nearer to the
	// origin than inner and no farther than outer.
	onBall       bool
	inner, outer float64
}

// flattening is how much, as a share, the distance from the origin may vary on
// the ball, in all and over one radian. It is just above the Earth's.
const flattening = 0.0034

func newGeometry(s Setting, anywhere bool) geometry {
	g := geometry{metric: model.Metric{Power: s.Metric.Power, Radius: s.Metric.Radius}, tree: s.Clients, points: s.Clients.Points}
	if g.metric.Radius > 0 {
		g.simplify(s, anywhere)
	}
	for _, axis := range g.points {
		g.lows = append(g.lows, g.tree.Fold(nil, axis, func(a, b float64) float64 { return min(a, b) }))
		g.highs = append(g.highs, g.tree.Fold(nil, axis, func(a, b float64) float64 { return max(a, b) }))
	}
	g.rows = model.NewRows(g.metric, g.points.Bounds())
	if g.metric.Radius > 0 || g.metric.Power != 1 && g.metric.Power != 2 {
		g.lines = newLines(g.metric, model.Diagonal(g.tree.Box(0)))
	}
	return g
}

// simplify drops as much of the ball as the accuracy allows.
func (g *geometry) simplify(s Setting, anywhere bool) {
	middle := boundsOf(g.tree.Box(0))
	centre := middle.extent().centre
	// The means of the squared lengths of a trip and from the middle, each client counted by its cost.
	trip, away, cost := 0.0, 0.0, 0.0
	for i, square := range s.Squares {
		weight := s.Demand[i] * square
		trip += weight * square
		away += weight * g.points.Square(i, centre[:])
		cost += weight
	}
	allowed := s.Accuracy * cost * g.metric.Radius * g.metric.Radius / g.metric.Power
	// A chord loses trip/24 of a distance, and a site that sinks below the surface about as much again.
	if trip/12 <= allowed {
		if g.metric.Radius = 0; anywhere && len(g.points) == MostDims && away/4 <= allowed && space.Norm(centre[:]) > 0 {
			g.plane = newPlane(centre)
			g.points = g.plane.flatten(g.points)
		}
		return
	}
	if g.onBall = anywhere; anywhere {
		norms, origin := make([]float64, g.points.Len()), make([]float64, MostDims)
		for i := range norms {
			norms[i] = math.Sqrt(g.points.Square(i, origin))
		}
		least, most := space.Range(norms)
		g.inner, g.outer = least*(1-flattening), most/(1-flattening)
	}
}

// domain holds the best place for any clients. In open space that is their box,
// since moving a place into it brings it nearer to them all.
func (g *geometry) domain() (box bounds) {
	for a := range g.points {
		box.low[a], box.high[a] = g.lows[a][0], g.highs[a][0]
		if g.onBall {
			box.low[a], box.high[a] = -g.outer, g.outer
		}
	}
	return box
}

// radius is a squared distance from which on a client has no surplus.
func (g *geometry) radius(multiplier, demand float64) float64 {
	if multiplier <= 0 {
		return 0
	}
	switch unit := multiplier / demand; g.metric.Power {
	case 1:
		return min(unit*unit, math.MaxFloat64)
	case 2:
		return unit
	default:
		return min(math.Exp(2/g.metric.Power*math.Log(unit)), math.MaxFloat64)
	}
}

// place appends one of the descent's points in the clients' own coordinates,
// level with a client nearby if they are on a ball.
func (g *geometry) place(rows []float64, x [MostDims]float64, client int) []float64 {
	rows = g.tree.Points.Append(rows, client)
	place := rows[len(rows)-len(g.tree.Points):]
	switch {
	case g.plane != nil:
		for n, direction := range g.plane.axes {
			for a := range place {
				place[a] += (x[n] - g.points[n][client]) * direction[a]
			}
		}
	case g.onBall:
		height := space.Norm(place)
		copy(place, x[:])
		space.Rescale(place, height)
	default:
		copy(place, x[:])
	}
	return rows
}

// plane passes through a point, square to its direction from the origin.
type plane struct {
	origin [MostDims]float64
	axes   [2][MostDims]float64
}

func newPlane(origin [MostDims]float64) *plane {
	cross := func(u, v [MostDims]float64) [MostDims]float64 {
		w := [MostDims]float64{u[1]*v[2] - u[2]*v[1], u[2]*v[0] - u[0]*v[2], u[0]*v[1] - u[1]*v[0]}
		space.Rescale(w[:], 1)
		return w
	}
	sizes := []float64{math.Abs(origin[0]), math.Abs(origin[1]), math.Abs(origin[2])}
	var aside [MostDims]float64
	aside[slices.Index(sizes, slices.Min(sizes))] = 1
	first := cross(origin, aside)
	return &plane{origin, [2][MostDims]float64{first, cross(origin, first)}}
}

func (p *plane) flatten(points space.Set) space.Set {
	flat := space.NewSet(len(p.axes), points.Len())
	for n, direction := range p.axes {
		for a, axis := range points {
			for i, v := range axis {
				flat[n][i] += (v - p.origin[a]) * direction[a]
			}
		}
	}
	return flat
}
