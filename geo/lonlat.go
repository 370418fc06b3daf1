package geo

import (
	"fmt"
	"math"
)

// toLonLat converts the layer's coordinates to WGS84.
func (b *Builder) toLonLat() error {
	l := b.layer
	l.CRS = "WGS 84"
	for _, w := range b.wrapped {
		l.Points[w.index] = w.point
	}
	for i, p := range l.Points {
		if math.Abs(p[0]) > 360 || math.Abs(p[1]) > 90 {
			return fmt.Errorf("row %d: (%v, %v) is not a longitude and latitude; swap them, or give --crs or --planar", l.Row(i), p[0], p[1])
		}
		l.Points[i][0] = math.Remainder(p[0], 360)
	}
	return nil
}
