package travel

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/parallel"
	"github.com/geokm/geokm/projection"
)

// space joins the places in the files to the solver's coordinates. All its
// lengths are in the user's unit.
type space struct {
	earth      *projection.Space // nil for planar data
	metres     float64           // in one unit
	dim        int
	radius     float64 // as kmeans.Problem has it
	distortion float64 // the same
}

// planeTolerance is the most scale error for which a plane is used instead of 3-D.
const planeTolerance = 0.001

// fitSpace chooses the solver's coordinates for the points and the sites.
func fitSpace(in *load.Inputs, spec *Spec) space {
	s := space{metres: spec.Unit.Size, dim: 2}
	if in.Planar {
		return s
	}
	// A scale error e lowers the bound by about power*e, so this leaves it
	// three quarters of epsilon. A plane would also blur the edge of the
	// reach by e, where 3-D is exact to a millimetre.
	tolerance := min(planeTolerance, spec.Epsilon/(4*spec.Power))
	reach := spec.Reach
	if spec.AnyReach {
		reach = math.Inf(1)
	}
	if reach > 0 {
		tolerance = 0
	}
	s.earth = projection.Fit(lonLats(append([]*load.Rows{in.Points}, in.SiteLayers()...)), in.Points.Demand, tolerance)
	s.dim, s.radius = s.earth.Dim(), s.earth.Radius()/s.metres
	if s.radius == 0 || reach > 0 { // otherwise the solver's arc is never too long, which is all that the bound needs
		s.distortion = s.earth.Distortion(reach * s.metres)
	}
	return s
}

func lonLats(layers []*load.Rows) []projection.LonLat {
	n := 0
	for _, layer := range layers {
		n += len(layer.Points)
	}
	places := make([]projection.LonLat, 0, n)
	for _, layer := range layers {
		for _, p := range layer.Points {
			places = append(places, projection.LonLat(p))
		}
	}
	return places
}

// forward returns the solver's coordinates of some places.
func (s *space) forward(places []orb.Point, threads int) []float64 {
	coords := make([]float64, s.dim*len(places))
	parallel.Blocks(len(places), threads, func(from, to int) {
		for i := from; i < to; i++ {
			x := s.at(coords, i)
			if s.earth == nil {
				copy(x, places[i][:])
				continue
			}
			s.earth.Forward(projection.LonLat(load.Canonical(places[i])), x)
			for d := range x {
				x[d] /= s.metres
			}
		}
	})
	return coords
}

func (s *space) at(coords []float64, i int) []float64 { return coords[i*s.dim : (i+1)*s.dim] }

func (s *space) inverse(x []float64) orb.Point {
	if s.earth == nil {
		return orb.Point{x[0], x[1]}
	}
	metres := make([]float64, len(x))
	for d := range x {
		metres[d] = x[d] * s.metres
	}
	return orb.Point(s.earth.Inverse(metres))
}

// distance is the true distance, in which every reported figure is measured.
func (s *space) distance(a, b orb.Point) float64 {
	if s.earth == nil {
		return euclidean(a[:], b[:])
	}
	return projection.Distance(projection.LonLat(a), projection.LonLat(b)) / s.metres
}

// rounding is more than the error, in metres, of a projected coordinate or a geodesic.
const rounding = 1e-4

// atLeast returns a lower limit on the true distance between two places, from
// their coordinates alone. It never falls as the straight distance grows.
func (s *space) atLeast(x, y []float64) float64 {
	d := euclidean(x, y)
	switch {
	case s.earth == nil:
		return d * (1 - 1e-15)
	case s.radius == 0:
		d *= 1 - s.distortion
	default:
		d = 2 * s.radius * math.Asin(d/(2*s.radius))
	}
	return d - rounding/s.metres
}

func euclidean(x, y []float64) float64 {
	var sum float64
	for d := range x {
		sum += float64((x[d] - y[d]) * (x[d] - y[d])) // the conversion forbids a fused multiply-add
	}
	return math.Sqrt(sum)
}

// box bounds some coordinates. A plane leaves the third at 0.
type box struct{ low, high [3]float64 }

func (s *space) boxOf(coords []float64) box {
	var b box
	copy(b.low[:], s.at(coords, 0))
	b.high = b.low
	for i := range len(coords) / s.dim {
		b.add(s.at(coords, i))
	}
	return b
}

func (b *box) add(x []float64) {
	for d, c := range x {
		b.low[d], b.high[d] = min(b.low[d], c), max(b.high[d], c)
	}
}

func (b *box) diagonal() float64 { return euclidean(b.low[:], b.high[:]) }

// gap is the shortest distance between two boxes.
func (b *box) gap(other box) float64 {
	var apart, none [3]float64
	for d := range apart {
		apart[d] = max(0, b.low[d]-other.high[d], other.low[d]-b.high[d])
	}
	return euclidean(apart[:], none[:])
}
