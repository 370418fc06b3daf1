package paper

import (
	"cmp"
	"fmt"
	"math"

	"github.com/geokm/geokm/kmeans/internal/model"
)

// Work is counted in table entries, of which a core fills a few million a second.
const (
	easyEntries       = 2e7 // the defaults aim for no more
	mostEntries       = 1e9
	mostRegionEntries = 1e7 // about 1 GiB, with the regions above it
)

// ladder lists the defaults, best first. The first that is easy is taken, or else the last.
var ladder = []struct{ delta, grid int }{{6, 256}, {4, 256}, {4, 64}, {3, 64}, {2, 64}, {2, 32}}

// size is what the work depends on.
type size struct {
	dim, clients, candidates  int
	sites, minSites, maxSites int
}

func sizeOf(in *model.Instance, sites int) size {
	dim := in.Dim()
	if in.Metric.Radius > 0 {
		dim-- // the points fill only a surface
	}
	return size{dim, len(in.Demand), len(in.Opening), sites, in.MinSites, in.MaxSites}
}

// choose fills in Delta and Grid where they are 0, and refuses too much work.
func (z size) choose(asked Settings) (Settings, error) {
	if asked.Delta != 0 && (asked.Delta < 2 || asked.Delta > maxDelta) {
		return asked, fmt.Errorf("delta is %d, but must be from 2 (one site closes and one opens) to %d", asked.Delta, maxDelta)
	}
	if asked.Grid != 0 && asked.Grid < 2 {
		return asked, fmt.Errorf("grid is %d, but must be at least 2", asked.Grid)
	}
	s := asked
	for _, rung := range ladder {
		s.Delta, s.Grid = cmp.Or(asked.Delta, rung.delta), cmp.Or(asked.Grid, rung.grid)
		if z.runEntries(s) <= easyEntries {
			break
		}
	}
	if estimate := z.runEntries(s); estimate > mostEntries {
		return s, tooLarge(s, estimate, mostEntries, "table entries")
	}
	if z.candidates > maxCandidates {
		return s, tooLarge(s, float64(z.candidates), float64(maxCandidates), "candidates")
	}
	return s, nil
}

// admit refuses an input that is too large whatever number of sites it comes to have.
func (z size) admit(asked Settings) error {
	var err error
	for z.sites = z.minSites; z.sites <= z.maxSites; z.sites += 1 + z.sites/4 {
		if _, err = z.choose(asked); err == nil {
			break
		}
	}
	return err
}

func tooLarge(s Settings, estimate, limit float64, what string) error {
	return fmt.Errorf("the input is too large for the paper method: an estimated %.2g %s at delta %d and grid %d, "+
		"where the limit is %.2g; use the fast method, or a smaller delta or grid", estimate, what, s.Delta, s.Grid, limit)
}

// steps estimates the loop's steps. The more sites are allowed, the further the start goes and the fewer are left.
func (z size) steps() float64 {
	k := float64(z.sites)
	return 3 + 1.5*k*k/(k+float64(z.maxSites))
}

// runEntries estimates the work of a run.
func (z size) runEntries(s Settings) float64 {
	const startEntries = 0.2 // the start's few passes over a client and a candidate take this much of an entry's time
	return startEntries*float64(z.clients)*float64(z.candidates) +
		z.steps()*float64(tries(z.sites))*z.tableEntries(s)
}

// tableEntries estimates one table, for evenly spread points.
func (z size) tableEntries(s Settings) float64 {
	shapes := newShapes(s.Delta, z.minSites-z.sites, z.maxSites-z.sites)
	m, k := float64(z.candidates), float64(z.sites)
	// The candidates that matter to a small region are those of a few sites' areas.
	// Each halving of the distance to them adds about a grid's worth of keys.
	near := m * min(1, float64(2+shapes.mostCloses)/k)
	cells := math.Pow(float64(s.Grid), float64(z.dim))
	opens := min(near, cells*math.Log2(1+near/cells))
	closes := min(k, float64(2*shapes.mostCloses))
	lists := 0.0
	for _, shape := range shapes.all {
		lists += binomial(opens, shape.opens) * binomial(closes, shape.closes)
	}
	const clientEntries = 0.1 // likewise, for one client of a basic region
	return lists * (m + clientEntries*float64(z.clients))
}

func binomial(n float64, r int) float64 {
	ways := 1.0
	for i := range r {
		ways *= max(0, n-float64(i)) / float64(i+1)
	}
	return ways
}
