package swap

import (
	"context"
	"math"
	"math/rand/v2"
)

const (
	// hope is how many more moves, each as good as the last, a descent counts on.
	hope = 4
	// breath is the share of kicks that open a site and settle before they close one.
	breath = 0.3
	// again is the chance that a kick forces one more swap.
	again = 0.3
)

// Plan is the best list of candidates found for one number of sites.
type Plan struct {
	Sites []int32 // empty if none was found
	Cost  int64
}

// Task says where a search starts and how far it goes.
type Task struct {
	Sites     []int32
	Fixed     int   // how many of the first Sites must stay
	Low, High int   // the numbers of sites wanted, around len(Sites)
	Price     int64 // what a site is worth elsewhere, beyond its Opening
	Free      bool  // the count may drift wherever Price leads
	Kicks     int
}

// Explore returns the best plan found for each number of sites, by that number.
// They are valid until the next call.
func (s *Search) Explore(ctx context.Context, task Task, rng *rand.Rand) []Plan {
	for count := range s.best {
		s.best[count] = Plan{s.best[count].Sites[:0], math.MaxInt64}
	}
	s.fixed = task.Fixed
	s.start(task.Sites)
	e := explorer{Search: s, Task: task, rng: rng}
	e.descend(vacant, math.MaxInt64)
	s.saved.copyFrom(&s.state)
	for kick := 0; kick < task.Kicks && ctx.Err() == nil; kick++ {
		e.kick()
	}
	if !task.Free {
		e.extend(+1)
		e.extend(-1)
	}
	return s.best[:]
}

type explorer struct {
	*Search
	Task
	rng *rand.Rand
}

// value is a state's cost with its sites priced in.
func (e *explorer) value(s *state) int64 { return s.cost + e.Price*int64(s.count) }

func (e *explorer) record() {
	if best := &e.best[e.count]; e.cost < best.Cost {
		best.Sites, best.Cost = best.Sites[:0], e.cost
		for _, j := range e.sites {
			if j != vacant {
				best.Sites = append(best.Sites, j)
			}
		}
	}
}

// bestMove is the move of most profit, with Price counted where the count is free.
func (e *explorer) bestMove(locked int) move {
	best := e.bestSwap(locked)
	if !e.Free {
		return best
	}
	if e.count < e.High {
		if m := e.bestOpening(); m != noMove && m.profit-e.Price > best.profit {
			best = move{m.slot, m.candidate, m.profit - e.Price}
		}
	}
	if e.count > e.Low {
		if m := e.bestClosing(locked); m != noMove && m.profit+e.Price > best.profit {
			best = move{m.slot, m.candidate, m.profit + e.Price}
		}
	}
	return best
}

// descend makes the best move while one pays, keeping the locked slot. It gives
// up when the moves are too small to promise a value below the goal.
func (e *explorer) descend(locked int, goal int64) {
	for {
		e.record()
		m := e.bestMove(locked)
		if m.profit <= 0 || e.value(&e.state)-hope*m.profit >= goal {
			return
		}
		e.apply(m)
	}
}

// kick forces a change on the saved plan, repairs the plan around it, and keeps
// the outcome if it is no worse.
func (e *explorer) kick() {
	goal := e.value(&e.saved)
	j := int32(e.rng.IntN(e.candidates))
	for range 2 {
		if other := int32(e.rng.IntN(e.candidates)); e.gain[other] > e.gain[j] {
			j = other
		}
	}
	m := e.bestSwapFor(j)
	if m == noMove {
		return
	}
	var locked int
	if e.rng.Float64() < breath && e.count < MostSites && !e.Free {
		locked = e.apply(move{slot: vacant, candidate: j})
		e.descend(locked, goal)
		if m = e.bestClosing(locked); m == noMove {
			e.copyFrom(&e.saved)
			return
		}
		e.apply(m)
	} else {
		locked = e.apply(m)
		for e.rng.Float64() < again {
			if m = e.bestSwapFor(int32(e.rng.IntN(e.candidates))); m != noMove {
				locked = e.apply(m)
			}
		}
	}
	e.descend(locked, goal)
	if e.value(&e.state) <= goal || e.bestMove(vacant).profit > e.value(&e.state)-goal {
		e.descend(vacant, math.MaxInt64)
	}
	if e.value(&e.state) <= goal {
		e.saved.copyFrom(&e.state)
	} else {
		e.copyFrom(&e.saved)
	}
}

// extend fills the table in one direction, for as long as each step pays at
// Price. The first step is always taken: the price is only an estimate.
func (e *explorer) extend(direction int) {
	e.copyFrom(&e.saved)
	for next := e.count + direction; e.Low <= next && next <= e.High; next += direction {
		before := e.value(&e.state)
		m := e.bestOpening()
		if direction < 0 {
			m = e.bestClosing(vacant)
		}
		if m == noMove {
			return
		}
		e.apply(m)
		e.descend(vacant, math.MaxInt64)
		if e.value(&e.state) >= before {
			return
		}
	}
}
