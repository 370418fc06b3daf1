package bound

import (
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/start"
)

const (
	// The first level has firstPerSite merged clients for each site, and at least a
	// 64th of the real ones up to leastFirst, since its certificate costs more than its rounds.
	firstPerSite = 96
	leastFirst   = 16_000
	leastLevel   = 1024 // fewer would save no time
	// Each further level has levelRatio times the clients, up to mostLevel at the default epsilon.
	levelRatio = 4
	mostLevel  = 200_000
	// While the gap is over wideGap, levels go on up to mostWideLevel, which takes about 1 GiB.
	wideGap       = 0.015
	mostWideLevel = 3_000_000
	// mergedSteps is a round on merged clients, where the pool holds the ascent back more than its steps do.
	mergedSteps = 20
	// refinedSteps is the step from which a further level goes on. Steps shrink as they count up.
	refinedSteps = 100
)

// merged returns about so many clients, each the mean of a compact group, or the
// real ones if that would save little. It sets groupOf.
func (p *Pool) merged(most int) (*space.Tree, []float64) {
	if len(p.Demand) <= 2*most {
		return p.Clients, p.demand
	}
	// The runs that Thin merges have odd shapes, so they only place the groups.
	cloud, dim := start.Thin(p.Clients, p.demand, most), p.dim()
	if cloud.Len() == 0 {
		return p.Clients, p.demand
	}
	means := cloud.Points.Rows(nil, space.Count(nil, cloud.Len()))
	var groups space.Assignment
	p.Clients.Assign(&groups, means, p.Threads)
	weights, shifts := make([]float64, cloud.Len()), make([]float64, len(means))
	for i, g := range groups.Owner {
		weights[g] += p.demand[i]
		for a, axis := range p.Clients.Points {
			shifts[int(g)*dim+a] += p.demand[i] * (axis[i] - means[int(g)*dim+a])
		}
	}
	for n, shift := range shifts {
		if weight := weights[n/dim]; weight > 0 {
			means[n] += shift / weight
		}
	}
	tree, placeOf := space.NewTree(dim, means)
	demand := make([]float64, tree.Points.Len())
	for g, place := range placeOf {
		demand[place] += weights[g]
	}
	p.groupOf = space.Gather(groups.Owner, placeOf, groups.Owner)
	return tree, demand
}

// newLevel starts the ascent on some clients from the plan.
func (p *Pool) newLevel(clients *space.Tree, demand []float64) {
	in, placeOf := p.instance(clients, demand, places{})
	nearest := p.plan.Nearest
	if clients != p.Clients || p.level != nil {
		nearest = &space.Assignment{}
		clients.Assign(nearest, p.plan.Centres, p.Threads)
	}
	p.offset = p.service - p.Metric.Service(demand, nearest.Square, p.Threads).Paid
	if p.scout = p.real; clients != p.Clients {
		p.scout = p.newJudge(clients, demand, nearest.Square)
	}
	p.level = New(in, p.Metric, 1, p.Threads)
	p.level.columnsPerSite = min(columnsPerSite, max(2, 2*len(demand)/p.sites()))
	if clients != p.Clients {
		p.level.roundSteps = mergedSteps
	}
	p.level.Advance = p.Advance
	p.level.anywhere = p.Candidates == nil
	p.level.Start(placeOf[:p.sites()], nearest) // the plan's sites are the first seeds
}

func (p *Pool) start() {
	clients, demand := p.merged(max(firstPerSite*p.sites(), min(len(p.Demand)/64, leastFirst), leastLevel))
	p.sow(clients, demand)
	p.newLevel(clients, demand)
}

// Merged reports whether the ascent is on merged clients.
func (p *Pool) Merged() bool { return p.level.in.Clients != p.Clients }

// Refine goes on with more finely merged clients, if there are any and the budget allows.
func (p *Pool) Refine() bool {
	coarse := p.level
	most := levelRatio * len(coarse.in.Demand)
	budget := search.Stretch(mostLevel, p.Epsilon)
	if p.Cost() > (1+wideGap)*p.bound {
		budget = mostWideLevel
	}
	if !p.Merged() || most > budget {
		return false
	}
	groupOf := p.groupOf
	clients, demand := p.merged(most)
	if clients != p.Clients && 2*len(demand) < 3*len(coarse.in.Demand) { // few clients have demand
		clients, demand = p.Clients, p.demand
	}
	var pool places
	for j, fraction := range coarse.fractions {
		if !coarse.in.Fixed[j] && fraction > 0 {
			p.keep(&pool, j, fraction)
		}
	}
	pool.add(p.peaks)
	if clients != p.Clients {
		var groups space.Assignment
		clients.Assign(&groups, coarse.in.Clients.Points.Rows(nil, space.Count(nil, len(coarse.in.Demand))), p.Threads)
		groupOf = groups.Owner
	}
	multipliers := p.lift(clients, demand, groupOf)
	p.newLevel(clients, demand)
	b := p.level
	for i, multiplier := range multipliers {
		b.multipliers[i] = multiplier
		b.scales[i] = max(multiplier, b.scales[i]/2)
	}
	b.price, b.steps = coarse.price, refinedSteps
	p.bind(clients, demand, pool)
	p.certified, p.loss = false, p.loss/levelRatio
	return true
}

// keep adds a place of the present pool to the next.
func (p *Pool) keep(pool *places, j int, fraction float64) {
	pool.fractions = append(pool.fractions, fraction)
	if p.Candidates == nil {
		pool.rows = p.level.in.Candidates.Points.Append(pool.rows, j)
	} else {
		pool.ids = append(pool.ids, p.ids[j])
	}
}
