package facility

import (
	"math"

	"github.com/geokm/geokm/kmeans"
)

// network is a set of sites with each point at its truly nearest one, and what that costs.
type network struct {
	sites    []site
	siteOf   []int32   // one a point: a position in sites, or unserved
	distance []float64 // one a point; 0 if unserved
	loads    []load    // one a site

	all            load // the sum of loads
	opening        float64
	unserved       int
	unservedDemand float64
}

const unserved = -1

// load is what a site serves.
type load struct {
	points   int
	demand   float64
	service  float64
	travel   float64 // demand times distance
	farthest float64
}

func (l *load) add(other load) {
	l.points += other.points
	l.demand += other.demand
	l.service += other.service
	l.travel += other.travel
	l.farthest = max(l.farthest, other.farthest)
}

func (l *load) meanDistance() float64 {
	if l.demand == 0 {
		return 0
	}
	return l.travel / l.demand
}

func (n *network) cost() Cost {
	return Cost{Total: n.opening + n.all.service, Opening: n.opening, Service: n.all.service}
}

// serve assigns every point and adds up the costs. It uses nothing of the
// solver's but the sites, and sums in row order whatever the number of threads.
func (q *question) serve(sites []site) *network {
	n := &network{sites: sites, loads: make([]load, len(sites))}
	n.siteOf, n.distance = q.nearestSites(sites)
	for i, s := range n.siteOf {
		demand, d := q.demandOf(i), n.distance[i]
		if s == unserved {
			n.unserved++
			n.unservedDemand += demand
			continue
		}
		n.loads[s].add(load{points: 1, demand: demand, service: q.serviceCost(i, d), travel: float64(demand * d), farthest: d})
	}
	for i, l := range n.loads {
		n.all.add(l)
		n.opening += sites[i].opening
	}
	return n
}

func (q *question) serviceCost(point int, distance float64) float64 {
	switch q.Power {
	case 1:
	case 2:
		distance *= distance
	default:
		distance = math.Pow(distance, q.Power)
	}
	return float64(q.Rate * q.demandOf(point) * distance)
}

// nearestSites finds each point's nearest site within reach by true distance,
// the first of them in a tie. The solver's coordinates put the sites in nearly
// the right order, so most points need only one geodesic.
func (q *question) nearestSites(sites []site) (siteOf []int32, distance []float64) {
	points, s := q.input.points, &q.space
	siteCoords := s.forward(pointsOf(sites), q.Threads)
	index := kmeans.NewIndex(s.dim, siteCoords)
	reach := math.Inf(1)
	if q.reach > 0 {
		reach = q.reach
	}

	siteOf, distance = make([]int32, len(points)), make([]float64, len(points))
	inBlocks(len(points), q.Threads, func(from, to int) {
		var near []int
		for i := from; i < to; i++ {
			x, best, shortest := s.at(q.coords, i), unserved, reach
			for rank := range sites {
				if rank == 0 || rank == len(near) {
					near = index.Nearest(x, min(max(2, 2*rank), len(sites)), near)
				}
				next := near[rank]
				if s.atLeast(x, s.at(siteCoords, next)) > shortest {
					break
				}
				d := s.distance(points[i], sites[next].at)
				if d < shortest || d == shortest && (best == unserved || next < best) {
					best, shortest = next, d
				}
			}
			if siteOf[i] = int32(best); best != unserved {
				distance[i] = shortest
			}
		}
	})
	return siteOf, distance
}

// saving compares a network with the existing sites alone.
func (q *question) saving(planned *network) *Saving {
	before := q.serve(q.existingSites())
	saved := 0.0
	for i, s := range before.siteOf {
		if s != unserved {
			saved += q.serviceCost(i, before.distance[i]) - q.serviceCost(i, planned.distance[i])
		}
	}
	return &Saving{
		Sites: len(before.sites), Cost: before.cost().Total, MeanDistance: before.all.meanDistance(), Unserved: before.unserved,
		ServiceSaved: saved, Saved: saved - planned.opening,
	}
}
