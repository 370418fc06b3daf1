// Package cover chooses sites for the covering objectives: the most demand in
// reach (maximal covering), the fewest sites (set covering) and the least largest
// distance (p-centre). It turns an instance into lists for package sets, and
// judges every plan and every bound on the real clients and candidates.
package cover

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/cover/sets"
	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/search"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Truth relates an instance's distances to the true ones.
type Truth struct {
	// Distortion is the most by which they differ, as a share of the instance's.
	Distortion float64
	// Exact, unless nil, measures a pair. Without it a pair in doubt is out of
	// reach for a plan and in reach for a bound.
	Exact func(client, candidate int32) float64
}

// Solver answers covering questions about one instance, whose count it reads afresh each time.
type Solver struct {
	search.Settings
	NoBound bool
	// MostPairs limits the pairs of a client and a candidate that are stored.
	MostPairs int

	in    *model.Instance
	truth Truth
	rng   *rand.Rand

	reach    edge
	demand   []float64
	weight   []int64 // the demand in whole units, so that ties are exact; 0 if set aside
	unit     float64
	clients  []int32 // those of any weight
	doubtful float64 // demand that is set aside, but may truly be in some candidate's reach
	closest  space.Assignment
	fixed    []int32
	free     []int32 // the other candidates
	known    *memory
	last     *sketch // the whole problem, kept for the next count
}

// storedPairs takes about 400 MB in all its copies.
const storedPairs = 12_000_000

// New takes each client's demand, and sets aside those that no candidate serves within reach, which may be +Inf.
func New(in *model.Instance, demand []float64, reach float64, truth Truth, settings search.Settings, rng *rand.Rand) *Solver {
	s := &Solver{Settings: settings, MostPairs: storedPairs, in: in, truth: truth, rng: rng, demand: demand, fixed: in.FixedSites()}
	s.reach = s.edgeAt(reach)
	for j, fixed := range in.Fixed {
		if !fixed {
			s.free = append(s.free, int32(j))
		}
	}
	all := space.Count(nil, len(in.Opening))
	if in.Given == nil && in.Candidates == in.Clients {
		s.closest = space.Assignment{Owner: all, Square: make([]float64, len(all))}
	} else {
		s.closest = s.assign(all, s.reach)
	}
	s.weigh()
	return s
}

// weigh rounds demand up to a unit that is a power of two, which leaves whole numbers as they are.
func (s *Solver) weigh() {
	total := 0.0
	for i, demand := range s.demand {
		switch {
		case demand == 0:
		case s.closest.Owner[i] >= 0:
			s.clients = append(s.clients, int32(i))
			total += demand
		case s.truth.Exact == nil && s.closest.Square[i] <= s.reach.outer:
			s.doubtful += demand
		}
	}
	_, exponent := math.Frexp(total)
	s.unit = math.Ldexp(1, max(exponent-60, -1074))
	s.weight = make([]int64, len(s.demand))
	for _, i := range s.clients {
		s.weight[i] = max(1, int64(math.Ceil(s.demand[i]/s.unit)))
	}
}

// Reachable reports whether some candidate can serve a client.
func (s *Solver) Reachable(client int32) bool { return s.closest.Owner[client] >= 0 }

func (s *Solver) effort(patience float64) sets.Effort {
	return sets.Effort{
		Epsilon: s.Epsilon, Patience: patience * float64(search.Stretch(100, s.Epsilon)) / 100, Threads: s.Threads, Rng: s.rng,
	}
}

// Plan is a set of sites, measured on the real clients.
type Plan struct {
	Sites []int32
	// Assignment gives each client's nearest site in reach, or -1.
	space.Assignment
	Served           float64 // demand
	Opening, Service float64
	// Widest is the largest square at which demand is served.
	Widest float64

	reached int64
	missed  []int32 // the reachable clients that it leaves out
}

// Measure costs a plan within the solver's reach.
func (s *Solver) Measure(sites []int32) *Plan { return s.measure(sites, s.reach) }

func (s *Solver) measure(sites []int32, e edge) *Plan {
	p := &Plan{Sites: slices.Clone(sites), Assignment: s.assign(sites, e), Opening: s.in.OpeningCost(sites)}
	for _, i := range s.clients {
		if p.Owner[i] < 0 {
			p.missed = append(p.missed, i)
			continue
		}
		p.reached += s.weight[i]
		p.Served += s.demand[i]
		p.Service += s.demand[i] * s.in.Metric.Travel(p.Square[i])
		p.Widest = max(p.Widest, p.Square[i])
	}
	return p
}

// Complete reports whether the plan serves all the demand that can be served.
func (p *Plan) Complete() bool { return len(p.missed) == 0 }

// Cost is the opening cost plus the service cost.
func (p *Plan) Cost() float64 { return p.Opening + p.Service }

// Beats reports whether the plan serves more than another, or as much for less.
func (p *Plan) Beats(other *Plan) bool {
	return p.reached > other.reached || p.reached == other.reached && p.Cost() < other.Cost()
}

func (s *Solver) weightOf(clients []int32) (total int64) {
	for _, i := range clients {
		total += s.weight[i]
	}
	return total
}

// withFixed completes a list of other sites.
func (s *Solver) withFixed(sites []int32) []int32 { return slices.Concat(s.fixed, sites) }

// positions finds those of the items that a rising list holds.
func positions(list, items []int32) []int32 {
	var found []int32
	for _, item := range items {
		if at, ok := slices.BinarySearch(list, item); ok {
			found = append(found, int32(at))
		}
	}
	return found
}

// union is the rising list of the items of both.
func union(a, b []int32) []int32 {
	all := slices.Concat(a, b)
	slices.Sort(all)
	return slices.Compact(all)
}

// spaced takes at most count items, evenly through a list.
func spaced(list []int32, count int) []int32 {
	if len(list) <= count {
		return list
	}
	chosen := make([]int32, count)
	for n := range chosen {
		chosen[n] = list[int((float64(n)+0.5)*float64(len(list))/float64(count))]
	}
	return chosen
}

// Ceiling is all the demand that may be in some candidate's reach.
func (s *Solver) Ceiling() float64 {
	total := 0.0
	for _, i := range s.clients {
		total += s.demand[i]
	}
	return total + s.doubtful
}

// FreeOpening lists the opening costs of the candidates that are not fixed.
func (s *Solver) FreeOpening() []float64 { return space.Gather(nil, s.in.Opening, s.free) }
