package areas

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"
	"github.com/peterstace/simplefeatures/geom"
)

// BoundaryError says which polygon of a boundary is invalid, and why.
type BoundaryError struct {
	Polygon int // its position in the boundary
	Reason  string
}

func (e *BoundaryError) Error() string {
	return fmt.Sprintf("polygon %d of the boundary is invalid: %s", e.Polygon+1, e.Reason)
}

// CheckBoundary returns a *BoundaryError for the first polygon that is not
// valid. Polygons may overlap or touch each other and run either way round.
func CheckBoundary(boundary orb.MultiPolygon) error {
	for i, polygon := range boundary {
		polygon = tidied(polygon)
		err := toGeom(polygon).Validate()
		if jumps(polygon) && err != nil {
			polygon = unwrapped(polygon)
			err = toGeom(polygon).Validate()
		}
		if err != nil {
			return &BoundaryError{Polygon: i, Reason: reason(err, polygon)}
		}
	}
	return nil
}

// reason words the library's complaint for a planner, and finds the place of a
// ring's crossing with itself, which the library does not give.
func reason(err error, polygon orb.Polygon) string {
	text := err.Error()
	switch {
	case strings.Contains(text, "not simple"):
		place := ""
		indexed(orb.MultiPolygon{polygon}).contacts(func(a, b edgeAt, where orb.Bound) {
			if a.ring == b.ring && place == "" {
				place = fmt.Sprintf(" near %.8g, %.8g", where.Center()[0], where.Center()[1])
			}
		})
		return "a ring crosses or touches itself" + place
	case strings.Contains(text, "one distinct"):
		return "a ring has fewer than three distinct points"
	}
	return strings.NewReplacer(
		"polygon interior ring outside of exterior ring", "a hole lies outside its outer ring",
		"polygon rings intersect at multiple points", "two rings cross or share an edge",
		"polygon has nested rings", "a hole lies inside another hole",
		"polygon has disconnected interior", "its holes cut it apart",
		"(at or near {", "near ", "})", "",
	).Replace(text)
}

// tidied copies a polygon with its rings closed and free of repeated points.
func tidied(polygon orb.Polygon) orb.Polygon {
	var rings orb.Polygon
	for _, ring := range polygon {
		if len(ring) > 0 {
			rings = append(rings, slices.Compact(append(slices.Clip(ring), ring[0])))
		}
	}
	return rings
}

// orient turns the outer ring anticlockwise and the holes clockwise, in place.
func orient(polygon orb.Polygon) {
	for i, ring := range polygon {
		if (ring.Orientation() == orb.CCW) != (i == 0) {
			ring.Reverse()
		}
	}
}

// jump is the turn, 0 or ±360, that brings b's longitude the short way from a's.
// An edge from -180 to 180 or along a pole means what it says.
func jump(a, b orb.Point) float64 {
	d := b[0] - a[0]
	if math.Abs(d) <= 180 || a[1] == b[1] && (math.Abs(d) == 360 || math.Abs(a[1]) == 90) {
		return 0
	}
	return -math.Copysign(360, d)
}

// jumps reports whether a polygon may cross the antimeridian uncut.
func jumps(polygon orb.Polygon) bool {
	if len(polygon) == 0 || magnitude(polygon.Bound()) > 180 { // beyond 180 it is continuous
		return false
	}
	for k := 1; k < len(polygon[0]); k++ {
		if jump(polygon[0][k-1], polygon[0][k]) != 0 {
			return true
		}
	}
	return false
}

// unwrapped lets longitudes run on past ±180. A ring that goes all the way
// round is closed through the nearer pole.
func unwrapped(polygon orb.Polygon) orb.Polygon {
	out := polygon.Clone()
	for r, ring := range polygon {
		turn := 0.0
		if r > 0 {
			turn = 360 * math.Round((out[0].Bound().Center()[0]-ring[0][0])/360)
		}
		start := turn
		for k := range ring {
			turn += jump(ring[max(k-1, 0)], ring[k])
			out[r][k][0] += turn
		}
		if turn != start {
			first, pole := out[r][0], math.Copysign(90, ring.Bound().Center()[1])
			out[r] = append(out[r], orb.Point{ring[0][0] + turn, pole}, orb.Point{first[0], pole}, first)
		}
	}
	return out
}

// cutAtAntimeridian reads a polygon that jumps or runs past ±180. A box from 170
// to -170 is valid both ways round the globe; the way that holds more sites wins.
func cutAtAntimeridian(polygon orb.Polygon, sites []orb.Point) orb.MultiPolygon {
	short := polygon
	if jumps(polygon) {
		if short = unwrapped(polygon); toGeom(short).Validate() != nil {
			return orb.MultiPolygon{polygon}
		}
	}
	orient(short)
	whole := joined(orb.MultiPolygon{short})
	var parts orb.MultiPolygon
	for _, turn := range []float64{-360, 0, 360} {
		pieces := whole.clip(orb.Bound{Min: orb.Point{turn - 180, -91}, Max: orb.Point{turn + 180, 91}}.ToRing())
		parts = append(parts, project.MultiPolygon(pieces.Clone(), func(p orb.Point) orb.Point { return orb.Point{p[0] - turn, p[1]} })...)
	}
	if !jumps(polygon) || toGeom(polygon).Validate() != nil {
		return parts
	}
	lead := 0
	for i := 0; i < len(sites); i += 1 + len(sites)/100 {
		if planar.PolygonContains(polygon, sites[i]) {
			lead++
		}
		if planar.MultiPolygonContains(parts, sites[i]) {
			lead--
		}
	}
	if lead > 0 {
		return orb.MultiPolygon{polygon}
	}
	return parts
}

func toGeom(polygon orb.Polygon) geom.Polygon {
	rings := make([]geom.LineString, len(polygon))
	for i, ring := range polygon {
		coords := make([]float64, 0, 2*len(ring))
		for _, p := range ring {
			coords = append(coords, p[0], p[1])
		}
		rings[i] = geom.NewLineString(geom.NewSequence(coords, geom.DimXY))
	}
	return geom.NewPolygon(rings)
}
