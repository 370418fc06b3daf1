package atlas

import (
	_ "embed"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
)

//go:embed data/towns.gz
var packedTowns []byte

// A Town is a place of a thousand people or more.
type Town struct {
	Name    string
	At      orb.Point
	Country *Country
	Rank    int // 4 more for twice the population; a capital counts for more, and a district for less
}

// A Country may be another's overseas territory.
type Country struct {
	Name      string
	Sovereign string // the ISO 3166 code of the country that it belongs to, or its own
}

// Towns returns every town, the most important first. The caller must not change them.
var Towns = sync.OnceValue(func() []Town {
	r := newReader(packedTowns)
	countries := make([]Country, r.number())
	for i := range countries {
		countries[i].Name = string(r.bytes())
		countries[i].Sovereign = string(r.bytes())
	}
	names := strings.Split(string(r.bytes()), "\n")
	towns := make([]Town, len(names))
	var lon, lat int
	for i, name := range names {
		lon += r.number()
		lat += r.number()
		towns[i] = Town{Name: name, At: orb.Point{float64(lon) / PerDegree, float64(lat) / PerDegree}}
		towns[i].Country = &countries[r.number()]
		towns[i].Rank = r.number()
	}
	return towns
})

// TownsAround picks towns to label a window at any zoom, the most important
// first: the chief one in each square of a grid that widens away from the window.
func TownsAround(window orb.Bound, most int) []Town {
	const (
		squaresAcross = 60 // the window: a few labels are left when zoomed in tenfold
		squaresAway   = 4  // between the window and a town outside it
		widestSquare  = 12 // degrees: enough for a world map
	)
	size := max(window.Right()-window.Left(), window.Top()-window.Bottom(), 0.01)
	for finest := size / squaresAcross; ; finest *= 1.25 {
		var picked []Town
		taken := map[[3]int32]bool{}
		for _, town := range Towns() {
			side := max(finest, min(outside(window, town.At[0], town.At[1])/squaresAway, widestSquare))
			_, doublings := math.Frexp(side / finest)
			side = math.Ldexp(finest, doublings-1)
			square := [3]int32{int32(doublings), int32((town.At[0] + 180) / side), int32((town.At[1] + 90) / side)}
			if !taken[square] {
				taken[square] = true
				picked = append(picked, town)
			}
		}
		if len(picked) <= most || finest > widestSquare {
			return slices.Clip(picked[:min(len(picked), most)])
		}
	}
}

// A Heartland is where a country's name belongs on a map: amid its towns.
type Heartland struct {
	Name   string
	At     orb.Point
	Spread float64 // degrees that the middle half of its towns span
}

// Heartlands returns one for each country, in the order of their chief towns.
func Heartlands() []Heartland {
	type square struct {
		country     *Country
		east, north int
	}
	seen := map[square]bool{}
	var countries []*Country
	coords := map[*Country]*[2][]float64{}
	for _, town := range Towns() {
		own := coords[town.Country]
		if own == nil {
			own = new([2][]float64)
			coords[town.Country] = own
			countries = append(countries, town.Country)
		}
		// One town a square, so that a crowded coast does not pull the name to it.
		if key := (square{town.Country, int(4 * town.At[0]), int(4 * town.At[1])}); !seen[key] {
			seen[key] = true
			own[0] = append(own[0], town.At[0])
			own[1] = append(own[1], town.At[1])
		}
	}
	heartlands := make([]Heartland, len(countries))
	for i, country := range countries {
		h := &heartlands[i]
		h.Name = country.Name
		for axis, list := range coords[country] {
			slices.Sort(list)
			h.At[axis] = list[len(list)/2]
			span := list[3*len(list)/4] - list[len(list)/4]
			h.Spread = max(h.Spread, min(span, 360-span))
		}
	}
	return heartlands
}

// TownNear returns the chief town close by a place, or else the nearest within the given metres.
func TownNear(at orb.Point, within float64) (nearest Town, found bool) {
	const metresPerDegree = 110e3 // of latitude, at the least
	const closeBy = 5e3           // a city, rather than its district
	for _, town := range Towns() {
		if math.Abs(town.At[1]-at[1])*metresPerDegree > within {
			continue
		}
		if distance := geo.DistanceHaversine(at, town.At); distance < within {
			nearest, found, within = town, true, distance
		}
		if found && within < closeBy {
			break
		}
	}
	return nearest, found
}
