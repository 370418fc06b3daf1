package transport

import (
	"cmp"
	"math"
	"slices"
)

// move sends a client along an arc, and maybe a partner from there along another.
type move struct {
	rise                float64 // in cost and penalties
	client, arc         int32
	partner, partnerArc int32 // partner is -1 for none
}

// best finds the best move that sends a client along an arc, among some
// partners from a random one on. Moves that rise by limit or more may be missed.
func (a *Annealer) best(client, arc int32, limit float64, partners int, random uint64) move {
	n := a.net
	own, next := &n.arcs[a.own[client]], &n.arcs[arc]
	from, to := &a.sites[own.Site], &a.sites[next.Site]
	load, cost := n.Load[client], next.Cost-own.Cost
	leaving := from.change(-load)
	best := move{rise: cost + leaving + to.change(load), client: client, arc: arc, partner: -1}
	a.work++
	if to.load+load <= to.high && from.load-load >= from.low && next.Site != n.Nowhere() || len(to.members) == 0 {
		return best
	}
	before := to.penalty(to.load)
	// A partner seldom gains more than a usual regret, so dear first steps end here.
	if cost+load*(to.price-from.price)-math.Abs(before)-math.Abs(from.penalty(from.load)) > limit+to.regret {
		return best
	}
	at := int((random & 0xffffffff) * uint64(len(to.members)) >> 32)
	for range min(partners, len(to.members)) {
		if at++; at == len(to.members) {
			at = 0
		}
		partner := to.members[at]
		weight := n.Load[partner]
		base := cost + to.penalty(to.load+load-weight) - before - n.arcs[a.own[partner]].Cost
		first := n.first[partner]
		arcs := n.arcs[first:n.first[partner+1]]
		a.work += len(arcs)
		for k := range arcs {
			rise := base + arcs[k].Cost
			switch site := arcs[k].Site; site {
			case next.Site:
				continue
			case own.Site:
				rise += from.change(weight - load)
			default:
				rise += leaving + a.sites[site].change(weight)
			}
			if rise < best.rise {
				best.rise, best.partner, best.partnerArc = rise, partner, first+int32(k)
			}
		}
	}
	return best
}

func (a *Annealer) make(m move) {
	a.send(m.client, m.arc)
	if m.partner >= 0 {
		a.send(m.partner, m.partnerArc)
	}
}

func (a *Annealer) send(client, arc int32) {
	from := a.siteOf(client)
	last := from.members[len(from.members)-1]
	from.members[a.place[client]], a.place[last] = last, a.place[client]
	from.members = from.members[:len(from.members)-1]
	from.load -= a.net.Load[client]
	a.own[client] = arc
	to := a.siteOf(client)
	a.place[client] = int32(len(to.members))
	to.members = append(to.members, client)
	to.load += a.net.Load[client]
}

const (
	// repairWork limits a repair, in moves costed for each movable client, and
	// leastRepairWork gives a small problem a fair try.
	repairWork, leastRepairWork = 20_000, 200_000
	mostRepairRounds            = 400
	mostDescents                = 4
)

// Finish mends the broken limits, descends, and writes the allocation into the
// network's shares. No site is then over its Max, but one may be under its Min.
// Patience scales the work spent on mending.
func (a *Annealer) Finish(patience float64) {
	a.work = 0
	budget := int(patience * float64(leastRepairWork+repairWork*len(a.movable)))
	for round := 0; float64(round) < patience*mostRepairRounds && a.work < budget && a.repair(); {
		round++
	}
	for j := range a.sites {
		// From here on no saving pays for a broken limit.
		a.sites[j].fine = 1e6 * a.net.Shortfall
	}
	for range mostDescents {
		if !a.descend() {
			break
		}
	}
	a.write()
}

// repair makes the best move for each broken site, and raises the fines of
// those that stay broken, which in time pushes their excess on to others. It
// reports whether any was broken.
func (a *Annealer) repair() (broken bool) {
	for j := range a.sites {
		s := &a.sites[j]
		if !s.broken() {
			continue
		}
		broken = true
		best := move{}
		try := func(client, arc int32) {
			if arc == a.own[client] {
				return
			}
			if m := a.best(client, arc, best.rise, MostMovable, 0); m.rise < best.rise {
				best = m
			}
		}
		if s.load < s.low {
			for _, w := range s.wanted {
				try(w.who, w.arc)
			}
		} else {
			for _, i := range s.members {
				for arc := a.net.first[i]; arc < a.net.first[i+1]; arc++ {
					try(i, arc)
				}
			}
		}
		if best.rise < 0 {
			a.make(best)
		}
		if s.broken() {
			s.fine = min(s.fine*(1.2+0.6*a.rng.Float64()), 1e3*a.net.Shortfall)
		}
	}
	return broken
}

// descend makes the moves that gain, and reports whether there were any.
func (a *Annealer) descend() (moved bool) {
	for _, i := range a.movable {
		for arc := a.net.first[i]; arc < a.net.first[i+1]; arc++ {
			if arc == a.own[i] {
				continue
			}
			from, to := a.siteOf(i), &a.sites[a.net.arcs[arc].Site]
			limit := -1e-9 * from.regret
			// Of two clients that gain by changing places, one gains by itself.
			if a.net.arcs[arc].Cost >= a.net.arcs[a.own[i]].Cost && !from.broken() && !to.broken() {
				continue
			}
			if m := a.best(i, arc, limit, MostMovable, 0); m.rise < limit {
				a.make(m)
				moved = true
			}
		}
	}
	return moved
}

// write sets the shares. It sums the loads afresh and turns away whoever does
// not fit, so that no Max rests on the search.
func (a *Annealer) write() {
	n := a.net
	for at := range n.arcs {
		n.arcs[at].Share = 0
	}
	for _, arc := range a.own {
		n.arcs[arc].Share = 1
	}
	loads := n.Loads(nil)
	var crowd []int32
	for i, arc := range a.own {
		if site := n.arcs[arc].Site; loads[site] > a.sites[site].high && n.Load[i] > 0 {
			crowd = append(crowd, int32(i))
		}
	}
	slices.SortStableFunc(crowd, func(p, q int32) int { return cmp.Compare(n.Penalty[p]/n.Load[p], n.Penalty[q]/n.Load[q]) })
	for _, i := range crowd {
		if own := &n.arcs[a.own[i]]; loads[own.Site] > a.sites[own.Site].high {
			loads[own.Site] -= n.Load[i]
			own.Share = 0
			n.arcs[n.first[i+1]-1].Share = 1
		}
	}
}
