package score

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/parallel"
	"github.com/geokm/geokm/facility/internal/travel"
)

// A Swap is the best exchange of an open site for a candidate that was not chosen.
// An exchange may not close a fixed site, nor leave served demand without one.
type Swap struct {
	Candidate int32 // its number
	Replaces  int32 // a position among the open sites; travel.Unserved if no exchange is allowed
	Cost      float64
}

// A candidate matters to the points that are nearer to it than to their second
// site. Their number is about nearSites times the points of one site.
const nearSites = 4

// mostPairs keeps the work near-linear: some seconds, and more only in step with the input.
func mostPairs(points, candidates int) float64 { return 4e8 + 500*float64(points+candidates) }

// Swaps finds the best exchange for each candidate that is not open, in row
// order, by Whitaker's sums. It reports whether the costs are exact.
func (p *Plan) Swaps(ctx context.Context, model travel.Model, threads int) (swaps []Swap, exact bool, err error) {
	points := len(p.Inputs.Points.Points)
	numbers := p.Inputs.Unopened(p.Sites)
	pairs := float64(points) * float64(len(numbers)) * min(1, nearSites/float64(len(p.Sites)))
	stride := 1
	if p.Inputs.AllPlaced() {
		stride = int(pairs/mostPairs(points, len(numbers))) + 1
	}
	return p.swaps(ctx, model, numbers, stride, pairs/float64(stride), threads)
}

func (p *Plan) swaps(ctx context.Context, model travel.Model, numbers []int32, stride int, pairs float64, threads int) (swaps []Swap, exact bool, err error) {
	x := p.newExchanges(stride)
	search, shortfall := model.Within(x.limits, pairs)
	places := make([]orb.Point, len(numbers))
	for i, number := range numbers {
		places[i] = p.Inputs.Site(int(number)).At
	}
	order := travel.SpatialOrder(places)
	swaps = make([]Swap, len(numbers))
	parallel.Chunks(len(order), travel.Batch, threads, func(from, to int) {
		if ctx.Err() != nil {
			return
		}
		batch := make([]int32, to-from)
		for n := range batch {
			batch[n] = numbers[order[from+n]]
		}
		for n, swap := range x.best(batch, search) {
			swaps[order[from+n]] = swap
		}
	})
	const negligible = 1e-6
	return swaps, stride == 1 && shortfall < negligible && !p.Inputs.Limited, ctx.Err()
}

// exchanges holds what is the same for every candidate.
type exchanges struct {
	*Plan
	clients []client
	limits  []float64 // one a point: a candidate that is farther changes nothing for it

	closing  []float64 // one a site: the rise from closing it, before any candidate helps
	stranded []int     // one a site: its points that then have no site
	cheapest int32     // the site that is cheapest to close and strands nobody
}

// client is a point, or stands for several.
type client struct {
	site          int32
	stranded      bool // it has no second site
	demand        float64
	first, second float64 // its costs at its two sites; 0 where it has none
}

// newExchanges lets every stride-th point of a site stand for its neighbours.
func (p *Plan) newExchanges(stride int) *exchanges {
	points := p.Inputs.Points
	x := &exchanges{
		Plan: p, clients: make([]client, len(points.Points)), limits: slices.Repeat([]float64{-1}, len(points.Points)),
		closing: make([]float64, len(p.Sites)), stranded: make([]int, len(p.Sites)), cheapest: travel.Unserved,
	}
	for group := range p.groups(stride) {
		trip := group[len(group)/2]
		point := p.PointOf(trip)
		c := client{site: p.Site[trip]}
		for _, member := range group {
			c.demand += points.DemandOf(p.PointOf(member))
		}
		x.limits[point] = travel.Limit(p.Reach)
		if c.site != travel.Unserved {
			var ok bool
			c.first = p.Tariff.Cost(c.demand, p.Distance[trip])
			if c.second, ok = p.fallback(trip, c.demand); ok {
				x.limits[point] = max(p.Distance[trip], p.Other.Distance[trip])
			} else {
				c.stranded = true
				x.stranded[c.site]++
			}
			x.closing[c.site] += c.second - c.first
		} else if p.Inputs.Limited {
			x.limits[point] = -1 // an exchange is not known to make room for it
		}
		x.clients[point] = c
	}
	for site, open := range p.Sites {
		x.closing[site] -= open.Opening
		if !open.Fixed && x.stranded[site] == 0 && (x.cheapest == travel.Unserved || x.closing[site] < x.closing[x.cheapest]) {
			x.cheapest = int32(site)
		}
	}
	return x
}

// groups yields the leading trips that have demand, in groups of up to size neighbours that share a site.
func (p *Plan) groups(size int) func(yield func([]int) bool) {
	var trips []int
	var places []orb.Point
	for trip := range p.Site {
		if point := p.PointOf(trip); p.Leads(trip) && p.Inputs.Points.DemandOf(point) > 0 {
			trips, places = append(trips, trip), append(places, p.Inputs.Points.Points[point])
		}
	}
	if size > 1 {
		ordered := make([]int, len(trips))
		for i, from := range travel.SpatialOrder(places) {
			ordered[i] = trips[from]
		}
		slices.SortStableFunc(ordered, func(a, b int) int { return cmp.Compare(p.Site[a], p.Site[b]) })
		trips = ordered
	}
	return func(yield func([]int) bool) {
		for rest := trips; len(rest) > 0; {
			n := 1
			for n < min(size, len(rest)) && p.Site[rest[n]] == p.Site[rest[0]] {
				n++
			}
			if !yield(rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

// relief is what each candidate of a batch does for the points of one site, if that closes.
type relief struct {
	change  [travel.Batch]float64
	rescued [travel.Batch]int
}

func (x *exchanges) best(batch []int32, search travel.Search) []Swap {
	var change [travel.Batch]float64 // from opening the candidate, whichever site closes
	reliefs := map[int32]*relief{}
	var r *relief
	last := int32(math.MinInt32)
	search(batch, func(point int32, first int, distances []float64) {
		c, limit := &x.clients[point], x.limits[point]
		if c.site != last {
			if last, r = c.site, reliefs[c.site]; r == nil {
				r = new(relief)
				reliefs[c.site] = r
			}
		}
		for n, d := range distances {
			if d > limit {
				continue
			}
			cost := x.Tariff.Cost(c.demand, d)
			if cost < c.first || c.site == travel.Unserved {
				change[first+n] += cost - c.first
			}
			r.change[first+n] += max(cost, c.first) - c.second
			if c.stranded {
				r.rescued[first+n]++
			}
		}
	})

	swaps := make([]Swap, len(batch))
	for n, number := range batch {
		best := Swap{Candidate: number, Replaces: x.cheapest, Cost: math.NaN()}
		if x.cheapest != travel.Unserved {
			best.Cost = x.closing[x.cheapest]
		}
		for site, r := range reliefs {
			if site == travel.Unserved || x.Sites[site].Fixed || r.rescued[n] < x.stranded[site] {
				continue
			}
			cost := x.closing[site] + r.change[n]
			if best.Replaces == travel.Unserved || cost < best.Cost || cost == best.Cost && site < best.Replaces {
				best.Replaces, best.Cost = site, cost
			}
		}
		best.Cost += change[n] + x.Inputs.Site(int(number)).Opening
		swaps[n] = best
	}
	return swaps
}
