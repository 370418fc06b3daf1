package capacity

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// worker holds one goroutine's memory and the region that it is searching.
type worker struct {
	*Solver
	real, thin table // thin stands in for a region of very many clients
	table      *table
	ascent     ascent
	exchanger  exchanger
	rng        *rand.Rand

	rows    []int32
	clients Clients
	shares  []float64 // of each row's client that the region owns
	present *Plan     // in the real table's numbering

	// The relaxation as it stood before the first dive.
	warm, warmFractions []float64
	wantsMore           bool // a site is worth more here than elsewhere
}

// Tuned on published capacitated p-median and facility location instances.
const (
	tableColumns = 12 // for each site
	warmSteps    = 30
	regionMargin = 0.5
	testsPerSite = 0.5
)

const (
	leastColumns = 200
	mostRows     = 256 // for each site
	leastRows    = 4096
	// mostMultiplier, in scales, keeps a client that cannot be served from swamping the rest.
	mostMultiplier = 30
)

// fill searches one region and returns its table.
func (w *worker) fill(ctx context.Context, s *Solver, job search.Job) []search.Entry[*Plan] {
	w.Solver, w.rng = s, job.Rng
	w.load(job)
	entries := []search.Entry[*Plan]{{Plan: w.export(w.present, w.columnsOf(job))}}
	if len(w.rows) == 0 && job.Low == 0 || ctx.Err() != nil {
		return entries
	}
	columns := w.chooseColumns(job)
	w.loadTable(columns)
	count, fixed := len(job.Centres), 0
	for _, isFixed := range w.table.fixed {
		if isFixed {
			fixed++
		}
	}
	least, most := max(1, fixed, count+job.Low), min(len(columns), count+job.High)
	if len(w.step.Tree.Leaves) > 1 && !job.Free {
		least, most = max(least, count-1), min(most, count+1)
	}
	best := map[int]*Plan{0: w.present}
	for sites := range w.proposals(ctx, job, least, most) {
		plan := w.realise(ctx, sites, columns)
		if plan == nil {
			break
		}
		x := w.ledgerOf(columns).cross(best[0], plan)
		reach := 1 + max(len(sites)-count, count-len(sites))
		for change := max(least-count, -reach); change <= min(most-count, reach); change++ {
			if child := x.best(change, change); child != nil && (best[change] == nil || s.Gain(best[change].Score, child.Score) > 0) {
				best[change] = child
			}
		}
	}
	for change := least - count; change <= most-count; change++ {
		if plan := best[change]; plan != nil && plan != w.present {
			entries = append(entries, search.Entry[*Plan]{Change: change, Gain: s.Gain(w.present.Score, plan.Score), Plan: w.export(plan, columns)})
		}
	}
	return entries
}

func (w *worker) columnsOf(job search.Job) []int32 {
	return space.Gather(nil, w.plan.Sites, job.Centres)
}

func (w *worker) ledgerOf(columns []int32) *ledger {
	return &ledger{w.clients, w.of(columns), w.Rates, space.Gather(nil, w.Opening, columns)}
}

// load takes the region's part of the plan. Its sites become the first columns.
func (w *worker) load(job search.Job) {
	sites := w.columnsOf(job)
	columnOf := map[int32]int32{Unserved: Unserved}
	for c, j := range sites {
		columnOf[j] = int32(c)
	}
	w.present = &Plan{Sites: space.Count(nil, len(sites)), Prices: space.Gather(nil, w.plan.Prices, job.Centres)}
	w.rows, w.shares = w.rows[:0], w.shares[:0]
	for _, n := range w.parts.Of(job.Region) {
		part := w.plan.Parts[n]
		if len(w.rows) == 0 || w.rows[len(w.rows)-1] != part.Client {
			w.rows, w.shares = append(w.rows, part.Client), append(w.shares, 0)
		}
		part.Client, part.Site = int32(len(w.rows)-1), columnOf[part.Site]
		w.shares[part.Client] += part.Share
		w.present.Parts = append(w.present.Parts, part)
	}
	for n, part := range w.present.Parts {
		w.present.Parts[n].Share /= w.shares[part.Client]
	}
	w.clients = Clients{w.owned(w.Weight), w.owned(w.Load), w.owned(w.Claim)}
	w.ledgerOf(sites).score(w.present)
}

