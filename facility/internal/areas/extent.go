package areas

import (
	"math"

	"github.com/paulmach/orb"
)

const (
	padding    = 0.05 // of the longer side, on every side
	leastPad   = 1e-4 // degrees: about 10 m
	lonePad    = 0.01 // degrees round data that are all at one place
	polarStart = 60   // data beyond this latitude that surround a pole get the whole cap
)

// paddedExtent returns a box round the points. On the globe it takes the
// shortest range of longitude, whose ends may then lie beyond ±180.
func paddedExtent(planar bool, sets ...[]orb.Point) orb.Bound {
	box := orb.Bound{Min: orb.Point{math.Inf(1), math.Inf(1)}, Max: orb.Point{math.Inf(-1), math.Inf(-1)}}
	for _, set := range sets {
		for _, p := range set {
			box = grown(box, p)
		}
	}
	if planar {
		return extentAround(box, true)
	}
	if box.Max[0]-box.Min[0] > 180 {
		box.Min[0], box.Max[0] = longitudeRange(sets)
	}
	width, height := box.Max[0]-box.Min[0], box.Max[1]-box.Min[1]
	shrink := math.Cos(box.Center()[1] * radians)
	pad := max(padding*max(width*shrink, height), leastPad)
	if width == 0 && height == 0 {
		pad = lonePad
	}
	south, north := max(box.Min[1]-pad, -90), min(box.Max[1]+pad, 90)
	if width > 180 && box.Min[1] >= polarStart {
		north = 90
	}
	if width > 180 && box.Max[1] <= -polarStart {
		south = -90
	}
	west, east := box.Min[0]-pad/shrink, box.Max[0]+pad/shrink
	if east-west > 350 || north == 90 || south == -90 {
		west, east = -180, 180
	}
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}
}

// extentAround pads a box, within the limits of longitude and latitude unless planar.
func extentAround(box orb.Bound, planar bool) orb.Bound {
	pad := padding * max(box.Max[0]-box.Min[0], box.Max[1]-box.Min[1])
	if pad == 0 {
		pad = 1
	}
	// A pad near the coordinates' own precision would leave no room for cells.
	box = box.Pad(max(pad, 1e-9*magnitude(box)))
	if !planar {
		box.Min = orb.Point{max(box.Min[0], -180), max(box.Min[1], -90)}
		box.Max = orb.Point{min(box.Max[0], 180), min(box.Max[1], 90)}
	}
	return box
}

// longitudeRange leaves out the widest empty range of longitude. It finds every
// gap of a degree or more, and narrower ones are padded shut anyway.
func longitudeRange(sets [][]orb.Point) (west, east float64) {
	var degrees [361]struct {
		used        bool
		least, most float64
	}
	for _, set := range sets {
		for _, p := range set {
			d := &degrees[min(max(int(p[0]+180), 0), 360)]
			if !d.used {
				d.used, d.least, d.most = true, p[0], p[0]
			}
			d.least, d.most = min(d.least, p[0]), max(d.most, p[0])
		}
	}
	first, last, widest := math.NaN(), 0.0, 0.0
	for _, d := range degrees {
		if !d.used {
			continue
		}
		if math.IsNaN(first) {
			first = d.least
		} else if d.least-last > widest {
			widest, west, east = d.least-last, d.least, last+360
		}
		last = d.most
	}
	if first+360-last >= widest {
		return first, last
	}
	return west, east
}

// grown is orb's Extend for boxes that start empty, and quicker.
func grown(b orb.Bound, p orb.Point) orb.Bound {
	for axis, v := range p {
		if v < b.Min[axis] {
			b.Min[axis] = v
		}
		if v > b.Max[axis] {
			b.Max[axis] = v
		}
	}
	return b
}

// magnitude is the largest absolute coordinate in b, which sets the precision there.
func magnitude(b orb.Bound) float64 {
	return max(-b.Min[0], -b.Min[1], b.Max[0], b.Max[1])
}
