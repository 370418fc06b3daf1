package cover

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// taste says what an exchange of sites is judged by, after the demand in reach.
type taste struct {
	edge    edge
	service func(client int32, square float64) float64
	opening func(from, to int32) float64 // the change in cost; +Inf forbids the exchange
}

// thrift is the taste for the least total cost.
func (s *Solver) thrift(e edge) taste {
	return taste{
		edge:    e,
		service: func(client int32, square float64) float64 { return s.demand[client] * s.in.Metric.Travel(square) },
		opening: func(from, to int32) float64 { return s.in.Opening[to] - s.in.Opening[from] },
	}
}

// evenness is the taste for a short longest distance: a high power lets the farthest clients decide.
func (s *Solver) evenness(e edge) taste {
	return taste{
		edge: e,
		service: func(_ int32, square float64) float64 {
			v := square / max(e.outer, 1e-300)
			v *= v
			v *= v
			v *= v
			return v * v
		},
		opening: func(_, _ int32) float64 { return 0 },
	}
}

// change is what a step does to a plan.
type change struct {
	lost int64 // weight
	cost float64
}

func (c change) plus(d change) change { return change{c.lost + d.lost, c.cost + d.cost} }

func (c change) below(d change) bool { return c.lost < d.lost || c.lost == d.lost && c.cost < d.cost }

// service is a client's two nearest sites in reach, as positions in the plan or -1, and their costs.
type service struct {
	first, second int32
	near, far     float64
}

// polisher exchanges sites for candidates around them, judged on the real clients.
// Between surveys it may not know a client's second site, which only makes it careful.
type polisher struct {
	*Solver
	taste
	find     finder
	sites    []int32
	open     []bool
	services []service // one for each of the solver's clients
	closing  []change  // one a site
	weakest  int32
	restless []bool // sites whose surroundings have changed
	total    float64
}

var (
	mostPasses = 12
	// A site tries its nearestTried candidates, and random ones around it to make up a batch.
	nearestTried = 12
	// triesAll is the number of candidates up to which each pass tries them all.
	triesAll = 256
	// deepest is the mean number of sites in a client's reach beyond which reach hardly binds, and polishing is too slow.
	deepest = 12.0
)

// polish returns a plan with as many sites that is no worse by the taste.
func (s *Solver) polish(ctx context.Context, sites []int32, t taste, passes int) []int32 {
	if len(sites) == len(s.fixed) || len(s.in.Opening) > triesAll && s.pairs(s.clients, sites, t.edge) > deepest*float64(len(s.clients)) {
		return sites
	}
	p := &polisher{
		Solver: s, taste: t, find: s.finder(s.clients, t.edge), sites: slices.Clone(sites),
		open: make([]bool, len(s.in.Opening)), services: make([]service, len(s.clients)),
		closing: make([]change, len(sites)), restless: slices.Repeat([]bool{true}, len(sites)),
	}
	for _, j := range sites {
		p.open[j] = true
	}
	for pass := 0; pass < passes && ctx.Err() == nil && slices.Contains(p.restless, true); pass++ {
		p.pass(ctx)
	}
	return p.sites
}

// pass finds a promising candidate around each restless site, in parallel, and then makes the exchanges that still pay.
func (p *polisher) pass(ctx context.Context) {
	tries := p.survey()
	judges, picks := make([]judge, p.Threads), make([]int32, len(tries))
	parallel.For(p.Threads, len(tries), func(worker, n int) {
		picks[n] = -1
		best := p.enough()
		if ctx.Err() == nil {
			p.find(tries[n], func(at int, c *column) {
				if _, result := judges[worker].exchange(p, tries[n][at], c); result.below(best) {
					picks[n], best = tries[n][at], result
				}
			})
		}
	})
	clear(p.restless)
	for _, j := range picks {
		if j < 0 || p.open[j] || ctx.Err() != nil {
			continue
		}
		p.find([]int32{j}, func(_ int, c *column) {
			if site, result := judges[0].exchange(p, j, c); result.below(p.enough()) {
				p.replace(site, j, c)
			}
		})
	}
}

// enough is the change that an exchange must beat, so that rounding makes none.
func (p *polisher) enough() change { return change{cost: -1e-9 * p.total / float64(len(p.sites))} }

// survey finds each client's two sites afresh, and returns batches of candidates to try.
func (p *polisher) survey() (tries [][]int32) {
	for n := range p.services {
		p.services[n] = service{first: -1, second: -1}
	}
	clear(p.closing)
	p.find(p.sites, func(site int, c *column) {
		p.join(int32(site), c)
		if p.restless[site] && len(p.open) > triesAll {
			tries = append(tries, p.around(p.sites[site], c, p.rng))
		}
	})
	if len(p.open) <= triesAll {
		for _, j := range p.free {
			if !p.open[j] {
				tries = append(tries, []int32{j})
			}
		}
	}
	p.total = p.in.OpeningCost(p.sites) * 1e-3
	for _, service := range p.services {
		p.total += service.near
	}
	p.weakest = -1
	for site, j := range p.sites {
		if !p.in.Fixed[j] && (p.weakest < 0 || p.closing[site].below(p.closing[p.weakest])) {
			p.weakest = int32(site)
		}
	}
	return tries
}

