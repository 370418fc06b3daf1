package cover

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// edge is a true distance as the instance sees it. Squares up to inner are
// surely within it, and those above outer surely not.
type edge struct{ radius, inner, outer float64 }

// coordinateError allows, as a share of a distance, for the rounding of projected coordinates.
const coordinateError = 1e-7

// doubt is the share by which a distance may be off.
func (s *Solver) doubt() float64 {
	if s.truth.Exact != nil {
		return s.truth.Distortion + coordinateError
	}
	return s.truth.Distortion
}

func (s *Solver) edgeAt(radius float64) edge {
	square := func(distance float64) float64 { return min(s.in.Metric.ChordSquare(distance), math.MaxFloat64) }
	return edge{radius, square(radius / (1 + s.doubt())), square(radius / (1 - s.doubt()))}
}

// thinEdge is edgeAt, but with no Exact it goes by the instance's own distances.
func (s *Solver) thinEdge(radius float64) edge {
	if s.sharp() {
		return s.edgeAt(radius)
	}
	square := min(s.in.Metric.ChordSquare(radius), math.MaxFloat64)
	return edge{radius, square, square}
}

// blindness is the share by which a distance that is decided on a thinEdge may be off.
func (s *Solver) blindness() float64 {
	if s.sharp() {
		return 0
	}
	return s.doubt()
}

// sharp reports whether plans and bounds agree on which pairs are within an edge.
func (s *Solver) sharp() bool { return s.truth.Exact != nil || s.truth.Distortion == 0 }

func (s *Solver) within(e edge, client, candidate int32, square float64) bool {
	return square <= e.inner || square <= e.outer && s.truth.Exact != nil && s.truth.Exact(client, candidate) <= e.radius
}

// distance is the instance's distance for a square.
func (s *Solver) distance(square float64) float64 {
	metric := s.in.Metric
	metric.Power = 1
	return metric.Travel(square)
}

// assign gives each client its nearest site within an edge, or -1 and the square to the nearest beyond it.
func (s *Solver) assign(sites []int32, e edge) space.Assignment {
	var a space.Assignment
	if len(sites) == 0 {
		a.Owner = slices.Repeat([]int32{-1}, len(s.demand))
		a.Square = slices.Repeat([]float64{math.Inf(1)}, len(s.demand))
		return a
	}
	s.in.Assign(&a, sites, s.Threads)
	var doubtful []int32 // another site may be truly nearer
	var x []float64
	for i, owner := range a.Owner {
		if s.in.Given == nil { // the kernel's squares are rounded
			x = s.in.Candidates.Points.Append(x[:0], int(sites[owner]))
			a.Square[i] = s.in.Clients.Points.Square(i, x)
		}
		if !s.within(e, int32(i), sites[owner], a.Square[i]) {
			a.Owner[i] = -1
			if a.Square[i] <= e.outer*(1+coordinateError) && s.in.Given == nil {
				doubtful = append(doubtful, int32(i))
			}
		}
	}
	if len(doubtful) > 0 {
		s.finder(doubtful, e)(sites, func(site int, c *column) {
			for n, row := range c.rows {
				if i := doubtful[row]; a.Owner[i] < 0 || c.squares[n] < a.Square[i] {
					a.Owner[i], a.Square[i] = int32(site), c.squares[n]
				}
			}
		})
	}
	return a
}

// Largest is the largest true distance at which a plan serves demand; without Exact, the instance's.
func (s *Solver) Largest(p *Plan) float64 {
	largest := s.distance(p.Widest)
	if s.truth.Exact == nil {
		return largest
	}
	from := s.in.Metric.ChordSquare(largest * (1 - s.doubt()) / (1 + s.doubt()))
	far := slices.DeleteFunc(slices.Clone(s.clients), func(i int32) bool { return p.Owner[i] < 0 || p.Square[i] < from })
	if len(far) == 0 {
		return 0
	}
	nearest := slices.Repeat([]float64{math.Inf(1)}, len(far))
	e := s.edgeAt(largest * (1 + s.doubt()))
	e.inner = e.outer
	s.finder(far, e)(p.Sites, func(site int, c *column) {
		for _, row := range c.rows {
			nearest[row] = min(nearest[row], s.truth.Exact(far[row], p.Sites[site]))
		}
	})
	return slices.Max(nearest)
}
