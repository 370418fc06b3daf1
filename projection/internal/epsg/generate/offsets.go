package main

import (
	"math"

	"github.com/geokm/geokm/projection/internal/datum"
)

// offsets reads the transformations that add to latitude and longitude and end on WGS84's ellipsoid.
func (db database) offsets() (steps []step) {
	const geographicOffsets = 9619
	for _, r := range db.angularSteps(geographicOffsets) {
		if math.Abs(number(r.targetSemiMajor)-datum.WGS84.SemiMajor) < 1 {
			r.Offset = [2]float64{r.second * 3600, r.first * 3600}
			steps = append(steps, r.step)
		}
	}
	return steps
}

// rotations reads the transformations that only add to longitude. A reader has counted
// longitudes from Greenwich by then, so each keeps just what the prime meridians do not
// explain, as a turn about the polar axis: nothing for Paris, 10.405 seconds for Tokyo 1892.
func (db database) rotations() (steps []step) {
	const longitudeRotation = 9601
	for _, r := range db.angularSteps(longitudeRotation) {
		// Less than this is a rival value for the meridian of Paris.
		if turn := (r.first - r.meridians) * 3600; math.Abs(turn) > 0.1 {
			r.Helmert[5] = turn
		}
		steps = append(steps, r.step)
	}
	return steps
}

// An angularStep is a transformation with one or two angles, in degrees.
type angularStep struct {
	step
	first, second   float64
	meridians       float64 // the source's prime meridian less the target's
	targetSemiMajor string
}

func (db database) angularSteps(method int) (steps []angularStep) {
	for _, r := range db.query(`
		WITH crs AS (
			SELECT c.code, c.datum_code, m.longitude, m.uom_code, e.semi_major_axis FROM geodetic_crs c
			JOIN geodetic_datum d ON d.auth_name = c.datum_auth_name AND d.code = c.datum_code
			JOIN prime_meridian m ON m.auth_name = d.prime_meridian_auth_name AND m.code = d.prime_meridian_code
			JOIN ellipsoid e ON e.auth_name = d.ellipsoid_auth_name AND e.code = d.ellipsoid_code
			WHERE c.auth_name = 'EPSG')
		SELECT o.code, o.name, s.datum_code, t.datum_code, coalesce(o.accuracy, 0), e.west_lon, e.south_lat, e.east_lon, e.north_lat,
			param1_value, param1_uom_code, param2_value, param2_uom_code, s.longitude, s.uom_code, t.longitude, t.uom_code, t.semi_major_axis
		FROM other_transformation o JOIN crs s ON s.code = o.source_crs_code JOIN crs t ON t.code = o.target_crs_code
		JOIN usage u ON u.object_table_name = 'other_transformation' AND u.object_auth_name = 'EPSG' AND u.object_code = o.code
		JOIN extent e ON e.auth_name = u.extent_auth_name AND e.code = u.extent_code
		WHERE o.auth_name = 'EPSG' AND o.method_code = ? AND NOT o.deprecated ORDER BY o.code, e.code`, method) {
		s := angularStep{step: step{code: r[0], name: r[1], from: r[2], to: r[3], accuracy: number(r[4])}, targetSemiMajor: r[17]}
		s.Area = datum.Area{West: number(r[5]), South: number(r[6]), East: number(r[7]), North: number(r[8])}
		s.first, s.second = db.measure(r[9], r[10]), db.measure(r[11], r[12])
		s.meridians = db.measure(r[13], r[14]) - db.measure(r[15], r[16])
		steps = append(steps, s)
	}
	return steps
}
