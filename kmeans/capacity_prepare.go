package kmeans

import (
	"cmp"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/capacity"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// limited solves a problem with limits on load, for one count.
type limited struct {
	*run
	*prepared
	problem *capacity.Problem
	pointOf []int32 // for each client
	relaxed *Result // the plan without the limits, once it is needed
}

// newLimited takes a problem that was prepared without its Reach.
func (r *run) newLimited(p *prepared, reach float64, k, maxK int) (*limited, error) {
	copied, in := *p, *p.in
	copied.in, copied.Reach, copied.K, copied.MaxK = &in, reach, k, maxK
	l := &limited{run: r, prepared: &copied, pointOf: space.Invert(p.clientOf)}
	if err := l.setCount(k, maxK); err != nil {
		return nil, err
	}
	sites := k
	if in.MinSites == in.MaxSites {
		sites = in.MinSites
	}
	if err := l.Capacity.checkLimits(len(l.origin), sites); err != nil {
		return nil, err
	}
	l.problem = &capacity.Problem{In: l.in, Opening: in.Opening, Least: in.MinSites, Most: in.MaxSites, Split: l.Capacity.Split}
	l.problem = l.within(reach)
	l.setClients()
	if err := l.setLimits(sites); err != nil {
		return nil, err
	}
	l.problem.SetRates()
	return l, nil
}

// roughly is more than the share by which the seam's costs may be low.
const roughly = 0.002

// within returns the problem with a reach, which is decided on true distances; 0 is none.
func (l *limited) within(reach float64) *capacity.Problem {
	p := *l.problem
	if reach == 0 {
		return &p
	}
	reach *= reachSlack
	metric := l.in.Metric
	p.In = l.in.WithReach(metric.ChordSquare(reach / (1 - l.Distortion)))
	if l.Distortion > 0 {
		p.Edge = capacity.Edge{
			Sure:    metric.Travel(metric.ChordSquare(reach/(1+l.Distortion))) * (1 - roughly),
			Reaches: func(client, candidate int32) bool { return l.longest(client, candidate) <= reach },
			Exact:   l.Exact != nil,
		}
	}
	return &p
}

// longest is the true distance of a pair in a straight line, or the most that it can be.
func (l *limited) longest(client, candidate int32) float64 {
	if l.Exact != nil {
		return l.Exact(int(l.pointOf[client]), int(l.origin[candidate]))
	}
	plain := l.in.Metric
	plain.Power = 1
	return plain.Travel(l.square(client, candidate)) * (1 + l.Distortion)
}

func (l *limited) square(client, candidate int32) (square float64) {
	for a, axis := range l.in.Clients.Points {
		d := axis[client] - l.in.Candidates.Points[a][candidate]
		square += d * d
	}
	return square
}

// reaches reports whether a problem lets a candidate serve a client at that squared distance.
func reaches(p *capacity.Problem, client, candidate int32, square float64) bool {
	return p.In.Metric.InReach(square) && p.Edge.Allows(client, candidate, p.In.Metric.Travel(square))
}

// setClients sets aside the points that no candidate can serve.
func (l *limited) setClients() {
	p, loads := l.problem, l.loads()
	demand := make([]float64, len(loads))
	var nearest space.Assignment
	all := space.Count(nil, len(l.origin))
	if p.In.Metric.ReachSquare > 0 && (l.Distances != nil || l.Candidates != nil) {
		p.In.Assign(&nearest, all, l.Threads)
	}
	l.unreachable = 0
	for point, client := range l.clientOf {
		demand[client] = l.demand(point)
		if nearest.Owner == nil || reaches(p, client, nearest.Owner[client], nearest.Square[client]) {
			continue
		}
		// At the edge, one that seems farther may truly be nearer.
		atEdge := p.Edge.Exact && p.In.Metric.InReach(nearest.Square[client])
		if atEdge && slices.ContainsFunc(all, func(j int32) bool { return reaches(p, client, j, l.square(client, j)) }) {
			continue
		}
		if demand[client] > 0 {
			l.unreachable++
		}
		demand[client], loads[client] = 0, 0
	}
	p.Clients = capacity.NewClients(demand, loads)
}

// setLimits leaves out the candidates that cannot open, and refuses limits that plainly cannot be met.
func (l *limited) setLimits(sites int) error {
	p, c := l.problem, l.Capacity
	given := c.limits(l.origin, p.Load, sites)
	p.Limits = c.tightened(given, p.Load)
	var usable []int32
	crossed := -1
	for j, fixed := range l.in.Fixed {
		if p.Min[j] <= p.Max[j] {
			usable = append(usable, int32(j))
		} else if fixed {
			return crossError(given, p.Limits, j, l.origin[j], sites)
		} else if crossed < 0 || l.origin[j] < l.origin[crossed] {
			crossed = j
		}
	}
	if len(usable) < p.Least {
		candidate := l.origin[crossed]
		if c.Min == nil && c.Max == nil {
			candidate = -1
		}
		return crossError(given, p.Limits, crossed, candidate, sites)
	}
	if err := l.checkSizes(p.Clients, slices.Max(space.Gather(nil, given.Max, usable)), sites); err != nil {
		return err
	}
	if crossed >= 0 {
		l.restrict(usable)
	}
	p = l.problem
	if need, load := p.Need(), transport.Sum(p.Load); need*(1-transport.Slack) > load {
		asGiven := *p
		asGiven.Limits = c.limits(l.origin, p.Load, sites)
		if asGiven.Need() > load {
			need = asGiven.Need()
		}
		return newLoadError(LeastAboveTotal, load, need, cmp.Or(sites, p.Least))
	}
	return nil
}

func (l *limited) restrict(usable []int32) {
	var kept []int32
	l.in, kept = l.in.Restrict(usable)
	l.origin = space.Gather(nil, l.origin, kept)
	p := l.problem
	p.In, p.Opening, p.Most = l.in, l.in.Opening, l.in.MaxSites
	p.Limits = capacity.Limits{Min: space.Gather(nil, p.Min, kept), Max: space.Gather(nil, p.Max, kept)}
	l.problem = l.within(l.Reach)
}
