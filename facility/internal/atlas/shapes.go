package atlas

import (
	_ "embed"
	"math"
	"sync"

	"github.com/paulmach/orb"
)

//go:embed data/shapes.gz
var packedShapes []byte

// Kind is what a shape outlines.
type Kind int

// Land and lakes are rings; a ring of land inside another is an inland sea.
const (
	Land Kind = iota
	Lake
	Border
	Province
	Kinds // their number
)

// A Shape is a line of longitudes and latitudes, times PerDegree. Longitudes run
// on past ±180, so Antarctica's ring ends a full turn from its start.
type Shape [][2]int32

// LevelsPerDoubling scales a vertex's level: the logarithm of the tolerance, in
// the data's own units, at which Douglas and Peucker's method would drop it.
const LevelsPerDoubling = 4

type storedShape struct {
	kind   Kind
	points Shape
	levels []byte
}

var allShapes = sync.OnceValue(func() []storedShape {
	r := newReader(packedShapes)
	shapes := make([]storedShape, r.number())
	for i := range shapes {
		s := &shapes[i]
		s.kind = Kind(r.number())
		s.levels = r.bytes()
		s.points = make(Shape, len(s.levels))
		var at [2]int32
		for k := range s.points {
			at[0] += int32(r.number())
			at[1] += int32(r.number())
			s.points[k] = at
		}
	}
	return shapes
})

// Tolerances, chosen by eye on maps from a town to the world.
const (
	finestShare = 1.0 / 20000 // of the window's size, within it: sharp when zoomed in twentyfold
	fallOff     = 1.0 / 400   // of the distance from the window, beyond it
	coarsest    = 0.2         // degrees: a pixel of a world map
)

// Shapes returns the whole world by kind, in detail within a window and ever
// coarser away from it, with at most the given number of vertices where that
// leaves enough for a coarse world.
func Shapes(window orb.Bound, mostVertices int) [Kinds][]Shape {
	finest := finestShare * max(window.Right()-window.Left(), window.Top()-window.Bottom())
	finest = max(finest, 0.5/PerDegree)
	for {
		shapes, vertices := simplified(window, finest)
		if vertices <= mostVertices || finest >= coarsest {
			return shapes
		}
		finest *= 1.5
	}
}

func simplified(window orb.Bound, finest float64) (shapes [Kinds][]Shape, vertices int) {
	var droppedAt [256]float64 // degrees
	for level := range droppedAt {
		droppedAt[level] = math.Exp2(float64(level)/LevelsPerDoubling) / PerDegree
	}
	var kept Shape
	for _, s := range allShapes() {
		kept = kept[:0]
		for k, p := range s.points {
			tolerance := droppedAt[s.levels[k]]
			if tolerance < finest {
				continue
			}
			if tolerance >= coarsest || tolerance >= fallOff*outside(window, float64(p[0])/PerDegree, float64(p[1])/PerDegree) {
				kept = append(kept, p)
			}
		}
		if len(kept) >= 4 || len(kept) >= 2 && s.kind >= Border {
			shapes[s.kind] = append(shapes[s.kind], append(Shape(nil), kept...))
			vertices += len(kept)
		}
	}
	return shapes, vertices
}
