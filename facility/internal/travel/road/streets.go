package road

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/travel/road/graph"
	"github.com/geokm/geokm/facility/internal/travel/road/network"
	"github.com/geokm/geokm/facility/internal/travel/road/profile"
)

// streets is the graph of a network whose edges are cut where places meet them.
// Every search starts at a site, so for trips to the site its arcs run against the traffic.
type streets struct {
	roads   *network.Network
	cuts    []network.Spot // in the order of the edges, and along each
	graph   *graph.Graph
	courses []course // one for each arc
	origins []int32  // for each node, its junction, or the number of junctions plus its cut
}

// A course is twice an edge's number, plus 1 if an arc runs against the way that it is drawn.
type course int32

// newStreets also returns a stop for each spot.
func newStreets(roads *network.Network, spots []network.Spot, ticks ticks, fromSite bool) (*streets, []graph.Stop) {
	s := &streets{roads: roads}
	stops := s.cut(spots)
	s.origins = roads.SpatialOrder(len(roads.Junctions)+len(s.cuts), func(i int) orb.Point { return s.pointOf(int32(i)) })
	nodes := make([]int32, len(s.origins))
	for node, origin := range s.origins {
		nodes[origin] = int32(node)
	}
	for i, stop := range stops {
		if stop.Node >= 0 {
			stops[i] = graph.Stop{Node: nodes[stop.Node], Cost: ticks.of(spots[i].Walk, profile.WalkingSpeed)}
		}
	}

	eachArc := func(do func(from int32, arc graph.Arc, c course)) {
		s.eachStretch(func(edge, from, to int32, start, end float64) {
			kind := roads.Kinds[roads.Edges[edge].Line]
			along, against := kind.Backward, kind.Forward
			if fromSite {
				along, against = against, along
			}
			// Rounding the ends, not the stretch, keeps an edge's cost the same however it is cut.
			if along > 0 {
				do(nodes[from], graph.Arc{To: nodes[to], Cost: ticks.of(end, along) - ticks.of(start, along)}, course(2*edge))
			}
			if against > 0 {
				do(nodes[to], graph.Arc{To: nodes[from], Cost: ticks.of(end, against) - ticks.of(start, against)}, course(2*edge+1))
			}
		})
	}
	s.graph = graph.Collect(len(nodes), func(add func(int32, graph.Arc)) {
		eachArc(func(from int32, arc graph.Arc, _ course) { add(from, arc) })
	})
	s.courses = make([]course, len(s.graph.Items))
	listed := make([]int32, len(nodes))
	eachArc(func(from int32, _ graph.Arc, c course) {
		s.courses[s.graph.Start(from)+listed[from]] = c
		listed[from]++
	})
	return s, stops
}

// cut lists the cuts, and returns stops whose nodes are origins.
func (s *streets) cut(spots []network.Spot) []graph.Stop {
	stops := make([]graph.Stop, len(spots))
	var inside []int32
	for i, spot := range spots {
		if spot.Edge < 0 {
			stops[i].Node = -1
			continue
		}
		edge := s.roads.Edges[spot.Edge]
		switch from, to := s.roads.Joins(edge); spot.Along {
		case 0:
			stops[i].Node = from
		case edge.Length:
			stops[i].Node = to
		default:
			inside = append(inside, int32(i))
		}
	}
	compare := func(a, b *network.Spot) int {
		if a.Edge != b.Edge {
			return cmp.Compare(a.Edge, b.Edge)
		}
		return cmp.Compare(a.Along, b.Along)
	}
	slices.SortFunc(inside, func(a, b int32) int { return compare(&spots[a], &spots[b]) })
	for _, i := range inside {
		if len(s.cuts) == 0 || compare(&s.cuts[len(s.cuts)-1], &spots[i]) != 0 {
			s.cuts = append(s.cuts, spots[i])
		}
		stops[i].Node = int32(len(s.roads.Junctions) + len(s.cuts) - 1)
	}
	return stops
}

// eachStretch goes through the parts of the edges: their origins, and how far along they start and end.
func (s *streets) eachStretch(do func(edge, from, to int32, start, end float64)) {
	next := 0
	for i, edge := range s.roads.Edges {
		from, to := s.roads.Joins(edge)
		start := 0.0
		for ; next < len(s.cuts) && int(s.cuts[next].Edge) == i; next++ {
			cut := int32(len(s.roads.Junctions) + next)
			do(int32(i), from, cut, start, s.cuts[next].Along)
			from, start = cut, s.cuts[next].Along
		}
		do(int32(i), from, to, start, edge.Length)
	}
}

// cutAt returns nil for a junction.
func (s *streets) cutAt(origin int32) *network.Spot {
	if cut := int(origin) - len(s.roads.Junctions); cut >= 0 {
		return &s.cuts[cut]
	}
	return nil
}

func (s *streets) pointOf(origin int32) orb.Point {
	if cut := s.cutAt(origin); cut != nil {
		return cut.Point
	}
	return s.roads.Points[s.roads.Junctions[origin]]
}

// appendBack draws an arc backward: the bends from its head to its tail, and then the tail.
func (s *streets) appendBack(line orb.LineString, arc, tail int32) orb.LineString {
	edge, against := s.roads.Edges[s.courses[arc]/2], s.courses[arc]%2 == 1
	early, late := tail, s.graph.Items[arc].To
	if against {
		early, late = late, early
	}
	first, last := edge.First+1, edge.Last-1
	if cut := s.cutAt(s.origins[early]); cut != nil {
		first = cut.Segment + 1
	}
	if cut := s.cutAt(s.origins[late]); cut != nil {
		last = cut.Segment
	}
	for i := range last - first + 1 {
		if against {
			line = extend(line, s.roads.At(first+i))
		} else {
			line = extend(line, s.roads.At(last-i))
		}
	}
	return extend(line, s.pointOf(s.origins[tail]))
}

// extend adds a point to a line, unless the line ends there.
func extend(line orb.LineString, p orb.Point) orb.LineString {
	if len(line) > 0 && line[len(line)-1] == p {
		return line
	}
	return append(line, p)
}
