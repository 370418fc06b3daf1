package areas

import (
	"github.com/paulmach/orb"
	"github.com/peterstace/simplefeatures/geom"
)

func toGeomMulti(polygons orb.MultiPolygon) geom.MultiPolygon {
	parts := make([]geom.Polygon, len(polygons))
	for i, polygon := range polygons {
		parts[i] = toGeom(polygon)
	}
	return geom.NewMultiPolygon(parts)
}

// polygonsOf returns g's polygons, oriented, without the lines and points where shapes only touch.
func polygonsOf(g geom.Geometry) orb.MultiPolygon {
	var polygons orb.MultiPolygon
	for _, part := range g.Dump() {
		p, ok := part.AsPolygon()
		if !ok || p.IsEmpty() {
			continue
		}
		var polygon orb.Polygon
		for _, coords := range p.Coordinates() {
			ring := make(orb.Ring, coords.Length())
			for k := range ring {
				xy := coords.GetXY(k)
				ring[k] = orb.Point{xy.X, xy.Y}
			}
			polygon = append(polygon, ring)
		}
		orient(polygon)
		polygons = append(polygons, polygon)
	}
	return polygons
}
