package areas

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"
)

// slant is a direction that no row or grid of sites is square to.
var slant = vector{0.5773, 0.7071, 0.4083}.unit()

// findPlaces merges twins, so that no two places are within samePlace, and indexes them.
func (d *diagram) findPlaces(sites []orb.Point) {
	list := make([]placed, len(sites))
	for i, site := range sites {
		list[i] = placed{at: d.surface.place(site), site: i}
	}
	// Twins are neighbours in this order, and hardly any others are so close in it.
	slices.SortFunc(list, func(a, b placed) int { return cmp.Compare(a.at.dot(slant), b.at.dot(slant)) })
	distinct := list[:0]
	twinOf := make([]int32, len(sites)) // a position in distinct
	for _, p := range list {
		twin := twinIn(distinct, p.at)
		if twin < 0 {
			twin = len(distinct)
			distinct = append(distinct, p)
		}
		distinct[twin].site = min(distinct[twin].site, p.site)
		twinOf[p.site] = int32(twin)
	}

	d.index = newTree(distinct)
	d.places = d.index.places
	d.siteAt = make([]int, len(distinct))
	renumbered := make([]int, len(distinct))
	for place, p := range distinct {
		d.siteAt[place] = p.site
		renumbered[twinOf[p.site]] = place
	}
	d.placeOf = make([]int, len(sites))
	for site, twin := range twinOf {
		d.placeOf[site] = renumbered[twin]
	}
}

// twinIn searches the end of a list that rises along slant up to v. It returns -1 if v has no twin.
func twinIn(list []placed, v vector) int {
	for i := len(list) - 1; i >= 0 && v.minus(list[i].at).dot(slant) <= 2*samePlace; i-- {
		if v.minus(list[i].at).length() <= samePlace {
			return i
		}
	}
	return -1
}
