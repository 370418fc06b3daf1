package road

import (
	"math"

	"github.com/geokm/geokm/facility/internal/travel/road/graph"
	"github.com/geokm/geokm/facility/internal/travel/road/network"
	"github.com/geokm/geokm/facility/internal/travel/road/profile"
)

const kmhPerMetreASecond = 3.6

// ticks turns lengths into the graph's whole-number costs.
type ticks struct {
	byTime     bool
	perMeasure float64 // in a metre, or in a second
}

// longestRoute, in metres, is five times round the Earth. It keeps a tick to 10 cm or 0.1 s on the largest networks.
const longestRoute = 2e8

// newTicks takes the finest power of ten in which a trip along every road still fits.
func newTicks(roads *network.Network, byTime bool, spots []network.Spot) ticks {
	t := ticks{byTime: byTime}
	var total, walk float64
	for _, e := range roads.Edges {
		kind := roads.Kinds[e.Line]
		slowest := min(kind.Forward, kind.Backward)
		if slowest == 0 {
			slowest = max(kind.Forward, kind.Backward)
		}
		total += t.measure(e.Length, slowest)
	}
	if !roads.Planar {
		total = min(total, t.measure(longestRoute, profile.WalkingSpeed))
	}
	for _, spot := range spots {
		walk = max(walk, t.measure(spot.Walk, profile.WalkingSpeed))
	}
	room := float64(graph.None - len(roads.Edges) - 2) // each edge and walk may round up
	t.perMeasure = math.Pow10(int(min(math.Floor(math.Log10(room/(total+2*walk))), 100)))
	return t
}

func (t ticks) measure(length float64, speed float32) float64 {
	if t.byTime {
		return length * kmhPerMetreASecond / float64(speed)
	}
	return length
}

// of returns the cost of a length at a speed.
func (t ticks) of(length float64, speed float32) uint32 {
	return uint32(min(math.Round(t.measure(length, speed)*t.perMeasure), graph.None-1))
}
