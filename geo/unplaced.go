package geo

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/internal/message"
)

// nowhere is the point of a row that was kept without a location.
var nowhere = orb.Point{math.NaN(), math.NaN()}

func isPlace(p orb.Point) bool { return !math.IsNaN(p[0]) }

// Placed reports whether point i has a location. One that has none is NaN, NaN,
// and is in the layer only through ReadOptions.KeepUnplaced or FieldsAnyway.
func (l *Layer) Placed(i int) bool { return isPlace(l.Points[i]) }

// Unplaced reports whether Point is NaN, NaN, which is written as no geometry.
func (f *Feature) Unplaced() bool { return math.IsNaN(f.Point[0]) && math.IsNaN(f.Point[1]) }

// CannotPlace reports a fault that keeps the rows from being placed. It returns
// err or, under ReadOptions.FieldsAnyway, nil: the reader then goes on, ending
// each row with Add(nil).
func (b *Builder) CannotPlace(err error) error {
	if !b.options.FieldsAnyway {
		return err
	}
	if b.layer.PlaceError == nil {
		b.layer.PlaceError = err
	}
	return nil
}

func (b *Builder) addUnplaced() error {
	if !b.options.KeepUnplaced && b.layer.PlaceError == nil {
		b.Skip()
		return nil
	}
	b.layer.Unplaced++
	return b.endRow(nowhere)
}

// settlePlaces converts the places that there are, or gives them all up.
func (b *Builder) settlePlaces() error {
	l := b.layer
	onlyUnplaced := l.Unplaced > 0 && l.Unplaced == len(l.Points)
	if !l.Planar && !onlyUnplaced && l.PlaceError == nil {
		if err := b.toLonLat(); err != nil {
			if err := b.CannotPlace(message.Errorf("%v: %w", message.Layer(l.Name), err)); err != nil {
				return err
			}
		}
	}
	if l.PlaceError != nil {
		for i := range l.Points {
			l.Points[i] = nowhere
		}
		l.Unplaced = len(l.Points)
		l.Polygons, l.Lines = nil, nil
	}
	return nil
}
