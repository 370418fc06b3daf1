package travel

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokm/geokm/facility/internal/load"
	"github.com/geokm/geokm/internal/message"
)

// mostGeodesics is how many pairs are worth their true distance: a second or two.
const mostGeodesics = 1e7

// Within keeps the points in a binary tree of boxes over their spatial order.
func (s *Straight) Within(limits []float64, pairs float64) (Search, float64) {
	fine := s
	exact := s.earth == nil || pairs <= mostGeodesics
	if !exact && s.radius == 0 { // 3-D is truer than a plane by far
		fine = newStraight(s.in, &Spec{Unit: Unit{Size: s.metres}, AnyReach: true, Power: 1, Threads: s.threads}, new(message.Warnings))
	}
	t := &limitTree{Straight: fine, limits: limits, exact: exact}
	longest := 0.0
	for _, point := range SpatialOrder(s.in.Points.Points) {
		if limits[point] >= 0 {
			t.points, longest = append(t.points, point), max(longest, limits[point])
		}
	}
	t.nodes = make([]limitNode, 4*(len(t.points)/leafSize+1))
	if len(t.points) == 0 {
		return func([]int32, func(int32, int, []float64)) {}, 0
	}
	t.build(1, 0, len(t.points))
	if exact {
		return t.search, 0
	}
	return t.search, fine.About(longest).Distortion
}

const leafSize = 16

type limitTree struct {
	*Straight
	limits []float64
	exact  bool
	points []int32
	nodes  []limitNode // node n has the children 2n and 2n+1
}

type limitNode struct {
	box
	limit float64 // the largest of its points'
}

func (t *limitTree) build(n, from, to int) {
	node := &t.nodes[n]
	if to-from > leafSize {
		t.build(2*n, from, (from+to)/2)
		t.build(2*n+1, (from+to)/2, to)
		*node = t.nodes[2*n]
		right := &t.nodes[2*n+1]
		node.add(right.low[:])
		node.add(right.high[:])
		node.limit = max(node.limit, right.limit)
		return
	}
	node.box = t.boxOf(t.at(t.coords, int(t.points[from])))
	for _, point := range t.points[from:to] {
		node.add(t.at(t.coords, int(point)))
		node.limit = max(node.limit, t.limits[point])
	}
}

func (t *limitTree) search(sites []int32, visit func(point int32, first int, distances []float64)) {
	places := make([]orb.Point, len(sites))
	for i, number := range sites {
		places[i] = t.in.Site(int(number)).At
	}
	coords := t.forward(places, 1)
	around, distances := t.boxOf(coords), make([]float64, len(sites))
	var descend func(n, from, to int)
	descend = func(n, from, to int) {
		switch node := &t.nodes[n]; {
		case t.shrunk(node.gap(around)) > node.limit:
		case to-from > leafSize:
			descend(2*n, from, (from+to)/2)
			descend(2*n+1, (from+to)/2, to)
		default:
			for _, point := range t.points[from:to] {
				x, limit := t.at(t.coords, int(point)), t.limits[point]
				for i := range sites {
					d := euclidean(x, t.at(coords, i))
					switch {
					case t.shrunk(d) > limit:
						d = math.Inf(1)
					case t.exact:
						d = t.distance(t.in.Points.Points[point], places[i])
					default:
						d = t.arc(d)
					}
					distances[i] = d
				}
				visit(point, 0, distances)
			}
		}
	}
	descend(1, 0, len(t.points))
}

// shrunk is a quick lower limit on the true distance over a straight one.
func (s *space) shrunk(d float64) float64 {
	if s.earth == nil {
		return d * (1 - 1e-15)
	}
	return d*(1-s.distortion) - rounding/s.metres
}

// arc is the solver's distance over a chord.
func (s *space) arc(chord float64) float64 {
	u := chord / (2 * s.radius)
	if u < 0.01 { // the series' next term is below 1e-13
		return chord * (1 + u*u*(1.0/6+u*u*3/40))
	}
	return 2 * s.radius * math.Asin(u)
}

// SpatialOrder lists places so that neighbours in the list are mostly neighbours
// on the ground. Those with no coordinates come first.
func SpatialOrder(places []orb.Point) []int32 {
	extent := orb.Bound{Min: orb.Point{math.Inf(1), math.Inf(1)}, Max: orb.Point{math.Inf(-1), math.Inf(-1)}}
	for _, p := range places {
		if load.Placed(p) {
			extent.Min, extent.Max = orb.Point{min(extent.Min[0], p[0]), min(extent.Min[1], p[1])}, orb.Point{max(extent.Max[0], p[0]), max(extent.Max[1], p[1])}
		}
	}
	const bits = 31
	side := max(extent.Max[0]-extent.Min[0], extent.Max[1]-extent.Min[1], 1e-300)
	order, codes := make([]int32, len(places)), make([]uint64, len(places))
	for i, p := range places {
		if order[i] = int32(i); !load.Placed(p) {
			continue
		}
		x, y := uint64((p[0]-extent.Min[0])/side*(1<<bits-1)), uint64((p[1]-extent.Min[1])/side*(1<<bits-1))
		for bit := range bits { // Morton's code
			codes[i] |= (x>>bit&1)<<(2*bit) | (y>>bit&1)<<(2*bit+1)
		}
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(codes[a], codes[b]), cmp.Compare(a, b)) })
	return order
}
