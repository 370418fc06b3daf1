package score

import (
	"math"

	"github.com/geokm/geokm/facility/internal/travel"
)

// Distances describes how far the served demand is from its sites.
type Distances struct {
	Mean, Median, P95, Max float64
	Bands                  []Band
}

// Band says that Share of all demand is at most Within from its site.
type Band struct{ Within, Share float64 }

// Distances sums up the trips.
func (p *Plan) Distances() Distances {
	d := Distances{Mean: p.All.MeanDistance(), Max: p.All.Farthest}
	if p.All.Demand == 0 {
		return d
	}
	d.Median, d.P95 = p.quantile(0.5), p.quantile(0.95)
	for _, within := range bandEdges(d.P95, d.Max, p.Reach) {
		demand := 0.0
		for trip, site := range p.Site {
			if site != travel.Unserved && p.Distance[trip] <= within {
				demand += p.DemandOf(trip)
			}
		}
		d.Bands = append(d.Bands, Band{Within: within, Share: demand / p.Inputs.Demand})
	}
	return d
}

// quantile returns the least distance within which the given share of the
// served demand lies. Distances sort as their bits do, so it finds the answer
// a byte at a time, without the copy that sorting would need.
func (p *Plan) quantile(share float64) float64 {
	wanted := share * p.All.Demand * (1 - 1e-12) // so that rounding cannot skip a point that ends exactly on the share
	var prefix uint64
	for shift := 56; shift >= 0; shift -= 8 {
		var demand [256]float64
		for i, d := range p.Distance {
			if bits := math.Float64bits(d) >> shift; bits>>8 == prefix && p.Site[i] != travel.Unserved {
				demand[byte(bits)] += p.DemandOf(i)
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
