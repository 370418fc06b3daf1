package start

import (
	"cmp"
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// pointsACell is how finely the clients are merged for a known count.
const pointsACell = 32

// Sites returns an allowed plan: the best candidate for each cell of a split.
func Sites(in *model.Instance, threads int) []int32 {
	p := newPicker(in)
	splitter := Splitter{
		Metric:  &in.Metric,
		Clients: Thin(in.Clients, in.Demand, max(2048, pointsACell*in.MaxSites)),
		Threads: threads,
		Opening: func(c *Cell) float64 { _, cost := p.best(c); return cost },
	}
	if in.MinSites == in.MaxSites {
		splitter.Opening = func(*Cell) float64 { return 0 }
	}
	return p.pick(splitter.Split(in.MinSites, in.MaxSites), threads)
}

// Snap returns an allowed plan with the best candidate for the clients of each
// centre. The first centres are the fixed sites.
func Snap(in *model.Instance, centres []float64, threads int) []int32 {
	var nearest space.Assignment
	in.Clients.Assign(&nearest, centres, threads)
	cells := make([]*Cell, len(centres)/in.Dim())
	for c := range cells {
		cells[c] = &Cell{Mean: centres[c*in.Dim():][:in.Dim()]}
	}
	for i, c := range nearest.Owner {
		cells[c].Weight += in.Demand[i]
		cells[c].Spread += in.Demand[i] * nearest.Square[i]
	}
	return newPicker(in).pick(slices.DeleteFunc(cells[len(in.FixedSites()):], func(c *Cell) bool { return c.Weight == 0 }), threads)
}

// picker chooses candidates, each at most once.
type picker struct {
	in       *model.Instance
	cheapest []float64 // the least opening cost under each node of the candidates
	taken    []bool
}

func newPicker(in *model.Instance) *picker {
	cheapest := in.Candidates.Fold(nil, in.Opening, func(a, b float64) float64 { return min(a, b) })
	return &picker{in, cheapest, make([]bool, len(in.Opening))}
}

// best returns the free candidate that serves a cell most cheaply, and how much
// more it costs than a free site at the cell's mean. It is -1 if all are taken.
func (p *picker) best(c *Cell) (site int32, extra float64) {
	own := c.Spread / c.Weight
	service := func(square float64) float64 { return c.Weight * p.in.Metric.Travel(own+square) }
	site, least := int32(-1), math.Inf(1)
	p.in.Candidates.Near(c.Mean,
		func(node int32, square float64) bool { return p.cheapest[node]+service(square) < least },
		func(j int32, square float64) {
			if cost := p.in.Opening[j] + service(square); cost < least && !p.taken[j] {
				site, least = j, cost
			}
		})
	return site, least - service(0)
}

func (p *picker) pick(cells []*Cell, threads int) []int32 {
	sites := p.in.FixedSites()
	for _, j := range sites {
		p.taken[j] = true
	}
	if len(sites) > 0 && len(cells) > 0 {
		cells = p.leastServed(cells, sites)
	}
	wishes := make([]int32, min(len(cells), p.in.MaxSites-len(sites)))
	parallel.Ranges(threads, len(wishes), 32, func(lo, hi int) {
		for c := lo; c < hi; c++ {
			wishes[c], _ = p.best(cells[c])
		}
	})
	for c, j := range wishes {
		if p.taken[j] {
			j, _ = p.best(cells[c])
		}
		p.taken[j] = true
		sites = append(sites, j)
	}
	if len(sites) < p.in.MinSites {
		byCost := space.Count(nil, len(p.taken))
		slices.SortStableFunc(byCost, func(a, b int32) int { return cmp.Compare(p.in.Opening[a], p.in.Opening[b]) })
		byCost = slices.DeleteFunc(byCost, func(j int32) bool { return p.taken[j] })
		sites = append(sites, byCost[:p.in.MinSites-len(sites)]...)
	}
	return sites
}

func (p *picker) leastServed(cells []*Cell, fixed []int32) []*Cell {
	return LeastServed(cells, p.in.Candidates.Points.Rows(nil, fixed), &p.in.Metric, p.in.MinSites-len(fixed))
}

// LeastServed orders the cells by what they gain from a site of their own when
// the given centres are open. Past the first keep, it drops those that gain nothing.
func LeastServed(cells []*Cell, centres []float64, metric *model.Metric, keep int) []*Cell {
	dim := len(cells[0].Mean)
	var means []float64
	for _, c := range cells {
		means = append(means, c.Mean...)
	}
	tree, placeOf := space.NewTree(dim, means)
	var nearest space.Assignment
	tree.Assign(&nearest, centres, 1)
	for n, c := range cells {
		own := c.Spread / c.Weight
		c.gain = c.Weight*(metric.Cost(own+nearest.Square[placeOf[n]])-metric.Cost(own)) - c.Opening
	}
	slices.SortStableFunc(cells, func(a, b *Cell) int { return cmp.Compare(b.gain, a.gain) })
	for len(cells) > max(0, keep) && cells[len(cells)-1].gain <= 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}
