package main

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// The city is drawn in kilometres east and north of its centre.

type district struct {
	name   string
	centre orb.Point
	spread float64 // km
	stores int
	rent   float64 // what its centre adds to a depot's yearly cost, in thousands
}

var districts = []district{
	{"Old Town", orb.Point{0, 0}, 1.3, 210, 340},
	{"Station Quarter", orb.Point{-2.8, 1.9}, 1.0, 95, 130},
	{"Lakeside", orb.Point{5.6, -0.6}, 1.1, 80, 190},
	{"University", orb.Point{-0.6, 5.6}, 1.0, 70, 120},
	{"Millbrook", orb.Point{-7.8, 4.4}, 1.3, 75, 40},
	{"Westfield", orb.Point{-9.4, -1.6}, 1.2, 65, 50},
	{"Foundry", orb.Point{-4.2, -4.8}, 1.3, 70, 10},
	{"Southgate", orb.Point{2.2, -6.0}, 1.2, 75, 60},
	{"Côte Verte", orb.Point{9.6, -4.0}, 1.0, 45, 110},
	{"Highmoor", orb.Point{8.6, 5.4}, 1.2, 55, 70},
	{"Airport", orb.Point{14.6, -8.0}, 0.6, 20, 30},
}

// roads joins districts, by position. Stores line them.
var roads = [][2]int{{0, 1}, {0, 2}, {0, 3}, {0, 6}, {0, 7}, {1, 4}, {1, 5}, {2, 8}, {2, 9}, {3, 9}, {5, 6}, {7, 8}}

// limits is the city with its lake as a hole, and the airport as an exclave.
var limits = orb.MultiPolygon{
	{blob(orb.Point{0, 0}, 12.9, 8.9, 0.7, 180), reversed(blob(orb.Point{3.6, 2.7}, 2.1, 1.3, 2.1, 48))},
	{blob(orb.Point{14.6, -8.0}, 1.9, 1.4, 4.0, 36)},
}

// blob is an anticlockwise, rounded rectangle with a wavy edge.
func blob(centre orb.Point, width, height, phase float64, corners int) orb.Ring {
	ring := make(orb.Ring, corners, corners+1)
	for i := range ring {
		angle := 2 * math.Pi * float64(i) / float64(corners)
		radius := 1 - 0.05*math.Cos(4*angle) + 0.05*math.Sin(3*angle+phase) +
			0.03*math.Sin(7*angle+2*phase) + 0.012*math.Sin(17*angle+3*phase)
		ring[i] = orb.Point{centre[0] + width*radius*math.Cos(angle), centre[1] + height*radius*math.Sin(angle)}
	}
	return append(ring, ring[0])
}

func reversed(ring orb.Ring) orb.Ring {
	ring.Reverse()
	return ring
}

// buildable keeps a margin from the limits, so that rounding leaves a place inside them.
func buildable(p orb.Point) bool {
	return planar.MultiPolygonContains(limits, p) && planar.DistanceFrom(limits, p) > 0.1
}

// rent is the typical yearly cost of a depot at p, in thousands.
func rent(p orb.Point) float64 {
	total := 190.0
	for _, d := range districts {
		total += d.rent * math.Exp(-planar.DistanceSquared(p, d.centre)/(6*d.spread*d.spread))
	}
	return total
}

func districtAt(p orb.Point) string {
	nearest := districts[0]
	for _, d := range districts {
		if planar.DistanceSquared(p, d.centre) < planar.DistanceSquared(p, nearest.centre) {
			nearest = d
		}
	}
	return nearest.name
}

// lonLat puts the city on open grassland, where no real one stands, to the nearest metre or so.
func lonLat(p orb.Point) orb.Point {
	const lon, lat, kmPerDegree = -101.4, 42.3, 111.2
	round := func(degrees float64) float64 { return math.Round(degrees*1e5) / 1e5 }
	return orb.Point{round(lon + p[0]/(kmPerDegree*math.Cos(lat*math.Pi/180))), round(lat + p[1]/kmPerDegree)}
}
