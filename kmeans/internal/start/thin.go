package start

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Thin returns the clients, merged to about most points if there are many more.
func Thin(clients *space.Tree, demand []float64, most int) space.Cloud {
	all := space.Cloud{Points: clients.Points, Weights: demand}
	if all.Len() <= most+most/2 {
		return all
	}
	// A leaf's spread, scaled to the run length wanted, is a fair first guess.
	root := 0.0
	for at, node := range clients.Nodes {
		if node.Right == 0 {
			weight := 0.0
			for _, w := range demand[node.Lo:node.Hi] {
				weight += w
			}
			root += math.Sqrt(weight * model.Diagonal(clients.Box(int32(at))) / 12)
		}
	}
	var merged space.Cloud
	merged.Merge(all, most, 2*math.Pow(root/float64(most), 2))
	return merged
}

// ThinTree is Thin with the merged clients in a tree. It returns its arguments
// if nothing was merged.
func ThinTree(clients *space.Tree, demand []float64, most int) (*space.Tree, []float64) {
	cloud := Thin(clients, demand, most)
	if cloud.Len() == len(demand) || cloud.Len() == 0 {
		return clients, demand
	}
	tree, placeOf := space.NewTree(len(clients.Points), cloud.Points.Rows(nil, space.Count(nil, cloud.Len())))
	merged := make([]float64, tree.Points.Len())
	for i, place := range placeOf {
		merged[place] += cloud.Weights[i]
	}
	return tree, merged
}
