package facility

import "math"

func (q *question) distances(n *network) Distances {
	d := Distances{Mean: n.all.meanDistance(), Max: n.all.farthest, Bands: []Band{}}
	if n.all.demand == 0 {
		return d
	}
	d.Median, d.P95 = q.quantile(n, 0.5), q.quantile(n, 0.95)
	for _, within := range bandEdges(d.P95, d.Max, q.reach) {
		demand := 0.0
		for i, s := range n.siteOf {
			if s != unserved && n.distance[i] <= within {
				demand += q.demandOf(i)
			}
		}
		d.Bands = append(d.Bands, Band{Within: within, Share: demand / q.demand})
	}
	return d
}

// quantile returns the least distance within which the given share of the
// served demand lies. Distances sort as their bits do, so it finds the answer
// a byte at a time, without the copy that sorting would need.
func (q *question) quantile(n *network, share float64) float64 {
	wanted := share * n.all.demand * (1 - 1e-12) // so that rounding cannot skip a point that ends exactly on the share
	var prefix uint64
	for shift := 56; shift >= 0; shift -= 8 {
		var demand [256]float64
		for i, d := range n.distance {
			if bits := math.Float64bits(d) >> shift; bits>>8 == prefix && n.siteOf[i] != unserved {
				demand[byte(bits)] += q.demandOf(i)
			}
		}
		last := len(demand) - 1
		for demand[last] == 0 {
			last--
		}
		next := 0
		for ; next < last && (demand[next] < wanted || demand[next] == 0); next++ {
			wanted -= demand[next]
		}
		prefix = prefix<<8 | uint64(next)
	}
	return math.Float64frombits(prefix)
}

// bandEdges returns up to six even, round steps that pass p95, and then one
// that passes the longest distance. None is beyond the reach, if there is one.
func bandEdges(p95, longest, reach float64) []float64 {
	if longest == 0 {
		return []float64{0}
	}
	if p95 == 0 {
		p95 = longest
	}
	var edges []float64
	digit, exponent := roundUp(p95 / 6)
	last := 0.0
	for step := 1; last < p95; step++ {
		last = decimal(step*digit, exponent)
		edges = append(edges, last)
	}
	if last < longest {
		edges = append(edges, decimal(roundUp(longest)))
	}
	if end := len(edges) - 1; reach > 0 {
		edges[end] = min(edges[end], reach)
	}
	return edges
}

// roundUp returns the least of 1, 2, 5, 10, 20 and so on, up or down, that is at least x.
func roundUp(x float64) (digit, exponent int) {
	for exponent = int(math.Floor(math.Log10(x))) - 1; ; exponent++ {
		for _, digit := range []int{1, 2, 5} {
			if decimal(digit, exponent) >= x {
				return digit, exponent
			}
		}
	}
}

// decimal is digits times ten to the exponent: 0.3, where 3 * 0.1 is not.
func decimal(digits, exponent int) float64 {
	if exponent < 0 {
		return float64(digits) / math.Pow10(-exponent)
	}
	return float64(digits) * math.Pow10(exponent)
}
