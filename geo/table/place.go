package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/geokm/geokm/geo"
	"github.com/geokm/geokm/projection"
)

// A place says which columns locate a row.
type place struct {
	x, y    int  // for WKT, both are its column
	degrees bool // known to be longitude and latitude
	warning string
}

func (p place) isWKT() bool { return p.x == p.y }

// An axes is the usual names of a pair of coordinate columns, likeliest first.
type axes struct {
	x, y    []string
	degrees bool
}

var (
	lonLatNames = axes{
		x: strings.Fields("longitude lon lng long longitud longitudine längengrad laengengrad lengtegraad " +
			"decimallongitude intptlong intptlon xlong долгота 经度 経度 經度 경도 länge laenge"),
		y: strings.Fields("latitude lat latitud latitudine breitengrad breedtegraad " + //nolint:misspell // Italian
			"decimallatitude intptlat ylat широта 纬度 緯度 위도 breite"),
		degrees: true,
	}
	xyNames = axes{
		x: strings.Fields("x easting eastings pointx xcoord xcoordinate coordx rechtswert ostwert east"),
		y: strings.Fields("y northing northings pointy ycoord ycoordinate coordy hochwert nordwert north"),
	}
	wktNames = strings.Fields("wkt geometry geom thegeom wktgeom shape")
)

// A finder picks the coordinate columns that the options ask for, or else the likeliest.
type finder struct {
	options   geo.ReadOptions
	projected bool // the options say that coordinates are not degrees
}

func newFinder(options geo.ReadOptions) finder {
	crs, err := projection.ParseCRS(options.CRS)
	return finder{options, options.Planar || err == nil && !crs.Geographic()}
}

func (f finder) find(h *header) (place, error) {
	if f.options.Lon != "" || f.options.Lat != "" {
		return f.named(h)
	}
	if h.record == nil {
		if len(h.names) == 2 && f.projected {
			return place{x: 0, y: 1}, nil
		}
		return place{}, fmt.Errorf("the table has no header; name its coordinate columns with --lon and --lat, from %s", h.list())
	}
	words := make([][]string, len(h.names))
	for i, name := range h.names {
		words[i] = wordsOf(name)
	}
	pairs := []axes{lonLatNames, xyNames}
	if f.projected {
		slices.Reverse(pairs)
	}
	wkt, hasWKT := wktColumn(h, words)
	// Beside a geometry, x and y are mere attributes, and only degrees need no CRS.
	if hasWKT && (f.projected || f.options.KeepPolygons || strings.EqualFold(h.names[wkt.x], "wkt")) {
		return wkt, nil
	}
	for _, a := range pairs {
		if p, ok := a.byWholeName(h, words); ok && (a.degrees || !hasWKT) {
			p.degrees = a.degrees && !f.projected
			return p, nil
		}
	}
	if hasWKT {
		return wkt, nil
	}
	for _, a := range pairs {
		xs, ys := withWord(words, a.x), withWord(words, a.y)
		if len(xs) == 1 && len(ys) == 1 && xs[0] != ys[0] {
			return place{x: xs[0], y: ys[0], degrees: a.degrees && !f.projected}, nil
		} else if len(xs) > 0 && len(ys) > 0 && len(xs)+len(ys) > 2 {
			return place{}, fmt.Errorf("several columns could be the coordinates; choose with --lon and --lat from %s", h.list())
		}
	}
	return place{}, fmt.Errorf("found no longitude and latitude, x and y, or WKT column among %s; name them with --lon and --lat", h.list())
}

// named finds the columns of --lon and --lat. Either alone may name a WKT column.
func (f finder) named(h *header) (p place, err error) {
	lon, lat := f.options.Lon, f.options.Lat
	if p.x, err = h.field(cmp.Or(lon, lat)); err != nil {
		return p, err
	}
	if p.y, err = h.field(cmp.Or(lat, lon)); err != nil {
		return p, err
	}
	if p.isWKT() && !holdsWKT(h, p.x) {
		return p, errors.New("--lon and --lat must name two different columns, unless --lon names a WKT column")
	}
	p.degrees = !f.projected && len(withWord([][]string{wordsOf(lon)}, lonLatNames.x)) == 1
	return p, nil
}

var (
	bracketed = regexp.MustCompile(`\(.*\)|\[.*\]`)
	camelHump = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

// wordsOf splits "storeLat", "STORE_LAT" or "Store lat (deg)" into store and lat.
func wordsOf(name string) []string {
	const longestName = 200
	if len(name) > longestName {
		return nil
	}
	name = camelHump.ReplaceAllString(bracketed.ReplaceAllString(name, " "), "$1 $2")
	return strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
}

func (a axes) byWholeName(h *header, words [][]string) (place, bool) {
	xs, ys := withName(words, a.x), withName(words, a.y)
	if len(xs) == 0 || len(ys) == 0 {
		return place{}, false
	}
	p := place{x: xs[0], y: ys[0]}
	repeated := func(r *record) bool { // as in our own output
		return !isMissing(r.at(xs[0])) && bytes.Equal(r.at(xs[0]), r.at(xs[1])) && bytes.Equal(r.at(ys[0]), r.at(ys[1]))
	}
	if len(xs) > 1 && len(ys) > 1 && (len(h.data) == 0 || !repeated(h.data[0])) {
		names := h.fieldNames()
		p.warning = fmt.Sprintf("the coordinates were taken from %q and %q, not %q and %q; --lon and --lat choose others",
			names[xs[0]], names[ys[0]], names[xs[1]], names[ys[1]])
	}
	return p, true
}

// withName returns the columns that have one of the names, in the order of the names.
func withName(words [][]string, names []string) (columns []int) {
	for _, name := range names {
		for i := range words {
			if strings.Join(words[i], "") == name {
				columns = append(columns, i)
			}
		}
	}
	return columns
}

// withWord returns the columns that have one of the names as a word in theirs.
func withWord(words [][]string, names []string) (columns []int) {
	everyday := []string{"east", "north", "länge", "laenge", "breite"} // as in "sales north"
	for i := range words {
		if slices.ContainsFunc(words[i], func(w string) bool { return slices.Contains(names, w) && !slices.Contains(everyday, w) }) {
			columns = append(columns, i)
		}
	}
	return columns
}

func wktColumn(h *header, words [][]string) (place, bool) {
	columns := withName(words, wktNames)
	for i := range words {
		columns = append(columns, i)
	}
	for _, i := range columns {
		if holdsWKT(h, i) {
			return place{x: i, y: i}, true
		}
	}
	return place{}, false
}

// holdsWKT reports whether the first filled cell of a column is WKT.
func holdsWKT(h *header, column int) bool {
	for _, r := range h.data {
		if text := r.at(column); !isMissing(text) {
			return isWKT(text)
		}
	}
	return strings.EqualFold(h.names[column], "wkt")
}
