package travel

import (
	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/internal/message"
	"github.com/geokm/geokm/kmeans"
)

// given is what roads and a matrix share: the solver takes their distances as they are.
type given struct {
	distances kmeans.Distances
	hints     *Straight // tells the solver who is near whom; nil without coordinates
	about     About
}

func newGiven(in *load.Inputs, spec *Spec, distances kmeans.Distances, about About) given {
	g := given{distances: distances, about: about}
	if in.AllPlaced() {
		g.hints = newStraight(in, &Spec{Unit: nameless, Power: 1, Epsilon: 1, Threads: spec.Threads}, new(message.Warnings))
	}
	return g
}

func (g *given) State(p *kmeans.Problem) {
	if p.Distances = g.distances; g.hints != nil {
		g.hints.stateCoordinates(p)
	}
}

func (g *given) Within(limits []float64, _ float64) (Search, float64) {
	return g.distances.Within(limits), 0
}

func (g *given) About(float64) About { return g.about }

func numbersOf(sites []load.Site) []int32 {
	numbers := make([]int32, len(sites))
	for i := range sites {
		numbers[i] = sites[i].Number
	}
	return numbers
}

// sitePlaces lists where every site is, by its number.
func sitePlaces(in *load.Inputs) []orb.Point {
	places := make([]orb.Point, in.SiteCount())
	for number := range places {
		places[number] = in.Site(number).At
	}
	return places
}
