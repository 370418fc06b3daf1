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
	Threads int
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
	if low >= batchesFrom {
		cells = s.splitInBatches(cells, low)
		if low == high {
			return cells
		}
		heap.Init(&cells)
	}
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
		origin := axis[members[0]]
		sum, squares := 0.0, 0.0
		for _, i := range members {
			d := axis[i] - origin
			sum += weights[i] * d
			squares += weights[i] * d * d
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
	below := s.partition(c)
	c.children = [2]*Cell{s.newCell(c.members[:below]), s.newCell(c.members[below:])}
	c.gain = c.cost - c.children[0].cost - c.children[1].cost
	if c.cost >= s.Metric.Penalty*c.Weight*1e-9 && s.Metric.ReachSquare > 0 {
		// Halves that are still too wide gain nothing yet, but lead to quarters.
		c.gain = max(c.gain, c.cost*1e-6)
	}
	return c
}

// partition moves the members on one side of the cut to the front, and counts them.
func (s *Splitter) partition(c *Cell) (below int) {
	if len(c.members) == 2 {
		return 1
	}
	var buffer [15]float64 // enough for three dimensions
	direction := s.longestDirection(c, buffer[:])
	for n, i := range c.members {
		if s.along(i, c.Mean, direction) < 0 {
			c.members[n], c.members[below] = c.members[below], i
			below++
		}
	}
	return min(max(below, 1), len(c.members)-1)
}

func (s *Splitter) along(i int32, origin, direction []float64) float64 {
	sum := 0.0
	for a, axis := range s.Clients.Points {
		sum += (axis[i] - origin[a]) * direction[a]
	}
	return sum
}

// powerSteps is enough where one direction is clearly the longest; where none is, any will do.
const powerSteps = 6

// longestDirection is the cell's principal axis, by power iteration in the memory of buffer.
func (s *Splitter) longestDirection(c *Cell, buffer []float64) []float64 {
	dim, points := len(c.Mean), s.Clients.Points
	buffer = space.Resize(buffer, dim*(dim+2))
	clear(buffer)
	direction, next, scatter := buffer[:dim], buffer[dim:2*dim], buffer[2*dim:]
	weights := s.Clients.Weights
	widest := 0
	for a := range dim {
		for b := range a + 1 {
			sum := 0.0
			xs, x, ys, y := points[a], c.Mean[a], points[b], c.Mean[b]
			for _, i := range c.members {
				sum += weights[i] * (xs[i] - x) * (ys[i] - y)
			}
			scatter[a*dim+b], scatter[b*dim+a] = sum, sum
		}
		if scatter[a*dim+a] > scatter[widest*dim+widest] {
			widest = a
		}
	}
	direction[widest] = 1
	largest := scatter[widest*dim+widest]
	if largest == 0 {
		return direction
	}
	for n := range scatter {
		scatter[n] /= largest
	}
	for range powerSteps {
		for a := range next {
			sum := 0.0
			for b, v := range direction {
				sum += scatter[a*dim+b] * v
			}
			next[a] = sum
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
