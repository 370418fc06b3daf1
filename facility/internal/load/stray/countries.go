package stray

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/atlas"
)

const nearTownMetres = 250e3 // the outer Azores and Aleutians have a town this near

// withoutOverseas drops the outliers that lie in far parts of a country whose
// data these are, such as the Azores or Réunion. edge is how far the rest reach.
func (b *body) withoutOverseas(outliers []outlier, edge float64) []outlier {
	if b.planar || len(outliers) == 0 {
		return outliers
	}
	within, all := map[string]int{}, map[string]int{}
	for _, town := range atlas.Towns() {
		all[town.Country.Sovereign]++
		if b.distance(town.At) <= edge {
			within[town.Country.Sovereign]++
		}
	}
	// Whole degrees near the towns of each country that the data mostly cover.
	home := map[square]bool{}
	for _, town := range atlas.Towns() {
		if code := town.Country.Sovereign; 2*within[code] > all[code] && b.distance(town.At) > edge {
			at := squareOf(town.At, 1)
			for k := range int64(25) {
				home[square{at[0] + k%5 - 2, at[1] + k/5 - 2}] = true
			}
		}
	}
	return slices.DeleteFunc(outliers, func(o outlier) bool { return home[squareOf(o.at, 1)] })
}

// whereabouts words where a place is.
func whereabouts(at orb.Point) string {
	town, found := atlas.TownNear(at, nearTownMetres)
	if !found {
		return "far from any town"
	}
	return "near " + town.Name + ", " + town.Country.Name
}
