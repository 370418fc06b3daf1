package stray

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"
)

const (
	sampleSize  = 4096 // finds the middle to within a few percent of the extent
	mostShare   = 0.97 // the bulk leaves out a thin tail, such as Alaska's and Hawaii's
	leap        = 1.5  // a point this many times as far out as the one before is detached
	kmPerDegree = orb.EarthRadius / 1000 * math.Pi / 180
)

// body is the bulk of the points. Distances are in kilometres unless planar.
type body struct {
	planar   bool
	middle   orb.Point
	edge     float64 // how far the bulk reaches from the middle
	detached float64 // beyond this, a point may be there by a slip
	side     float64 // of a square of occupied, in coordinates
	occupied map[square]bool
}

type square [2]int64

// newBody estimates the bulk from a sample. It is nil if the points are too few.
func newBody(points []orb.Point, isPlanar bool) *body {
	sample := sampleOf(points)
	if len(sample) < fewestRows {
		return nil
	}
	b := &body{planar: isPlanar, occupied: map[square]bool{}}
	b.middle = b.middleOf(sample)
	distances := make([]float64, len(sample))
	for i, p := range sample {
		distances[i] = b.distance(p)
	}
	sorted := slices.Sorted(slices.Values(distances))
	b.edge = sorted[int(bulkShare*float64(len(sorted)))]
	if !isPlanar {
		b.edge = max(b.edge, 1)
	}
	for _, d := range sorted[:int(math.Ceil(mostShare*float64(len(sorted))))] {
		if d <= leap*b.edge || b.edge == 0 {
			b.edge = max(b.edge, d)
		}
	}

	// The fewer the rows, the likelier a slip is to fit by chance.
	b.detached = b.edge * (leap + 8/math.Sqrt(float64(len(sample))))
	if isPlanar {
		b.detached *= planarTimes
	} else {
		b.detached = max(b.detached, b.edge+slipKm)
	}

	// Squares are wide enough that a true row is seldom alone among its eight neighbours.
	b.side = b.edge * max(1.0/16, 2/math.Sqrt(float64(len(sample))))
	if !isPlanar {
		b.side /= kmPerDegree
	}
	for i, p := range sample {
		if distances[i] <= b.edge {
			b.occupied[squareOf(p, b.side)] = true
		}
	}
	return b
}

func located(p orb.Point) bool { return p != orb.Point{} && !math.IsNaN(p[0]) }

// sampleOf takes a point at random from each equal stretch, since files are often sorted by place.
func sampleOf(points []orb.Point) (sample []orb.Point) {
	random := rand.New(rand.NewPCG(1, 1))
	n, count := int64(len(points)), int64(min(len(points), sampleSize))
	for k := range count {
		from, to := k*n/count, (k+1)*n/count
		if p := points[from+random.Int64N(to-from)]; located(p) {
			sample = append(sample, p)
		}
	}
	return sample
}

// middleOf takes the median of each coordinate, which strays hardly move.
// Longitudes are counted from their mean direction, in case they cross 180.
func (b *body) middleOf(sample []orb.Point) orb.Point {
	var sin, cos float64
	xs, ys := make([]float64, len(sample)), make([]float64, len(sample))
	for i, p := range sample {
		xs[i], ys[i] = p[0], p[1]
		sin += math.Sin(p[0] * math.Pi / 180)
		cos += math.Cos(p[0] * math.Pi / 180)
	}
	if !b.planar {
		mean := math.Atan2(sin, cos) * 180 / math.Pi
		for i, x := range xs {
			xs[i] = mean + math.Remainder(x-mean, 360)
		}
	}
	slices.Sort(xs)
	slices.Sort(ys)
	return orb.Point{xs[len(xs)/2], ys[len(ys)/2]}
}

func (b *body) distance(p orb.Point) float64 {
	if b.planar {
		return planar.Distance(b.middle, p)
	}
	return geo.DistanceHaversine(b.middle, p) / 1000
}

// outliers returns the points beyond the bulk, nearest first.
func (b *body) outliers(points []orb.Point) (outliers []outlier) {
	// Within this ellipse a point is surely within the edge, which saves the trigonometry.
	radius, shrink := b.edge, 1.0
	if !b.planar {
		radius /= kmPerDegree
		shrink = math.Cos(max(0, math.Abs(b.middle[1])-radius) * math.Pi / 180)
		if b.detached >= 180*kmPerDegree {
			return nil
		}
	}
	for i, p := range points {
		east, north := math.Abs(p[0]-b.middle[0]), p[1]-b.middle[1]
		if !b.planar && east > 180 {
			east = 360 - east
		}
		if east *= shrink; east*east+north*north <= radius*radius || !located(p) {
			continue
		}
		if d := b.distance(p); d > b.edge {
			outliers = append(outliers, outlier{index: i, at: p, distance: d})
		}
	}
	slices.SortFunc(outliers, func(a, b outlier) int { return cmp.Or(cmp.Compare(a.distance, b.distance), a.index-b.index) })
	return outliers
}

// holds reports whether a place is among the points of the bulk.
func (b *body) holds(p orb.Point) bool {
	at := squareOf(p, b.side)
	for k := range int64(9) {
		if b.occupied[square{at[0] + k%3 - 1, at[1] + k/3 - 1}] {
			return b.distance(p) <= leap*b.edge
		}
	}
	return false
}

// regionOf groups outliers that lie together.
func (b *body) regionOf(p orb.Point) square {
	const regionDegrees = 5
	if b.planar {
		return squareOf(p, 4*b.edge)
	}
	return squareOf(p, regionDegrees)
}

func squareOf(p orb.Point, side float64) square {
	return square{int64(math.Floor(p[0] / side)), int64(math.Floor(p[1] / side))}
}
