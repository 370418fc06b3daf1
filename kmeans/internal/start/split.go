// Package start makes a first plan by splitting the clients again and again,
// each time where that gains most. It puts about the right number of centres
// in each part of the data, in time n log k.
package start

import (
	"container/heap"
	"math"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Cell is a group of clients.
type Cell struct {
	Mean    []float64
	Weight  float64
	Spread  float64 // the weighted sum of squared distances from Mean
	Opening float64 // what a site for it costs

	members  []int32
	cost     float64
	children [2]*Cell
	gain     float64
}

// Splitter divides clients among cells.
type Splitter struct {
	Metric  *model.Metric
	Clients space.Cloud
	// Opening estimates what a site for a cell costs beyond one at its mean.
	Opening func(*Cell) float64
}

// Split returns at most high cells. Beyond low, it splits only while that pays.
// There are fewer than low only if the clients run out.
func (s *Splitter) Split(low, high int) []*Cell {
	var members []int32
	for i, w := range s.Clients.Weights {
		if w > 0 {
			members = append(members, int32(i))
		}
	}
	if len(members) == 0 {
		return nil
	}
	cells := cellHeap{s.plan(s.newCell(members))}
	for len(cells) < high && cells[0].children[0] != nil && (len(cells) < low || cells[0].gain > 0) {
		children := cells[0].children
		cells[0] = s.plan(children[0])
		heap.Fix(&cells, 0)
		heap.Push(&cells, s.plan(children[1]))
	}
	return cells
}

func (s *Splitter) newCell(members []int32) *Cell {
	c := &Cell{members: members, Mean: make([]float64, len(s.Clients.Points))}
	weights := s.Clients.Weights
	for _, i := range members {
		c.Weight += weights[i]
	}
	for a, axis := range s.Clients.Points {
		origin, sum, squares := axis[members[0]], 0.0, 0.0
		for _, i := range members {
			d := axis[i] - origin
			sum, squares = sum+weights[i]*d, squares+weights[i]*d*d
		}
		c.Mean[a] = origin + sum/c.Weight
		c.Spread += max(0, squares-sum*sum/c.Weight)
	}
	c.Opening = s.Opening(c)
	c.cost = c.Opening + c.Weight*s.Metric.Travel(c.Spread/c.Weight)
	if s.Metric.ReachSquare > 0 {
		for _, i := range members {
			if !s.Metric.InReach(s.Clients.Points.Square(int(i), c.Mean)) {
				c.cost += weights[i] * s.Metric.Penalty
			}
		}
	}
	return c
}

// plan works out a cell's split: through the mean, across its longest direction.
func (s *Splitter) plan(c *Cell) *Cell {
	c.gain = math.Inf(-1)
	if len(c.members) == 1 {
		return c
	}
	direction, below := s.longestDirection(c), 0
	for n, i := range c.members {
		if s.along(i, c.Mean, direction) < 0 {
			c.members[n], c.members[below] = c.members[below], i
			below++
		}
	}
	below = min(max(below, 1), len(c.members)-1)
	c.children = [2]*Cell{s.newCell(c.members[:below]), s.newCell(c.members[below:])}
	c.gain = c.cost - c.children[0].cost - c.children[1].cost
	if c.cost >= s.Metric.Penalty*c.Weight*1e-9 && s.Metric.ReachSquare > 0 {
		// Halves that are still too wide gain nothing yet, but lead to quarters.
		c.gain = max(c.gain, c.cost*1e-6)
	}
	return c
}

func (s *Splitter) along(i int32, origin, direction []float64) float64 {
	sum := 0.0
	for a, axis := range s.Clients.Points {
		sum += (axis[i] - origin[a]) * direction[a]
	}
	return sum
}

// longestDirection is the cell's principal axis, by power iteration.
func (s *Splitter) longestDirection(c *Cell) []float64 {
	dim, points := len(c.Mean), s.Clients.Points
	buffer := make([]float64, dim*(dim+2))
	direction, next, scatter := buffer[:dim], buffer[dim:2*dim], buffer[2*dim:]
	widest := 0
	for a := range dim {
		for b := range a + 1 {
			sum := 0.0
			for _, i := range c.members {
				sum += s.Clients.Weights[i] * (points[a][i] - c.Mean[a]) * (points[b][i] - c.Mean[b])
			}
			scatter[a*dim+b], scatter[b*dim+a] = sum, sum
		}
		if scatter[a*dim+a] > scatter[widest*dim+widest] {
			widest = a
		}
	}
	direction[widest] = 1
	for step := 0; step < 6 && scatter[widest*dim+widest] > 0; step++ {
		for a := range next {
			next[a] = 0
			for b, v := range direction {
				next[a] += scatter[a*dim+b] / scatter[widest*dim+widest] * v
			}
		}
		direction, next = next, direction
	}
	return direction
}

type cellHeap []*Cell

func (h cellHeap) Len() int           { return len(h) }
func (h cellHeap) Less(i, j int) bool { return h[i].gain > h[j].gain }
func (h cellHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *cellHeap) Push(c any)        { *h = append(*h, c.(*Cell)) }

func (h *cellHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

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
