package table

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/geokm/geokm/geo/table/internal/angle"
)

// A family is names for x and names for y that belong together.
type family struct{ x, y string }

// An axes is the usual names of a pair of coordinate columns, likeliest first.
type axes struct {
	families []family
	degrees  bool
}

var (
	lonLatNames = axes{degrees: true, families: []family{
		{"longitude", "latitude"}, {"lon lng long", "lat"}, {"longitud", "latitud"}, {"longitudine", "latitudine"}, //nolint:misspell // Italian
		{"längengrad laengengrad", "breitengrad"}, {"lengtegraad", "breedtegraad"}, {"decimallongitude", "decimallatitude"},
		{"intptlong intptlon", "intptlat"}, {"xlong", "ylat"}, {"долгота", "широта"}, {"经度 経度 經度 경도", "纬度 緯度 위도"},
		{"länge laenge", "breite"}, {"東経 东经 西経 西经", "北緯 北纬 南緯 南纬"},
	}}
	xyNames = axes{families: []family{
		{"x", "y"}, {"easting eastings east", "northing northings north"}, {"pointx", "pointy"},
		{"xcoord xcoordinate coordx", "ycoord ycoordinate coordy"}, {"rechtswert ostwert", "hochwert nordwert"},
	}}
	everydayWords = []string{"east", "north", "länge", "laenge", "breite"} // as in "sales north"
)

var (
	bracketed = regexp.MustCompile(`\(.*\)|\[.*\]`)
	camelHump = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

// wordsOf splits "storeLat", "STORE_LAT" or "Store lat (deg)" into store and lat.
func wordsOf(name string) []string { return allWordsOf(bracketed.ReplaceAllString(name, " ")) }

// allWordsOf keeps the words in brackets too.
func allWordsOf(name string) []string {
	const longestName = 200
	if len(name) > longestName {
		return nil
	}
	name = strings.ToLower(camelHump.ReplaceAllString(name, "$1 $2"))
	return strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) || r == 'º' })
}

func hasAny(words []string, wanted ...string) bool {
	return slices.ContainsFunc(words, func(w string) bool { return slices.Contains(wanted, w) })
}

// A mention is a column whose name speaks of a coordinate.
type mention struct {
	column, family int
	rest           []string // the name's other words; none if it is the whole name
}

// mentioned finds one of the axes' names for x, or for y, in a column's words.
func (a axes) mentioned(words []string, y bool) (m mention, found bool) {
	whole := strings.Join(words, "")
	for i, f := range a.families {
		names := f.x
		if y {
			names = f.y
		}
		for name := range strings.FieldsSeq(names) {
			if name == whole {
				return mention{family: i}, true
			}
			if at := slices.Index(words, name); at >= 0 && !found && !slices.Contains(everydayWords, name) {
				m = mention{family: i, rest: slices.Concat(words[:at], words[at+1:])}
				found = true
			}
		}
	}
	return m, found
}

func (a axes) names(words []string, y bool) bool {
	_, found := a.mentioned(words, y)
	return found
}

func (a axes) mentions(h *header, y bool) (all []mention) {
	const most = 30 // pairs are compared
	for i, words := range h.words() {
		m, found := a.mentioned(words, y)
		if found && len(all) < most && (len(m.rest) == 0 || h.holds(i, isCoordinate)) && !isSubdivision(h, i) {
			m.column = i
			all = append(all, m)
		}
	}
	return all
}

// How well the names of two columns make a pair, best first.
const (
	wholeNames = iota // lon, lat
	likeNames         // store_lon, store_lat
	likeWords         // utm_easting, northing
	unlike            // x, northing
	rowNumbers        // x, y, where x counts the rows
)

// A pairing is two columns that could be the coordinates.
type pairing struct {
	x, y    int
	degrees bool
	grade   int
	order   [4]int // settles a tie
}

// pairings returns every pair of columns that could be the coordinates, likeliest first.
func pairings(h *header, preferred ...axes) (all []pairing) {
	for preference, a := range preferred {
		ys := a.mentions(h, true)
		for _, x := range a.mentions(h, false) {
			for _, y := range ys {
				p := pairing{x: x.column, y: y.column, degrees: a.degrees, grade: a.grade(x, y)}
				p.order = [4]int{preference, count(x.family != y.family), x.family, styleDifferences(h.names[p.x], h.names[p.y])}
				if !a.degrees && countsRows(h, p.x) {
					if p.grade == unlike {
						continue
					}
					p.grade = rowNumbers
				}
				if p.x != p.y {
					all = append(all, p)
				}
			}
		}
	}
	slices.SortStableFunc(all, func(p, q pairing) int {
		return cmp.Or(p.grade-q.grade, slices.Compare(p.order[:], q.order[:]))
	})
	return all
}

func (a axes) grade(x, y mention) int {
	stem := func(m mention) []string {
		return slices.DeleteFunc(slices.Clone(m.rest), func(w string) bool { return angle.SideOf(w) != angle.None })
	}
	switch {
	case x.family != y.family && !a.degrees:
		return unlike
	case len(x.rest)+len(y.rest) == 0:
		return wholeNames
	case slices.Equal(stem(x), stem(y)):
		return likeNames
	}
	return likeWords
}

// styleDifferences pairs x with y, not with Y, and X.1 with Y.1.
func styleDifferences(x, y string) int {
	lower := func(name string) bool { return name == strings.ToLower(name) }
	digits := func(name string) string {
		return strings.TrimFunc(name, func(r rune) bool { return !unicode.IsDigit(r) })
	}
	return count(lower(x) != lower(y)) + count(digits(x) != digits(y))
}

// countsRows recognises the row numbers that R saves, and reads back as a column X.
func countsRows(h *header, column int) bool {
	if len(h.data) < 2 {
		return false
	}
	first := count(string(h.data[0].at(column)) != "0")
	for i, r := range h.data {
		if string(r.at(column)) != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}

func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
