package geo

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo/internal/jsonvalue"
	"github.com/geokm/geokm/geo/internal/numeral"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/projection"
)

// toLonLat converts the layer's coordinates to WGS84, and warns of what it assumed.
func (b *Builder) toLonLat() error {
	l := b.layer
	declared := cmp.Or(b.options.CRS, b.CRS)
	crs, err := projection.ParseCRS(cmp.Or(declared, "EPSG:4326"))
	if err != nil {
		return err
	}
	l.CRS = crs.Name()
	if crs.Geographic() {
		for _, w := range b.wrapped {
			l.Points[w.index] = orb.Point{math.Remainder(w.point[0], 360), w.point[1]}
		}
	}
	b.checkZeroRows(crs.Geographic())
	tiny := !crs.Geographic() && len(l.Points) > 0 && all(l.Points, isLonLat)
	if err := b.convertPoints(crs, declared != ""); err != nil {
		return err
	}
	for _, polygon := range l.Polygons {
		for i, ring := range polygon {
			if polygon[i], err = convertRing(crs, ring, polygon[:i]); err != nil {
				return message.Errorf("a polygon cannot be read in %s: %w; give the true CRS with --crs", crs.Name(), err)
			}
		}
	}

	for _, warning := range crs.Warnings() {
		b.Warn("%s", warning)
	}
	switch {
	case len(l.Points) == 0:
	case declared == "":
		l.CRS += " (assumed)"
		b.Warn("no CRS is stated, so the coordinates were read as WGS 84 longitude and latitude; if they are not, give --crs or --planar")
	case tiny:
		b.Warn("the coordinates were read in %s, but all are small enough to be degrees; if they are, give --crs EPSG:4326", crs.Name())
	}
	return nil
}

// convertPoints fails on a point that cannot be in the CRS, unless such points
// are to be skipped and are few enough that the CRS itself is not in doubt.
func (b *Builder) convertPoints(crs *projection.CRS, declared bool) error {
	l := b.layer
	swappable := crs.Geographic() && all(l.Points, func(p orb.Point) bool { return isLonLat(orb.Point{p[1], p[0]}) })
	var bad []int
	for i, p := range l.Points {
		if !l.Placed(i) {
			continue
		}
		if converted, err := convert(crs, p); err == nil {
			l.Points[i] = converted
		} else {
			bad = append(bad, i)
		}
	}
	if len(bad) == 0 {
		return nil
	}
	first := l.Points[bad[0]]
	placed := len(l.Points) - l.Unplaced
	row := message.Row(l.Row(bad[0]))
	few := 2*len(bad) < placed
	// Swapped data can have few impossible rows: those beyond 90 degrees east or west.
	if few && b.options.SkipInvalid && (!swappable || 100*len(bad) < placed) {
		l.drop(bad)
		b.Warn("rows with impossible coordinates were skipped: %d, the first being %v at %s", len(bad), row, show(first))
		return nil
	}
	problem := message.Errorf("%v: %s is not a longitude and latitude", row, show(first))
	if !crs.Geographic() {
		problem = message.Errorf("%v: %s is no place in %s", row, show(first), crs.Name())
	}
	switch {
	case swappable:
		return message.Errorf("%w; the two look swapped: put longitude first (in a table, with --lon and --lat), or if they are not degrees give --crs or --planar", problem)
	case crs.Geographic() && lostItsPoint(first) && few:
		return message.Errorf("%w (%d of %d rows are not): %s; or give --skip-invalid", problem, len(bad), placed, numeral.LostPoint)
	case crs.Geographic() && lostItsPoint(first) && declared:
		return message.Errorf("%w, though the CRS is %s; give the true CRS with --crs, or --planar for plain x and y; if it is degrees, %s",
			problem, crs.Name(), numeral.LostPoint)
	case few:
		return message.Errorf("%w (%d of %d rows are not); correct it or give --skip-invalid, or if the CRS is wrong give --crs or --planar", problem, len(bad), placed)
	case declared && crs.Geographic():
		return message.Errorf("%w, though the CRS is %s; give the true CRS with --crs, or --planar for plain x and y", problem, crs.Name())
	case declared:
		return message.Errorf("%w; give the true CRS with --crs, or --planar for plain x and y", problem)
	}
	err := message.Errorf("%w, and no CRS is stated; give it with --crs (EPSG:n or a .prj file), or --planar for plain x and y", problem)
	const largestGrid = 21e6 // half of the equator, in metres
	if lostItsPoint(first) && max(math.Abs(first[0]), math.Abs(first[1])) > largestGrid {
		return message.Errorf("%w; or were these degrees that lost their decimal point?", err)
	}
	return err
}

