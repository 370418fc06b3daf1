package matrix

import (
	"slices"
	"strings"
	"unicode"

	"github.com/geokm/geokm/geo/table"
	"github.com/geokm/geokm/internal/message"
)

// A layout is one way to read a table. A wide one has its other keys in the header.
type layout struct {
	wide     bool
	from, to int  // columns of keys; a wide table has only the first
	value    int  // unless wide
	reversed bool // from has the sites
	warnings message.Warnings
}

// keyColumns are the names of a table of pairs, as plain gives them.
var keyColumns = [][2]string{
	{"originname", "destinationname"},                                     // ArcGIS
	{"originid", "destinationid"},                                         // QNEAT3, ArcGIS
	{"originoid", "destinationoid"},                                       // ArcGIS
	{"fromid", "toid"},                                                    // ORS Tools, r5py, r5r
	{"inputid", "targetid"}, {"startvid", "endvid"}, {"infid", "nearfid"}, // QGIS, pgRouting, ArcGIS's near table
	{"origin", "destination"}, {"from", "to"}, {"source", "target"}, {"point", "site"}, {"pointid", "siteid"},
}

func plain(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

func plainNames(names []string) []string {
	all := make([]string, len(names))
	for i, name := range names {
		all[i] = plain(name)
	}
	return all
}

func pairsIn(names []string) (all []layout) {
	names = plainNames(names)
	for _, keys := range keyColumns {
		if from, to := slices.Index(names, keys[0]), slices.Index(names, keys[1]); from >= 0 && to >= 0 {
			all = append(all, layout{from: from, to: to})
		}
	}
	return all
}

func (r *reader) isHeader(names []string) bool {
	if r.source.Fields != nil {
		names = plainNames(names)
		return !slices.ContainsFunc(r.source.Fields, func(field string) bool { return !slices.Contains(names, plain(field)) })
	}
	if len(pairsIn(names)) > 0 {
		return true
	}
	// A row of pairs holds keys too, but it begins with one, and has as many values.
	corner := []byte(names[0])
	if decimal.Match(corner) || r.points.find(corner) != noKey || r.sites.find(corner) != noKey {
		return false
	}
	return mostlyKeys(names[1:], r.sites) || mostlyKeys(names[1:], r.points)
}

func mostlyKeys(names []string, keys *index) bool {
	strays := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return keys.find([]byte(name)) != noKey })
	return 2*len(strays) < len(names)
}

// firstKey returns the first column that is headed by a key, but for the corner; or 0.
func firstKey(names []string, keys *index) int {
	for i := 1; i < len(names); i++ {
		if keys.find([]byte(names[i])) != noKey {
			return i
		}
	}
	return 0
}

// findLayouts returns the ways to read a table, likeliest first.
func (r *reader) findLayouts(rows *table.Rows) ([]layout, error) {
	if r.source.Fields != nil {
		l, err := namedLayout(rows, r.source.Fields)
		return []layout{l}, err
	}
	layouts := pairsIn(rows.Header)
	for i := range layouts {
		layouts[i].reversed = r.source.FromSite
		if err := layouts[i].findValue(rows, r.source.Unit); err != nil {
			return nil, err
		}
		r.warnOfRowNumbers(&layouts[i], rows)
	}
	if layouts == nil {
		layouts = r.wideLayouts(rows.Header)
	}
	if layouts == nil {
		return nil, message.Errorf("%v: its columns, %v, are neither those of a known table of pairs nor keys of the sites (%s has %v); "+
			"name the columns of the point, the site and the value with --matrix-fields, or the sites' keys with --site-key",
			message.Layer(rows.Name), sampleOf(rows.Fields()), r.sites.Name, sampleOf(r.sites.distinct))
	}
	return layouts, nil
}

func namedLayout(rows *table.Rows, fields []string) (layout, error) {
	var columns []int
	for _, field := range fields {
		i, err := rows.Field(field)
		if err != nil {
			return layout{}, message.Errorf("--matrix-fields: %w", err)
		}
		columns = append(columns, i)
	}
	if len(columns) != 3 || columns[0] == columns[1] || slices.Contains(columns[:2], columns[2]) {
		return layout{}, message.Errorf("--matrix-fields must name three different columns: the point's key, the site's key and the value")
	}
	return layout{from: columns[0], to: columns[1], value: columns[2]}, nil
}

// warnOfRowNumbers is for ArcGIS, whose ids count the rows that it loaded and may match a user's ids by chance.
func (r *reader) warnOfRowNumbers(l *layout, rows *table.Rows) {
	name := plain(rows.Header[l.from])
	fromArcGIS := name == "originoid" || name == "originid" && slices.Contains(plainNames(rows.Header), "destinationrank")
	if fromArcGIS && (!r.points.countsRows() || !r.sites.countsRows()) {
		l.warnings.Add("%v: %v and %v are ArcGIS's own row numbers; make sure that --key and --site-key hold those",
			message.Layer(rows.Name), message.Field(rows.Header[l.from]), message.Field(rows.Header[l.to]))
	}
}

// wideLayouts takes any column before the header's keys for the rows' keys: first the one
// that is called as the key field is, and last one with no name, which may be R's row numbers.
func (r *reader) wideLayouts(names []string) (all []layout) {
	const mostTried = 4
	across, down := r.sites, r.points
	reversed := firstKey(names, across) == 0
	if reversed {
		across, down = down, across
	}
	for i := range min(firstKey(names, across), mostTried) {
		all = append(all, layout{wide: true, from: i, reversed: reversed})
	}
	rank := func(l layout) int {
		switch name := plain(names[l.from]); name {
		case "":
			return 2
		case plain(down.Field):
			return 0
		}
		return 1
	}
	slices.SortStableFunc(all, func(a, b layout) int { return rank(a) - rank(b) })
	return all
}
