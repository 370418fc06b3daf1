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

// merged joins the clients of small nodes of the tree, into about so many.
func (l *level) merged(points int) *level {
	var rows []float64
	var sums Clients
	size := int32(2 * len(l.Load) / points)
	join := func(lo, hi int32) {
		weight, load, claim := 0.0, 0.0, 0.0
		x := make([]float64, len(l.places.Points))
		for i := lo; i < hi; i++ {
			weight += l.Weight[i]
			load += l.Load[i]
			claim += l.Claim[i]
			for a, axis := range l.places.Points {
				x[a] += l.Weight[i] * (axis[i] - axis[lo])
			}
		}
		if claim == 0 {
			return
		}
		for a, axis := range l.places.Points {
			rows = append(rows, axis[lo]+x[a]/weight)
		}
		sums = Clients{append(sums.Weight, weight), append(sums.Load, load), append(sums.Claim, claim)}
	}
	var descend func(at int32)
	descend = func(at int32) {
		node := l.places.Nodes[at]
		if node.Right != 0 && node.Hi-node.Lo > size {
			descend(at + 1)
			descend(node.Right)
			return
		}
		pieces := (node.Hi - node.Lo + size - 1) / size
		for piece := range pieces {
			join(node.Lo+(node.Hi-node.Lo)*piece/pieces, node.Lo+(node.Hi-node.Lo)*(piece+1)/pieces)
		}
	}
	if descend(0); len(rows) == 0 {
		return l
	}
	places, placeOf := space.NewTreeApart(len(l.places.Points), rows)
	order := space.Invert(placeOf)
	sorted := func(values []float64) []float64 { return space.Gather(nil, values, order) }
	return l.problem.newLevel(places, Clients{sorted(sums.Weight), sorted(sums.Load), sorted(sums.Claim)}, l.Rates)
}
