package main

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/geokm/geokm/projection/internal/datum"
)

const (
	wgs84           = "6326"
	unknownAccuracy = 999 // EPSG's own mark
)

// step is a published transformation between two datums, or a chain of two.
type step struct {
	datum.Shift
	code, name string
	from, to   string
	accuracy   float64
	offshore   bool
}

// shifts lists each datum's transformations to WGS84 in the order of PROJ's preference.
func (db database) shifts() [][]string {
	steps := append(db.steps(), db.offsets()...)
	direct := map[string][]step{}
	for _, s := range steps {
		if s.to == wgs84 {
			direct[s.from] = append(direct[s.from], s)
		}
	}
	all := map[string][]step{}
	for code, own := range direct {
		all[code] = preferred(own)
	}
	// Where a datum has no shift of its own, it goes through another datum.
	for code, chained := range chains(steps, direct) {
		if takenAsWGS84 := direct[code] != nil && all[code][0].Helmert == (datum.Helmert{}); !takenAsWGS84 {
			all[code] = visible(append(all[code], preferred(chained)...))
		}
	}
	// A datum such as NTF (Paris) differs from its twin only in where longitude starts.
	for code, chained := range chains(db.rotations(), all) {
		if direct[code] == nil {
			all[code] = preferred(chained)
		}
	}

	table := [][]string{strings.Fields("datum transformation accuracy west south east north x y z rx ry rz ppm lon_offset lat_offset")}
	for _, code := range slices.Sorted(maps.Keys(all)) {
		for _, s := range all[code] {
			row := []string{code, s.code}
			for _, v := range append([]float64{s.accuracy, s.Area.West, s.Area.South, s.Area.East, s.Area.North}, s.Helmert[:]...) {
				row = append(row, format(math.Round(v*1e7)/1e7))
			}
			if s.Offset != [2]float64{} {
				row = append(row, format(s.Offset[0]), format(s.Offset[1]))
			}
			table = append(table, row)
		}
	}
	return table
}

// chains joins each step to those that lead on from its end to WGS84, by the datum where they start.
func chains(steps []step, onward map[string][]step) map[string][]step {
	chained := map[string][]step{}
	for _, first := range steps {
		for _, second := range onward[first.to] {
			// An offset comes before the Helmert transformation, so nothing but a turn may come before it.
			inOrder := second.Offset == [2]float64{} || first.Helmert == datum.Helmert{5: first.Helmert[5]}
			if first.from != wgs84 && overlap(first.Area, second.Area) && inOrder {
				chained[first.from] = append(chained[first.from], chain(first, second))
			}
		}
	}
	return chained
}

// steps reads the current Helmert transformations that do not change with time, each in both directions.
func (db database) steps() []step {
	var forward, backward []step
	for _, r := range db.query(`
		SELECT h.code, s.datum_code, t.datum_code, h.method_name, coalesce(h.accuracy, ?),
			e.name, e.west_lon, e.south_lat, e.east_lon, e.north_lat,
			tx, ty, tz, translation_uom_code, rx, ry, rz, rotation_uom_code,
			scale_difference, scale_difference_uom_code, px, py, pz, pivot_uom_code, h.name
		FROM helmert_transformation h
		JOIN geodetic_crs s ON s.auth_name = h.source_crs_auth_name AND s.code = h.source_crs_code
		JOIN geodetic_crs t ON t.auth_name = h.target_crs_auth_name AND t.code = h.target_crs_code
		JOIN usage u ON u.object_table_name = 'helmert_transformation' AND u.object_auth_name = 'EPSG' AND u.object_code = h.code
		JOIN extent e ON e.auth_name = u.extent_auth_name AND e.code = u.extent_code
		WHERE h.auth_name = 'EPSG' AND NOT h.deprecated AND h.method_name NOT LIKE 'Time%' AND h.code NOT IN (
			SELECT superseded_code FROM supersession WHERE superseded_auth_name = 'EPSG' AND same_source_target_crs
			AND superseded_table_name = 'helmert_transformation' AND replacement_table_name = 'helmert_transformation')
		ORDER BY h.code, e.code`, unknownAccuracy) {
		s := step{code: r[0], name: r[24], from: r[1], to: r[2], accuracy: number(r[4])}
		s.offshore = strings.Contains(r[5], "- offshore")
		s.Area = datum.Area{West: number(r[6]), South: number(r[7]), East: number(r[8]), North: number(r[9])}
		seconds := 3600.0
		if strings.Contains(r[3], "Coordinate Frame") || strings.Contains(r[3], "(CF ") {
			seconds = -seconds
		}
		var pivot [3]float64
		for i := range 3 {
			s.Helmert[i] = db.measure(r[10+i], r[13])
			s.Helmert[3+i] = db.measure(r[14+i], r[17]) * seconds
			pivot[i] = db.measure(r[20+i], r[23])
		}
		s.Helmert[6] = db.measure(r[18], r[19]) * 1e6
		// Molodensky-Badekas turns about a pivot, which only changes the translation.
		x, y, z := s.Helmert.Apply(-pivot[0], -pivot[1], -pivot[2])
		s.Helmert[0], s.Helmert[1], s.Helmert[2] = x+pivot[0], y+pivot[1], z+pivot[2]
		forward, backward = append(forward, s), append(backward, reverse(s))
	}
	return append(forward, backward...)
}

