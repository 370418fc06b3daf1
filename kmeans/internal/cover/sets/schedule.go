package sets

import (
	"math"
	"math/rand/v2"
)

// Tuned on stores, schools, census blocks and towns, with 10 to 1,300 sites.
const (
	// The temperature falls from hot by the factor cooling, in units of a site's
	// worth over the root of its rows, which is about what a small move changes.
	hot     = 0.3
	cooling = 0.05
	stages  = 16
	// coreFrom is the share of the price that a column must be worth to be tried, unless there are only fewColumns.
	coreFrom, fewColumns = 0.9, 256
	// Runs start with firstSweeps and double them, up to lastSweeps or mostAnnealing pairs visited.
	firstSweeps, lastSweeps, mostAnnealing = 16, 512, 1e8
	// spareAnnealing is the pairs that the runs at other heats may visit.
	spareAnnealing = 1e7
	// kickSize is the sites that such a run first closes at random, since a move never closes a strong one.
	kickSize = 3
	// weakSample is how many open columns are compared after a move.
	weakSample = 32
)

// schedule hands out ever longer runs of annealing, and then, on a small problem, more runs at other heats.
type schedule struct {
	choices []int32 // the columns to try
	sweeps  int     // how often each is tried in the present run
	heat    float64
	longest float64 // the most sweeps in a run
	spare   float64 // sweeps left for the runs at other heats
}

func newSchedule(r *relaxation, patience float64) *schedule {
	s, pairs := &schedule{sweeps: firstSweeps, heat: hot, spare: spareAnnealing * patience}, 1
	for j := range r.columnCount() {
		if r.opening[j] > 0 || r.worth[j] >= coreFrom*r.price*r.Cost[j] || len(r.Cost) <= fewColumns {
			s.choices = append(s.choices, j)
			pairs += len(r.Columns.Of(j))
		}
	}
	s.longest = min(lastSweeps, mostAnnealing/float64(pairs)) * patience
	s.spare = min(s.spare/float64(pairs), 4*lastSweeps)
	return s
}

// next moves on to the next run, and reports whether there is one.
func (s *schedule) next(rng *rand.Rand) bool {
	if float64(2*s.sweeps) <= s.longest {
		s.sweeps *= 2
		return true
	}
	s.sweeps = min(s.sweeps, lastSweeps/4)
	s.longest = 0
	s.heat = hot * math.Exp(3*rng.Float64())
	s.spare -= float64(s.sweeps)
	return s.spare >= 0
}
