package boxes

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// bounds is a box by its ends. Halves share an end exactly, so they leave no crack.
type bounds struct{ low, high [MostDims]float64 }

func boundsOf(box space.Box) (b bounds) {
	for a := range len(box) / 2 {
		b.low[a], b.high[a] = box[2*a], box[2*a+1]
	}
	return b
}

func (b *bounds) extent() (e extent) {
	for a := range e.centre {
		e.centre[a] = (b.low[a] + b.high[a]) / 2
		e.half[a] = max(e.centre[a]-b.low[a], b.high[a]-e.centre[a])
	}
	return e
}

// halves cuts the widest axis, unless the numbers are too close for that.
func (b *bounds) halves() (parts [2]bounds, axis int, ok bool) {
	widest := 0.0
	for a := range b.low {
		middle := (b.low[a] + b.high[a]) / 2
		if width := b.high[a] - b.low[a]; width > widest && b.low[a] < middle && middle < b.high[a] {
			axis, widest = a, width
		}
	}
	parts = [2]bounds{*b, *b}
	parts[0].high[axis] = (b.low[axis] + b.high[axis]) / 2
	parts[1].low[axis] = parts[0].high[axis]
	return parts, axis, widest > 0
}

// job is a box of space, or a node of the candidates with its box.
type job struct {
	bounds
	node int32
}

func (c *Certifier) divideCandidates(at int32, size int, jobs []job) []job {
	node := c.Candidates.Nodes[at]
	if node.Right == 0 || int(node.Hi-node.Lo) <= size {
		return append(jobs, job{boundsOf(c.Candidates.Box(at)), at})
	}
	return c.divideCandidates(node.Right, size, c.divideCandidates(at+1, size, jobs))
}

// samplesAJob is how many clients of a sample show that a box is a job's worth.
const samplesAJob = 8

// divideSpace tiles the domain with at least about so many boxes, smaller where clients are dense.
func (c *Certifier) divideSpace(count int) (jobs []job) {
	var sample []int32
	for i := 0; i < len(c.demand); i += max(1, len(c.demand)/count/samplesAJob) {
		sample = append(sample, int32(i))
	}
	var divide func(box bounds, sample []int32)
	divide = func(box bounds, sample []int32) {
		parts, axis, ok := box.halves()
		if !ok || len(sample) <= samplesAJob*3/2 {
			jobs = append(jobs, job{bounds: box})
			return
		}
		below := 0
		for n, i := range sample {
			if c.points[axis][i] < parts[0].high[axis] {
				sample[n], sample[below] = sample[below], i
				below++
			}
		}
		divide(parts[0], sample[:below])
		divide(parts[1], sample[below:])
	}
	divide(c.domain(), sample)
	return jobs
}

// gather appends the clients under a node who may gain somewhere in a box.
func (c *Certifier) gather(clients []int32, box *bounds, at int32) []int32 {
	square := 0.0
	for a := range c.points {
		gap := math.Max(c.lows[a][at]-box.high[a], box.low[a]-c.highs[a][at])
		if gap > 0 {
			square += gap * gap
		}
	}
	node := c.tree.Nodes[at]
	switch {
	case square >= c.nodeRadii[at]:
		return clients
	case node.Right != 0:
		return c.gather(c.gather(clients, box, at+1), box, node.Right)
	}
	for i := node.Lo; i < node.Hi; i++ {
		if square < c.radii[i] {
			clients = append(clients, i)
		}
	}
	return clients
}