// lostItsPoint reports whether whatever is too large for degrees is a whole number, as 52450000 for 52.45.
func lostItsPoint(p orb.Point) bool {
	return (math.Abs(p[0]) > 360 || math.Abs(p[1]) > 360) &&
		!slices.ContainsFunc(p[:], func(x float64) bool { return math.Abs(x) > 360 && x != math.Trunc(x) })
}

func convert(crs *projection.CRS, p orb.Point) (orb.Point, error) {
	// Another program's rounding can put a pole just past itself.
	if beyond := math.Abs(p[1]) - 90; crs.Geographic() && beyond > 0 && beyond < 1e-6 {
		p[1] = math.Copysign(90, p[1])
	}
	converted, err := crs.ToLonLat(p[0], p[1])
	if crs.Geographic() && math.Abs(p[0]) > 180 {
		converted[0] = math.Round(converted[0]*1e12) / 1e12 // 188.13 becomes -171.87, not -171.87000000000000455
	}
	return orb.Point(converted), err
}

// convertRing keeps a ring in one piece, beside the rings of its polygon that
// are done, by letting its longitudes run past ±180.
func convertRing(crs *projection.CRS, ring orb.Ring, done []orb.Ring) (orb.Ring, error) {
	converted := make(orb.Ring, 0, len(ring))
	for i, p := range ring {
		q, err := convert(crs, p)
		switch {
		case err != nil:
			return nil, err
		case crs.Geographic():
			q = near(q, p[0])
		case i > 0:
			last := converted[len(converted)-1]
			converted = followEdge(converted, crs, ring[i-1], p, last, near(q, last[0]), 0)
			q = near(q, converted[len(converted)-1][0])
		case len(done) > 0:
			q = near(q, done[0].Bound().Center()[0])
		}
		converted = append(converted, q)
	}
	if first, last := converted[0], converted[len(converted)-1]; first != last {
		// The ring goes round a pole: close it along the nearer one.
		pole := math.Copysign(90, converted.Bound().Center()[1])
		converted = append(converted, orb.Point{last[0], pole}, orb.Point{first[0], pole}, first)
	}
	return converted, nil
}

// followEdge appends the vertices that keep an edge, straight from a to b in the
// CRS, within about a metre of its course between their images, from and to.
func followEdge(ring orb.Ring, crs *projection.CRS, a, b, from, to orb.Point, depth int) orb.Ring {
	const tolerance, deepest = 1e-5, 8
	middle := orb.Point{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2}
	image, err := convert(crs, middle)
	image = near(image, from[0])
	if err != nil || depth == deepest || math.Abs(image[0]-(from[0]+to[0])/2)+math.Abs(image[1]-(from[1]+to[1])/2) < tolerance {
		return ring
	}
	ring = append(followEdge(ring, crs, a, middle, from, image, depth+1), image)
	return followEdge(ring, crs, middle, b, image, near(to, image[0]), depth+1)
}

// near moves p by whole turns to within half a turn of a longitude.
func near(p orb.Point, lon float64) orb.Point {
	return orb.Point{p[0] + 360*math.Round((lon-p[0])/360), p[1]}
}

func isLonLat(p orb.Point) bool { return p[0] >= -180 && p[0] <= 360 && math.Abs(p[1]) <= 90 }

// all passes over rows with no place.
func all(points []orb.Point, holds func(orb.Point) bool) bool {
	return !slices.ContainsFunc(points, func(p orb.Point) bool { return isPlace(p) && !holds(p) })
}

func show(p orb.Point) string {
	return fmt.Sprintf("(%s, %s)", jsonvalue.AppendNumber(nil, p[0]), jsonvalue.AppendNumber(nil, p[1]))
}
