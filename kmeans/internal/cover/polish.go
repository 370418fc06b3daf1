package cover

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/parallel"
)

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

const (
	// mostPasses is where further ones gained under 0.1% on evenly spread points.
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
	tries := p.in.Candidates.Closest(here, nearestTried, p.open)
	x := make([]float64, len(here))
	for range min(batch-nearestTried, len(c.rows)) {
		client, share := p.clients[c.rows[rng.IntN(len(c.rows))]], math.Exp(0.4-4*rng.Float64())
		for a, axis := range p.in.Clients.Points {
			x[a] = here[a] + share*(axis[client]-here[a])
		}
		tries = append(tries, p.in.Candidates.Closest(x, 1, p.open)...)
	}
	return union(tries, nil)
}
