package capacity

import (
	"math"

	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// pair is a client that a column may take.
type pair struct {
	cost   float64
	load   float32 // a copy, which saves a look-up; only a certificate needs all digits
	client int32
}

// column is a candidate in the relaxation.
type column struct {
	bounds
	id        int32
	opening   float64
	pairs     []pair
	low, high float64 // limits on the fraction
	fraction  float64 // how far it is open
	usual     float64 // the same over the last few steps, since it swings

	profit       float64 // of its knapsack, less the opening cost
	critical     float64 // its knapsack's ratio
	step, target float64
	taken        []int32 // the knapsack's clients
	lastPart     float64 // the share that it takes of the last
	idle         int     // steps for which it cannot open
}

// duals are the multipliers of the constraints that every client is served once.
type duals struct {
	multiplier []float64
	scale      []float64 // of a multiplier's steps
	price      float64   // of a site: the multiplier of the count
}

// ascent raises the Lagrangian bound over a set of columns. Multipliers and
// fractions take turns, as in Chambolle and Pock's primal-dual method: a
// multiplier rises while its client is served less than once, and a fraction
// while its column's profit is above the price.
type ascent struct {
	duals
	load, ceiling []float64 // one a client; no multiplier passes its ceiling
	columns       []column
	least, most   int
	whole         bool
	pace          float64 // of a fraction's step
	threads       int

	served, crowd []float64
	sacks         []knapsack
}

// Tuned on published capacitated p-median and facility location instances.
const (
	crowding = 0.4 // how much each moving neighbour slows a fraction
	memory   = 4.0 // steps in a usual fraction
	mostIdle = 8   // steps that a column may sit out
)

// mostFall limits a multiplier's fall, in usual steps. A tighter limit would bias it upward.
const mostFall = 6

// columnsAJob is the unit of parallel work.
const columnsAJob = 32

// step moves the fractions and then the multipliers, each by rate times its scale.
func (a *ascent) step(rate float64) {
	a.sacks = space.Resize(a.sacks, a.threads)
	if len(a.crowd) != len(a.load) {
		a.crowd = make([]float64, len(a.load))
	}
	parallel.For(a.threads, (len(a.columns)+columnsAJob-1)/columnsAJob, func(worker, job int) {
		for c := job * columnsAJob; c < min(len(a.columns), (job+1)*columnsAJob); c++ {
			a.aim(&a.columns[c], &a.sacks[worker], rate)
		}
	})
	a.balance()
	a.served = space.Resize(a.served, len(a.load))
	clear(a.served)
	clear(a.crowd)
	for c := range a.columns {
		col := &a.columns[c]
		before := col.fraction
		col.fraction = col.at(a.price)
		col.usual += (col.fraction - col.usual) / memory
		if col.fraction == 0 && before == 0 || len(col.taken) == 0 {
			continue
		}
		ahead := 2*col.fraction - before
		moving := 0.0
		if col.low < col.high {
			moving = 1
		}
		for _, i := range col.taken {
			a.served[i] += ahead
			a.crowd[i] += moving
		}
		a.served[col.taken[len(col.taken)-1]] -= ahead * (1 - col.lastPart)
	}
	for i, served := range a.served {
		a.multiplier[i] = min(a.ceiling[i], a.multiplier[i]+rate*a.scale[i]*max(-mostFall, 1-served))
	}
}

// at is the fraction that the column would move to at a price.
func (c *column) at(price float64) float64 {
	fraction := c.target - c.step*price
	if fraction <= c.low {
		return c.low
	}
	if fraction >= c.high {
		return c.high
	}
	return fraction
}

// aim solves a column's knapsack and sets where its fraction is heading.
func (a *ascent) aim(c *column, sack *knapsack, rate float64) {
	if c.idle > 0 && c.fraction == 0 && c.low == 0 || c.high == 0 {
		c.idle--
		c.target, c.step = 0, 0
		return
	}
	sack.reset(c.bounds, a.whole)
	for _, p := range c.pairs {
		if profit := a.multiplier[p.client] - p.cost; sack.wants(profit, float64(p.load)) {
			sack.add(p.client, profit, a.load[p.client])
		}
	}
	floor := math.Inf(-1)
	if c.fraction == 0 {
		floor = a.price + c.opening
	}
	c.profit = sack.pack(floor) - c.opening
	c.taken, c.lastPart, c.critical = c.taken[:0], 1, sack.critical
	slope, crowded := 0.0, 0.0
	chosen := sack.taken
	if sack.part > 0 {
		chosen, c.lastPart = chosen+1, sack.part
	}
	for _, it := range sack.items[:chosen] {
		c.taken = append(c.taken, it.client)
		slope += a.scale[it.client]
		crowded += a.scale[it.client] * a.crowd[it.client]
	}
	if slope == 0 {
		slope = max(math.Abs(c.profit), math.Abs(a.price), a.scale[0], 1e-290)
	}
	c.step = a.pace / rate / (slope + crowding*crowded)
	c.target = c.fraction + c.step*c.profit
	// Its profit seldom rises by a quarter of what its multipliers could in a step.
	c.idle = int(min(float64(mostIdle), max(0, 4*(a.price-c.profit)/(rate*slope))))
}

// balance sets the price at which the fractions add up to an allowed count.
func (a *ascent) balance() {
	count := func(price float64) (sum, slope float64) {
		for c := range a.columns {
			col := &a.columns[c]
			fraction := col.at(price)
			if sum += fraction; col.low < fraction && fraction < col.high {
				slope += col.step
			}
		}
		return sum, slope
	}
	goal := float64(a.most)
	if a.least < a.most {
		free, _ := count(0)
		if goal = min(max(free, float64(a.least)), goal); goal == free {
			a.price = 0
			return
		}
	}
	below, above := math.Inf(1), math.Inf(-1)
	for c := range a.columns {
		if col := &a.columns[c]; col.low < col.high && col.step > 0 {
			below = min(below, (col.target-col.high)/col.step)
			above = max(above, (col.target-col.low)/col.step)
		}
	}
	if below > above {
		return
	}
	// Newton's method, within a bracket.
	a.price = min(max(a.price, below), above)
	for range 60 {
		sum, slope := count(a.price)
		if math.Abs(sum-goal) < 1e-3 {
			return
		}
		if sum > goal {
			below = a.price
		} else {
			above = a.price
		}
		if a.price += (sum - goal) / slope; !(below < a.price && a.price < above) {
			a.price = (below + above) / 2
		}
	}
}
