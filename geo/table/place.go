package table

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/projection"
)

// A form is the way in which a table gives its places.
type form uint8

const (
	noPlaces form = iota
	twoColumns
	pairColumn     // "48.8, 2.3"
	geometryColumn // WKT, WKB or GeoJSON
)

// A place says which columns locate a row.
type place struct {
	form    form
	x, y    axis // both have the same column, unless there are two
	degrees bool // known to be longitude and latitude
	rival   *pairing
	order   order // of a pair column
}

func inColumn(f form, column int) place {
	return place{form: f, x: axis{column: column}, y: axis{column: column, latitude: true}}
}

// errNoColumns marks the refusals of a table that shows no sign of coordinates.
var errNoColumns = errors.New("")

// A finder picks the coordinate columns that the options ask for, or else the likeliest.
type finder struct {
	options   geo.ReadOptions
	projected bool // the options say that coordinates are not degrees
}

func newFinder(options geo.ReadOptions) finder {
	crs, err := projection.ParseCRS(options.CRS)
	return finder{options, options.Planar || err == nil && !crs.Geographic()}
}

// recognise is a headerTest.
func (f finder) recognise(h *header) (err error) {
	h.place, err = f.find(h)
	return err
}

func (f finder) find(h *header) (place, error) {
	if f.options.Lon != "" || f.options.Lat != "" {
		return f.named(h)
	}
	if len(h.records) == 0 {
		if len(h.names) == 2 && f.projected && h.holds(0, isCoordinate) {
			return f.inColumns(h, 0, 1, false), nil
		}
		return place{}, message.Errorf("%wthe table has no header; name its coordinate columns with --lon and --lat, from %s", errNoColumns, h.list())
	}
	preferred := []axes{lonLatNames, xyNames}
	if f.projected {
		slices.Reverse(preferred)
	}
	pairs := pairings(h, preferred...)
	if shapes, ok := findGeometry(h); ok {
		// Beside a geometry, x and y are mere attributes, and only degrees need no CRS.
		needed := f.projected || f.options.KeepPolygons || f.options.KeepLines || strings.EqualFold(h.names[shapes], "wkt")
		pairs = slices.DeleteFunc(pairs, func(p pairing) bool { return needed || p.grade != wholeNames || !p.degrees })
		if len(pairs) == 0 {
			return inColumn(geometryColumn, shapes), nil
		}
	}
	if len(pairs) == 0 || pairs[0].grade >= unlike {
		if columns := f.findPairColumns(h); len(columns) == 1 {
			return f.inPairColumn(h, columns[0]), nil
		} else if len(columns) > 1 {
			return place{}, errSeveral(h)
		}
	}
	if len(pairs) == 0 {
		return place{}, message.Errorf("%wfound no longitude and latitude, x and y, or WKT column among %s; name them with --lon and --lat", errNoColumns, h.list())
	}
	return f.best(h, pairs)
}

func errSeveral(h *header) error {
	return message.Errorf("several columns could be the coordinates; choose with --lon and --lat from %s", h.list())
}

// best takes the first pair, if its names are plain enough or it has no equal.
func (f finder) best(h *header, pairs []pairing) (place, error) {
	first := pairs[0]
	p := f.inColumns(h, first.x, first.y, first.degrees)
	for _, other := range pairs[1:] {
		if other.grade != first.grade || other.degrees != first.degrees {
			break
		}
		if first.grade != wholeNames {
			return place{}, errSeveral(h)
		}
		if other.x != first.x && other.y != first.y {
			if !repeats(h, first, other) {
				p.rival = &other
			}
			break
		}
	}
	return p, nil
}

// repeats reports whether two pairs hold the same, as in our own output.
func repeats(h *header, p, q pairing) bool {
	if len(h.data) == 0 {
		return false
	}
	r := h.data[0]
	return !isMissing(r.at(p.x)) && bytes.Equal(r.at(p.x), r.at(q.x)) && bytes.Equal(r.at(p.y), r.at(q.y))
}

func (f finder) inColumns(h *header, x, y int, degrees bool) place {
	p := place{form: twoColumns, x: axis{column: x}, y: axis{column: y, latitude: true}, degrees: degrees && !f.projected}
	if !f.projected {
		p.findSubdivisions(h)
		p.findSides(h)
	}
	return p
}

// named finds the columns of --lon and --lat. Either alone may name a column that holds both.
func (f finder) named(h *header) (place, error) {
	lon, lat := f.options.Lon, f.options.Lat
	x, err := h.field(cmp.Or(lon, lat))
	if err != nil {
		return place{}, err
	}
	y, err := h.field(cmp.Or(lat, lon))
	switch {
	case err != nil:
		return place{}, err
	case x != y:
		return f.inColumns(h, x, y, lonLatNames.names(wordsOf(lon), false)), nil
	case holdsGeometry(h, x):
		return inColumn(geometryColumn, x), nil
	case len(h.data) > 0 && h.holds(x, isPair):
		return f.inPairColumn(h, x), nil
	}
	return place{}, message.Errorf("--lon and --lat must name two different columns, unless --lon names one that holds geometries or both coordinates")
}
