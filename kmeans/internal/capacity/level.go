package capacity

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// level is the clients, merged or real.
type level struct {
	ledger
	problem *Clustering
	places  *space.Tree
	// For each node, the least and the most load that a client has for a unit of weight.
	lightest, heaviest []float64
}

func (c *Clustering) realLevel(guess []float64) *level {
	farthest := c.Metric.Travel(model.Diagonal(c.Places.Box(0), space.FromRows(len(c.Places.Points), guess).Bounds()))
	return c.newLevel(c.Places, c.Clients, NewRates(c.Clients, farthest, 0))
}

func (c *Clustering) newLevel(places *space.Tree, clients Clients, rates Rates) *level {
	l := &level{ledger: ledger{clients, c.Limits, rates, make([]float64, len(c.Max))}, problem: c, places: places}
	ratios := make([]float64, len(clients.Load))
	for i, weight := range clients.Weight {
		if weight > 0 {
			ratios[i] = clients.Load[i] / weight
		}
	}
	l.lightest = places.Fold(nil, ratios, math.Min)
	l.heaviest = places.Fold(nil, ratios, math.Max)
	return l
}

// merged is the level with about so many points.
func (l *level) merged(centres []float64, points int) *level {
	m := merge(l.places, l.Clients, centres, points)
	return l.problem.newLevel(m.places, m.Clients, l.Rates)
}
