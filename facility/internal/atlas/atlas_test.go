package atlas

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

func isLand(shapes [Kinds][]Shape, at orb.Point) (land bool) {
	for _, shape := range slices.Concat(shapes[Land], shapes[Lake]) {
		var ring orb.Ring
		for _, p := range shape {
			ring = append(ring, orb.Point{float64(p[0]) / PerDegree, float64(p[1]) / PerDegree})
		}
		for _, turn := range []float64{-360, 0, 360} {
			land = land != planar.RingContains(ring, orb.Point{at[0] + turn, at[1]})
		}
	}
	return land
}

func TestShapesTellLandFromWater(t *testing.T) {
	for name, c := range map[string]struct {
		at   orb.Point
		land bool
	}{
		"Sacramento": {orb.Point{-121.5, 38.6}, true}, "San Francisco Bay": {orb.Point{-122.27, 37.67}, false},
		"Taveuni, east of 180": {orb.Point{-179.95, -16.85}, true}, "the Koro Sea": {orb.Point{179.9, -17.7}, false},
		"the Caspian": {orb.Point{51, 41}, false}, "Lake Michigan": {orb.Point{-87, 43}, false}, "Chukotka": {orb.Point{-175, 66.5}, true},
	} {
		if shapes := Shapes(c.at.Bound().Pad(1), 50000); isLand(shapes, c.at) != c.land {
			t.Errorf("%s: land is %v", name, !c.land)
		}
	}
}

func TestTheWorldFitsItsBudget(t *testing.T) {
	world := orb.Bound{Min: orb.Point{-180, -90}, Max: orb.Point{180, 90}}
	shapes := Shapes(world, 40000)
	if n := len(slices.Concat(slices.Concat(shapes[:]...)...)); n > 40000 || n < 25000 {
		t.Errorf("%d vertices, want nearly 40,000", n)
	}
	if n := len(TownsAround(world, 1000)); n > 1000 || n < 500 {
		t.Errorf("%d towns, want nearly 1,000", n)
	}
}

func TestTownsAroundHaveTheVillagesAndTheWorldsCities(t *testing.T) {
	towns := TownsAround(orb.Bound{Min: orb.Point{9.47, 47.05}, Max: orb.Point{9.64, 47.27}}, 3000)
	for _, name := range []string{"Vaduz", "Balzers", "Zürich", "Tokyo"} {
		if !slices.ContainsFunc(towns, func(town Town) bool { return town.Name == name }) {
			t.Errorf("%s is missing", name)
		}
	}
}
