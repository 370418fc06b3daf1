package table

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/geo/table/internal/angle"
)

// An order says which coordinate comes first in a column that holds both.
type order struct {
	yFirst  bool
	guessed bool
}

var (
	pairWords = strings.Fields("coordinates coordinate coords coord coordonnées coordonnees coordenadas koordinaten " +
		"location geolocation position gps geopoint geo point latlon latlng latlong lonlat lnglat longlat xy")
	yFirstName = regexp.MustCompile(`lat.*(lon|lng)|geopoint|^yx$`) // a geopoint is so in Opendatasoft, ODK and Elasticsearch
	xFirstName = regexp.MustCompile(`(lon|lng).*lat|xy$|easting.*northing`)
	fraction   = regexp.MustCompile(`\d[.,]\d`)
)

// isPair leaves out 12,5 and 1.234,56, which are one number each.
func isPair(text []byte) bool {
	if !bytes.ContainsAny(text, "0123456789") || parseNumber(text).fits != 0 {
		return false
	}
	_, ok := angle.ParsePair(string(text))
	return ok
}

// isPlainlyPair also leaves out what could be a list of whole numbers, a size or a score.
func isPlainlyPair(text []byte) bool {
	if !isPair(text) {
		return false
	}
	pair, _ := angle.ParsePair(string(text))
	return pair[0].Side != angle.None || len(fraction.FindAllIndex(text, 2)) == 2
}

// findPairColumns prefers the columns whose names speak of a place. Any other must look like degrees.
func (f finder) findPairColumns(h *header) []int {
	var named, others []int
	for i, name := range h.names {
		words := allWordsOf(name)
		whole := strings.Join(words, "")
		isNamed := hasAny(words, pairWords...) || yFirstName.MatchString(whole) || xFirstName.MatchString(whole)
		switch {
		case h.empty(i):
		case isNamed && h.holds(i, isPair):
			named = append(named, i)
		case len(named) == 0 && h.holds(i, isPlainlyPair) && (f.projected || largest(h, i)[0] <= 360 && largest(h, i)[1] <= 360):
			others = append(others, i)
		}
	}
	if len(named) > 0 {
		return named
	}
	return others
}

// largest returns the greatest size of the first numbers in a column, and of the second.
func largest(h *header, column int) (most [2]float64) {
	for _, r := range h.data {
		if pair, ok := angle.ParsePair(string(r.at(column))); ok {
			most[0] = max(most[0], math.Abs(pair[0].Degrees))
			most[1] = max(most[1], math.Abs(pair[1].Degrees))
		}
	}
	return most
}

func (f finder) inPairColumn(h *header, column int) place {
	p := inColumn(pairColumn, column)
	p.degrees = !f.projected
	p.order = f.orderOf(h, column)
	p.x.letterO = meaningOfO(h, column)
	return p
}

// orderOf goes by the hemispheres, the column's name, a size that only a longitude can
// have, and the option that named the column. Failing those it follows custom.
func (f finder) orderOf(h *header, column int) order {
	name := strings.Join(allWordsOf(h.names[column]), "")
	most := largest(h, column)
	lon, lat := f.options.Lon != "", f.options.Lat != ""
	hasSides := func(text []byte) bool {
		pair, ok := angle.ParsePair(string(text))
		return ok && pair[0].Side != angle.None
	}
	isArray := func(r *record) bool { return bytes.HasPrefix(r.at(column), []byte("[")) } // as in GeoJSON
	switch {
	case h.holds(column, hasSides), yFirstName.MatchString(name):
		return order{yFirst: true}
	case xFirstName.MatchString(name):
		return order{}
	case !f.projected && (most[0] > 90) != (most[1] > 90):
		return order{yFirst: most[1] > 90}
	case lon != lat:
		return order{yFirst: lat, guessed: lon && !f.projected} // --lon may have been meant only to name the column
	}
	return order{yFirst: !f.projected && !slices.ContainsFunc(h.data, isArray), guessed: true}
}

func (p *place) parsePair(text []byte) (orb.Point, error) {
	pair, ok := angle.ParsePair(string(text))
	if !ok || parseNumber(text).fits != 0 {
		return orb.Point{}, errors.New("is not a pair of coordinates")
	}
	x, y := pair[0], pair[1]
	if x.Side.OfLatitude() || x.Side == angle.None && p.order.yFirst {
		x, y = y, x
	}
	lon, errLon := p.x.signed(x.Degrees, x.Side)
	lat, errLat := p.y.signed(y.Degrees, y.Side)
	return orb.Point{lon, lat}, errors.Join(errLon, errLat)
}
