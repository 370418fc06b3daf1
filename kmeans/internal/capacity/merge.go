package capacity

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// merger is clients joined into groups, each at its centroid.
type merger struct {
	Clients
	places  *space.Tree
	groupOf []int32 // one a client
}

// merge joins the clients of small nodes of their tree, into about so many groups.
// Half of those go where the clients are, and half equally to the cells of some centres.
func merge(places *space.Tree, clients Clients, centres []float64, groups int) *merger {
	m := &merger{groupOf: make([]int32, len(clients.Load))}
	var nearest space.Assignment
	places.Assign(&nearest, centres, 1)
	cells := len(centres) / len(places.Points)
	sizes := sumBy(nearest.Owner, slices.Repeat([]float64{1}, len(m.groupOf)), cells)
	shares := nearest.Square // of a group, for each client
	for i, cell := range nearest.Owner {
		// A node is about half as large as it may be.
		shares[i] = float64(groups) / 4 * (1/float64(len(shares)) + 1/(float64(cells)*sizes[cell]))
	}
	shares = places.Fold(nil, shares, func(a, b float64) float64 { return a + b })
	count := int32(0)
	var descend func(at int32)
	descend = func(at int32) {
		node := places.Nodes[at]
		members := node.Hi - node.Lo
		if node.Right != 0 && shares[at] > 1 {
			descend(at + 1)
			descend(node.Right)
			return
		}
		pieces := min(members, int32(math.Ceil(shares[at])))
		for n := range members {
			m.groupOf[node.Lo+n] = count + n*pieces/members
		}
		count += pieces
	}
	descend(0)
	dim := len(places.Points)
	rows, weights := make([]float64, int(count)*dim), make([]float64, count)
	for i, group := range m.groupOf {
		weights[group] += clients.Weight[i]
		share := 1.0
		if weights[group] > 0 {
			share = clients.Weight[i] / weights[group]
		}
		for a, axis := range places.Points {
			x := &rows[int(group)*dim+a]
			*x += share * (axis[i] - *x)
		}
	}
	var placeOf []int32
	m.places, placeOf = space.NewTreeApart(dim, rows)
	m.groupOf = space.Gather(nil, placeOf, m.groupOf)
	m.Clients = Clients{m.sum(clients.Weight), m.sum(clients.Load), m.sum(clients.Claim)}
	return m
}

// sum adds the clients' values up by group.
func (m *merger) sum(values []float64) []float64 {
	return sumBy(m.groupOf, values, m.places.Points.Len())
}
