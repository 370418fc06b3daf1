package paper

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// A plan is the paper's L. A swap is a list of candidates: the open ones close and the others open.
type plan struct {
	in    *model.Instance
	rows  []float64 // the candidates, point after point
	sites []int32
	open  []bool // one a candidate
	cost  cost

	depth int
	near  []neighbour // for each client, its depth nearest sites, nearest first
}

// A neighbour is a site and its squared distance from a client.
type neighbour struct {
	site   int32
	square float64
}

var nobody = neighbour{-1, math.Inf(1)}

// cost keeps the demand out of reach apart, as its penalty would drown the rest.
type cost struct{ paid, unserved float64 }

// newPlan returns a plan that can cost swaps with fewer than depth closings.
func newPlan(in *model.Instance, sites []int32, depth int) *plan {
	p := &plan{
		in: in, rows: in.Candidates.Points.Rows(nil, space.Count(nil, len(in.Opening))), open: make([]bool, len(in.Opening)),
		depth: depth, near: slices.Repeat([]neighbour{nobody}, depth*len(in.Demand)),
	}
	p.apply(sites)
	return p
}

func (p *plan) at(j int32) []float64 {
	dim := int32(p.in.Dim())
	return p.rows[j*dim : (j+1)*dim]
}

func (p *plan) square(client int, j int32) float64 {
	return p.in.Clients.Points.Square(client, p.at(j))
}

func (p *plan) neighbours(client int) []neighbour { return p.near[client*p.depth : (client+1)*p.depth] }

func (p *plan) apply(swap []int32) {
	for _, j := range swap {
		if p.open[j] = !p.open[j]; p.open[j] {
			p.sites = append(p.sites, j)
		} else {
			p.sites = slices.DeleteFunc(p.sites, func(site int32) bool { return site == j })
		}
		for client := range p.in.Demand {
			near := p.neighbours(client)
			if p.open[j] {
				insert(near, neighbour{j, p.square(client, j)})
			} else if slices.ContainsFunc(near, func(n neighbour) bool { return n.site == j }) {
				for i := range near {
					near[i] = nobody
				}
				for _, site := range p.sites {
					insert(near, neighbour{site, p.square(client, site)})
				}
			}
		}
	}
	p.cost = p.costAfter(nil)
}

func insert(near []neighbour, n neighbour) {
	for i := range near {
		if n.square < near[i].square {
			n, near[i] = near[i], n
		}
	}
}

// squareAfter is the squared distance from a client to its nearest site after a swap.
func (p *plan) squareAfter(client int, swap []int32) float64 {
	square := math.Inf(1)
	for _, n := range p.neighbours(client) {
		if !slices.Contains(swap, n.site) {
			square = n.square
			break
		}
	}
	for _, j := range swap {
		if !p.open[j] {
			square = min(square, p.square(client, j))
		}
	}
	return square
}

// costAfter sums in an order that depends on the new plan alone, so rounding cannot send a search in circles.
func (p *plan) costAfter(swap []int32) cost {
	var c cost
	for j, open := range p.open {
		if open != slices.Contains(swap, int32(j)) {
			c.paid += p.in.Opening[j]
		}
	}
	for client, demand := range p.in.Demand {
		if square := p.squareAfter(client, swap); !p.in.Metric.InReach(square) {
			c.unserved += demand
		} else if demand > 0 {
			c.paid += demand * p.in.Metric.Travel(square)
		}
	}
	return c
}

// gain is how much a swap lowers the cost.
func (p *plan) gain(swap []int32) float64 {
	after := p.costAfter(swap)
	return p.cost.paid - after.paid + (p.cost.unserved-after.unserved)*p.in.Metric.Penalty
}
