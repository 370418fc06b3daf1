package render

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/atlas"
)

// These keep the backdrop to about 450 kB of the page.
const (
	mostShapeVertices = 45_000
	mostTowns         = 2500
)

// backdrop is the part of the atlas that the page carries, in its coordinates.
type backdrop struct {
	PerDegree int     `json:"perDegree"`
	Land      [][]int `json:"land"` // longitude and latitude of each vertex, as steps from the one before
	Lakes     [][]int `json:"lakes"`
	Borders   [][]int `json:"borders"`
	Provinces [][]int `json:"provinces"`
	Towns     [][]any `json:"towns"`     // name, longitude, latitude and rank
	Countries [][]any `json:"countries"` // name, longitude, latitude and spread
	Credit    string  `json:"credit"`
}

func newBackdrop(window orb.Bound) *backdrop {
	shapes := atlas.Shapes(window, mostShapeVertices)
	lines := func(kind atlas.Kind) [][]int {
		list := [][]int{}
		for _, shape := range shapes[kind] {
			coords := make([]int, 0, 2*len(shape))
			for _, p := range shape {
				coords = append(coords, int(p[0]), int(p[1]))
			}
			list = append(list, toSteps(coords))
		}
		return list
	}
	b := &backdrop{
		PerDegree: atlas.PerDegree, Credit: atlas.Credit,
		Land: lines(atlas.Land), Lakes: lines(atlas.Lake), Borders: lines(atlas.Border), Provinces: lines(atlas.Province),
	}
	whole := func(degrees float64) float64 { return math.Round(degrees * atlas.PerDegree) }
	for _, town := range atlas.TownsAround(window, mostTowns) {
		b.Towns = append(b.Towns, []any{town.Name, whole(town.At[0]), whole(town.At[1]), town.Rank})
	}
	for _, country := range atlas.Heartlands() {
		b.Countries = append(b.Countries, []any{country.Name, whole(country.At[0]), whole(country.At[1]), whole(country.Spread)})
	}
	return b
}
