package table

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/paulmach/orb"
	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/geojson"

	"github.com/geokm/geokm/geo/internal/limit"
	"github.com/geokm/geokm/geo/internal/wkb"
)

var geometryNames = strings.Fields("wkt geometry geom thegeom wktgeom wkbgeometry geojson geoshape shape")

func findGeometry(h *header) (int, bool) {
	for _, name := range geometryNames {
		for i, words := range h.words() {
			if strings.Join(words, "") == name && holdsGeometry(h, i) {
				return i, true
			}
		}
	}
	for i := range h.names {
		if holdsGeometry(h, i) {
			return i, true
		}
	}
	return 0, false
}

// holdsGeometry goes by the first filled cell of a column.
func holdsGeometry(h *header, column int) bool {
	first := slices.IndexFunc(h.data, func(r *record) bool { return !isMissing(r.at(column)) })
	if first < 0 {
		return strings.EqualFold(h.names[column], "wkt")
	}
	return isGeometry(h.data[first].at(column))
}

var (
	// The byte order and a type, after the prefix that PostgreSQL or SQL Server gives binary values.
	wkbStart    = regexp.MustCompile(`(?i)^(\\x|0x)?(01[0-9a-f]{4}00[02468ace]0|00[02468ace]000[0-9a-f]{4})[0-9a-f]{8}`)
	geoJSONType = regexp.MustCompile(`["']type["']\s*:\s*["']((Multi)?(Point|LineString|Polygon)|GeometryCollection)["']`)
)

func isGeometry(text []byte) bool {
	if isWKB(text) { // a long id may begin in the same way
		g, _, err := parseWKB(text)
		return err == nil && (g != nil || bytes.ContainsAny(text, "fF"))
	}
	return isWKT(text) || isObject(text) && geoJSONType.Match(text)
}

func isWKB(text []byte) bool {
	return len(text) > 0 && (text[0] == '0' || text[0] == '\\') && wkbStart.Match(text)
}

func isObject(text []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) }

// parseGeometry also returns the EPSG code that the cell states, if any.
func parseGeometry(text []byte) (g orb.Geometry, epsg string, err error) {
	switch {
	case isWKB(text):
		return parseWKB(text)
	case isObject(text):
		return parseGeoJSON(text)
	}
	return parseWKT(text)
}

func parseWKB(text []byte) (orb.Geometry, string, error) {
	if text[1]|0x20 == 'x' {
		text = text[2:]
	}
	data, err := hex.AppendDecode(nil, bytes.TrimSpace(text))
	if err != nil {
		return nil, "", errors.New("is not valid hex WKB; it may have been cut short")
	}
	g, srid, err := wkb.Decode(data)
	if err != nil {
		return nil, "", fmt.Errorf("is not valid WKB: %w", err)
	}
	return g, strconv.Itoa(srid), nil
}

var (
	errNotGeoJSON = errors.New("is not a valid GeoJSON geometry")
	// Python prints a geometry with single quotes, and tuples for arrays.
	fromPython = strings.NewReplacer("'", `"`, ",)", "]", "(", "[", ")", "]")
	epsgInName = regexp.MustCompile(`(?i)EPSG\D*(?:[\d.]*[:/])?(\d+)$`)
)

func parseGeoJSON(text []byte) (orb.Geometry, string, error) {
	if !bytes.Contains(text, []byte(`"`)) {
		text = []byte(fromPython.Replace(string(text)))
	}
	if err := checkNesting(text, "[{", "]}"); err != nil {
		return nil, "", err
	}
	var object struct {
		Geometry jsontext.Value `json:"geometry"` // of a feature
		CRS      struct {
			Properties struct {
				Name string `json:"name"`
			} `json:"properties"`
		} `json:"crs"`
	}
	if json.Unmarshal(text, &object) != nil {
		return nil, "", errNotGeoJSON
	}
	if object.Geometry != nil {
		text = object.Geometry
	}
	var parsed geom.T
	if geojson.Unmarshal(text, &parsed) != nil {
		return nil, "", errNotGeoJSON
	}
	var epsg string
	if code := epsgInName.FindStringSubmatch(object.CRS.Properties.Name); code != nil {
		epsg = code[1]
	}
	return toOrb(parsed), cmp.Or(epsg, "4326"), nil
}

func checkNesting(text []byte, opening, closing string) error {
	depth := 0
	for _, c := range text {
		depth += count(strings.IndexByte(opening, c) >= 0) - count(depth > 0 && strings.IndexByte(closing, c) >= 0)
		if depth > limit.Nesting {
			return fmt.Errorf("is nested more than %d deep, the limit", limit.Nesting)
		}
	}
	return nil
}
