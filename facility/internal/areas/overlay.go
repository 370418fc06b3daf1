package areas

import (
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"
)

// gridDigits is how many digits an overlay keeps of the largest coordinate: a
// tenth of a millimetre in degrees, and room for exact arithmetic in a float64.
const gridDigits = 12

// overlay makes valid polygons of any closed outlines, however they cross, touch
// or miss each other by rounding. It works on a decimal grid, so that coordinates
// of ordinary precision come through unchanged.
type overlay struct {
	perUnit  float64 // steps of the grid
	segments []segment
	limited  bool
}

func newOverlay(extent orb.Bound) *overlay {
	return &overlay{perUnit: math.Pow10(gridDigits - int(math.Ceil(math.Log10(magnitude(extent)))))}
}

func (o *overlay) onGrid(p orb.Point) orb.Point {
	return orb.Point{math.Round(p[0] * o.perUnit), math.Round(p[1] * o.perUnit)}
}

func (o *overlay) offGrid(p orb.Point) orb.Point {
	return orb.Point{p[0]/o.perUnit + 0, p[1]/o.perUnit + 0} // adding 0 turns -0 into 0
}

// add adds a stretch of outline, with the inside on its left. All of them together must close.
func (o *overlay) add(line []orb.Point) { o.addLine(line, winding{shape: 1}) }

// limitTo keeps only what is inside oriented polygons.
func (o *overlay) limitTo(polygons orb.MultiPolygon) {
	o.limited = true
	for _, ring := range slices.Concat(polygons...) {
		o.addLine(ring, winding{limit: 1})
	}
}

func (o *overlay) addLine(line []orb.Point, rise winding) {
	for k := 1; k < len(line); k++ {
		o.segments = append(o.segments, newSegment(o.onGrid(line[k-1]), o.onGrid(line[k]), rise))
	}
}

// polygons returns the places that the outlines wind round, within the limit if there is one.
func (o *overlay) polygons() orb.MultiPolygon {
	inside := func(w winding) bool { return w.shape > 0 && (w.limit > 0 || !o.limited) }
	segments := noded(o.segments)
	above := make([]winding, len(segments))
	floorOf := make([]int, len(segments)) // an edge of the polygon that lies just above each segment
	var edges []edge
	var floors []int // for each edge that has the inside below it, another of its polygon; else -1
	for i, below := range segmentsBelow(segments) {
		var under winding
		if below >= 0 {
			under = above[below]
			floorOf[i] = floorOf[below]
		}
		s := segments[i]
		above[i] = under.plus(s.rise)
		if inside(above[i]) && !inside(under) {
			floorOf[i] = len(edges)
			edges = append(edges, edge{s.from, s.to})
			floors = append(floors, -1)
		} else if inside(under) && !inside(above[i]) {
			edges = append(edges, edge{s.to, s.from})
			floors = append(floors, floorOf[i])
		}
	}

	// A ring's first edge is the lowest at its western end, so it tells a shell from a hole.
	rings, ringOf, _ := traced(edges) // the edges of a set of faces always close
	var polygons orb.MultiPolygon
	polygonOf := slices.Repeat([]int{-1}, len(rings))
	for i, id := range ringOf {
		if polygonOf[id] >= 0 {
			continue
		}
		if floors[i] < 0 {
			polygonOf[id] = len(polygons)
			polygons = append(polygons, nil)
		} else {
			polygonOf[id] = polygonOf[ringOf[floors[i]]]
		}
		for k, p := range rings[id] {
			rings[id][k] = o.offGrid(p)
		}
		polygons[polygonOf[id]] = append(polygons[polygonOf[id]], rings[id])
	}
	return polygons
}

// segmentsBelow sweeps noded segments from west to east, and returns the one just
// below the start of each, which is always an earlier one, or -1.
func segmentsBelow(segments []segment) []int {
	vertices := make([]orb.Point, 0, 2*len(segments))
	for _, s := range segments {
		vertices = append(vertices, s.from, s.to)
	}
	slices.SortFunc(vertices, comparePoints)
	below := make([]int, 0, len(segments))
	var crossed, starting []int // by the sweep line, from the lowest up
	for _, v := range slices.Compact(vertices) {
		first := sort.Search(len(crossed), func(k int) bool { return segments[crossed[k]].side(v) <= 0 })
		last := first
		for last < len(crossed) && segments[crossed[last]].to == v {
			last++
		}
		under := -1
		if first > 0 {
			under = crossed[first-1]
		}
		starting = starting[:0]
		for i := len(below); i < len(segments) && segments[i].from == v; i++ {
			starting = append(starting, i)
			below = append(below, under)
			under = i
		}
		if len(starting) == last-first {
			copy(crossed[first:], starting)
		} else {
			crossed = slices.Replace(crossed, first, last, starting...)
		}
	}
	return below
}
