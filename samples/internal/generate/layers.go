package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"
)

type feature struct {
	Type       string   `json:"type"`
	Properties any      `json:"properties"`
	Geometry   geometry `json:"geometry"`
}

type geometry struct {
	Type        string       `json:"type"`
	Coordinates orb.Geometry `json:"coordinates"`
}

func newFeature(shape orb.Geometry, properties any) feature {
	placed := project.Geometry(orb.Clone(shape), lonLat)
	return feature{"Feature", properties, geometry{shape.GeoJSONType(), placed}}
}

type named struct {
	Name string `json:"name"`
}

// scatter adds count buildable places from draw, each at least gap km from all the others.
func scatter(places []orb.Point, count int, gap float64, draw func() orb.Point) []orb.Point {
	for want := len(places) + count; len(places) < want; {
		p := draw()
		crowded := slices.ContainsFunc(places, func(q orb.Point) bool { return planar.Distance(p, q) < gap })
		if buildable(p) && !crowded {
			places = append(places, p)
		}
	}
	return places
}

func around(random *rand.Rand, centre orb.Point, spread float64) orb.Point {
	return orb.Point{centre[0] + spread*random.NormFloat64(), centre[1] + spread*random.NormFloat64()}
}

func alongRoad(random *rand.Rand, spread float64) orb.Point {
	road := roads[random.IntN(len(roads))]
	from, to, t := districts[road[0]].centre, districts[road[1]].centre, random.Float64()
	return around(random, orb.Point{from[0] + t*(to[0]-from[0]), from[1] + t*(to[1]-from[1])}, spread)
}

// varied is a whole number near typical, with a long upper tail.
func varied(random *rand.Rand, typical, sigma float64) int {
	return max(1, int(math.Round(typical*math.Exp(sigma*random.NormFloat64()))))
}

func stores(random *rand.Rand) []feature {
	const gap = 0.05
	var places []orb.Point
	for _, d := range districts {
		places = scatter(places, d.stores, gap, func() orb.Point { return around(random, d.centre, d.spread) })
	}
	places = scatter(places, 220, gap, func() orb.Point { return alongRoad(random, 0.12) })
	places = scatter(places, 120, gap, func() orb.Point { return around(random, orb.Point{}, 9) })

	kinds := []struct {
		name       string
		deliveries float64
	}{{"Kiosk", 4}, {"Café", 7}, {"Bakery", 9}, {"Pharmacy", 8}, {"Grocer", 14}, {"Market", 28}}
	type store struct {
		Name       string `json:"name"`
		District   string `json:"district"`
		Cost       int    `json:"cost"`
		Deliveries int    `json:"deliveries"`
	}
	var features []feature
	count := map[string]int{}
	for _, p := range places {
		kind, district := kinds[random.IntN(len(kinds))], districtAt(p)
		name := district + " " + kind.name
		count[name]++
		features = append(features, newFeature(p, store{
			fmt.Sprintf("%s %d", name, count[name]), district,
			varied(random, rent(p), 0.15), varied(random, kind.deliveries, 0.35),
		}))
	}
	return features
}

// candidates are vacant plots near the roads. The lease on one is already signed.
func candidates(random *rand.Rand) []feature {
	type plot struct {
		Name   string `json:"name"`
		Cost   int    `json:"cost"`
		Leased bool   `json:"leased"`
	}
	places := []orb.Point{{-11.2, 1.6}, {14.2, -7.6}}
	places = scatter(places, 58, 1.2, func() orb.Point { return alongRoad(random, 1.2) })
	var features []feature
	count := map[string]int{}
	for i, p := range places {
		district := districtAt(p)
		count[district]++
		name := fmt.Sprintf("%s Plot %d", district, count[district])
		features = append(features, newFeature(p, plot{name, varied(random, 0.8*rent(p), 0.15), i == 0}))
	}
	return features
}

// existing are the depots of a firm that grew up in the west of the city.
func existing() []feature {
	return []feature{
		newFeature(orb.Point{-3.1, 1.2}, named{"Station Depot"}),
		newFeature(orb.Point{-4.6, -5.3}, named{"Foundry Depot"}),
		newFeature(orb.Point{-8.3, 3.6}, named{"Millbrook Depot"}),
	}
}

func boundary() []feature {
	return []feature{newFeature(limits, named{"City limits"})}
}
