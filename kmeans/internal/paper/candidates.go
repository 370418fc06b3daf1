package paper

import (
	"math"
	"math/rand/v2"

	"github.com/geokm/geokm/kmeans/internal/dissect"
	"github.com/geokm/geokm/kmeans/internal/space"
)

const (
	// cellCandidates stands for the (1/epsilon)^d grid points of a cell in Matoušek's set.
	cellCandidates = 9
	// cellsPerCentre says how much smaller than a mean cluster a cell may be and still get a grid.
	cellsPerCentre = 8
)

// Candidates returns, point after point, places among which nearly best free
// centres are found. As in Matoušek's approximate centroid set, each cell of a
// quadtree with enough clients gets a grid that is fine in proportion to its
// size. The clients and the cells' centroids are added. k is 0 if not known.
func Candidates(clients space.Set, demand []float64, k int, s Settings) ([]float64, error) {
	n, dim := clients.Len(), len(clients)
	least := size{dim: dim, clients: n, candidates: n, minSites: k, maxSites: k}
	if k == 0 {
		least.minSites, least.maxSites = 1, n
	}
	if err := least.admit(s); err != nil {
		return nil, err
	}
	shape := dissect.Shape{Most: 1}
	if k > 0 {
		shape.Most = max(1, n/(cellsPerCentre*k))
	}
	tree := dissect.New(clients, shape, rand.New(rand.NewPCG(s.Seed, 1)))
	rows := clients.Rows(nil, space.Count(nil, n))
	for at := range tree.Nodes {
		members := tree.Members(int32(at))
		if len(members) < 2 {
			continue
		}
		cell := clients.Pick(nil, members)
		rows = appendCentroid(rows, cell, space.Gather(nil, demand, members))
		// A grid of more points than the cell has clients would only slow the table.
		steps := math.Pow(float64(min(cellCandidates, len(members))), 1/float64(dim))
		rows = appendGrid(rows, cell, int(steps+1e-9))
	}
	return rows, nil
}

func appendCentroid(rows []float64, points space.Set, demand []float64) []float64 {
	total := 0.0
	for _, w := range demand {
		total += w
	}
	if total == 0 {
		return rows
	}
	for _, axis := range points {
		mean := 0.0
		for i, x := range axis {
			mean += demand[i] / total * x
		}
		rows = append(rows, mean)
	}
	return rows
}

// appendGrid adds steps^d points, spread evenly over the bounding box of the given ones.
func appendGrid(rows []float64, points space.Set, steps int) []float64 {
	for cell := range int(math.Round(math.Pow(float64(steps), float64(len(points))))) {
		for _, axis := range points {
			low, high := space.Range(axis)
			rows = append(rows, low+(high-low)*(float64(cell%steps)+0.5)/float64(steps))
			cell /= steps
		}
	}
	return rows
}
