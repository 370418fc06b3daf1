package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/geokm/geokm/projection/internal/epsg"
)

// systems lists every horizontal CRS, those with unsupported methods too, so that a refusal can name the method.
func (db database) systems() [][]string {
	return append([][]string{{"code", "name", "datum", "axes", "conversion"}}, db.query(`
		WITH horizontal AS (
			SELECT code, name, datum_code, coordinate_system_code AS axes, '-' AS conversion
			FROM geodetic_crs WHERE auth_name = 'EPSG'
			UNION ALL
			SELECT p.code, p.name, g.datum_code, p.coordinate_system_code, p.conversion_code
			FROM projected_crs p JOIN geodetic_crs g ON g.auth_name = 'EPSG' AND g.code = p.geodetic_crs_code
			WHERE p.auth_name = 'EPSG')
		SELECT * FROM horizontal
		UNION ALL
		SELECT c.code, c.name, h.datum_code, h.axes, h.conversion
		FROM compound_crs c JOIN horizontal h ON h.code = c.horiz_crs_code WHERE c.auth_name = 'EPSG'
		ORDER BY 1`)...)
}

func (db database) conversions() (conversions, methods [][]string) {
	var columns string
	for i := 1; i <= 7; i++ {
		columns += fmt.Sprintf(", param%[1]d_code, param%[1]d_value, param%[1]d_uom_code", i)
	}
	conversions = [][]string{{"code", "method", "values in degrees and metres"}}
	methods = [][]string{{"code", "name", "parameters"}}
	seen := map[string][]string{}
	for _, r := range db.query(`SELECT code, method_code, method_name` + columns + ` FROM conversion
		WHERE auth_name = 'EPSG' AND code IN (SELECT conversion_code FROM projected_crs WHERE auth_name = 'EPSG')
		ORDER BY code`) {
		conversion, method := []string{r[0], r[1]}, []string{r[1], r[2]}
		for parameter := range slices.Chunk(r[3:], 3) {
			if parameter[0] != "" {
				method = append(method, parameter[0])
				conversion = append(conversion, format(db.measure(parameter[1], parameter[2])))
			}
		}
		if first, ok := seen[r[1]]; !ok {
			seen[r[1]], methods = method, append(methods, method)
		} else if !slices.Equal(first, method) {
			check(fmt.Errorf("conversion %s lists %v, not %v", r[0], method, first))
		}
		conversions = append(conversions, conversion)
	}
	return conversions, methods
}

func (db database) axes() [][]string {
	table := [][]string{{"code", "first", "second", "unit in metres or degrees"}}
	for _, r := range db.query(`
		SELECT a.coordinate_system_code, a.orientation, b.orientation, a.uom_code FROM axis a JOIN axis b
		USING (coordinate_system_auth_name, coordinate_system_code)
		WHERE a.coordinate_system_auth_name = 'EPSG' AND a.coordinate_system_order = 1 AND b.coordinate_system_order = 2
		AND a.uom_code IS NOT NULL ORDER BY 1`) {
		size := 1.0
		if db.units[r[3]].factor != 0 {
			size = db.measure("1", r[3])
		}
		// A polar axis runs "North along 90°E".
		direction := func(text string) string { return strings.ToLower(strings.Fields(text)[0]) }
		table = append(table, []string{r[0], direction(r[1]), direction(r[2]), fmt.Sprintf("%.14g", size)})
	}
	return table
}

func (db database) datums() [][]string {
	names := map[string][]string{}
	for _, r := range db.query(`
		WITH geographic AS (SELECT * FROM geodetic_crs WHERE auth_name = 'EPSG' AND type = 'geographic 2D')
		SELECT code, name FROM geodetic_datum WHERE auth_name = 'EPSG'
		UNION SELECT code, alt_name FROM alias_name WHERE auth_name = 'EPSG' AND table_name = 'geodetic_datum'
		UNION SELECT datum_code, name FROM geographic
		UNION SELECT g.datum_code, a.alt_name FROM geographic g JOIN alias_name a
			ON a.auth_name = 'EPSG' AND a.table_name = 'geodetic_crs' AND a.code = g.code AND a.source = 'ESRI'`) {
		names[r[0]] = append(names[r[0]], epsg.NameKey(r[1]))
	}
	table := [][]string{{"code", "name", "semi-major axis", "inverse flattening", "prime meridian", "names as keys"}}
	for _, r := range db.query(`
		SELECT d.code, d.name, e.semi_major_axis, e.uom_code, e.inv_flattening, e.semi_minor_axis, m.longitude, m.uom_code
		FROM geodetic_datum d
		JOIN ellipsoid e ON e.auth_name = d.ellipsoid_auth_name AND e.code = d.ellipsoid_code
		JOIN prime_meridian m ON m.auth_name = d.prime_meridian_auth_name AND m.code = d.prime_meridian_code
		WHERE d.auth_name = 'EPSG' ORDER BY d.deprecated, d.code`) {
		inverse := number(r[4])
		if a, b := number(r[2]), number(r[5]); inverse == 0 && a != b {
			inverse = a / (a - b)
		}
		keys := slices.Compact(slices.Sorted(slices.Values(names[r[0]])))
		table = append(table, []string{
			r[0], r[1], format(db.measure(r[2], r[3])), format(inverse), format(db.measure(r[6], r[7])),
			strings.TrimSpace(strings.Join(keys, " ")),
		})
	}
	return table
}
