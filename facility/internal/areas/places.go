package areas

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// findPlaces merges twins, so that no two places are within samePlace.
func (d *diagram) findPlaces(sites []orb.Point) {
	box := func(v vector) (key [3]int64) {
		for axis := range v {
			key[axis] = int64(math.Floor(v[axis] / (2 * samePlace)))
		}
		return key
	}
	taken := make(map[[3]int64]int, len(sites))
	d.placeOf = make([]int, len(sites))
	for i, site := range sites {
		v := d.surface.place(site)
		low := box(v.minus(vector{samePlace, samePlace, samePlace}))
		place, found := taken[box(v)]
		for k := int64(0); k < 8 && !found; k++ {
			place, found = taken[[3]int64{low[0] + k&1, low[1] + k>>1&1, low[2] + k>>2}]
		}
		if !found {
			place = len(d.places)
			taken[box(v)] = place
			d.places, d.siteAt = append(d.places, v), append(d.siteAt, i)
		}
		d.placeOf[i] = place
	}
}

// orderPlaces numbers the places strip by strip, so that neighbours are near in memory too.
func (d *diagram) orderPlaces(sites []orb.Point) {
	slices.SortFunc(d.siteAt, func(a, b int) int { return cmp.Or(cmp.Compare(sites[a][1], sites[b][1]), a-b) })
	for strip := range slices.Chunk(d.siteAt, 4*int(math.Sqrt(float64(len(d.siteAt))))) {
		slices.SortFunc(strip, func(a, b int) int { return cmp.Or(cmp.Compare(sites[a][0], sites[b][0]), a-b) })
	}
	places, renumbered := make([]vector, len(d.places)), make([]int, len(d.places))
	for i, site := range d.siteAt {
		places[i], renumbered[d.placeOf[site]] = d.places[d.placeOf[site]], i
	}
	for site, place := range d.placeOf {
		d.placeOf[site] = renumbered[place]
	}
	d.places = places
}
