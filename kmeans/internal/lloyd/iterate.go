// Package lloyd searches one region for its best free centres at each count:
// Lloyd's iteration, or Weiszfeld's for other powers than 2, with relocation kicks.
package lloyd

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/kernel"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Tuned on the k-means instances of the benchmark.
const (
	overRelaxation = 1.6  // how far a centre moves, as a multiple of the way to its mean
	lookAhead      = 4    // how many more steps, each as good as the last, a descent counts on
	leastGain      = 1e-4 // the gain, as a share of the cost, at which a descent ends
)

// Search holds a region's clients and the state of a search among them. One
// Search serves many regions in turn.
type Search struct {
	Metric *model.Metric
	Rows   *model.Rows

	dim, width   int // width is the length of a row of terms or sums
	clients      space.Cloud
	order        []int32
	terms        []float64 // a row for each client: its coordinates, and last 1
	sums         []float64 // a row for each centre
	pulls, costs []float64
	hits, next   []kernel.Hit
	floor        float64 // the least distance that a pull is divided by

	fixed   int // the first centres, which neither move nor close
	centres []float64
	cost    float64 // of service, at the last measure
	losses  []float64
	best    [MostCentres + 1]Plan
}

// Load takes the members of a cloud, at least one, as the region's clients.
func (s *Search) Load(from space.Cloud, members []int32) {
	// Neighbours in the list are dealt apart, so that the sums of one centre
	// are not added to twice in a row, which would stall the processor.
	s.order = s.order[:0]
	stride := kernel.Padded(len(members)) / kernel.Lanes
	for first := range stride {
		for n := range kernel.Lanes {
			s.order = append(s.order, members[min(first+n*stride, len(members)-1)])
		}
	}
	s.clients.Pick(from, s.order)
	for n := range s.order {
		if n/kernel.Lanes+n%kernel.Lanes*stride >= len(members) {
			s.clients.Weights[n] = 0
		}
	}
	n := len(s.order)
	s.dim, s.width = len(from.Points), max(4, len(from.Points)+1)
	s.terms = space.Resize(s.terms, n*s.width)
	clear(s.terms)
	for a, axis := range s.clients.Points {
		for i, v := range axis {
			s.terms[i*s.width+a], s.terms[(i+1)*s.width-1] = v, 1
		}
	}
	s.pulls, s.costs = space.Resize(s.pulls, n), space.Resize(s.costs, n)
	s.hits, s.next = space.Resize(s.hits, n), space.Resize(s.next, n)
}

func (s *Search) count() int { return len(s.centres) / s.dim }

// measure assigns the clients and returns how hard each pulls on its centre.
func (s *Search) measure() (pulls []float64) {
	kernel.Nearest(s.hits, s.next, s.clients.Points, 0, s.centres)
	switch {
	case s.Rows.Simple() && s.Metric.Power == 2:
		s.cost = kernel.SumSquares(s.hits, s.clients.Weights)
		return s.clients.Weights
	case s.Rows.Simple():
		s.cost = kernel.SumDistances(s.hits, s.clients.Weights, s.pulls, s.floor)
		return s.pulls
	}
	s.cost = 0
	least := s.floor * s.floor
	atFloor := s.Metric.Travel(least) / least
	for i, cost := range s.unitCosts(s.costs, s.hits) {
		weight := s.clients.Weights[i]
		s.cost += weight * cost
		s.pulls[i] = weight * atFloor
		if square := s.hits[i].Square(); square > least {
			s.pulls[i] = weight * cost / square
		}
	}
	return s.pulls
}

// unitCosts fills dst with the cost of a unit of demand at each hit.
func (s *Search) unitCosts(dst []float64, hits []kernel.Hit) []float64 {
	for i, hit := range hits {
		dst[i] = hit.Square()
	}
	if !s.Rows.Simple() {
		s.Rows.Convert(dst)
	} else if s.Metric.Power == 1 {
		for i, square := range dst {
			dst[i] = math.Sqrt(square)
		}
	}
	return dst
}

// recentre moves each centre by stride times the way to its clients' mean.
func (s *Search) recentre(pulls []float64, stride float64) {
	s.sums = space.Resize(s.sums, s.count()*s.width)
	clear(s.sums)
	kernel.Accumulate(s.hits, pulls, s.terms, s.sums)
	stride /= max(1, s.Metric.Power-1) // above power 2 the mean overshoots
	for c := s.fixed; c < s.count(); c++ {
		sum, centre := s.sums[c*s.width:][:s.width], s.centres[c*s.dim:][:s.dim]
		if sum[s.width-1] == 0 {
			continue
		}
		height := 0.0
		if s.Metric.Radius > 0 {
			height = space.Norm(centre)
		}
		for a := range centre {
			centre[a] += stride * (sum[a]/sum[s.width-1] - centre[a])
		}
		space.Rescale(centre, height)
	}
}

// descend iterates until the gain is small, or too small to promise a service
// cost below the goal. The clients are measured when it returns.
func (s *Search) descend(goal float64, most int) {
	pulls := s.measure()
	s.record()
	for step := range most {
		before, stride := s.cost, overRelaxation
		if step == 0 {
			stride = 1
		}
		s.recentre(pulls, stride)
		pulls = s.measure()
		s.record()
		if gain := before - s.cost; gain <= leastGain*s.cost || s.cost-lookAhead*gain > goal {
			break
		}
	}
	if s.cost < goal {
		// Going past the mean speeds the descent, but the last step must land on it.
		s.recentre(pulls, 1)
		s.measure()
		s.record()
	}
}
