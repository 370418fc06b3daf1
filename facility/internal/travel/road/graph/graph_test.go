package graph

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/geokm/geokm/facility/internal/travel/road/lanes"
)

// randomGraph is a grid with gaps, one-way arcs, loops, parallel arcs and a few long ones.
// Small costs make ties and zeros, and huge ones routes that overflow.
func randomGraph(random *rand.Rand, side int, highest uint32) *Graph {
	n := side * side
	lists := make([][]Arc, n)
	join := func(a, b int) {
		cost := random.Uint32N(highest)
		lists[a] = append(lists[a], Arc{int32(b), cost})
		switch random.IntN(5) {
		case 0:
		case 1:
			lists[b] = append(lists[b], Arc{int32(a), random.Uint32N(highest)})
		default:
			lists[b] = append(lists[b], Arc{int32(a), cost})
		}
	}
	for node := range n {
		for _, step := range []int{0, 1, 1, side, side} {
			if node+step < n && random.IntN(2) == 0 {
				join(node, node+step)
			}
		}
		if random.IntN(50) == 0 {
			join(random.IntN(n), node)
		}
	}
	return Collect(n, func(add func(int32, Arc)) {
		for node, arcs := range lists {
			for _, arc := range arcs {
				add(int32(node), arc)
			}
		}
	})
}

func randomStops(random *rand.Rand, count, nodes int, highest uint32) []Stop {
	stops := make([]Stop, count)
	for i := range stops {
		stops[i] = Stop{random.Int32N(int32(nodes)+1) - 1, random.Uint32N(highest)}
	}
	return stops
}

// plainDijkstra has no queue.
func plainDijkstra(g *Graph, source Stop) []uint32 {
	costs, done := filled(g.Len(), uint32(None)), make([]bool, g.Len())
	if source.Node < 0 {
		return costs
	}
	costs[source.Node] = source.Cost
	for node := source.Node; node >= 0; {
		done[node] = true
		for _, arc := range g.Of(node) {
			costs[arc.To] = min(costs[arc.To], costs[node]+arc.Cost)
		}
		node = -1
		for i, cost := range costs {
			if !done[i] && cost < None && (node < 0 || cost < costs[node]) {
				node = int32(i)
			}
		}
	}
	return costs
}

type instance struct {
	*rand.Rand
	g                *Graph
	sources, targets []Stop
	costs            [][]uint32 // by source and target
	h                *Hierarchy
}

// eachInstance covers hierarchies from barely begun to complete.
func eachInstance(t *testing.T, check func(in instance)) {
	for seed := range uint64(36) {
		random := rand.New(rand.NewPCG(seed, 1))
		highest := []uint32{2, 5, 1000, None / 4}[seed%4]
		in := instance{Rand: random, g: randomGraph(random, 2+random.IntN(32), highest)}
		in.sources = randomStops(random, 1+random.IntN(40), in.g.Len(), highest)
		in.targets = randomStops(random, 1+random.IntN(400), in.g.Len(), highest)
		for _, source := range in.sources {
			costs, row := plainDijkstra(in.g, source), filled(len(in.targets), uint32(None))
			for i, target := range in.targets {
				if target.Node >= 0 {
					row[i] = min(costs[target.Node]+target.Cost, None)
				}
			}
			in.costs = append(in.costs, row)
		}
		var err error
		effort := Effort{Searches: []float64{0, 20, 1e9}[seed%3], Threads: 2, Progress: func(float64) {}}
		if in.h, err = NewHierarchy(t.Context(), in.g, in.sources, in.targets, effort); err != nil {
			t.Fatal(err)
		}
		if check(in); t.Failed() {
			t.Fatalf("with seed %d", seed)
		}
	}
}

func (in instance) someSources() (sources []int32) {
	for _, source := range in.Perm(len(in.sources))[:1+in.IntN(min(len(in.sources), lanes.Width))] {
		sources = append(sources, int32(source))
	}
	return sources
}

