package main

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// The streets are a bent grid. Rows run east and columns north, both numbered from the centre.
const (
	block         = 0.5 // km
	columns, rows = 34, 21
	avenueEvery   = 5
)

// bridges names the rows that cross the river.
var bridges = map[int]string{-15: "South Bridge", 0: "Old Town Bridge", 15: "North Bridge"}

// eastOfRiver is how far east a place is of the river, which flows south through the lake.
func eastOfRiver(p orb.Point) float64 {
	return p[0] - (1.9 + 0.42*p[1] + 0.6*math.Sin(0.6*p[1]))
}

func corner(column, row int) orb.Point {
	x, y := block*float64(column), block*float64(row)
	return orb.Point{x + 0.22*math.Sin(0.7*y+0.2*x), y + 0.18*math.Sin(0.55*x-0.3*y)}
}

func onLand(p orb.Point) bool { return planar.MultiPolygonContains(limits, p) }

type street struct {
	Name   string `json:"name"`
	Speed  int    `json:"speed"`
	Oneway string `json:"oneway"`
	Bridge bool   `json:"bridge"`
}

// streets has a feature for each unbroken stretch of a row or a column.
func streets() []feature {
	var features []feature
	for row := -rows; row <= rows; row++ {
		var corners []orb.Point
		for column := -columns; column <= columns; column++ {
			corners = append(corners, corner(column, row))
		}
		features = append(features, stretches(corners, gridStreet(row, "South", "North"), bridges[row])...)
	}
	for column := -columns; column <= columns; column++ {
		var corners []orb.Point
		for row := -rows; row <= rows; row++ {
			corners = append(corners, corner(column, row))
		}
		features = append(features, stretches(corners, gridStreet(column, "West", "East"), "")...)
	}
	airport := orb.LineString{corner(20, -10), corner(23, -13), corner(27, -15)}
	return append(features, newFeature(airport, street{Name: "Airport Road", Speed: 80, Oneway: "no"}))
}

// gridStreet makes the two streets beside each central avenue one-way, in opposite directions.
func gridStreet(number int, below, above string) street {
	s := street{Name: fmt.Sprintf("%s %d", above, number), Speed: 25, Oneway: "no"}
	switch {
	case number < 0:
		s.Name = fmt.Sprintf("%s %d", below, -number)
	case number == 0:
		s.Name = below + "-" + above + " Divide"
	}
	switch {
	case number%avenueEvery == 0:
		s.Name += " Avenue"
		s.Speed = 50
		return s
	case number == 1:
		s.Oneway = "yes"
	case number == -1:
		s.Oneway = "-1"
	}
	s.Name += " Street"
	return s
}

// stretches breaks a line at the city limits, the lake and the river, where it has a bridge if that has a name.
func stretches(corners []orb.Point, s street, bridge string) (features []feature) {
	var line orb.LineString
	for i, p := range corners {
		crosses := i > 0 && (eastOfRiver(p) > 0) != (eastOfRiver(corners[i-1]) > 0)
		if crosses && bridge != "" {
			features = append(features, newFeature(orb.LineString{corners[i-1], p}, street{bridge, s.Speed, "no", true}))
		}
		if crosses || !onLand(p) {
			if len(line) > 1 {
				features = append(features, newFeature(line, s))
			}
			line = nil
		}
		if onLand(p) {
			line = append(line, p)
		}
	}
	return features
}
