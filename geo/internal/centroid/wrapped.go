package centroid

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Wrapped returns the centroid of g read as degrees, if g lies across the
// antimeridian (or across 0, in longitudes from 0 to 360). Otherwise it returns
// false, and Planar is right. The longitude is not reduced to -180..180.
func Wrapped(g orb.Geometry) (orb.Point, bool) {
	if _, ok := g.(orb.Point); ok {
		return orb.Point{}, false
	}
	west, east, degrees := math.Inf(1), math.Inf(-1), true
	eachPath(g, func(path []orb.Point, _ role) {
		for _, p := range path {
			west, east = min(west, p[0]), max(east, p[0])
			degrees = degrees && math.Abs(p[0]) <= 361 && math.Abs(p[1]) <= 91
		}
	})
	if !degrees || east-west <= 180 {
		return orb.Point{}, false
	}

	var parts []part
	eachPath(g, func(path []orb.Point, r role) {
		if r == points {
			for _, p := range path {
				parts = append(parts, newPart([]orb.Point{p}, r))
			}
		} else if len(path) > 0 {
			parts = append(parts, newPart(path, r))
		}
	})
	seam := widestGap(parts)
	var sums moments
	for _, part := range parts {
		// Move the part by whole turns until its middle is within one turn east of the seam.
		shift := -360 * math.Floor(((part.west+part.east)/2-seam)/360)
		for i := range part.path {
			part.path[i][0] += shift
		}
		sums.add(part.path, part.role)
	}
	return sums.centroid()
}

// A part is a copy of a path with continuous longitudes.
type part struct {
	path       []orb.Point
	role       role
	west, east float64
}

// newPart takes each edge the short way round. An edge from one side of the
// map to the other is left alone: that is how a band or a polar cap is drawn.
func newPart(path []orb.Point, r role) part {
	unwrapped := slices.Clone(path)
	if r >= shell && path[0] != path[len(path)-1] {
		unwrapped = append(unwrapped, path[0])
	}
	turn := 0.0
	for i := 1; i < len(unwrapped); i++ {
		step := unwrapped[i][0] - path[i-1][0]
		if size := math.Abs(step); size > 180 && (r == line || math.Abs(size-360) > 1e-6) {
			turn -= math.Copysign(360, step)
		}
		unwrapped[i][0] += turn
	}
	if r >= shell && turn != 0 {
		if band := orb.MultiPoint(path).Bound(); windsOnce(path) {
			// The ring goes round a pole: close it along the nearer one.
			pole := math.Copysign(90, band.Min[1]+band.Max[1])
			unwrapped = append(unwrapped, orb.Point{path[0][0] + turn, pole}, orb.Point{path[0][0], pole})
		} else {
			unwrapped = slices.Clone(path)
		}
	}
	box := orb.MultiPoint(unwrapped).Bound()
	return part{unwrapped, r, box.Min[0], box.Max[0]}
}

// windsOnce tells a ring round a pole, whose one long edge is a small step over
// the seam, from a wide flat shape with one long side.
func windsOnce(ring []orb.Point) bool {
	last := ring[len(ring)-1]
	for _, p := range ring {
		if step := math.Abs(p[0] - last[0]); step > 180 && step < 270 {
			return false
		}
		last = p
	}
	return true
}

// widestGap returns a longitude in the middle of the widest stretch that no part covers.
func widestGap(parts []part) float64 {
	spans := make([][2]float64, len(parts))
	reach := math.Inf(-1)
	for i, p := range parts {
		west := p.west - 360*math.Floor((p.west+180)/360)
		spans[i] = [2]float64{west, west + p.east - p.west}
		reach = max(reach, spans[i][1]-360)
	}
	slices.SortFunc(spans, func(a, b [2]float64) int { return slices.Compare(a[:], b[:]) })
	seam, widest := spans[0][0], 0.0
	for _, span := range spans {
		if gap := span[0] - reach; gap > widest {
			seam, widest = reach+gap/2, gap
		}
		reach = max(reach, span[1])
	}
	return seam
}
