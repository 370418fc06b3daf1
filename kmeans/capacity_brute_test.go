package kmeans

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// outcome is what a plan with limits on load achieves.
type outcome struct{ served, cost, farthest, price float64 }

func (p Problem) trip(point, candidate int) float64 {
	if m, ok := p.Distances.(fullMatrix); ok {
		return m[point][candidate]
	}
	if p.Exact != nil {
		return p.Exact(point, candidate)
	}
	return p.distance(p.Points[point*p.Dim:][:p.Dim], p.candidateRows()[candidate*p.Dim:][:p.Dim])
}

func (p Problem) inReach(distance float64) bool {
	return !math.IsInf(distance, 1) && (p.Reach == 0 || distance <= p.Reach*reachSlack)
}

// loadRange is the limits of a candidate, or of a new centre for -1, among so many sites.
func (p Problem) loadRange(candidate, sites int, total float64) (low, high float64) {
	c := p.Capacity
	low, high = c.MinLoad, cmp.Or(c.MaxLoad, math.Inf(1))
	if c.Min != nil && candidate >= 0 {
		low = c.Min[candidate]
	}
	if c.Max != nil && candidate >= 0 {
		high = c.Max[candidate]
	}
	if c.Balance != nil {
		mean := total / float64(sites)
		low, high = max(low, math.Floor(mean-*c.Balance*mean)), min(high, math.Ceil(mean+*c.Balance*mean))
	}
	return low, high
}

func (p Problem) priceOfSites(sites []int) (opening, price float64) {
	_, candidates, _ := p.size()
	priced := false
	for j := range candidates {
		priced = priced || p.opening(j) > 0 && !slices.Contains(p.Fixed, j)
	}
	for _, j := range sites {
		opening += p.opening(j)
	}
	if priced {
		return opening, opening
	}
	return opening, float64(len(sites))
}

// audit checks a result of Select, or of Cluster, from scratch.
func (p Problem) audit(t *testing.T, r *Result) (o outcome) {
	t.Helper()
	points, _, _ := p.size()
	count := len(r.Sites)
	if r.Sites == nil {
		count = len(r.Centres) / p.Dim
		o.cost = p.OpenCost * float64(count-len(p.Candidates)/p.Dim)
	} else if o.cost, o.price = p.priceOfSites(r.Sites); !p.allows(r.Sites) || len(slices.Compact(slices.Clone(r.Sites))) != count {
		t.Fatalf("the sites %v are not allowed", r.Sites)
	}
	parts, shares := slices.Clone(r.Parts), make([]float64, points)
	for _, part := range parts {
		shares[part.Point] += part.Share
	}
	for point, share := range shares {
		if share == 0 {
			parts = append(parts, Part{int32(point), r.Assignment[point], 1})
		} else if math.Abs(share-1) > 1e-9 || !p.Capacity.Split {
			t.Fatalf("point %d has parts that add up to %g", point, share)
		}
	}
	loads, total := make([]float64, count), 0.0
	for _, part := range parts {
		if part.Site < 0 {
			continue
		}
		point, distance := int(part.Point), 0.0
		if r.Sites == nil {
			distance = p.distance(p.Points[point*p.Dim:][:p.Dim], r.Centres[int(part.Site)*p.Dim:][:p.Dim])
		} else if distance = p.trip(point, r.Sites[part.Site]); !p.inReach(distance) {
			t.Fatalf("point %d is served from %g", point, distance)
		}
		loads[part.Site] += part.Share * p.load(point)
		total += part.Share * p.load(point)
		o.served += part.Share * p.demand(point)
		o.cost += part.Share * p.demand(point) * math.Pow(distance, cmp.Or(p.Power, 2))
		if p.demand(point)+p.load(point) > 0 {
			o.farthest = max(o.farthest, distance)
		}
	}
	for site, load := range loads {
		candidate := -1
		if r.Sites != nil {
			candidate = r.Sites[site]
		} else if site < len(p.Candidates)/p.Dim {
			candidate = site
		}
		if low, high := p.loadRange(candidate, count, math.Round(total)); load < low*(1-1e-9) || load > high*(1+1e-9) {
			t.Fatalf("site %d has a load of %g, outside %g to %g", site, load, low, high)
		}
	}
	if math.Abs(o.cost-r.Cost) > (1e-9+5*p.Distortion)*o.cost+1e-9 {
		t.Fatalf("the cost is %g, but %g was reported", o.cost, r.Cost)
	}
	return o
}

