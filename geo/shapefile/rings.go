package shapefile

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// carefulWork is the most rings times points for which every ring's place is tested.
const carefulWork = 4 << 20

type ring struct {
	points  orb.Ring
	box     orb.Bound
	area    float64 // signed by the way it turns
	polygon int     // of which it is the outside, or -1 for a hole
}

// nestRings sorts a shape's rings into polygons with holes. The specification tells them
// apart by the way they turn, but many writers get that wrong, so a ring is a hole if it
// lies directly inside an outer ring. A very large shape is trusted to turn consistently.
func nestRings(parts []orb.LineString, points int) orb.MultiPolygon {
	if len(parts) == 1 {
		return orb.MultiPolygon{{orb.Ring(parts[0])}}
	}
	var rings []ring
	for _, part := range parts {
		if len(part) > 0 {
			rings = append(rings, ring{points: orb.Ring(part), box: part.Bound(), area: signedArea(part)})
		}
	}
	slices.SortStableFunc(rings, func(a, b ring) int { return cmp.Compare(math.Abs(b.area), math.Abs(a.area)) })
	careful := int64(len(rings))*int64(points) <= carefulWork

	var polygons orb.MultiPolygon
	var parents []*ring // largest first
	for i := range rings {
		r := &rings[i]
		var parent *ring
		if careful || (r.area < 0) != (rings[0].area < 0) {
			parent = smallestAround(r, parents, careful)
		}
		if parent != nil && parent.polygon >= 0 {
			r.polygon = -1
			polygons[parent.polygon] = append(polygons[parent.polygon], r.points)
		} else {
			r.polygon = len(polygons)
			polygons = append(polygons, orb.Polygon{r.points})
		}
		if careful || r.polygon >= 0 {
			parents = append(parents, r)
		}
	}
	return polygons
}

func smallestAround(r *ring, parents []*ring, careful bool) *ring {
	var last *ring // the smallest whose box fits and that is not yet ruled out
	for _, p := range slices.Backward(parents) {
		if math.Abs(p.area) <= math.Abs(r.area) || !p.box.Contains(r.box.Min) || !p.box.Contains(r.box.Max) {
			continue
		}
		if last != nil && last.holds(r) {
			return last
		}
		last = p
	}
	if last != nil && careful && !last.holds(r) {
		return nil
	}
	return last
}

// holds tests several points of inner, as rings may touch.
func (r *ring) holds(inner *ring) bool {
	const samples = 8
	for i := 0; i < len(inner.points); i += 1 + len(inner.points)/samples {
		if !planar.RingContains(r.points, inner.points[i]) {
			return false
		}
	}
	return true
}

func signedArea(points []orb.Point) (area float64) {
	o := points[0]
	for i := 2; i < len(points); i++ {
		p, q := points[i-1], points[i]
		area += float64((p[0]-o[0])*(q[1]-o[1])) - float64((q[0]-o[0])*(p[1]-o[1]))
	}
	return area / 2
}
