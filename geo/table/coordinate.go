package table

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var missingWords = []string{"", "-", "na", "n/a", "#n/a", "nan", "null", "none", `\n`}

// isMissing reports whether a cell is empty, or says so as R, pandas, SQL or Excel do.
func isMissing(text []byte) bool {
	const longest = 4
	text = bytes.TrimSpace(text)
	return len(text) == 0 || len(text) <= longest && !isDigit(text[0]) && slices.Contains(missingWords, strings.ToLower(string(text)))
}

// parseCoordinate reads cell i of r, in column c, as x (hemispheres "EW") or y ("NS").
func parseCoordinate(c *column, r *record, i int, hemispheres string) (float64, error) {
	text := r.at(i)
	if !r.typed(i) {
		n := parseNumber(text)
		if n.fits == 0 || n.currency != 0 {
			return parseAngle(string(text), hemispheres)
		}
		var buffer [32]byte
		text = n.appendJSON(buffer[:0], c.mark)
	}
	x, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		return 0, errNotNumber
	}
	return x, nil
}

var errNotNumber = errors.New("is not a number")

var anglePattern = regexp.MustCompile(strings.ReplaceAll(
	`^([NSEW+-]?) *#(?: *[°º:] *| +|\b)(?:#(?: *['′’:] *| +|\b)(?:# *(?:["″”]|'')?)?)? *([NSEW]?)$`,
	"#", `(\d+(?:[.,]\d+)?)`))

var gluedHemisphere = regexp.MustCompile(`(\d)([NSEW])$`)

// parseAngle reads degrees as in 45.7°, 45.7N or 45°42'03"N.
func parseAngle(text, hemispheres string) (float64, error) {
	text = gluedHemisphere.ReplaceAllString(strings.ToUpper(strings.TrimSpace(text)), "$1 $2")
	parts := anglePattern.FindStringSubmatch(text)
	if parts == nil {
		return 0, errNotNumber
	}
	side := parts[1] + parts[5]
	compass := strings.Trim(side, "+-")
	if len(side) > 1 || compass == "" && !strings.ContainsAny(text, "°º") {
		return 0, errNotNumber
	}
	if !strings.Contains(hemispheres, compass) {
		return 0, errors.New("belongs to the other coordinate, so the two may be swapped")
	}
	degrees, unit, fractional := 0.0, 1.0, false
	for i, part := range parts[2:5] {
		if part == "" {
			break
		}
		x, err := strconv.ParseFloat(strings.Replace(part, ",", ".", 1), 64)
		if err != nil || fractional || i > 0 && x > 60 {
			return 0, errNotNumber
		}
		degrees, unit, fractional = degrees+x/unit, unit*60, strings.ContainsAny(part, ".,")
	}
	if strings.ContainsAny(side, "SW-") {
		return -degrees, nil
	}
	return degrees, nil
}
