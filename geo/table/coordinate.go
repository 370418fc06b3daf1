package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/geokm/geokm/geo/internal/numeral"
	"github.com/geokm/geokm/geo/table/internal/angle"
)

// An axis says where a row has one of its coordinates.
type axis struct {
	column       int
	latitude     bool
	subdivisions int        // columns of minutes and seconds that follow it
	side         angle.Side // by the header
	sides        *int       // a column of hemispheres
	ignoredSides *int       // one that may be, but was not taken for it
	letterO      angle.Side
}

var missingWords = []string{"", "-", "na", "n/a", "#n/a", "nan", "null", "none", `\n`}

// isMissing reports whether a cell is empty, or says so as R, pandas, SQL or Excel do.
func isMissing(text []byte) bool {
	const longest = 4
	text = bytes.TrimSpace(text)
	return len(text) == 0 || len(text) <= longest && !isDigit(text[0]) && slices.Contains(missingWords, strings.ToLower(string(text)))
}

// isCoordinate is true of damaged ones too, so that the message can be about them.
func isCoordinate(text []byte) bool {
	if parseNumber(text).fits != 0 || bytes.HasPrefix(text, []byte("=")) || lostItsPoint(text) {
		return true
	}
	_, ok := angle.Parse(angle.Unpack(string(text)))
	return ok || len(bytes.Trim(text, "NSEW0123456789. ")) == 0 && bytes.ContainsAny(text, "0123456789")
}

// lostItsPoint recognises 4.885.661.4, which a spreadsheet made of 48.856614.
func lostItsPoint(text []byte) bool {
	marks := bytes.Count(text, []byte(".")) + bytes.Count(text, []byte(","))
	return marks > 1 && len(bytes.Trim(text, "-0123456789.,")) == 0
}

// parse reads the coordinate from a row whose columns have these decimal marks.
func (a *axis) parse(r *record, columns []*column, degrees bool) (float64, error) {
	x, side, err := parseAngle(r, a.column, columns[a.column].mark, degrees)
	if err != nil {
		return 0, err
	}
	if x, err = a.addSubdivisions(x, r); err != nil {
		return 0, err
	}
	if a.sides != nil && side == angle.None && !isMissing(r.at(*a.sides)) {
		if side = angle.SideOf(string(r.at(*a.sides))); side == angle.None {
			return 0, fmt.Errorf("has %s for its hemisphere", brief(r.at(*a.sides)))
		}
	}
	if side != angle.None || a.side == angle.None || a.side == angle.North || a.side == angle.East {
		return a.signed(x, side)
	}
	// Under "°W", numbers of both signs count westwards. If all are negative, they already say west.
	if x < 0 && (columns[a.column].positives || a.side == angle.EastOrWest && a.letterO == angle.East) {
		west, err := a.signed(-x, a.side)
		return -west, err
	}
	return a.signed(x, a.side)
}

func parseAngle(r *record, i int, mark numeral.Mark, degrees bool) (float64, angle.Side, error) {
	text := r.at(i)
	if r.typed(i) {
		if x, err := strconv.ParseFloat(string(text), 64); err == nil {
			return x, angle.None, nil
		}
	} else if n := parseNumber(text); n.fits != 0 && n.currency == nil {
		if degrees && n.written != 0 {
			mark = n.written // there are no thousands of degrees
		}
		if x, ok := n.value(mark); ok {
			return x, angle.None, nil
		}
	}
	return parseSpelledAngle(string(text), degrees)
}

func parseSpelledAngle(text string, degrees bool) (float64, angle.Side, error) {
	if degrees {
		text = angle.Unpack(text)
	}
	a, ok := angle.Parse(text)
	switch {
	case ok && (a.Marked || degrees):
		return a.Degrees, a.Side, nil
	case lostItsPoint([]byte(text)):
		return 0, angle.None, errors.New("is not a number: " + numeral.LostPoint)
	}
	return 0, angle.None, errors.New(numeral.Fault(text))
}
