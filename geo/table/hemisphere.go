package table

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/geokm/geokm/geo/table/internal/angle"
)

// findSides looks for the hemispheres in the header, and in columns of their own.
func (p *place) findSides(h *header) {
	p.x.letterO = meaningOfO(h, p.x.column)
	p.x.side = p.x.sideInName(h.label(p.x.column), h.label(p.y.column))
	p.y.side = p.y.sideInName(h.label(p.y.column), h.label(p.x.column))
	x, hasX := p.x.sideBeside(h)
	y, hasY := p.y.sideBeside(h)
	if hasX && hasY { // whatever they are called
		p.x.sides, p.y.sides = &x, &y
		return
	}
	p.x.findSideColumn(h)
	p.y.findSideColumn(h)
}

var signConvention = regexp.MustCompile(`(?i)negativ|négati|minus|\bneg\b|[(\[ =]-|-[)\]]|<`)

// sideInName reads "Long (°W)" and "latitude_south", but not "Longitude (E/W)",
// "lon (west is negative)", or the s of "s_lat" beside "s_lon".
func (a *axis) sideInName(name, otherName string) angle.Side {
	if signConvention.MatchString(strings.ReplaceAll(name, " - ", " ")) {
		return angle.None
	}
	found, shared := angle.None, allWordsOf(otherName)
	for _, word := range allWordsOf(name) {
		side := angle.SideOf(word)
		if !a.has(side) || slices.Contains(shared, word) {
			continue
		}
		if found != angle.None && found != side {
			return angle.None
		}
		found = side
	}
	return found
}

func (a *axis) has(side angle.Side) bool {
	return side != angle.None && side.OfLatitude() == a.latitude
}

// holdsSides reports whether a column is filled, and only with this axis's hemispheres.
func (a *axis) holdsSides(h *header, column int) bool {
	return column >= 0 && !h.empty(column) && !slices.ContainsFunc(h.data, func(r *record) bool {
		return !isMissing(r.at(column)) && !a.has(angle.SideOf(string(r.at(column))))
	})
}

// sideBeside looks after the coordinate's columns, and then before them.
func (a *axis) sideBeside(h *header) (int, bool) {
	if after := a.column + a.subdivisions + 1; a.holdsSides(h, after) {
		return after, true
	}
	return a.column - 1, a.holdsSides(h, a.column-1)
}

// findSideColumn needs a sign from the name too: S and N may be sí and no, and West a sales region.
func (a *axis) findSideColumn(h *header) {
	beside, isBeside := a.sideBeside(h)
	for i, name := range h.names {
		words := allWordsOf(name)
		whole := strings.Join(words, "")
		named := lonLatNames.names(words, a.latitude) || strings.Contains(whole, "hemis") || strings.Contains(whole, "hémis") ||
			slices.Contains([]string{"ns", "ew", "we", "hem", "hemi", "northsouth", "eastwest", "nors", "eorw"}, whole)
		hinted := isBeside && i == beside && (name == "" || hasAny(words, "dir", "direction", "ref", "side", "h") && h.constant(i))
		if (named || hinted) && a.holdsSides(h, i) {
			a.sides = &i
			return
		}
	}
	negative := func(r *record) bool { return strings.HasPrefix(string(r.at(a.column)), "-") }
	saysNegative := func(r *record) bool { return angle.SideOf(string(r.at(beside))).Negative() }
	if isBeside && !slices.ContainsFunc(h.data, negative) && slices.ContainsFunc(h.data, saysNegative) {
		a.ignoredSides = &beside
	}
}

var (
	sideLetter  = regexp.MustCompile(`(?:^|[^\pL])([EW])(?:$|[^\pL])`)
	wordsOfWest = strings.Fields("longitud longitudine ouest oeste coordenadas coordonnées coordonnees")
	wordsOfEast = strings.Fields("länge laenge längengrad laengengrad lengtegraad ost koordinaten")
)

// meaningOfO tells whether the letter O is east or west, by its opposite in the
// column or the one after it, or else by the language of the header.
func meaningOfO(h *header, column int) angle.Side {
	texts := []string{h.label(column)}
	for _, r := range h.data {
		texts = append(texts, string(r.at(column)))
		if next := r.at(column + 1); len(next) == 1 {
			texts = append(texts, string(next))
		}
	}
	for _, text := range texts {
		if letter := sideLetter.FindStringSubmatch(text); letter != nil && letter[1] == "E" {
			return angle.West
		} else if letter != nil {
			return angle.East
		}
	}
	switch words := allWordsOf(h.label(column)); {
	case hasAny(words, wordsOfWest...):
		return angle.West
	case hasAny(words, wordsOfEast...):
		return angle.East
	}
	return angle.None
}

// signed applies a hemisphere. A minus sign beside south or west only says it twice.
func (a *axis) signed(degrees float64, side angle.Side) (float64, error) {
	if side == angle.EastOrWest && a.letterO != angle.None {
		side = a.letterO
	}
	switch {
	case side == angle.None:
		return degrees, nil
	case !a.has(side):
		return 0, errors.New("belongs to the other coordinate, so the two may be swapped")
	case side == angle.EastOrWest:
		return 0, errors.New("has the hemisphere O, which is east in some languages and west in others; write E or W")
	case side.Negative() && degrees != 0:
		return -math.Abs(degrees), nil
	case degrees < 0:
		return 0, errors.New("has a minus sign, but its hemisphere is north or east")
	}
	return degrees, nil
}
