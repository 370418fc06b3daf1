package transport

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// dense is a network with all its costs, site by site.
type dense struct {
	Network
	costs [][]float64
}

func (d *dense) list(s *Shortlist) {
	for site, costs := range d.costs {
		s.OfferAll(int32(site), costs)
	}
}

// randomNetwork has repeated places, missing routes, and limits from zero to none.
func randomNetwork(rng *rand.Rand, clients, sites int) *dense {
	d := &dense{Network: Network{Shortfall: 1e7, Price: make([]float64, sites), Width: 1 + rng.IntN(4)}}
	grid := 2 + rng.IntN(30)
	place := func() [2]float64 { return [2]float64{float64(rng.IntN(grid)), float64(rng.IntN(grid))} }
	var places [][2]float64
	for range clients {
		places = append(places, place())
		d.Load = append(d.Load, float64(rng.IntN(6)))
		d.Penalty = append(d.Penalty, 1e4*float64(1+rng.IntN(3)))
	}
	mean, kind, missing := Sum(d.Load)/float64(sites), rng.IntN(5), rng.IntN(3)
	for site := range sites {
		at, costs := place(), make([]float64, clients)
		for i, p := range places {
			if costs[i] = math.Hypot(p[0]-at[0], p[1]-at[1]); rng.IntN(10) < missing {
				costs[i] = math.Inf(1)
			}
		}
		high := []float64{mean, 1.1 * mean, 0.7 * mean, 2.5 * mean * rng.Float64(), math.Inf(1)}[kind]
		low := min(high, []float64{0, mean, mean * rng.Float64()}[rng.IntN(3)])
		if rng.IntN(12) == 0 {
			low, high = 0, 0
		}
		d.costs, d.Min, d.Max = append(d.costs, costs), append(d.Min, low), append(d.Max, high)
		d.Price[site] = float64(rng.IntN(2)) * 5 * rng.NormFloat64()
	}
	return d
}

// value is the cost of the allocation, with penalties and shortfalls.
func (d *dense) value(t *testing.T) (value float64) {
	t.Helper()
	for i := range d.Load {
		shares := 0.0
		for _, arc := range d.Arcs(i) {
			if shares += arc.Share; arc.Share > 0 {
				value += arc.Share * arc.Cost
			}
		}
		if math.Abs(shares-1) > 1e-9 {
			t.Fatalf("client %d has shares of %g", i, shares)
		}
	}
	for site, load := range d.Loads(nil)[:len(d.Max)] {
		if load > d.Max[site]*(1+2*Slack) {
			t.Fatalf("site %d has a load of %g, over %g", site, load, d.Max[site])
		}
		value += d.Shortfall * max(0, d.Min[site]-load)
	}
	return value
}

// plainFlow is the least cost by the textbook method: a node for each client, and Bellman and Ford's paths.
func (d *dense) plainFlow() (value float64) {
	type link struct {
		from, to   int
		room, cost float64
	}
	var links []link
	add := func(from, to int, room, cost float64) {
		links = append(links, link{from, to, room, cost}, link{to, from, 0, -cost})
	}
	source, sink := len(d.Load)+len(d.Max), len(d.Load)+len(d.Max)+1
	for i, load := range d.Load {
		least := d.Penalty[i]
		for site, costs := range d.costs {
			if least = min(least, costs[i]); load > 0 && !math.IsInf(costs[i], 1) {
				add(i, len(d.Load)+site, load, costs[i]/load)
			}
		}
		if load == 0 {
			value += least
			continue
		}
		add(source, i, load, 0)
		add(i, sink, load, d.Penalty[i]/load)
	}
	for site := range d.Max {
		value += d.Shortfall * d.Min[site]
		add(len(d.Load)+site, sink, d.Min[site], -d.Shortfall)
		add(len(d.Load)+site, sink, d.Max[site]-d.Min[site], 0)
	}
	for {
		distance, via := slices.Repeat([]float64{math.Inf(1)}, sink+1), make([]int, sink+1)
		distance[source] = 0
		for changed := true; changed; {
			changed = false
			for n, l := range links {
				if l.room > 1e-12 && distance[l.from]+l.cost < distance[l.to]-1e-7 {
					distance[l.to], via[l.to], changed = distance[l.from]+l.cost, n, true
				}
			}
		}
		if math.IsInf(distance[sink], 1) {
			return value
		}
		amount := math.Inf(1)
		for v := sink; v != source; v = links[via[v]].from {
			amount = min(amount, links[via[v]].room)
		}
		for v := sink; v != source; v = links[via[v]].from {
			links[via[v]].room -= amount
			links[via[v]^1].room += amount
			value += amount * links[via[v]].cost
		}
	}
}

func TestFlowMatchesPlainFlow(t *testing.T) {
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 1))
		clients, sites := 1+rng.IntN(40), 1+rng.IntN(9)
		if seed%20 == 0 { // a sample sets the prices first
			clients, sites = 4*sampleFrom+rng.IntN(50), 4
		}
		d := randomNetwork(rng, clients, sites)
		if !d.Solve(context.Background(), d.list) {
			t.Fatalf("seed %d: no flow", seed)
		}
		if got, want := d.value(t), d.plainFlow(); math.Abs(got-want) > 1e-3+1e-11*want {
			t.Fatalf("seed %d: the flow costs %.12g, and the plain one %.12g", seed, got, want)
		}
	}
}

func TestAnnealerKeepsCapacities(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 2))
		d := randomNetwork(rng, 1+rng.IntN(150), 1+rng.IntN(6))
		d.Solve(context.Background(), d.list)
		shared := d.value(t)
		var a Annealer
		a.Start(&d.Network, rng)
		for range rng.IntN(10) {
			a.Sweep(0.1)
		}
		a.Finish(float64(rng.IntN(2)) / 50)
		if whole := d.value(t); !d.Whole() || whole < shared*(1-1e-9)-1e-3 {
			t.Fatalf("seed %d: whole is %v at a cost of %g; the flow costs %g", seed, d.Whole(), whole, shared)
		}
	}
}

func TestSolveStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	d := &dense{costs: [][]float64{{1, 1}, {2, 2}}, Network: Network{
		Load: []float64{1, 1}, Penalty: []float64{9, 9}, Min: []float64{0, 0}, Max: []float64{1, 1}, Price: []float64{0, 0}, Width: 2,
	}}
	if d.Solve(ctx, d.list) {
		t.Fatal("an unfinished flow was reported as solved")
	}
}
