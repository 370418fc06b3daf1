// Package stray warns of rows that lie far from all the others by mistake, since
// one such row takes a site of its own. It is quiet on data that are truly spread.
//
// The body of the data is what can be reached from its middle without a leap.
// A row beyond it is a stray if a common slip, undone, puts it back among the
// others, or if it is one of a few that lie several times farther out.
package stray

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/internal/message"
)

const (
	fewestRows = 5 // fewer have no body to stray from

	// Slips are looked for beyond the bulk of the rows, and may affect up to a third.
	bulkShare    = 0.6
	slippedShare = 1.0 / 3
	slipKm       = 25 // a lost sign moves a row of Quito by 45 km

	// Rows with no explanation must be few and very far. Hawaii is 2.4 times as
	// far from the middle of the United States as Maine is.
	fewShare = 0.05
	farTimes = 4
	farKm    = 300 // a city's list may well hold a few places in its region

	// Plain x and y have no scale to tell a remote place from a mistake, so they need more.
	planarTimes = 3
)

// Warnings returns one warning for each likely cause of stray rows. row gives
// the row of a point. Rows at 0, 0 are left to the readers, which count them.
func Warnings(layer string, points []orb.Point, row func(i int) int, planar bool) message.Warnings {
	b := newBody(points, planar)
	if b == nil {
		return nil
	}
	outliers := b.outliers(points)
	slipped, rest := b.explain(outliers, len(points))
	var warnings message.Warnings
	for _, strays := range append(slipped, b.remote(rest, len(points)-len(outliers)+len(rest))) {
		if len(strays) > 0 {
			warnings = append(warnings, b.warning(layer, strays, row))
		}
	}
	return warnings
}

// outlier is a point beyond the bulk.
type outlier struct {
	index    int
	at       orb.Point
	distance float64 // from the middle
	slip     *slip   // what would explain it, or nil
}

// explain sorts outliers by the slip that explains them. Among other outliers
// that it does not explain, a slip that fits is a coincidence.
func (b *body) explain(outliers []outlier, total int) (bySlip [][]outlier, rest []outlier) {
	lead := map[square]int{}
	for i := range outliers {
		o := &outliers[i]
		if o.distance <= b.detached {
			continue
		}
		if o.slip = b.slipOf(*o); o.slip != nil {
			lead[b.regionOf(o.at)]++
		} else {
			lead[b.regionOf(o.at)]--
		}
	}
	groups := map[*slip][]outlier{}
	for _, o := range outliers {
		if lead[b.regionOf(o.at)] < 0 {
			o.slip = nil
		}
		if o.slip == nil {
			rest = append(rest, o)
		} else {
			groups[o.slip] = append(groups[o.slip], o)
		}
	}
	if float64(len(outliers)-len(rest)) > slippedShare*float64(total) {
		return nil, nil // a pattern that is symmetric by design
	}
	for i := range slips {
		bySlip = append(bySlip, b.withoutOverseas(groups[&slips[i]], b.edge))
	}
	return bySlip, rest
}

// remote returns the few outliers, of total points, that lie very far beyond all the rest.
func (b *body) remote(outliers []outlier, total int) []outlier {
	few := max(min(3, 1+total/15), int(fewShare*float64(total))) // a short list may have up to three
	edge := b.edge
	for len(outliers) > 0 && (len(outliers) > few || outliers[0].distance <= leap*edge) {
		edge = outliers[0].distance
		outliers = outliers[1:]
	}
	limit := max(farTimes*edge, edge+farKm)
	if b.planar {
		limit = planarTimes * farTimes * edge
	}
	outliers = slices.DeleteFunc(outliers, func(o outlier) bool { return o.distance <= limit })
	outliers = b.withoutSettlements(outliers, total)
	return b.withoutOverseas(outliers, edge)
}

// withoutSettlements drops the outliers that make up a second region of the data.
// A geocoder's mistakes are scattered, or heaped on one place.
func (b *body) withoutSettlements(outliers []outlier, total int) []outlier {
	const leastPlaces, leastShare = 10, 0.01
	seen, places := map[orb.Point]bool{}, map[square]int{}
	for _, o := range outliers {
		if !seen[o.at] {
			seen[o.at] = true
			places[b.regionOf(o.at)]++
		}
	}
	enough := max(leastPlaces, int(leastShare*float64(total)))
	return slices.DeleteFunc(outliers, func(o outlier) bool { return places[b.regionOf(o.at)] >= enough })
}
