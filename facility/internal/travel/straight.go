package travel

import (
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/parallel"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/kmeans"
)

// Straight measures along geodesics, or along straight lines for planar data.
type Straight struct {
	space
	in      *load.Inputs
	threads int
	coords  []float64 // of the points

	longest, precision float64
}

func newStraight(in *load.Inputs, spec *Spec, warnings *message.Warnings) *Straight {
	s := &Straight{space: fitSpace(in, spec), in: in, threads: spec.Threads}
	s.coords = s.forward(in.Points.Points, s.threads)
	points := s.boxOf(s.coords)
	all := points
	for _, layer := range in.SiteLayers() {
		sites := s.boxOf(s.forward(layer.Points, s.threads))
		// Sites this far off are in the wrong CRS, or have their axes swapped.
		const farMetres, farExtents = 300e3, 10
		if gap := points.gap(sites); !in.Planar && gap*s.metres > farMetres && gap > farExtents*points.diagonal() {
			warnings.Add("every site in %v is over %s from every point of %v; check the coordinates of both%v",
				layer.Name(), spec.Unit.Words(gap), in.Points.Name(), message.CommandLine(" with geokm inspect"))
		}
		all.add(sites.low[:])
		all.add(sites.high[:])
	}
	s.longest, s.precision = all.diagonal(), rounding/s.metres
	if in.Planar {
		var origin [3]float64
		s.precision = 1e-15 * (euclidean(all.low[:], origin[:]) + s.longest)
	}
	return s
}

// About names the projection.
func (s *Straight) About(longest float64) About {
	about := About{Words: "in straight lines", Space: "planar", Longest: s.longest, Precision: s.precision}
	if s.earth != nil {
		about.Space, about.Distortion = s.earth.Name(), s.earth.Distortion(longest*s.metres)
	}
	return about
}

// State gives the problem projected coordinates.
func (s *Straight) State(p *kmeans.Problem) {
	s.stateCoordinates(p)
	p.Radius, p.Distortion = s.radius, s.distortion
	if s.earth != nil && s.in.Candidates != nil {
		p.Exact = func(point, candidate int) float64 {
			return s.distance(s.in.Points.Points[point], s.in.Site(candidate).At)
		}
	}
}

func (s *Straight) stateCoordinates(p *kmeans.Problem) {
	p.Dim, p.Points = s.dim, s.coords
	in := s.in
	if in.Existing != nil {
		p.Candidates = s.forward(in.Existing.Points, s.threads)
	}
	switch {
	case in.Candidates == nil:
	case in.Candidates != in.Points:
		p.Candidates = append(p.Candidates, s.forward(in.Candidates.Points, s.threads)...)
	case in.Existing != nil:
		p.Candidates = slices.Concat(p.Candidates, s.coords)
	}
}

// Places turns the solver's free centres back into places. A centre that sits on
// one of its points is given that point's own coordinates, which the way there
// and back would miss by a few bits.
func (s *Straight) Places(centres []float64, allocation []int32) []orb.Point {
	places := make([]orb.Point, len(centres)/s.dim)
	for i := range places {
		places[i] = s.inverse(s.at(centres, i))
	}
	for point, centre := range allocation {
		if centre == Unserved {
			continue
		}
		x := s.at(s.coords, point)
		near := rounding / 100 / s.metres
		if s.earth == nil {
			near = 1e-15 * (math.Abs(x[0]) + math.Abs(x[1]))
		}
		if euclidean(x, s.at(centres, int(centre))) <= near {
			places[centre] = s.in.Points.Points[point]
		}
	}
	return places
}

// Nearest decides by true distance. The solver's coordinates put the sites in
// nearly the right order, so most points need only one geodesic for each choice.
func (s *Straight) Nearest(_ context.Context, sites []load.Site, both bool) (first, second Choices, err error) {
	points := s.in.Points.Points
	siteCoords := s.forward(load.PointsOf(sites), s.threads)
	index := kmeans.NewIndex(s.dim, siteCoords)
	first = newChoices(len(points))
	last, usual := &first, 2
	if both {
		second = newChoices(len(points))
		last, usual = &second, 3
	}
	parallel.Blocks(len(points), s.threads, func(from, to int) {
		var near []int
		for i := from; i < to; i++ {
			x := s.at(s.coords, i)
			for rank := range sites {
				if rank == 0 || rank == len(near) {
					near = index.Nearest(x, min(max(usual, 2*rank), len(sites)), near)
				}
				site := near[rank]
				if s.atLeast(x, s.at(siteCoords, site)) > last.Distance[i] {
					break
				}
				offer(&first, &second, i, int32(site), s.distance(points[i], sites[site].At))
			}
		}
	})
	return first, second, nil
}

// Measure takes the geodesic of each trip.
func (s *Straight) Measure(_ context.Context, sites []load.Site, a *Allocation) error {
	parallel.Blocks(len(a.Site), s.threads, func(from, to int) {
		for trip := from; trip < to; trip++ {
			if site := a.Site[trip]; site != Unserved {
				a.Distance[trip] = s.distance(s.in.Points.Points[a.PointOf(trip)], sites[site].At)
			}
		}
	})
	return nil
}
