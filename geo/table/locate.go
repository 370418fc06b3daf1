package table

import (
	"errors"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo/table/internal/angle"
	"github.com/geokm/geokm/internal/message"
)

var errNoPlace = errors.New("no place")

// locate returns a row's point or, from a geometry column, its shape.
func (t *reader) locate(r *record) (point orb.Point, shape orb.Geometry, err error) {
	p := &t.header.place
	if p.form == noPlaces || isMissing(r.at(p.x.column)) || isMissing(r.at(p.y.column)) {
		return point, nil, errNoPlace
	}
	at := p.x.column
	switch p.form {
	case geometryColumn:
		shape, err = t.parseShape(r.at(at))
	case pairColumn:
		point, err = p.parsePair(r.at(at))
	default:
		if point[0], err = p.x.parse(r, t.columns, p.degrees); err == nil {
			at = p.y.column
			point[1], err = p.y.parse(r, t.columns, p.degrees)
		}
	}
	if err != nil && !errors.Is(err, errNoPlace) {
		err = message.Errorf("field %v: %s %w", t.fieldAt(at), brief(r.at(at)), err)
	}
	return point, shape, err
}

func (t *reader) fieldAt(column int) message.Field { return message.Field(t.columns[column].name) }

func (t *reader) parseShape(text []byte) (orb.Geometry, error) {
	shape, epsg, err := parseGeometry(text)
	switch {
	case err != nil:
		return nil, err
	case shape == nil:
		return nil, errNoPlace
	case epsg == "" || epsg == "0":
	case t.builder.CRS != "" && t.builder.CRS != "EPSG:"+epsg:
		return nil, fmt.Errorf("is not in %s, as the rows before it are", t.builder.CRS)
	default:
		t.builder.CRS = "EPSG:" + epsg
	}
	return shape, nil
}

// warnOfPlace says what was assumed in choosing the coordinates.
func (t *reader) warnOfPlace() {
	p := &t.header.place
	if p.rival != nil {
		t.builder.Warn("the coordinates were taken from %v and %v, not %v and %v; --lon and --lat choose others",
			t.fieldAt(p.x.column), t.fieldAt(p.y.column), t.fieldAt(p.rival.x), t.fieldAt(p.rival.y))
	}
	if p.order.guessed && p.order.yFirst {
		t.builder.Warn("field %v was read with latitude first; if longitude is first, name it with --lon alone", t.fieldAt(p.x.column))
	} else if p.order.guessed {
		t.builder.Warn("field %v was read with longitude or x first; if latitude or y is first, name it with --lat alone", t.fieldAt(p.x.column))
	}
	for _, a := range []*axis{&p.x, &p.y} {
		if a.ignoredSides != nil && !a.side.Negative() {
			t.builder.Warn(`field %v was not taken for the hemisphere of %v; if it is that, call it "hemisphere"`,
				t.fieldAt(*a.ignoredSides), t.fieldAt(a.column))
		}
		reversed := a.side.Negative() || a.side == angle.EastOrWest && a.letterO == angle.West
		if reversed && t.columns[a.column].positives && t.columns[a.column].negatives {
			t.builder.Warn("field %v counts degrees south or west, so its negative numbers were read as north or east; if they are not, rename it",
				t.fieldAt(a.column))
		}
	}
}

// excuseColumns lets a table be read without places where the options allow it.
func (t *reader) excuseColumns(refusal error) error {
	if !t.options.KeepUnplaced || t.options.Lon != "" || t.options.Lat != "" {
		return t.builder.CannotPlace(inLayer(t.name, refusal))
	}
	if !errors.Is(refusal, errNoColumns) {
		t.builder.Warn("the rows were read without places: %w", refusal)
	}
	return nil
}
