package free

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// mostPolishSteps ends a polish that creeps.
const mostPolishSteps = 300

// Polish moves each centre to the best place for its clients and reassigns
// them, until a step gains less than the tolerance, a share of the cost. No
// centre that it returns is idle, unless the count needs it.
func Polish(ctx context.Context, in *Instance, centres []float64, tolerance float64, threads int) []float64 {
	s := &solver{in: in, threads: threads}
	s.setCentres(slices.Clone(centres))
	for step, settled := 0, false; ; step++ {
		s.groups.Fill(s.Nearest.Owner, s.count())
		if s.reuseIdle() {
			continue
		}
		before, stride := s.Service, 1.7
		last := settled || step >= mostPolishSteps || ctx.Err() != nil
		if last || step == 0 {
			stride = 1
		}
		first, dim := len(in.Existing)/in.dim(), in.dim()
		parallel.Ranges(threads, s.count()-first, 1+s.count()*4096/len(in.Demand), func(lo, hi int) {
			m := NewMover(in)
			for c := first + lo; c < first+hi; c++ {
				m.move(s.Centres[c*dim:][:dim], s.groups.Of(c), stride, last)
			}
		})
		if last {
			return s.Centres
		}
		s.setCentres(s.Centres)
		settled = before-s.Service <= tolerance*s.Service
	}
}

// reuseIdle takes the centres that are nearest to no client: it closes them if
// the count allows, and else puts them on the clients that are served worst.
func (s *solver) reuseIdle() (changed bool) {
	dim := s.in.dim()
	kept := slices.Clone(s.in.Existing)
	for c := len(kept) / dim; c < s.count(); c++ {
		if len(s.groups.Of(c)) > 0 {
			kept = append(kept, s.Centres[c*dim:][:dim]...)
		}
	}
	if len(kept) == len(s.Centres) {
		return false
	}
	cost := func(i int32) float64 { return s.in.Demand[i] * s.in.Metric.Travel(s.Nearest.Square[i]) }
	worst := slices.DeleteFunc(space.Count(nil, len(s.in.Demand)), func(i int32) bool { return s.Nearest.Square[i] == 0 })
	wanted := max(0, s.in.Min-len(kept)/dim)
	if wanted > len(worst) {
		return false
	}
	slices.SortStableFunc(worst, func(a, b int32) int { return cmp.Compare(cost(b), cost(a)) })
	s.setCentres(s.in.Clients.Points.Rows(kept, worst[:wanted]))
	return true
}

// Mover finds the best place for one centre.
type Mover struct {
	*Instance
	mean []float64
}

// NewMover returns one goroutine's Mover.
func NewMover(in *Instance) *Mover { return &Mover{in, make([]float64, in.dim())} }

// Step moves a centre toward the best place for some clients.
func (m *Mover) Step(centre []float64, members []int32) { m.move(centre, members, 1, false) }

// move takes one step, stride times as far as the plain one, or with thorough
// as many as it takes to arrive.
func (m *Mover) move(centre []float64, members []int32, stride float64, thorough bool) {
	if m.Metric.Power == 2 && m.Metric.Radius == 0 {
		m.toMean(centre, members, stride)
		return
	}
	steps := 1
	if thorough { // large clusters are smooth, and close to their place already
		steps = max(2, min(200, 20000/max(1, len(members))))
	}
	for range steps {
		if m.step(centre, members, stride) {
			return
		}
	}
}

func (m *Mover) toMean(centre []float64, members []int32, stride float64) {
	for a, axis := range m.Clients.Points {
		sum, weight, origin := 0.0, 0.0, 0.0
		if len(members) > 0 {
			origin = axis[members[0]]
		}
		for _, i := range members {
			sum, weight = sum+m.Demand[i]*(axis[i]-origin), weight+m.Demand[i]
		}
		if weight > 0 {
			mean := origin + sum/weight
			centre[a] = mean + (stride-1)*(mean-centre[a])
		}
	}
}

// step is Weiszfeld's, for any power. Below power 2 the client that pulls
// hardest is treated exactly, so the centre can land on it, and leave it.
func (m *Mover) step(centre []float64, members []int32, stride float64) (arrived bool) {
	points, power := m.Clients.Points, m.Metric.Power
	anchor, anchorPull := int32(-1), 0.0
	pulls, weight, spread, height := 0.0, 0.0, 0.0, 0.0
	clear(m.mean)
	add := func(i int32, pull float64) {
		pulls += pull
		for a, axis := range points {
			m.mean[a] += pull * (axis[i] - centre[a])
		}
	}
	for _, i := range members {
		if m.Demand[i] == 0 {
			continue
		}
		square := points.Square(int(i), centre)
		weight, spread = weight+m.Demand[i], spread+m.Demand[i]*square
		if m.Metric.Radius > 0 {
			for _, axis := range points {
				height += m.Demand[i] * axis[i] * axis[i]
			}
		}
		pull := m.Demand[i] * pullAt(&m.Metric, square)
		if power < 2 && pull >= anchorPull {
			i, pull, anchor, anchorPull = anchor, anchorPull, i, pull
		}
		if i >= 0 {
			add(i, pull)
		}
	}
	if weight == 0 {
		return true
	}
	from := slices.Clone(centre)
	if pulls > 0 {
		for a := range centre {
			centre[a] += m.mean[a] / pulls / max(1, power-1)
		}
		space.Rescale(centre, math.Sqrt(height/weight))
	}
	if anchor >= 0 {
		share := shareToMean(power, m.Demand[anchor], pulls, math.Sqrt(points.Square(int(anchor), centre)))
		for a, axis := range points {
			centre[a] = axis[anchor] + share*(centre[a]-axis[anchor])
		}
		if share == 0 {
			return slices.Equal(from, centre)
		}
	}
	for a := range centre {
		centre[a] += (stride - 1) * (centre[a] - from[a])
	}
	space.Rescale(centre, math.Sqrt(height/weight))
	return space.Square(from, centre) <= 1e-18*spread/weight
}

// pullAt is the cost's slope against the squared distance, up to a constant factor.
func pullAt(metric *model.Metric, square float64) float64 {
	square = max(square, 1e-200)
	pull := metric.Travel(square) / square
	if metric.Radius == 0 {
		return pull
	}
	u := square / (4 * metric.Radius * metric.Radius)
	if u < 1e-4 { // the series' next term is then below 1e-12
		return pull * (1 + u*(1.0/3+u*(11.0/45)))
	}
	half := math.Asin(min(0.999, math.Sqrt(u)))
	return pull * math.Tan(half) / half
}

// shareToMean says where a centre settles on the way from an anchor of some
// demand to a mean at some distance that draws it like a spring.
func shareToMean(power, demand, spring, distance float64) float64 {
	if spring*distance == 0 {
		return 0
	}
	if power == 1 {
		return max(0, 1-demand/(spring*distance))
	}
	low, high := 0.0, 1.0
	for range 40 {
		if share := (low + high) / 2; demand*math.Pow(share*distance, power-1) < spring*(1-share)*distance {
			low = share
		} else {
			high = share
		}
	}
	return low
}
