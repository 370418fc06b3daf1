package output

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/facility/internal/travel"
	"github.com/geokm/geokm/facility/internal/travel/road"
	"github.com/geokm/geokm/geo"
)

// linkTable draws each served trip along its route, or straight if routes is nil.
func (p *Plan) linkTable(routes *road.Routes) *geo.Table {
	// One line serves every feature, since a writer is done with each before it loads the next.
	ends := make(orb.LineString, 2)
	var straight orb.Geometry = ends
	served, geometry := make([]int32, 0, p.All.Points), "LineString"
	setEnds := func(trip int) { ends[0], ends[1] = p.Inputs.Points.Points[p.PointOf(trip)], p.Sites[p.Site[trip]].At }
	for trip, site := range p.Site {
		if site == travel.Unserved {
			continue
		}
		served = append(served, int32(trip))
		setEnds(trip)
		// A route may cross the antimeridian and come back, if it is anywhere near it.
		if p.crosses(ends) || routes != nil && math.Abs(ends[0][0]) > 160 && p.crosses(routes.Line(trip)) {
			geometry = "MultiLineString"
		}
	}
	fields := p.tripFields(func(i int) int { return int(served[i]) })
	return newTable(geometry, len(served), fields, p.Renamed, func(i int, f *geo.Feature) {
		setEnds(int(served[i]))
		line := ends
		f.Geometry = straight
		if routes != nil {
			line = routes.Line(int(served[i]))
			f.Geometry = line
		}
		switch {
		case !load.Placed(ends[0]) || !load.Placed(ends[1]):
			f.Geometry = nil
		case p.crosses(line):
			f.Geometry = cutAtAntimeridian(line)
		}
	})
}

// crosses reports whether a line's short way round passes longitude 180.
func (p *Plan) crosses(line orb.LineString) bool {
	for i := 1; i < len(line) && !p.Inputs.Planar; i++ {
		if math.Abs(line[i][0]-line[i-1][0]) > 180 {
			return true
		}
	}
	return false
}

// cutAtAntimeridian parts a line that crosses it.
func cutAtAntimeridian(line orb.LineString) orb.Geometry {
	var parts orb.MultiLineString
	part := orb.LineString{line[0]}
	for i, b := range line[1:] {
		a := line[i]
		if math.Abs(b[0]-a[0]) <= 180 {
			part = append(part, b)
			continue
		}
		switch edge := math.Copysign(180, a[0]); {
		case a[0] == edge:
			parts, part = append(parts, part), orb.LineString{{-edge, a[1]}, b}
		case b[0] == -edge:
			parts, part = append(parts, append(part, orb.Point{edge, b[1]})), orb.LineString{b}
		default:
			lat := a[1] + (edge-a[0])/(b[0]+2*edge-a[0])*(b[1]-a[1])
			parts, part = append(parts, append(part, orb.Point{edge, lat})), orb.LineString{{-edge, lat}, b}
		}
	}
	parts = slices.DeleteFunc(append(parts, part), func(part orb.LineString) bool { return len(part) < 2 })
	if len(parts) == 1 {
		return parts[0]
	}
	return parts
}
