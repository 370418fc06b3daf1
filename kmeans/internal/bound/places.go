package bound

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/free"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/start"
)

// places lists places for a site: points in space, or else candidates. The
// first few may be partly open.
type places struct {
	rows      []float64
	ids       []int32
	fractions []float64
}

func (p *places) add(other places) {
	p.rows = append(p.rows, other.rows...)
	p.ids = append(p.ids, other.ids...)
	p.fractions = append(p.fractions, other.fractions...)
}

const (
	seedsPerSite = 24
	// worthClimbing is how far short of the surplus that opens it a closed column may be, as a share of that, and climb.
	worthClimbing = 0.1
)

// sow chooses the places that are always in the pool: the plan's, and a spread of others.
func (p *Pool) sow(clients *space.Tree, demand []float64) {
	most := seedsPerSite * max(8, p.sites())
	if p.Candidates == nil {
		cloud := start.Thin(clients, demand, most)
		p.seeds = places{rows: cloud.Points.Rows(slices.Clone(p.plan.Centres), space.Count(nil, cloud.Len()))}
		return
	}
	// The cheapest of each run of candidates, with as many runs in a desert's cell as in a town's.
	cells := *p.plan.Nearest
	if p.Candidates != p.Clients {
		cells = space.Assignment{}
		p.Candidates.Assign(&cells, p.plan.Centres, p.Threads)
	}
	var all Prover
	all.setCells(cells.Owner, p.sites())
	p.seeds = places{ids: slices.Clone(p.plan.Sites)}
	for lo, hi := range all.runs(most / p.sites()) {
		p.seeds.ids = append(p.seeds.ids, int32(lo+cheapestOf(p.Opening[lo:hi], (hi-lo)/2)))
	}
}

// instance returns the instance whose candidates are the fixed sites, some places
// and the seeds. It sets ids, and says where each place went.
func (p *Pool) instance(clients *space.Tree, demand []float64, pool places) (in *model.Instance, placeOf []int32) {
	pool.add(p.seeds)
	pool.add(p.peaks)
	p.peaks = places{}
	rows := slices.Concat(p.Fixed, pool.rows)
	if p.Candidates != nil {
		rows = p.Candidates.Points.Rows(rows, pool.ids)
	}
	tree, placeOf := space.NewTree(p.dim(), rows)
	size, fixed := tree.Points.Len(), len(p.Fixed)/p.dim()
	in = &model.Instance{
		Metric: p.Metric, Clients: clients, Demand: demand,
		Candidates: tree, Opening: slices.Repeat([]float64{p.OpenCost}, size), Fixed: make([]bool, size),
	}
	p.ids = slices.Repeat([]int32{-1}, size)
	for n, j := range pool.ids {
		p.ids[placeOf[fixed+n]], in.Opening[placeOf[fixed+n]] = j, p.Opening[j]
	}
	for _, place := range placeOf[:fixed] {
		in.Fixed[place], in.Opening[place] = true, 0
	}
	repeated := fixed - len(in.FixedSites())
	in.MinSites, in.MaxSites = min(p.MinSites-repeated, size), min(p.MaxSites-repeated, size)
	return in, placeOf[fixed:]
}

// bind gives the level a new pool.
func (p *Pool) bind(clients *space.Tree, demand []float64, pool places) {
	in, placeOf := p.instance(clients, demand, pool)
	b := p.level
	b.bind(in)
	for n, fraction := range pool.fractions {
		b.fractions[placeOf[n]] = min(1, b.fractions[placeOf[n]]+fraction)
	}
	for _, j := range in.FixedSites() {
		b.fractions[j] = 1
	}
	cells := space.Assignment{Owner: b.cellOf}
	in.Candidates.Assign(&cells, p.plan.Centres, p.Threads)
	b.setCells(cells.Owner, p.sites())
}

// columnsAJob is enough columns to climb on another goroutine.
const columnsAJob = 128

// climb moves each column that is open, or nearly, to the best place for the
// clients who gain from it, which lowers its reduced cost. Its fraction goes with it.
func (p *Pool) climb() (climbed places) {
	b, a := p.level, &p.level.ascent
	parts := make([]places, 1+len(a.columns)/columnsAJob)
	price := b.price / a.unit
	metric := p.Metric
	if p.Candidates != nil { // the step only picks a candidate, so chords will do
		metric.Radius = 0
	}
	parallel.Ranges(p.Threads, len(a.columns), columnsAJob, func(lo, hi int) {
		part := &parts[lo/columnsAJob]
		mover := free.NewMover(&free.Instance{Metric: metric, Clients: b.in.Clients, Demand: b.in.Demand})
		var members []int32
		var x []float64
		for _, c := range a.columns[lo:hi] {
			if c.fixed || c.fraction == 0 && c.reduced+price > worthClimbing*math.Abs(price+c.opening) {
				continue
			}
			members = a.gainers(members[:0], &c)
			x = b.in.Candidates.Points.Append(x[:0], int(c.candidate))
			mover.Step(x, members)
			part.fractions = append(part.fractions, c.fraction)
			if p.Candidates == nil {
				part.rows = append(part.rows, x...)
			} else {
				part.ids = append(part.ids, p.snap(x, members, p.ids[c.candidate]))
			}
		}
	})
	for _, part := range parts {
		climbed.add(part)
	}
	return climbed
}

// gainers appends the clients whose multipliers are above their costs at a column.
func (a *ascent) gainers(clients []int32, c *column) []int32 {
	for b := range c.blocks {
		block := &c.blocks[b]
		for lane, multiplier := range a.multipliers[block.Start:][:len(block.Costs)] {
			if multiplier > block.Costs[lane] {
				clients = append(clients, block.Start+int32(lane))
			}
		}
	}
	return clients
}

// snap returns the candidate that serves some clients best, if x is their best place.
func (p *Pool) snap(x []float64, members []int32, best int32) int32 {
	in := p.level.in
	weight, spread := 0.0, 0.0
	for _, i := range members {
		weight += in.Demand[i]
		spread += in.Demand[i] * in.Clients.Points.Square(int(i), x)
	}
	if weight == 0 {
		return best
	}
	service := func(square float64) float64 { return weight * p.Metric.Straight(spread/weight+square) }
	least := p.Opening[best] + service(p.Candidates.Points.Square(int(best), x))
	p.Candidates.Near(x,
		func(node int32, square float64) bool { return p.cheapest[node]+service(square) < least },
		func(j int32, square float64) {
			if cost := p.Opening[j] + service(square); cost < least {
				best, least = j, cost
			}
		})
	return best
}