func TestNearestEqualsPlainDijkstra(t *testing.T) {
	eachInstance(t, func(in instance) {
		sources := in.someSources()
		var stops []Stop
		for _, source := range sources {
			stops = append(stops, in.sources[source])
		}
		nearest := filled(len(in.targets), Unreached)
		in.h.Nearest(sources, func(target int, label Label) { nearest[target] = label })
		two, _ := TwoNearest(t.Context(), in.g, stops, in.targets)
		for target := range in.targets {
			want := []Label{Unreached, Unreached}
			for i, source := range sources {
				want = append(want, newLabel(in.costs[source][target], int32(i)))
			}
			if slices.Sort(want); nearest[target] != want[0] || two[target] != [2]Label(want) {
				t.Errorf("target %d: got %x and %x, want %x", target, nearest[target], two[target], want[:2])
			}
		}
	})
}

func TestSearchesWithinCeilingsEqualPlainDijkstra(t *testing.T) {
	eachInstance(t, func(in instance) {
		ceilings := make([]uint32, len(in.targets))
		for i := range ceilings {
			some := in.costs[in.IntN(len(in.sources))][i]
			ceilings[i] = []uint32{0, some / 2, some / 2, some, min(some+1, None)}[in.IntN(5)]
		}
		in.h.blocks = newBlocks(in.h.down)
		r := in.h.Within(ceilings)
		for round := range 4 {
			if round == 3 {
				in.h.blocks = nil
			}
			sources := in.someSources()
			got := map[[2]int32]uint32{}
			r.Search(sources, func(target int32, own uint32, first, count int, costs *lanes.Row, _ bool) {
				for lane, cost := range costs[:count] {
					pair := [2]int32{sources[first+lane], target}
					if _, twice := got[pair]; twice {
						t.Errorf("pair %v came twice", pair)
					}
					got[pair] = cost + own
				}
			})
			for _, source := range sources {
				for target, want := range in.costs[source] {
					cost, came := got[[2]int32{source, int32(target)}]
					if came && cost < want || want < ceilings[target] && (!came || cost != want) {
						t.Errorf("round %d, source %d, target %d: got %d (%t), want %d", round, source, target, cost, came, want)
					}
				}
			}
		}
	})
}

func TestTreesHoldShortestPaths(t *testing.T) {
	eachInstance(t, func(in instance) {
		tree := NewTree(in.g)
		for i, source := range in.sources {
			target := in.IntN(len(in.targets))
			node := in.targets[target].Node
			if source.Node < 0 || node < 0 {
				continue
			}
			_ = tree.Grow(t.Context(), source, []int32{node, node})
			cost := uint32(None)
			if tree.Cost(node) < None {
				cost = source.Cost + in.targets[target].Cost
				for parent, arc := tree.Parent(node); parent >= 0; parent, arc = tree.Parent(parent) {
					cost += in.g.Items[arc].Cost
				}
			}
			if min(cost, None) != in.costs[i][target] {
				t.Errorf("source %d: the path costs %d, want %d", i, cost, in.costs[i][target])
			}
		}
	})
}

func TestStrongComponentsAreMutualReach(t *testing.T) {
	for seed := range uint64(30) {
		g := randomGraph(rand.New(rand.NewPCG(seed, 2)), 9, 10)
		next := &Lists[int32]{starts: g.starts}
		for _, arc := range g.Items {
			next.Items = append(next.Items, arc.To)
		}
		component := StrongComponents(next)
		var costs [][]uint32
		for a := range g.Len() {
			costs = append(costs, plainDijkstra(g, Stop{Node: int32(a)}))
			for b := range a {
				if mutual := costs[a][b] < None && costs[b][a] < None; mutual != (component[a] == component[b]) {
					t.Fatalf("seed %d: nodes %d and %d: mutual reach is %t", seed, a, b, mutual)
				}
			}
		}
	}
}

func TestContractionStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	rounds := 0
	effort := Effort{Searches: 1e9, Progress: func(float64) { rounds++; cancel() }}
	_, err := NewHierarchy(ctx, randomGraph(rand.New(rand.NewPCG(1, 3)), 30, 100), nil, nil, effort)
	if !errors.Is(err, context.Canceled) || rounds != 1 {
		t.Errorf("got %v after %d rounds", err, rounds)
	}
}
