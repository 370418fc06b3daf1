package wkb

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo/internal/limit"
)

// arcStep keeps a chord within 0.02% of the radius from its arc.
const arcStep = 2 * math.Pi / 180

// straighten replaces circular arcs, each through three points, by short chords.
// It gives up once the line is longer than a record may be.
func straighten(controls orb.LineString) orb.LineString {
	if len(controls) < 3 {
		return controls
	}
	line := orb.LineString{controls[0]}
	for ; len(controls) >= 3 && len(line) <= limit.Record/16; controls = controls[2:] {
		line = appendArc(line, controls[0], controls[1], controls[2])
	}
	return line
}

// appendArc appends the arc from a through b to c, without a.
func appendArc(line orb.LineString, a, b, c orb.Point) orb.LineString {
	bx, by, cx, cy := b[0]-a[0], b[1]-a[1], c[0]-a[0], c[1]-a[1]
	toB, toC, turn := bx*bx+by*by, cx*cx+cy*cy, 2*(bx*cy-by*cx)
	x, y, sweep := bx/2, by/2, 2*math.Pi // the centre, from a; these are for a whole circle
	if a != c {
		x, y = (cy*toB-by*toC)/turn, (bx*toC-cx*toB)/turn
		if sweep = math.Atan2(cy-y, cx-x) - math.Atan2(-y, -x); sweep*turn <= 0 {
			sweep += math.Copysign(2*math.Pi, turn)
		}
		if straight := !(math.Abs(turn) > 1e-9*(toB+toC)); straight || math.IsNaN(sweep) {
			return append(line, b, c)
		}
	}
	steps := math.Ceil(math.Abs(sweep) / arcStep)
	for i := 1.0; i < steps; i++ {
		sin, cos := math.Sincos(sweep * i / steps)
		line = append(line, orb.Point{a[0] + x - x*cos + y*sin, a[1] + y - x*sin - y*cos})
	}
	return append(line, c)
}
