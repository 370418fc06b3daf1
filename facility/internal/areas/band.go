package areas

import (
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"
)

// band is the region between two chains that start at one x and end at one x.
// Every cell is one, since a convex cell meets each meridian in one stretch. A
// band is a valid polygon as soon as its lower chain stays below its upper.
type band struct{ lower, upper chain }

func (b band) west() float64 { return b.lower[0][0] }
func (b band) east() float64 { return b.lower[len(b.lower)-1][0] }

// chain is a line whose x rises strictly.
type chain []orb.Point

// eastward makes a chain of points whose x rises but for rounding. Of several
// at one x it keeps the highest if outward is 1, the lowest if it is -1.
func (c chain) eastward(outward float64) chain {
	kept := c[:1]
	for _, p := range c[1:] {
		if last := &kept[len(kept)-1]; p[0] > last[0] {
			kept = append(kept, p)
		} else if (p[1]-last[1])*outward > 0 {
			last[1] = p[1]
		}
	}
	return kept
}

// clamped returns the chain with y held between south and north.
func (c chain) clamped(south, north float64) chain {
	if !slices.ContainsFunc(c, func(p orb.Point) bool { return p[1] < south || p[1] > north }) {
		return c
	}
	out := make(chain, 0, len(c)+2)
	add := func(x, y float64) {
		n := len(out)
		if n >= 2 && out[n-1][1] == y && out[n-2][1] == y && (y == south || y == north) {
			out = out[:n-1]
		}
		out = append(out, orb.Point{x, y})
	}
	for k, q := range c {
		limits := [2]float64{south, north}
		p := c[max(k-1, 0)]
		if p[1] > q[1] {
			limits = [2]float64{north, south}
		}
		for _, y := range limits {
			if min(p[1], q[1]) < y && y < max(p[1], q[1]) {
				if x := p[0] + (q[0]-p[0])*(y-p[1])/(q[1]-p[1]); out[len(out)-1][0] < x && x < q[0] {
					add(x, y)
				}
			}
		}
		add(q[0], max(south, min(q[1], north)))
	}
	return out
}

// between returns the part of the chain from x = west to x = east.
func (c chain) between(west, east float64) chain {
	at := func(x float64) (int, orb.Point) {
		k := sort.Search(len(c)-1, func(k int) bool { return c[k][0] >= x })
		if k == 0 || c[k][0] <= x {
			return k, c[k]
		}
		p, q := c[k-1], c[k]
		return k, orb.Point{x, p[1] + (q[1]-p[1])*(x-p[0])/(q[0]-p[0])}
	}
	from, first := at(west)
	to, last := at(east)
	return append(append(chain{first}, c[from:to]...), last).eastward(0)
}

func (b band) between(west, east float64) band {
	return band{b.lower.between(west, east), b.upper.between(west, east)}
}

// solidParts returns the stretches where the lower chain is clearly below the
// upper. A part ends in a tip at the first vertex that is not: moving the other
// chain to that vertex only widens the part, so what is left is always valid.
func (b band) solidParts() []band {
	var parts []band
	var part band
	solid := false // part has a vertex that is no tip
	flush := func() {
		if solid && len(part.lower) > 1 {
			parts = append(parts, part)
			part = band{}
		}
		part, solid = band{part.lower[:0], part.upper[:0]}, false
	}
	part = band{make(chain, 0, len(b.lower)), make(chain, 0, len(b.upper))}
	for i, j := 0, 0; i < len(b.lower) && j < len(b.upper); {
		low, high := b.lower[i], b.upper[j]
		onLower, onUpper := low[0] <= high[0], high[0] <= low[0]
		vertex, apart := low, low[1] < high[1]
		if !onUpper {
			apart = clearlyLeft(high, b.upper[j-1], low)
		} else if !onLower {
			vertex, apart = high, clearlyLeft(b.lower[i-1], low, high)
		}
		if apart {
			solid = true
			if onLower {
				part.lower = append(part.lower, low)
			}
			if onUpper {
				part.upper = append(part.upper, high)
			}
		} else {
			part = band{append(part.lower, vertex), append(part.upper, vertex)}
			flush()
			part = band{append(part.lower, vertex), append(part.upper, vertex)}
		}
		if onLower {
			i++
		}
		if onUpper {
			j++
		}
	}
	flush()
	return parts
}

// clearlyLeft reports whether p is left of the line from a to b by more than
// any reader's rounding of that test.
func clearlyLeft(a, b, p orb.Point) bool {
	dx, dy := b[0]-a[0], b[1]-a[1]
	return dx*(p[1]-a[1])-dy*(p[0]-a[0]) > 4e-15*math.Abs(dx*dy)
}

// ring returns the band's outline, anticlockwise and closed.
func (b band) ring() orb.Ring {
	ring := append(make(orb.Ring, 0, len(b.lower)+len(b.upper)+1), b.lower...)
	for _, p := range slices.Backward(b.upper) {
		ring = append(ring, p)
	}
	return slices.Compact(append(ring, ring[0]))
}
