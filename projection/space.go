package projection

import (
	"fmt"
	"math"
)

// Space is a Euclidean space, in metres, in which a set of places can be solved: a conformal plane or
// Earth-centred 3-D. It is safe for concurrent use.
//
// The solver's distance is the straight line in a plane, and in 3-D the arc of [Space.Radius] over the chord.
// In a plane it is never shorter than the geodesic; in 3-D it is never longer.
type Space struct {
	plane      *plane  // nil in 3-D
	scaleError float64 // of the plane
	widest     float64 // in 3-D, no chord between fitted points is longer
}

// Fit returns a conformal plane centred on the weighted points, if its scale error over all of them is at most
// tolerance, and otherwise Earth-centred 3-D. A tolerance of 0 always gives 3-D.
// Points beyond the end of weights weigh nothing; if nothing has weight, as when weights is nil, all count equally.
func Fit(points []LonLat, weights []float64, tolerance float64) *Space {
	if tolerance > 0 {
		pl := newPlane(meanPlace(points, weights))
		var reach2 float64
		for _, p := range points {
			x, y := pl.forward(p)
			if square := x*x + y*y; !(square <= reach2) {
				if reach2 = square; !(pl.scaleError(math.Sqrt(reach2)) <= tolerance) {
					break // a farther point could only add to the error
				}
			}
		}
		if e := pl.scaleError(math.Sqrt(reach2)); e <= tolerance && !math.IsInf(e, 1) {
			return &Space{plane: pl, scaleError: e}
		}
	}
	return &Space{widest: boxDiagonal(points)}
}

// meanPlace averages on the sphere, where the antimeridian and the poles are ordinary places.
func meanPlace(points []LonLat, weights []float64) LonLat {
	var heaviest float64
	for _, w := range weights {
		heaviest = max(heaviest, w)
	}
	if heaviest > 0 {
		points = points[:min(len(points), len(weights))]
	}
	var sumX, sumY, sumZ float64
	for i, p := range points {
		w := 1.0
		if heaviest > 0 {
			w = weights[i] / heaviest // so that no sum overflows
		}
		x, y, z := direction(p)
		sumX, sumY, sumZ = sumX+w*x, sumY+w*y, sumZ+w*z
	}
	return LonLat{math.Atan2(sumY, sumX) / degree, math.Atan2(sumZ, math.Hypot(sumX, sumY)) / degree}
}

// boxDiagonal is the diagonal of the points' Earth-centred bounding box.
func boxDiagonal(points []LonLat) float64 {
	var low, high [3]float64
	for i, p := range points {
		x, y, z := earthCentred(p)
		if i == 0 {
			low, high = [3]float64{x, y, z}, [3]float64{x, y, z}
		}
		low = [3]float64{min(low[0], x), min(low[1], y), min(low[2], z)}
		high = [3]float64{max(high[0], x), max(high[1], y), max(high[2], z)}
	}
	return math.Hypot(math.Hypot(high[0]-low[0], high[1]-low[1]), high[2]-low[2])
}

// Dim returns 2 for a plane and 3 for Earth-centred coordinates.
func (s *Space) Dim() int {
	if s.plane == nil {
		return 3
	}
	return 2
}

// Name describes the space for a person.
func (s *Space) Name() string {
	if s.plane == nil {
		return "Earth-centred 3-D"
	}
	return fmt.Sprintf("local stereographic at %s %s",
		hemisphere(s.plane.centre[1], "N", "S"), hemisphere(s.plane.centre[0], "E", "W"))
}

func hemisphere(degrees float64, positive, negative string) string {
	if degrees <= -0.0005 {
		return fmt.Sprintf("%.3f%s", -degrees, negative)
	}
	return fmt.Sprintf("%.3f%s", math.Abs(degrees), positive)
}

// Forward writes the coordinates of p, in metres, to the first [Space.Dim] elements of dst.
func (s *Space) Forward(p LonLat, dst []float64) {
	if s.plane == nil {
		dst[0], dst[1], dst[2] = earthCentred(p)
		return
	}
	dst[0], dst[1] = s.plane.forward(p)
}

// Inverse returns the place at x, with its longitude in -180..180.
// In 3-D, a position below the surface, such as a mean, gives the place straight above it.
func (s *Space) Inverse(x []float64) LonLat {
	if s.plane == nil {
		return surfaceAbove(x[0], x[1], x[2])
	}
	return s.plane.inverse(x[0], x[1])
}

// Radius returns 0 for a plane. In 3-D it returns the ellipsoid's largest radius of curvature, in metres:
// the arc of that radius over a chord is never longer than the geodesic.
func (s *Space) Radius() float64 {
	if s.plane == nil {
		return largestRadius
	}
	return 0
}

// Distortion returns an upper limit on |geodesic / solver's distance - 1| between fitted points that are at most
// longest metres apart, by either measure. Coordinates carry a few nanometres of rounding, which it leaves out.
func (s *Space) Distortion(longest float64) float64 {
	if s.plane != nil {
		return s.scaleError
	}
	// A geodesic bends no more sharply than a circle of smallestRadius, so by Schur's comparison theorem its chord is
	// at least that circle's. The solver's distance is then at least a concave function of the geodesic that starts
	// at 0, and the ratio of the two is worst for the longest geodesic.
	chordOf := func(arc, radius float64) float64 { return 2 * radius * math.Sin(arc/(2*radius)) }
	arcOf := func(chord, radius float64) float64 { return 2 * radius * math.Asin(chord/(2*radius)) }
	chord := min(s.widest, chordOf(min(longest, longestGeodesic), largestRadius))
	if chord <= 0 {
		return 0
	}
	geodesic := longestGeodesic
	if far := chordOf(longestGeodesic, smallestRadius); chord < far {
		geodesic = arcOf(chord, smallestRadius)
	} else {
		chord = far
	}
	return max(0, geodesic/arcOf(chord, largestRadius)-1) + 1e-15
}
