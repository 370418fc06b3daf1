package model

import (
	"math"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

const (
	// UncutPairs is the size up to which all given distances are fetched, and
	// no horizon is worth the searches that place it.
	UncutPairs = 1 << 16
	// mostShortfall is how far old horizons may fall short of the site before the
	// rank-th, as a share of the service cost, before their columns are dropped.
	// Multipliers lie well short of that site: on roads, 5% did not widen a gap.
	mostShortfall = 0.03
	// mostExcess is the mean ratio of old horizons to new ones, as distances, at which
	// they are dropped too: their columns are then about twice as long as need be.
	mostExcess = 1.5
)

// Focus cuts given distances at a horizon: for each client, at about its rank-th
// nearest site, so that a column holds about rank/len(sites) of the clients. It
// returns the cost of a unit of demand there, which is +Inf where nothing in reach
// is cut, and nil for straight lines. Rank is at least 2. A restricted instance
// follows the horizon of the whole. No other call may be under way.
func (in *Instance) Focus(sites []int32, rank, _ int) (horizon []float64) {
	g := in.Given
	if g == nil {
		return nil
	}
	if g.small() || g.restricted {
		return g.store.horizon
	}
	ranked := g.rankedCosts(sites, rank)
	g.second = make([]float64, len(in.Demand))
	horizon = make([]float64, len(in.Demand))
	service, shortfall, excess := 0.0, 0.0, 0.0
	for i, old := range g.store.horizon {
		costs := ranked[i*rank:][:rank]
		horizon[i] = costs[rank-1]
		g.second[i] = costs[1]
		if old > horizon[i] {
			excess += min(2*mostExcess, g.metric.distance(old/horizon[i]))
		} else {
			excess++
		}
		if demand := in.Demand[i]; demand > 0 && !math.IsInf(costs[0], 1) {
			service += demand * costs[0]
			if old < costs[rank-2] {
				shortfall += demand * (costs[rank-2] - old)
			}
		}
	}
	if shortfall > mostShortfall*service || excess > mostExcess*float64(len(horizon)) {
		g.store = g.newStore(horizon)
	}
	return g.store.horizon
}

func (s *source) small() bool {
	points, candidates := s.distances.Size()
	return points*candidates <= UncutPairs
}

// rankedCosts lists, client after client, the rising costs at rank distinct
// sites. They are the nearest of each of a few classes, into which the sites are
// dealt in tree order, so that neighbours mostly fall into different classes.
func (g *Given) rankedCosts(sites []int32, rank int) []float64 {
	ranked := slices.Repeat([]float64{math.Inf(1)}, rank*len(g.pointOf))
	sites = slices.Sorted(slices.Values(sites))
	classes := min(2*rank, len(sites))
	for class := range classes {
		var members []int32
		for n := class; n < len(sites); n += classes {
			members = append(members, sites[n])
		}
		_, distances := g.nearest(members)
		for i, distance := range distances {
			if !g.metric.InReach(distance * distance) {
				continue
			}
			cost := g.metric.Travel(distance * distance)
			for n, other := range ranked[i*rank:][:rank] {
				ranked[i*rank+n] = min(cost, other)
				cost = max(cost, other)
			}
		}
	}
	return ranked
}

// Horizon is what Focus last returned.
func (g *Given) Horizon() []float64 { return g.store.horizon }

// Second is about each client's cost at its second site, at the last Focus that cut anything.
func (g *Given) Second() []float64 { return g.second }

// distance is the one at which a unit of demand has that cost.
func (m *Metric) distance(cost float64) float64 { return math.Pow(cost, 1/m.Power) }

// givenPairs walks the columns of a store whose horizon is beyond every cap.
type givenPairs struct {
	given *Given
	tree  *space.Tree
	store *store // held here, so that a later Focus cannot cut a pair under its cap
}

// headroom is how far beyond its cap, as a ratio of distances, a horizon is put
// when caps outgrow the store, so that the next caps do not do so again.
const headroom = 1.25

func (p *givenPairs) SetCaps(unitCaps []float64) {
	g := p.given
	old := g.store.horizon
	outgrown, cut := false, false
	for i, horizon := range old {
		outgrown = outgrown || unitCaps[i] > horizon*(1+limitSlack/10)
		cut = cut || !math.IsInf(horizon, 1)
	}
	if outgrown || !cut && !g.store.used.Load() && !g.small() {
		horizon := make([]float64, len(old))
		room := math.Pow(headroom, g.metric.Power)
		for i := range horizon {
			horizon[i] = room * unitCaps[i]
			if cut {
				horizon[i] = max(horizon[i], old[i])
			}
		}
		g.store = g.newStore(horizon)
	}
	p.store = g.store
}

func (p *givenPairs) Walker() Walker { return &givenWalker{givenPairs: p} }

// countedColumns is a small sample, since each costs a search.
const countedColumns = 32

func (p *givenPairs) Count() float64 {
	var sample []int32
	for j := 0; j < len(p.given.origin); j += 1 + len(p.given.origin)/countedColumns {
		sample = append(sample, p.given.origin[j])
	}
	pairs := 0
	for _, column := range p.store.columns(sample, nil) {
		pairs += len(column.Costs)
	}
	return float64(pairs) / float64(len(sample)) * float64(len(p.given.origin))
}

type givenWalker struct {
	*givenPairs
	end     int32 // of the tile
	last    int32 // the candidate before
	first   int32 // the candidate of batch[0]
	batch   []*Column
	spare   []float32 // holds the batch if the store is full
	widened [longestSpan]float64
}

func (w *givenWalker) Gather(tile int32) {
	w.end = w.tree.Nodes[tile].Hi
	w.batch = nil
}

func (w *givenWalker) Each(candidate int32, use func(lo int, costs []float64)) {
	column := w.column(candidate)
	costs := column.Costs
	for _, s := range column.spans {
		widened := w.widened[:s.hi-s.lo]
		widen(widened, costs)
		costs = costs[len(widened):]
		use(int(s.lo), widened)
	}
}

// column fetches the rest of the tile at once if the walk seems to take every candidate.
func (w *givenWalker) column(j int32) *Column {
	consecutive := j == w.last+1
	w.last = j
	if column := w.store.kept[w.given.origin[j]].Load(); column != nil {
		return column
	}
	if j < w.first || int(j-w.first) >= len(w.batch) {
		end := j + 1
		if consecutive {
			end = w.end
		}
		w.first = j
		w.batch = w.store.columns(w.given.origin[j:end], &w.spare)
	}
	return w.batch[j-w.first]
}
