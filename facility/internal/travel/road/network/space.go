package network

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/projection"
)

// A Space measures in metres between longitudes and latitudes, or else in a plane.
type Space struct{ Planar bool }

// Distance is the length of the geodesic or the straight line.
func (s Space) Distance(a, b orb.Point) float64 {
	if s.Planar {
		return math.Hypot(a[0]-b[0], a[1]-b[1])
	}
	return projection.Distance(projection.LonLat(a), projection.LonLat(b))
}

// near moves p by a whole turn, if that brings it within half a turn of a longitude.
func (s Space) near(p orb.Point, lon float64) orb.Point {
	if !s.Planar && math.Abs(p[0]-lon) > 180 {
		p[0] -= math.Copysign(360, p[0]-lon)
	}
	return p
}

// between returns the place a fraction of the way from a to b.
func (s Space) between(a, b orb.Point, fraction float64) orb.Point {
	if fraction == 1 {
		return b
	}
	b = s.near(b, a[0])
	return s.near(orb.Point{a[0] + fraction*(b[0]-a[0]), a[1] + fraction*(b[1]-a[1])}, 0)
}

// scaleAt returns the metres in a unit of each coordinate, at a place on the WGS84 ellipsoid.
func (s Space) scaleAt(p orb.Point) (x, y float64) {
	if s.Planar {
		return 1, 1
	}
	const equatorDegree, eccentricity2 = 111319.4908, 0.00669438
	sin, cos := math.Sincos(p[1] * math.Pi / 180)
	w2 := 1 - eccentricity2*sin*sin
	across := equatorDegree / math.Sqrt(w2)
	return across * cos, across * (1 - eccentricity2) / w2
}

// Extent is the box around n points. Across the antimeridian its east side is past 180.
func (s Space) Extent(n int, at func(i int) orb.Point) orb.Bound {
	plain := boundOf(n, at)
	if s.Planar || plain.Max[0]-plain.Min[0] <= 180 {
		return plain
	}
	turned := boundOf(n, func(i int) orb.Point { return s.near(at(i), 180) })
	if turned.Max[0]-turned.Min[0] < plain.Max[0]-plain.Min[0]-1 {
		return turned
	}
	return plain
}

// SpatialOrder lists the numbers below n along a Z-shaped curve through their points.
func (s Space) SpatialOrder(n int, at func(i int) orb.Point) []int32 {
	box := s.Extent(n, at)
	scale := math.MaxUint16 / max(box.Max[0]-box.Min[0], box.Max[1]-box.Min[1], 1e-300)
	entries := make([]uint64, n)
	for i := range entries {
		p := s.near(at(i), box.Center()[0])
		key := spreadBits(uint16((p[0]-box.Min[0])*scale)) | spreadBits(uint16((p[1]-box.Min[1])*scale))<<1
		entries[i] = key<<32 | uint64(i)
	}
	order := make([]int32, n)
	for i, entry := range sortByHighHalf(entries) {
		order[i] = int32(uint32(entry))
	}
	return order
}

// spreadBits puts a zero above each bit.
func spreadBits(value uint16) uint64 {
	x := uint64(value)
	x = (x | x<<8) & 0x00ff00ff
	x = (x | x<<4) & 0x0f0f0f0f
	x = (x | x<<2) & 0x33333333
	return (x | x<<1) & 0x55555555
}

// sortByHighHalf is a radix sort.
func sortByHighHalf(entries []uint64) []uint64 {
	const digitBits, digits = 11, 1 << 11
	sorted := make([]uint64, len(entries))
	for shift := 32; shift < 64; shift += digitBits {
		var next [digits + 1]int
		for _, entry := range entries {
			next[entry>>shift%digits+1]++
		}
		for digit := range digits {
			next[digit+1] += next[digit]
		}
		for _, entry := range entries {
			sorted[next[entry>>shift%digits]] = entry
			next[entry>>shift%digits]++
		}
		entries, sorted = sorted, entries
	}
	return entries
}
