package areas

import (
	"cmp"
	"math"
	"slices"
)

// shareWithTwins gives each site that has no area a sliver of the nearest area
// that can spare one: as a rule, that of the first site at its place.
func (d *diagram) shareWithTwins(bands [][]band) {
	takers := make([][]int, len(d.places))
	for site, place := range d.placeOf {
		if len(bands[site]) == 0 {
			takers[place] = append(takers[place], site)
		}
	}
	for place, sites := range takers {
		for m := 1; len(sites) > 0 && m <= len(d.places); m++ {
			giver := d.siteAt[d.index.nearest(d.places[place], m, math.Inf(1), nil)[m-1].place]
			if share(bands, giver, sites) {
				break
			}
		}
	}
}

// share cuts slivers from the western end of the giver's widest band, as thin as
// leaves them all solid, and reports whether it could.
func share(bands [][]band, giver int, takers []int) bool {
	if len(bands[giver]) == 0 {
		return false
	}
	own := slices.Clone(bands[giver])
	slices.SortStableFunc(own, func(a, b band) int { return cmp.Compare(b.east()-b.west(), a.east()-a.west()) })
	whole := own[0]
	for part := 1e-6; part < 0.5; part *= 10 {
		x := func(i int) float64 {
			return whole.west() + (whole.east()-whole.west())*part*float64(i)/float64(len(takers))
		}
		rest := whole.between(x(len(takers)), whole.east()).solidParts()
		solid := len(rest) > 0
		for i := 0; solid && i < len(takers); i++ {
			bands[takers[i]] = whole.between(x(i), x(i+1)).solidParts()
			solid = len(bands[takers[i]]) > 0
		}
		if solid {
			bands[giver] = append(rest, own[1:]...)
			return true
		}
	}
	for _, site := range takers {
		bands[site] = nil
	}
	return false
}
