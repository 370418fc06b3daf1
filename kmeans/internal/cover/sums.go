package cover

import (
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// mostStreamed is the most given pairs that one certificate measures.
const mostStreamed = 1e9

// sums gives each candidate an upper limit on the sum of the values of the clients
// that may be within an edge. Limits up to floor may be loose.
func (s *Solver) sums(ctx context.Context, clients []int32, values []float64, e edge, floor float64) []float64 {
	var valued []int32
	var positive []float64
	for n, value := range values {
		if value > 0 {
			valued = append(valued, clients[n])
			positive = append(positive, value)
		}
	}
	clients, values = valued, positive
	if s.in.Given == nil {
		return s.straightSums(ctx, clients, values, e, floor)
	}
	all, total := space.Count(nil, len(s.in.Opening)), 0.0
	for _, value := range values {
		total += value
	}
	sums := slices.Repeat([]float64{total}, len(all))
	if s.pairs(clients, all, e) > mostStreamed {
		return sums
	}
	find := s.finder(clients, e)
	parallel.Ranges(s.Threads, len(all), batch, func(lo, hi int) {
		if ctx.Err() != nil {
			return
		}
		find(all[lo:hi], func(n int, c *column) {
			sums[lo+n] = 0
			for _, row := range c.rows {
				sums[lo+n] += values[row]
			}
		})
	})
	return sums
}

// straightSums descends over boxes of candidates and stores no pair.
func (s *Solver) straightSums(ctx context.Context, clients []int32, values []float64, e edge, floor float64) []float64 {
	shared := summer{
		subset: newSubset(s.in.Clients, clients), values: values, totals: make([]float64, len(values)+1),
		candidates: s.in.Candidates, sums: make([]float64, len(s.in.Opening)), square: e.outer, floor: floor,
	}
	for n, value := range values {
		shared.totals[n+1] = shared.totals[n] + value
	}
	tops := subtrees(s.in.Candidates, 1024)
	parallel.For(s.Threads, len(tops), func(_, job int) {
		own := shared
		own.x = make([]float64, s.in.Dim())
		own.descend(ctx, tops[job], own.total(run{hi: int32(len(values))}))
	})
	return shared.sums
}

// summer sums the values of the clients around each candidate.
type summer struct {
	*subset
	values, totals []float64 // totals[n] is the sum of the first n values
	candidates     *space.Tree
	sums           []float64
	square, floor  float64

	x, measured []float64
	found       []run
	rim         []int32 // the clients that some of a box's candidates reach, and not all
	rimPoints   subset
	rimValues   []float64
}

// A box of candidates is summed as one, from its middle and with a longer radius, once it is no
// wider than widestBox of the radius. From finestBox, which loses under 2%, it is not divided.
const widestBox, finestBox = 0.6, 0.008

func (m *summer) descend(ctx context.Context, at int32, limit float64) {
	node, radius := m.candidates.Nodes[at], math.Sqrt(m.square)
	half, ended := middle(m.x, m.candidates.Box(at)), ctx.Err() != nil
	narrow, inside := half <= widestBox*radius && !ended, 0.0
	if narrow {
		inner := radius - half
		if node.Right != 0 {
			inner = radius + half // no rim is needed yet
		}
		inside, limit = m.split(inner*inner*(1-1e-12), (radius+half)*(radius+half)*(1+1e-12))
	}
	switch {
	case limit <= m.floor || half <= finestBox*radius || ended:
		for j := node.Lo; j < node.Hi; j++ {
			m.sums[j] = limit
		}
	case node.Right != 0:
		m.descend(ctx, at+1, limit)
		m.descend(ctx, node.Right, limit)
	case narrow:
		m.rimPoints.points = m.points.Pick(m.rimPoints.points, m.rim)
		m.rimValues = space.Gather(m.rimValues, m.values, m.rim)
		for j := node.Lo; j < node.Hi; j++ {
			m.x = m.candidates.Points.Append(m.x[:0], int(j))
			m.measured = m.rimPoints.squares(m.measured, run{hi: int32(len(m.rim))}, m.x)
			m.sums[j] = inside + sumWithin(m.rimValues, m.measured, m.square)
		}
	default:
		for j := node.Lo; j < node.Hi; j++ {
			m.x = m.candidates.Points.Append(m.x[:0], int(j))
			_, m.sums[j] = m.split(m.square, m.square)
		}
	}
}

// split sums the values within two squares of x, and lists the clients between them as the rim.
func (m *summer) split(inner, outer float64) (inside, all float64) {
	m.rim = m.rim[:0]
	m.found = m.runs(m.found[:0], 0, m.x, inner, outer)
	for _, r := range m.found {
		if r.whole {
			inside += m.total(r)
			continue
		}
		m.measured = m.squares(m.measured, r, m.x)
		for at, square := range m.measured {
			switch row := r.lo + int32(at); {
			case square <= inner:
				inside += m.values[row]
			case square <= outer:
				all += m.values[row]
				m.rim = append(m.rim, row)
			}
		}
	}
	return inside, inside + all
}

// total is at least the sum of a run's values: each addition between its two totals lost under a unit in the last place.
func (m *summer) total(r run) float64 {
	return m.totals[r.hi] - m.totals[r.lo] + float64(r.hi-r.lo)*m.totals[r.hi]*0x1p-52
}

// sumWithin adds the values whose squares are within a limit. It masks, since a branch would be a coin toss.
func sumWithin(values, squares []float64, limit float64) (sum float64) {
	for n, square := range squares[:len(values)] {
		beyond := uint64(int64(math.Float64bits(limit-square)) >> 63)
		sum += math.Float64frombits(math.Float64bits(values[n]) &^ beyond)
	}
	return sum
}

// middle sets x to a box's centre, and returns the distance from it to the farthest corner.
func middle(x []float64, box space.Box) float64 {
	square := 0.0
	for a := range x {
		x[a] = (box[2*a] + box[2*a+1]) / 2
		half := max(x[a]-box[2*a], box[2*a+1]-x[a])
		square += half * half
	}
	return math.Sqrt(square)
}

// subtrees lists the highest nodes of at most size points.
func subtrees(tree *space.Tree, size int32) []int32 {
	var tops []int32
	done := int32(0)
	for at, node := range tree.Nodes {
		if node.Lo >= done && (node.Hi-node.Lo <= size || node.Right == 0) {
			tops = append(tops, int32(at))
			done = node.Hi
		}
	}
	return tops
}