// reverse and chain neglect products of the small parameters: centimetres, in shifts that are good to a metre.
func reverse(s step) step {
	s.code, s.from, s.to = "-"+s.code, s.to, s.from
	for i := range s.Helmert {
		s.Helmert[i] = -s.Helmert[i]
	}
	return s
}

func chain(first, second step) step {
	s := first
	s.code, s.to = first.code+"+"+second.code, second.to
	s.accuracy, s.offshore = min(unknownAccuracy, first.accuracy+second.accuracy), first.offshore || second.offshore
	for i := range s.Helmert {
		s.Helmert[i] += second.Helmert[i]
	}
	s.Offset = [2]float64{first.Offset[0] + second.Offset[0], first.Offset[1] + second.Offset[1]}
	s.Area.South, s.Area.North = max(s.Area.South, second.Area.South), min(s.Area.North, second.Area.North)
	if spans(s.Area, second.Area.West) {
		s.Area.West = second.Area.West
	}
	if spans(s.Area, second.Area.East) {
		s.Area.East = second.Area.East
	}
	return s
}

// preferred sorts by accuracy, then size, then doing nothing, then latest name, and drops what is always hidden.
// The box of an offshore shift often covers the land as well, so those come last.
func preferred(steps []step) []step {
	size := func(a datum.Area) float64 {
		return a.Width() * (math.Sin(a.North*math.Pi/180) - math.Sin(a.South*math.Pi/180))
	}
	moves := func(s step) bool { return s.Helmert != datum.Helmert{} }
	rank := map[bool]int{false: 0, true: 1}
	return visible(slices.SortedStableFunc(slices.Values(steps), func(a, b step) int {
		return cmp.Or(rank[a.offshore]-rank[b.offshore], cmp.Compare(a.accuracy, b.accuracy),
			cmp.Compare(size(b.Area), size(a.Area)), rank[moves(a)]-rank[moves(b)], strings.Compare(b.name, a.name))
	}))
}

// visible drops each shift whose area lies within that of an earlier one.
func visible(steps []step) (kept []step) {
	for _, s := range steps {
		if !slices.ContainsFunc(kept, func(better step) bool { return contains(better.Area, s.Area) }) {
			kept = append(kept, s)
		}
	}
	return kept
}

func eastOf(a datum.Area, lon float64) float64 { return math.Mod(lon-a.West+360, 360) }

func spans(a datum.Area, lon float64) bool { return eastOf(a, lon) <= a.Width() }

func overlap(a, b datum.Area) bool {
	return a.South < b.North && b.South < a.North && (spans(a, b.West) || spans(b, a.West))
}

func contains(a, b datum.Area) bool {
	return a.South <= b.South && b.North <= a.North && (a.Width() == 360 || eastOf(a, b.West)+b.Width() <= a.Width()+1e-9)
}
