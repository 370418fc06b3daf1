package network

import "github.com/paulmach/orb"

// crossingSample is how many segments Crossings looks at: all of a town's, and enough of any network for an estimate.
const crossingSample = 20_000

// Crossings estimates how often roads cross without a junction, and returns one such place.
// Known bridges, tunnels and motorways do not count.
func (n *Network) Crossings() (count int, example orb.Point) {
	segments := n.stops.segments
	stride := len(segments)/crossingSample + 1
	for i := 0; i < len(segments); i += stride {
		own := n.stops.ends(segments[i])
		radius := n.Distance(own[0], own[1]) / 2
		n.stops.search(n.between(own[0], own[1], 0.5), radius, func(h hit) float64 {
			other := n.stops.ends(h.segment)
			fraction, crosses := crossing(own, other)
			if !crosses {
				return radius
			}
			// An end that overshoots a little has been joined.
			place := n.between(own[0], own[1], fraction)
			if !n.nearJunction(place, segments[i]) || !n.nearJunction(place, h.segment) {
				count += stride
				example = place
				if count > mostCrossings {
					return 0
				}
			}
			return radius
		})
	}
	return count / 2, example // each is seen from both roads
}

// mostCrossings ends the count in a heap of lines that all cross.
const mostCrossings = 10_000_000

// crossing returns how far along a it is cut by b, if each has its ends on both sides of the other.
func crossing(a, b [2]orb.Point) (fraction float64, crosses bool) {
	side := func(line [2]orb.Point, p orb.Point) float64 {
		// The conversions forbid fused multiply-adds, so that a shared end gives exactly 0.
		return float64((line[1][0]-line[0][0])*(p[1]-line[0][1])) - float64((line[1][1]-line[0][1])*(p[0]-line[0][0]))
	}
	start, end := side(b, a[0]), side(b, a[1])
	return start / (start - end), start*end < 0 && side(a, b[0])*side(a, b[1]) < 0
}

// nearJunction reports whether the edge of a segment ends beside a place.
func (n *Network) nearJunction(place orb.Point, segment int32) bool {
	const beside = 2 // metres: twice as far as an end is joined
	edge := n.Edges[n.edgeOf(segment)]
	return min(n.Distance(place, n.At(edge.First)), n.Distance(place, n.At(edge.Last))) <= beside
}