// owned gives each row its share of its client's value.
func (w *worker) owned(values []float64) []float64 {
	owned := space.Gather(nil, values, w.rows)
	for i, share := range w.shares {
		owned[i] *= share
	}
	return owned
}

// export returns a plan in the problem's numbering.
func (w *worker) export(plan *Plan, columns []int32) *Plan {
	out := &Plan{Sites: space.Gather(nil, columns, plan.Sites), Prices: plan.Prices, Parts: slices.Clone(plan.Parts)}
	for n := range out.Parts {
		part := &out.Parts[n]
		part.Share *= w.shares[part.Client]
		if part.Client = w.rows[part.Client]; part.Site != Unserved {
			part.Site = columns[part.Site]
		}
	}
	return out
}

// chooseColumns lists the region's sites and then its other candidates. If they
// are too many, it favours those that the relaxation opens or nearly opens.
func (w *worker) chooseColumns(job search.Job) []int32 {
	columns := w.columnsOf(job)
	others := slices.DeleteFunc(slices.Clone(w.candidates.Of(job.Region)), func(j int32) bool { return slices.Contains(columns, j) })
	room := max(leastColumns, tableColumns*len(columns))
	if len(others) <= room {
		return append(columns, others...)
	}
	b := w.prover
	w.rng.Shuffle(len(others), func(p, q int) { others[p], others[q] = others[q], others[p] })
	drawn := others[:room/4]
	rest := others[room/4:]
	keys := make(map[int32]float64, len(rest))
	for _, j := range rest {
		keys[j] = (b.ascent.price - b.profits[j]) * w.rng.ExpFloat64()
		if b.fractions[j] > 0 {
			keys[j] = math.Inf(-1)
		}
	}
	slices.SortStableFunc(rest, func(p, q int32) int { return cmp.Compare(keys[p], keys[q]) })
	return slices.Concat(columns, drawn, rest[:room-len(drawn)])
}

// loadTable fills the table to search, and the multipliers of its rows. Of very
// many clients, one of each run of neighbours stands for the run.
func (w *worker) loadTable(columns []int32) {
	d := &w.ascent.duals
	*d = duals{w.owned(w.prover.ascent.multiplier), w.owned(w.prover.floor), w.prover.ascent.price}
	run := 1 + (len(w.rows)-1)/max(leastRows, mostRows*len(w.present.Sites))
	w.table = &w.real
	rows, clients := w.rows, w.clients
	if run > 1 {
		w.table, rows = &w.thin, nil
		for members := range slices.Chunk(w.rows, run) {
			rows = append(rows, members[w.rng.IntN(len(members))])
		}
		clients = Clients{sumRuns(clients.Weight, run), sumRuns(clients.Load, run), sumRuns(clients.Claim, run)}
		d.multiplier, d.scale = sumRuns(d.multiplier, run), sumRuns(d.scale, run)
	}
	w.table.load(w.Problem, rows, clients, columns)
	w.table.split = w.Split || run > 1
	w.table.startPrices(w.present.Prices)
}

func sumRuns(values []float64, run int) (sums []float64) {
	sums = make([]float64, (len(values)+run-1)/run)
	for i, v := range values {
		sums[i/run] += v
	}
	return sums
}

// realise allocates the region's real clients to the sites; nil if the context ends.
func (w *worker) realise(ctx context.Context, sites, columns []int32) *Plan {
	if w.table == &w.real {
		return w.real.allocate(ctx, sites, w.rng)
	}
	w.real.load(w.Problem, w.rows, w.clients, space.Gather(nil, columns, sites))
	w.real.startPrices(space.Gather(nil, w.thin.prices, sites))
	plan := w.real.allocate(ctx, space.Count(nil, len(sites)), w.rng)
	if plan == nil {
		return nil
	}
	plan.Sites = sites
	for n, part := range plan.Parts {
		if part.Site != Unserved {
			plan.Parts[n].Site = sites[part.Site]
		}
	}
	return plan
}
