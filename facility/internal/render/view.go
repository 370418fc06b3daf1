package render

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

const (
	equator      = 40075016.686 // metres
	worldSize    = 256          // of the web's tiled maps at zoom 0, in pixels
	mercatorEdge = 85.0511287798
	gridSteps    = 1 << 26 // across the data: under a metre even for the world
)

var metresIn = map[string]float64{"km": 1000, "m": 1, "mi": 1609.344, "ft": 0.3048}

// view lays a plan flat for the browser, as pixels at zoom 0 with y down. The
// page holds them as whole numbers of Step from Origin.
type view struct {
	Kind     string    `json:"kind"` // "mercator", "polar" or "planar"
	Origin   orb.Point `json:"origin"`
	Step     float64   `json:"step"`
	RoadStep int       `json:"roadStep"`
	Unit     string    `json:"unit"`  // of the scale bar
	Pixel    float64   `json:"pixel"` // a pixel's length in that unit; for Mercator, at the equator
	Seam     *int      `json:"seam"`  // x of the antimeridian, where a cut is not an outline
	Pole     float64   `json:"pole"`  // 90 or -90 in a polar view

	pacific bool      // longitudes run from 0 to 360
	extent  orb.Bound // of the plan, in such longitudes
}

// newView returns nil if nothing in the plan has a place.
func newView(p *Plan) *view {
	var places []orb.Point
	for _, s := range slices.Concat(p.Sites, p.Closed) {
		places = append(places, s.At)
	}
	for i := range sample(len(p.Points)) {
		places = append(places, p.Points[i])
	}
	places = slices.DeleteFunc(places, func(at orb.Point) bool { return !placed(at) })
	if first := slices.IndexFunc(p.Points, placed); first >= 0 {
		places = append(places, p.Points[first])
	}
	if len(places) == 0 {
		return nil
	}
	bounds := func(to func(orb.Point) orb.Point) orb.Bound {
		b := to(places[0]).Bound()
		for _, at := range places {
			b = b.Extend(to(at))
		}
		return b
	}
	plain := bounds(func(at orb.Point) orb.Point { return at })
	v := &view{Kind: "mercator", Unit: "km", RoadStep: roadStep, extent: plain}
	if metresIn[p.Unit] > 0 {
		v.Unit = p.Unit
	}
	v.Pixel = equator / worldSize / metresIn[v.Unit]
	switch width := plain.Right() - plain.Left(); {
	case p.Planar:
		v.Unit = ""
		v.Kind, v.Pixel = "planar", max(width, plain.Top()-plain.Bottom())
		if v.Pixel == 0 {
			v.Pixel = 1
		}
	case plain.Bottom() > 50 && plain.Top() > 84:
		v.Kind, v.Pole = "polar", 90
	case plain.Top() < -50 && plain.Bottom() < -84:
		v.Kind, v.Pole = "polar", -90
	default:
		turned := bounds(func(at orb.Point) orb.Point { return orb.Point{math.Mod(at[0]+360, 360), at[1]} })
		// Near the antimeridian the areas' padding may cross it, though no point does.
		v.pacific = turned.Right()-turned.Left() < min(width+1e-6, 270) && turned.Left() > 45 && turned.Right() < 315
		if v.pacific {
			v.extent = turned
		}
	}
	flat := bounds(func(at orb.Point) orb.Point { return v.flat(at, at[0] < 0) })
	v.Origin, v.Step = flat.Min, max(flat.Right()-flat.Left(), flat.Top()-flat.Bottom(), 1e-3)/gridSteps
	if !p.Planar {
		v.Seam = new(v.onGrid(nil, orb.Point{180, 0}, false)[0])
	}
	return v
}

// window returns the longitudes and latitudes that the map may show when it opens.
func (v *view) window() orb.Bound {
	const leastSide = 0.1 // degrees: a town, whose surroundings the atlas has no finer
	if v.Kind == "polar" {
		return orb.MultiPoint{{-180, v.Pole}, {180, v.extent.Min[1]}, {180, v.extent.Max[1]}}.Bound().Pad(10)
	}
	stretch := 1 / max(0.2, math.Cos(v.extent.Center()[1]*math.Pi/180))
	side := max((v.extent.Right()-v.extent.Left())/stretch, v.extent.Top()-v.extent.Bottom(), leastSide)
	middle, east, north := v.extent.Center(), min(0.8*side*stretch, 180), min(0.7*side, 90)
	return orb.Bound{Min: orb.Point{middle[0] - east, middle[1] - north}, Max: orb.Point{middle[0] + east, middle[1] + north}}
}

// flat projects a point; western says which side of the antimeridian its shape is on.
func (v *view) flat(at orb.Point, western bool) orb.Point {
	switch v.Kind {
	case "planar":
		return orb.Point{at[0] / v.Pixel, -at[1] / v.Pixel}
	case "polar": // equidistant, with Greenwich below the north pole and above the south
		sin, cos := math.Sincos(at[0] * math.Pi / 180)
		reach := (v.Pole - at[1]) / 360 * worldSize
		return orb.Point{math.Abs(reach) * sin, reach * cos}
	}
	if v.pacific && western {
		at[0] += 360
	}
	latitude := max(-mercatorEdge, min(at[1], mercatorEdge)) * math.Pi / 180
	return orb.Point{worldSize * (at[0]/360 + 0.5), worldSize * (0.5 - math.Atanh(math.Sin(latitude))/(2*math.Pi))}
}

// onGrid appends a point's x and y.
func (v *view) onGrid(dst []int, at orb.Point, western bool) []int {
	at = v.flat(at, western)
	return append(dst, int(math.Round((at[0]-v.Origin[0])/v.Step)), int(math.Round((at[1]-v.Origin[1])/v.Step)))
}

// rings returns an area's rings. In a view from 0 to 360, a polygon that spans
// the prime meridian appears at both ends.
func (v *view) rings(area orb.MultiPolygon) (rings [][]int) {
	for _, polygon := range area {
		bound := polygon.Bound()
		for _, ring := range polygon {
			if !v.pacific || bound.Right() > 0 {
				rings = append(rings, v.ring(ring, false))
			}
			if v.pacific && bound.Left() < 0 {
				rings = append(rings, v.ring(ring, true))
			}
		}
	}
	return rings
}

// ring takes edges in steps of at most a degree, since they bend in the view.
func (v *view) ring(ring orb.Ring, western bool) (coords []int) {
	for k := 1; k < len(ring); k++ {
		a, b, steps := ring[k-1], ring[k], 1.0
		if v.Kind != "planar" {
			steps = max(1, math.Ceil(max(math.Abs(b[0]-a[0]), math.Abs(b[1]-a[1]))))
		}
		for i := 0.0; i < steps; i++ {
			coords = v.onGrid(coords, orb.Point{a[0] + (b[0]-a[0])*i/steps, a[1] + (b[1]-a[1])*i/steps}, western)
		}
	}
	return coords
}
