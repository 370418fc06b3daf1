package transport

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/space"
)

// Annealer searches for an allocation of whole clients, from a network's flow.
// A load outside its limits pays the site's price and a fine that adapts. A
// move shifts one client, and may eject one from the site that it goes to.
type Annealer struct {
	net     *Network
	rng     *rand.Rand
	sites   []siteState // Nowhere last
	own     []int32     // each client's arc
	place   []int32     // where a movable client is among its site's members
	movable []int32
	regret  []float64
	work    int // moves that were costed
}

type siteState struct {
	load, low, high float64
	price, fine     float64 // for each unit of load
	leastFine       float64
	regret          float64 // what a member usually loses at its second site
	members         []int32 // the movable ones
	wanted          []keyed // the arcs of movable clients that lead here
}

// penalty is what the site pays at a load.
func (s *siteState) penalty(load float64) float64 {
	if load > s.high {
		return (load - s.high) * (s.fine + s.price)
	}
	if load < s.low {
		return (s.low - load) * (s.fine - s.price)
	}
	return 0
}

// change is the rise in the penalty if the load rises by an amount.
func (s *siteState) change(amount float64) float64 {
	return s.penalty(s.load+amount) - s.penalty(s.load)
}

func (s *siteState) broken() bool { return s.load > s.high || s.load < s.low }

// The constants were tuned on published capacitated p-median instances.
const (
	// MostMovable is how many clients of a site may move: those that lose least by it.
	MostMovable        = 48
	mostPartners       = 8 // that one move tries to eject
	fineRise, fineFall = 1.25, 0.9
)

// Start rounds the network's flow at random.
func (a *Annealer) Start(n *Network, rng *rand.Rand) {
	a.net, a.rng = n, rng
	a.sites = space.Resize(a.sites, len(n.Max)+1)
	for j := range a.sites {
		s := &a.sites[j]
		*s = siteState{high: math.Inf(1), members: s.members[:0], wanted: s.wanted[:0]}
		if j < len(n.Max) {
			s.low, s.high, s.price = n.Min[j]*(1-Slack), n.Max[j]*(1+Slack), n.Price[j]
		}
	}
	a.own = space.Resize(a.own, len(n.Load))
	a.place = space.Resize(a.place, len(n.Load))
	a.regret = space.Resize(a.regret, len(n.Load))
	for i, load := range n.Load {
		a.own[i] = a.draw(i)
		s := a.siteOf(int32(i))
		s.load += load
		if n.first[i+1]-n.first[i] > 1 {
			a.regret[i] = a.regretOf(i)
			s.members = append(s.members, int32(i))
		}
	}
	a.chooseMovable()
	a.setFines()
}

// draw picks one of a client's arcs, by their shares.
func (a *Annealer) draw(client int) (arc int32) {
	left := -1.0
	for at := a.net.first[client]; at < a.net.first[client+1]; at++ {
		share := a.net.arcs[at].Share
		if share == 0 {
			continue
		}
		if share < 1 && left < 0 {
			left = a.rng.Float64()
		}
		if arc, left = at, left-share; left < 0 {
			break
		}
	}
	return arc
}

func (a *Annealer) regretOf(client int) float64 {
	n, second := a.net, math.Inf(1)
	priced := func(arc Arc) float64 { return arc.Cost + n.Load[client]*n.price(arc.Site) }
	own := n.arcs[a.own[client]]
	for _, arc := range n.Arcs(client) {
		if arc.Site != own.Site {
			second = min(second, priced(arc))
		}
	}
	return max(0, second-priced(own))
}

func (a *Annealer) siteOf(client int32) *siteState { return &a.sites[a.net.arcs[a.own[client]].Site] }

func (a *Annealer) chooseMovable() {
	a.movable = a.movable[:0]
	for j := range a.sites {
		s := &a.sites[j]
		slices.SortStableFunc(s.members, func(p, q int32) int { return cmp.Compare(a.regret[p], a.regret[q]) })
		most := MostMovable
		if j == len(a.net.Max) {
			most *= len(a.sites)
		}
		s.members = s.members[:min(len(s.members), most)]
		a.movable = append(a.movable, s.members...)
		for at, i := range s.members {
			a.place[i] = int32(at)
			for arc := a.net.first[i]; arc < a.net.first[i+1]; arc++ {
				to := &a.sites[a.net.arcs[arc].Site]
				to.wanted = append(to.wanted, keyed{who: i, arc: arc})
			}
		}
	}
}

// setFines scales each site's fine and temperature to its own clients, so that
// towns and countryside settle together.
func (a *Annealer) setFines() {
	usualLoad, usualCost := 0.0, 0.0
	for _, i := range a.movable {
		usualLoad += a.net.Load[i] / float64(len(a.movable))
		usualCost += a.net.Arcs(int(i))[0].Cost / float64(len(a.movable))
	}
	for j := range a.sites {
		s := &a.sites[j]
		if len(s.members) > 0 {
			middle := s.members[len(s.members)/2]
			// The second site may be Nowhere, whose penalty says nothing of costs.
			if s.regret = a.regret[middle]; s.regret > a.net.Penalty[middle]/2 {
				s.regret = 0
			}
		}
		if s.regret < 1e-6*usualCost || s.regret == 0 {
			s.regret = max(usualCost/10, 1e-15*a.net.Shortfall*usualLoad)
		}
		s.fine = s.regret / max(usualLoad, math.SmallestNonzeroFloat64)
		s.leastFine = s.fine / 10
	}
}

// Members lists a site's movable clients.
func (a *Annealer) Members(site int) []int32 { return a.sites[site].members }

// AllMovable reports whether Members leaves out no client that has a site.
func (a *Annealer) AllMovable() bool {
	served := 0
	for i := range a.net.Load {
		if len(a.net.Arcs(i)) > 1 {
			served++
		}
	}
	return served == len(a.movable)
}

// Threshold draws the rise in cost that a move at a site may make.
func (a *Annealer) Threshold(site int, heat float64) float64 {
	return heat * a.sites[site].regret * a.rng.ExpFloat64()
}

// Relocate gives a site new costs, one a client. It needs AllMovable.
func (a *Annealer) Relocate(site int, costs []float64) {
	for _, w := range a.sites[site].wanted {
		a.net.arcs[w.arc].Cost = costs[w.who]
	}
}

// Sweep tries a move for each movable client, and adapts the fines. Heat is
// the temperature, as a share of what a client loses at its second site.
func (a *Annealer) Sweep(heat float64) {
	for _, i := range a.movable {
		first := a.net.first[i]
		others := uint64(a.net.first[i+1] - first - 1)
		// The least of two draws favours the better arcs, which come first.
		bits := a.rng.Uint64()
		arc := first + int32(min(bits&0xffff, bits>>16&0xffff)*others>>16)
		if arc >= a.own[i] {
			arc++
		}
		threshold := a.Threshold(int(a.net.arcs[a.own[i]].Site), heat)
		if m := a.best(i, arc, threshold, mostPartners, bits>>32); m.rise < threshold {
			a.make(m)
		}
	}
	for j := range a.sites {
		if s := &a.sites[j]; s.broken() {
			s.fine *= fineRise
		} else {
			s.fine = max(s.leastFine, s.fine*fineFall)
		}
	}
}
