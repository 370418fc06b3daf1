package render

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/areas"
)

// palette is from Okabe and Ito's set for colour-blind readers. Six colours are
// enough for any map in the order that Colours takes.
var palette = []string{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"}

// Existing sites may be muted, and in a comparison all that open are alike.
const mutedColour, openedColour = "#8d97a5", "#0072b2"

// kin pairs the two blues and the two oranges, which are kept apart where there is a choice.
var kin = map[int]int{0: 4, 4: 0, 1: 5, 5: 1}

// Colours gives each site a colour, as #rrggbb, that differs from its neighbours'.
func Colours(sites []Site, planar bool) []string {
	neighbours := neighboursOf(sites, planar)

	// Some site of a flat map always has at most five neighbours left. Peel those
	// off; in the reverse order each site then finds a free colour.
	left := make([]int, len(sites))
	var order []int
	for i, list := range neighbours {
		if left[i] = len(list); left[i] < len(palette) {
			order = append(order, i)
		}
	}
	for k := 0; k < len(order); k++ {
		for _, j := range neighbours[order[k]] {
			if left[j]--; left[j] == len(palette)-1 {
				order = append(order, j)
			}
		}
	}
	for i := range sites { // only rounding, where many cells meet, can leave any
		if left[i] >= len(palette) {
			order = append(order, i)
		}
	}

	colours := make([]string, len(sites))
	uses := make([]int, len(palette))
	for _, i := range slices.Backward(order) {
		beside := func(c int) bool {
			return slices.ContainsFunc(neighbours[i], func(j int) bool { return colours[j] == palette[c] })
		}
		best, least := 0, math.MaxInt
		for c := range palette {
			penalty := uses[c]
			if other, ok := kin[c]; ok && beside(other) {
				penalty += len(sites)
			}
			if !beside(c) && penalty < least {
				best, least = c, penalty
			}
		}
		colours[i] = palette[best]
		uses[best]++
	}
	return colours
}

// neighboursOf gives a site with no place no neighbours.
func neighboursOf(sites []Site, planar bool) [][]int {
	var places []orb.Point
	var siteAt []int
	for i, s := range sites {
		if placed(s.At) {
			places = append(places, s.At)
			siteAt = append(siteAt, i)
		}
	}
	neighbours := make([][]int, len(sites))
	for place, list := range areas.Neighbours(places, planar) {
		for k, other := range list {
			list[k] = siteAt[other]
		}
		neighbours[siteAt[place]] = list
	}
	return neighbours
}

// colourTable returns the distinct colours of a plan and each site's position among them.
func (p *Plan) colourTable() (distinct []string, ofSite []int) {
	colours := p.Colours
	if len(colours) != len(p.Sites) {
		colours = Colours(p.Sites, p.Planar)
	}
	ofSite = make([]int, len(colours))
	position := map[string]int{}
	muted := p.mutesExisting()
	for i, colour := range colours {
		if (muted || p.Compared) && p.Sites[i].Status == Existing {
			colour = mutedColour
		} else if p.Compared {
			colour = openedColour
		}
		if _, ok := position[colour]; !ok {
			position[colour], distinct = len(distinct), append(distinct, colour)
		}
		ofSite[i] = position[colour]
	}
	return distinct, ofSite
}
