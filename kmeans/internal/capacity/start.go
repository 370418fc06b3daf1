package capacity

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/model"
	"github.com/geokm/geokm/kmeans/internal/space"
	"github.com/geokm/geokm/kmeans/internal/start"
	"github.com/geokm/geokm/kmeans/internal/transport"
)

// mostMisfit is the share of the load that may be outside the limits of the
// nearest sites before a start that ignores load is given up. Every unit of it
// has to be carried away by the flow.
const mostMisfit = 0.05

// FirstSites returns an allowed set of sites, spread by cost and by load.
func (p *Problem) FirstSites(threads int, rng *rand.Rand) []int32 {
	in, load := *p.In, transport.Sum(p.Load)
	in.Demand, in.Opening = p.Weight, p.Opening
	in.MaxSites = p.Fillable()
	in.MinSites = min(p.Fewest(load), in.MaxSites)
	if in.MaxSites == len(in.FixedSites()) {
		return in.FixedSites()
	}
	sites := start.Sites(&in, threads)
	var nearest space.Assignment
	in.Assign(&nearest, sites, threads)
	if p.of(sites).misfit(sumBy(nearest.Owner, p.Load, len(sites))) > mostMisfit*load {
		usual := Limits{[]float64{median(p.Min)}, []float64{median(p.Max)}}
		masses, count := usual.masses(p.Load, nearest.Owner, len(sites), in.MinSites, in.MaxSites)
		in.MinSites, in.MaxSites = count, count
		centres := in.Candidates.Points.Rows(nil, in.FixedSites())
		sites = start.Snap(&in, bisect(centres, in.Clients.Points, masses, count, rng), threads)
	}
	sites = p.Fit(sites, threads, rng)
	if in := p.In; p.Least < p.Most {
		// Those sites were chosen with no eye to what their room costs.
		if other := p.Fit(nil, threads, rng); in.Metric.Gain(p.nearestCost(sites, threads), p.nearestCost(other, threads)) > 0 {
			return other
		}
	}
	return sites
}

// of is the limits of the listed candidates.
func (l Limits) of(candidates []int32) Limits {
	return Limits{space.Gather(nil, l.Min, candidates), space.Gather(nil, l.Max, candidates)}
}

// misfit is how far the loads are outside their limits, in all.
func (l Limits) misfit(loads []float64) (sum float64) {
	for site, load := range loads {
		sum += max(0, load-l.Max[site], l.Min[site]-load)
	}
	return sum
}

// nearestCost is the cost of the sites if they had no limits.
func (p *Problem) nearestCost(sites []int32, threads int) model.Cost {
	var nearest space.Assignment
	p.In.Assign(&nearest, sites, threads)
	cost := p.In.Metric.Service(p.Weight, nearest.Square, threads)
	cost.Paid += total(p.Opening, sites)
	return cost
}

func sumBy(groupOf []int32, values []float64, groups int) []float64 {
	sums := make([]float64, groups)
	for i, group := range groupOf {
		sums[group] += values[i]
	}
	return sums
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// masses gives each client its share of a site, and the number of sites, from
// least to most. Each of the cells that cost alone would choose gets an equal
// number of sites, as far as the first limits allow.
func (l Limits) masses(load []float64, cellOf []int32, cells, least, most int) (masses []float64, count int) {
	loads := sumBy(cellOf, load, cells)
	sitesOf := func(load, level float64) float64 {
		if load == 0 {
			return 0
		}
		return min(max(level, load/l.Max[0]), load/l.Min[0], float64(most))
	}
	sum := func(level float64) (sum float64) {
		for _, load := range loads {
			sum += sitesOf(load, level)
		}
		return sum
	}
	count = min(max(least, int(math.Round(sum(1)))), most)
	low, high := 0.0, float64(most)
	for range 40 {
		if level := (low + high) / 2; sum(level) < float64(count) {
			low = level
		} else {
			high = level
		}
	}
	masses = make([]float64, len(load))
	for i, cell := range cellOf {
		if load[i] > 0 {
			masses[i] = sitesOf(loads[cell], high) * load[i] / loads[cell]
		}
	}
	return masses, count
}

// bisectedPoints is how many points for each group bisect looks at.
const bisectedPoints = 32

// bisect appends the centres of so many groups of equal mass. It cuts across
// the direction in which a group is widest, of a few random ones.
func bisect(centres []float64, points space.Set, masses []float64, groups int, rng *rand.Rand) []float64 {
	run := 1 + points.Len()/max(2048, bisectedPoints*groups)
	var members []int32
	for i := 0; i < points.Len(); i += run {
		members = append(members, int32(i))
	}
	b := bisector{points.Pick(nil, members), sumRuns(masses, run), make([]float64, len(members)), centres, rng}
	b.cut(space.Count(nil, len(members)), groups)
	return b.centres
}

type bisector struct {
	points        space.Set
	masses, along []float64
	centres       []float64
	rng           *rand.Rand
}

func (b *bisector) cut(members []int32, groups int) {
	mass := total(b.masses, members)
	if groups == 1 {
		for _, axis := range b.points {
			sum := 0.0
			for _, i := range members {
				sum += axis[i] * b.masses[i]
			}
			if mass == 0 {
				b.centres = append(b.centres, axis[members[0]])
			} else {
				b.centres = append(b.centres, sum/mass)
			}
		}
		return
	}
	b.project(members, mass)
	slices.SortFunc(members, func(p, q int32) int { return cmp.Or(cmp.Compare(b.along[p], b.along[q]), cmp.Compare(p, q)) })
	first := groups / 2
	at, wanted := 0, mass*float64(first)/float64(groups)
	for ; at < len(members)-1 && wanted > b.masses[members[at]]; at++ {
		wanted -= b.masses[members[at]]
	}
	// The point at the cut is shared, so that one heavy point can get many groups.
	shared := members[at]
	whole := b.masses[shared]
	b.masses[shared] = min(wanted, whole)
	b.cut(slices.Clone(members[:at+1]), first)
	b.masses[shared] = max(0, whole-wanted)
	b.cut(members[at:], groups-first)
}

// project sets each member's place along the widest of a few directions.
func (b *bisector) project(members []int32, mass float64) {
	const directions = 4
	place := func(direction []float64) (spread float64) {
		mean := 0.0
		for _, i := range members {
			b.along[i] = 0
			for a, axis := range b.points {
				b.along[i] += (axis[i] - axis[members[0]]) * direction[a]
			}
			mean += b.along[i] * b.masses[i] / cmp.Or(mass, 1)
			spread += b.along[i] * b.along[i] * b.masses[i]
		}
		return spread - mass*mean*mean
	}
	var best []float64
	widest := 0.0
	for range directions {
		direction := make([]float64, len(b.points))
		for a := range direction {
			direction[a] = b.rng.NormFloat64()
		}
		space.Rescale(direction, 1)
		if spread := place(direction); best == nil || spread > widest {
			best, widest = direction, spread
		}
	}
	place(best)
}