// around lists closed candidates next to a site, and at all scales on the way to its clients.
func (p *polisher) around(site int32, c *column, rng *rand.Rand) []int32 {
	here := p.in.Candidates.Points.Append(nil, int(site))
	tries := p.nearestClosed(here, p.open, nearestTried)
	x := make([]float64, len(here))
	for range min(batch-nearestTried, len(c.rows)) {
		client, share := p.clients[c.rows[rng.IntN(len(c.rows))]], math.Exp(0.4-4*rng.Float64())
		for a, axis := range p.in.Clients.Points {
			x[a] = here[a] + share*(axis[client]-here[a])
		}
		tries = append(tries, p.nearestClosed(x, p.open, 1)...)
	}
	return union(tries, nil)
}

// nearestClosed lists at most count closed candidates nearest to x.
func (s *Solver) nearestClosed(x []float64, open []bool, count int) []int32 {
	found, squares, limit := make([]int32, 0, count+1), make([]float64, 0, count+1), math.Inf(1)
	s.in.Candidates.Near(x, func(_ int32, square float64) bool { return square < limit }, func(j int32, square float64) {
		if square >= limit || open[j] {
			return
		}
		at, _ := slices.BinarySearch(squares, square)
		found, squares = slices.Insert(found, at, j), slices.Insert(squares, at, square)
		if len(found) >= count {
			found, squares, limit = found[:count], squares[:count], squares[count-1]
		}
	})
	return found
}

// without is what a client loses if its first site closes.
func (p *polisher) without(row int32) change {
	if service := &p.services[row]; service.second >= 0 {
		return change{cost: service.far - service.near}
	}
	return change{p.weight[p.clients[row]], -p.services[row].near}
}

// set changes a client's service and keeps the costs of closing in step.
func (p *polisher) set(row int32, next service) {
	if first := p.services[row].first; first >= 0 {
		was := p.without(row)
		p.closing[first] = p.closing[first].plus(change{-was.lost, -was.cost})
	}
	p.services[row] = next
	if next.first >= 0 {
		p.closing[next.first] = p.closing[next.first].plus(p.without(row))
	}
}

func (p *polisher) join(site int32, c *column) {
	for n, row := range c.rows {
		cost := p.service(p.clients[row], c.squares[n])
		switch was := p.services[row]; {
		case was.first < 0 || cost < was.near:
			p.set(row, service{site, was.first, cost, was.near})
		case was.second < 0 || cost < was.far:
			p.set(row, service{was.first, site, was.near, cost})
		}
	}
}

func (p *polisher) replace(site, j int32, c *column) {
	p.find(p.sites[site:site+1], func(_ int, old *column) {
		for _, row := range old.rows {
			was := p.services[row]
			switch site {
			case was.first:
				p.set(row, service{first: was.second, second: -1, near: was.far})
			case was.second:
				p.set(row, service{first: was.first, second: -1, near: was.near})
			}
			if first := p.services[row].first; first >= 0 {
				p.restless[first] = true
			}
		}
	})
	p.open[p.sites[site]], p.open[j] = false, true
	p.sites[site], p.closing[site], p.restless[site] = j, change{}, true
	p.join(site, c)
}

// judge is one goroutine's memory for costing exchanges.
type judge struct {
	relief  []change // for each site, how much less it is missed once the candidate is open
	seen    []bool
	touched []int32
}

// exchange finds the best site to close for a candidate, after Resende and Werneck.
func (g *judge) exchange(p *polisher, j int32, c *column) (site int32, result change) {
	if g.relief == nil {
		g.relief, g.seen = space.Resize(g.relief, len(p.sites)), make([]bool, len(p.sites))
	}
	var opening change
	g.touched = append(g.touched[:0], p.weakest)
	g.seen[p.weakest] = true
	for n, row := range c.rows {
		client, now := p.clients[row], &p.services[row]
		cost := p.service(client, c.squares[n])
		if now.first < 0 {
			opening = opening.plus(change{-p.weight[client], cost})
			continue
		}
		if cost < now.near {
			opening.cost += cost - now.near
			cost = now.near
		}
		if !g.seen[now.first] {
			g.seen[now.first] = true
			g.touched = append(g.touched, now.first)
		}
		if relief := &g.relief[now.first]; now.second < 0 {
			*relief = relief.plus(change{-p.weight[client], cost})
		} else if cost < now.far {
			relief.cost += cost - now.far
		}
	}
	result = change{lost: math.MaxInt64}
	for _, other := range g.touched {
		total := opening.plus(p.closing[other]).plus(g.relief[other])
		total.cost += p.opening(p.sites[other], j)
		if !p.in.Fixed[p.sites[other]] && total.cost < math.Inf(1) && total.below(result) {
			site, result = other, total
		}
		g.relief[other], g.seen[other] = change{}, false
	}
	return site, result
}
