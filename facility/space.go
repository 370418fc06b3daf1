package facility

import (
	"math"

	"github.com/paulmach/orb"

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
	widest     float64 // no two places are farther apart in a straight line
}

// planeTolerance is the most scale error for which a plane is used instead of 3-D.
const planeTolerance = 0.001

func (q *question) fitSpace() {
	q.space = space{metres: q.metres, dim: 2}
	layers := append([]*rows{q.input}, q.siteLayers()...)
	if !q.Planar {
		// A scale error e lowers the bound by about power*e, so this leaves it
		// three quarters of epsilon. A plane would also blur the edge of the
		// reach by e, where 3-D is exact to a millimetre.
		tolerance := min(planeTolerance, q.Epsilon/(4*q.Power))
		if q.reach > 0 {
			tolerance = 0
		}
		earth := projection.Fit(lonLats(layers), q.input.demand, tolerance)
		q.space.earth, q.space.dim, q.space.radius = earth, earth.Dim(), earth.Radius()/q.metres
		if earth.Radius() == 0 || q.reach > 0 { // otherwise the solver's arc is never too long, which is all that the bound needs
			q.space.distortion = earth.Distortion(q.reach * q.metres)
		}
	}
	q.coords = q.space.forward(q.input.points, q.Threads)
	points := q.space.boxOf(q.coords)
	all := points
	for _, layer := range layers[1:] {
		sites := q.space.boxOf(q.space.forward(layer.points, q.Threads))
		q.warnIfApart(layer, sites, points)
		all.add(sites.low[:])
		all.add(sites.high[:])
	}
	q.space.widest = all.diagonal()
}

func lonLats(layers []*rows) []projection.LonLat {
	n := 0
	for _, layer := range layers {
		n += len(layer.points)
	}
	places := make([]projection.LonLat, 0, n)
	for _, layer := range layers {
		for _, p := range layer.points {
			places = append(places, projection.LonLat(p))
		}
	}
	return places
}

// forward returns the solver's coordinates of some places.
func (s *space) forward(places []orb.Point, threads int) []float64 {
	coords := make([]float64, s.dim*len(places))
	inBlocks(len(places), threads, func(from, to int) {
		for i := from; i < to; i++ {
			x := s.at(coords, i)
			if s.earth == nil {
				copy(x, places[i][:])
				continue
			}
			s.earth.Forward(projection.LonLat(canonical(places[i])), x)
			for d := range x {
				x[d] /= s.metres
			}
		}
	})
	return coords
}

// canonical gives one spelling to the places that have several: the poles and the antimeridian.
func canonical(p orb.Point) orb.Point {
	switch {
	case math.Abs(p[1]) == 90:
		p[0] = 0
	case p[0] == -180:
		p[0] = 180
	}
	return p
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
		return straight(a[:], b[:])
	}
	return projection.Distance(projection.LonLat(a), projection.LonLat(b)) / s.metres
}

// rounding is more than the error, in metres, of a projected coordinate or a geodesic.
const rounding = 1e-4

// atLeast returns a lower limit on the true distance between two places, from
// their coordinates alone. It never falls as the straight distance grows.
func (s *space) atLeast(x, y []float64) float64 {
	d := straight(x, y)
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

func straight(x, y []float64) float64 {
	var sum float64
	for d := range x {
		sum += float64((x[d] - y[d]) * (x[d] - y[d])) // the conversion forbids a fused multiply-add
	}
	return math.Sqrt(sum)
}

// describe names the space, and its worst distortion up to the longest distance served.
func (s *space) describe(longest float64) Projection {
	if s.earth == nil {
		return Projection{Name: "planar"}
	}
	return Projection{Name: s.earth.Name(), MaxDistortion: s.earth.Distortion(longest * s.metres)}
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

func (b *box) diagonal() float64 { return straight(b.low[:], b.high[:]) }

// gap is the shortest distance between two boxes.
func (b *box) gap(other box) float64 {
	var apart, none [3]float64
	for d := range apart {
		apart[d] = max(0, b.low[d]-other.high[d], other.low[d]-b.high[d])
	}
	return straight(apart[:], none[:])
}