// eachSiteSet visits every allowed set of sites.
func (p Problem) eachSiteSet(visit func(sites []int)) {
	_, candidates, _ := p.size()
	for set := 1; set < 1<<candidates; set++ {
		var sites []int
		for j := range candidates {
			if set>>j&1 == 1 {
				sites = append(sites, j)
			}
		}
		if p.allows(sites) {
			visit(sites)
		}
	}
}

// eachWholePlan visits every plan that keeps the limits.
func (p Problem) eachWholePlan(visit func(outcome)) {
	points, _, _ := p.size()
	total := 0.0
	for point := range points {
		total += p.load(point)
	}
	p.eachSiteSet(func(sites []int) {
		loads := make([]float64, len(sites))
		var place func(point int, o outcome)
		place = func(point int, o outcome) {
			if point == points {
				for n, j := range sites {
					if low, _ := p.loadRange(j, len(sites), total); loads[n] < low {
						return
					}
				}
				visit(o)
				return
			}
			if p.Capacity.Balance == nil {
				place(point+1, o)
			}
			for n, j := range sites {
				distance, demand := p.trip(point, j), p.demand(point)
				if _, high := p.loadRange(j, len(sites), total); p.inReach(distance) && loads[n]+p.load(point) <= high {
					loads[n] += p.load(point)
					place(point+1, outcome{o.served + demand, o.cost + demand*math.Pow(distance, p.Power), max(o.farthest, distance), o.price})
					loads[n] -= p.load(point)
				}
			}
		}
		opening, price := p.priceOfSites(sites)
		place(0, outcome{cost: opening, price: price})
	})
}

// smallLimitedProblem has repeated places, and limits that are tight, zero or unequal.
func smallLimitedProblem(rng *rand.Rand) Problem {
	points, candidates := 2+rng.IntN(5), 1+rng.IntN(4)
	whole := func(n, low, high int) (values []float64) {
		for range n {
			values = append(values, float64(low+rng.IntN(high-low+1)))
		}
		return values
	}
	c := &Capacity{}
	p := Problem{Dim: 2, Points: whole(2*points, 0, 4), Candidates: whole(2*candidates, 0, 4), Power: float64(1 + rng.IntN(3)), Capacity: c}
	if rng.IntN(3) > 0 {
		p.Demand = whole(points, 1, 5)
	}
	if rng.IntN(2) == 0 {
		c.Load = whole(points, 0, 5)
	}
	if rng.IntN(2) == 0 {
		p.Opening = whole(candidates, 0, 20)
	}
	if rng.IntN(4) == 0 {
		p.Fixed = rng.Perm(candidates)[:1+rng.IntN(candidates)]
	}
	sites := max(len(p.Fixed), 1+rng.IntN(candidates))
	switch rng.IntN(4) {
	case 0:
		p.MaxK = sites
	case 1, 2:
		p.K = sites
	}
	total := 0.0
	for point := range points {
		total += p.load(point)
	}
	mean := int(math.Ceil(total / float64(sites)))
	switch rng.IntN(6) {
	case 0:
		c.MaxLoad = float64(mean)
	case 1:
		c.Min = whole(candidates, 0, mean)
	case 2:
		c.Min, c.Max = whole(candidates, 0, mean), whole(candidates, mean/2, 2*mean)
	case 3:
		p.K, p.MaxK, c.Balance = sites, 0, new(float64(rng.IntN(3))/4)
		return p
	default:
		c.Max = whole(candidates, 0, 2*mean)
	}
	switch rng.IntN(6) {
	case 0:
		p.Reach = float64(2 + rng.IntN(2))
	case 1:
		p.Distances = matrixOf(points, candidates, func(int, int) float64 { return []float64{9 * rng.Float64(), math.Inf(1)}[rng.IntN(6)/5] })
		p.Dim, p.Points, p.Candidates = 0, nil, nil
	case 2:
		stretch := matrixOf(points, candidates, func(i, j int) float64 { return p.trip(i, j) * (0.99 + 0.02*rng.Float64()) })
		p.Reach, p.Distortion, p.Exact = 3, 0.01, func(i, j int) float64 { return stretch[i][j] }
	}
	return p
}

// bestWholePlan serves the most and then costs the least. It serves -1 if there is no plan.
func (p Problem) bestWholePlan() outcome {
	best := outcome{served: -1}
	p.eachWholePlan(func(o outcome) {
		if o.served > best.served || o.served == best.served && o.cost < best.cost {
			best = o
		}
	})
	return best
}
