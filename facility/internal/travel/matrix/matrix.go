// Package matrix reads the user's own table of distances, times or costs, and serves
// it to the solver. The table may be sparse and asymmetric, and need not be a metric.
package matrix

import (
	"math"
	"slices"

	"github.com/geokm/geokm/internal/message"
)

// A Matrix has the distance from each point to each site, +Inf where there is no route.
// It implements kmeans.Distances, and is safe for concurrent use.
//
// Values are kept by key, so points that share a key take no more room than one.
type Matrix struct {
	Pairs    int     // values read for keys that matched
	Largest  float64 // of those
	Warnings message.Warnings

	columns  []column // by site key
	siteKey  []int32  // by site
	pointKey []int32  // by point
	byKey    groups   // the points of each key

	// A point and a site are 0 apart if they have the same number here.
	pointPlace, sitePlace []int32
	byPlace               groups // the points at each place
}

// Size returns the numbers of points and of sites.
func (m *Matrix) Size() (points, candidates int) { return len(m.pointKey), len(m.siteKey) }

// At returns the distance from a point to a site.
func (m *Matrix) At(point, site int) float64 {
	if m.pointPlace[point] == m.sitePlace[site] {
		return 0
	}
	return m.columns[m.siteKey[site]].at(m.pointKey[point])
}

// Nearest gives each point the position in sites of its nearest, the first of equals,
// and the distance; or -1 and +Inf.
func (m *Matrix) Nearest(sites, nearest []int32, distances []float64) {
	keys := m.byKey.len()
	best := slices.Repeat([]float64{math.Inf(1)}, keys)
	owner := slices.Repeat([]int32{-1}, keys)
	for position, site := range sites {
		for key, d := range m.columns[m.siteKey[site]].all() {
			if d < best[key] {
				best[key], owner[key] = d, int32(position)
			}
		}
	}
	for point, key := range m.pointKey {
		nearest[point], distances[point] = owner[key], best[key]
	}
	for position, site := range sites {
		for _, point := range m.byPlace.of(m.sitePlace[site]) {
			if distances[point] > 0 || int32(position) < nearest[point] {
				nearest[point], distances[point] = int32(position), 0
			}
		}
	}
}

// Within returns a search for the pairs that are no farther apart than their point's limit.
func (m *Matrix) Within(limits []float64) func(candidates []int32, visit func(point int32, first int, d []float64)) {
	finite := make([]float64, len(limits)) // so that no route is within any
	for point, limit := range limits {
		finite[point] = min(limit, math.MaxFloat64)
	}
	return func(candidates []int32, visit func(point int32, first int, d []float64)) {
		sparse := func(site int32) bool { return !m.columns[m.siteKey[site]].dense }
		if slices.ContainsFunc(candidates, sparse) {
			m.visitPairs(finite, candidates, visit)
		} else {
			m.visitRows(finite, candidates, visit)
		}
	}
}

// visitRows hands over a point's distances to all the candidates at once.
func (m *Matrix) visitRows(limits []float64, candidates []int32, visit func(int32, int, []float64)) {
	columns := make([][]float64, len(candidates))
	places := make([]int32, len(candidates))
	for n, site := range candidates {
		columns[n] = m.columns[m.siteKey[site]].values
		places[n] = m.sitePlace[site]
	}
	row := make([]float64, len(candidates))
	for point, key := range m.pointKey {
		limit, place := limits[point], m.pointPlace[point]
		if limit < 0 {
			continue
		}
		wanted := false
		for n, column := range columns {
			d := column[key]
			if places[n] == place {
				d = 0
			}
			row[n] = d
			wanted = wanted || d <= limit
		}
		if wanted {
			visit(int32(point), 0, row)
		}
	}
}

func (m *Matrix) visitPairs(limits []float64, candidates []int32, visit func(int32, int, []float64)) {
	one := make([]float64, 1)
	for n, site := range candidates {
		place := m.sitePlace[site]
		for key, d := range m.columns[m.siteKey[site]].all() {
			for _, point := range m.byKey.of(key) {
				if d <= limits[point] && m.pointPlace[point] != place {
					one[0] = d
					visit(point, n, one)
				}
			}
		}
		for _, point := range m.byPlace.of(place) {
			if limits[point] >= 0 {
				one[0] = 0
				visit(point, n, one)
			}
		}
	}
}
