package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokm/geokm/kmeans/internal/dissect"
	"github.com/geokm/geokm/kmeans/internal/parallel"
	"github.com/geokm/geokm/kmeans/internal/space"
)

// Dissect divides centres into regions of at most size. No region is tiny: a
// centre alone in its region could never be closed.
func Dissect(centres space.Set, size int, rng *rand.Rand) *dissect.Tree {
	return dissect.New(centres, dissect.Shape{Most: size, Least: size / 3}, rng)
}

// RegionOf gives each point of a dissection the number of its leaf.
func RegionOf(tree *dissect.Tree) []int32 {
	regionOf := make([]int32, len(tree.Members(0)))
	for region, leaf := range tree.Leaves {
		for _, centre := range tree.Members(leaf) {
			regionOf[centre] = int32(region)
		}
	}
	return regionOf
}

// Entry is a plan for one region.
type Entry[P any] struct {
	Change int // in the region's number of centres
	Gain   float64
	Plan   P
}

// Job is one search of one region.
type Job struct {
	Worker, Region int
	Centres        []int32
	Low, High      int  // the changes that can be of use
	Free           bool // the count is far from its limits, so only the gain matters
	Rng            *rand.Rand
}

// Kicks is how often the search is shaken: once for every two centres.
func (j Job) Kicks() int { return int(float64(len(j.Centres))/2 + j.Rng.Float64()) }

// Step is the fast method's FindImprovement, for plans of type P.
type Step[P any] struct {
	Tree      *dissect.Tree
	Threads   int
	Low, High int // the allowed net change
	NoMerge   bool
	// Size ranks the regions by their work, so that long jobs start first.
	Size func(region int) int
	// Fill searches a region. Its entries include one for no change.
	Fill func(Job) []Entry[P]
}

// Run fills the regions' tables in parallel, merges them and returns the plan
// chosen for each region.
func (s Step[P]) Run(rng *rand.Rand) ([]P, Choice) {
	regions := len(s.Tree.Leaves)
	seed := rng.Uint64()
	tries := 1
	if regions == 1 { // or only one core would work
		tries = 2
	}
	order := s.order()
	found := make([][]Entry[P], regions*tries)
	parallel.For(s.Threads, len(found), func(worker, n int) {
		region := int(order[n/tries])
		at := region*tries + n%tries
		job := s.job(region)
		job.Worker = worker
		job.Rng = rand.New(rand.NewPCG(seed, uint64(at)))
		found[at] = s.Fill(job)
	})
	tables, plans := make([]Table, regions), make([][]P, regions)
	for region := range tables {
		tables[region], plans[region] = tabulate(slices.Concat(found[region*tries:][:tries]...))
	}
	choice := Merge(s.Tree, tables, s.Low, s.High)
	chosen := make([]P, regions)
	for region, change := range choice.Changes {
		chosen[region] = plans[region][change-tables[region].Low]
	}
	return chosen, choice
}

// order puts the long jobs first, so that no thread is left alone with one. The
// short ones stay beside their neighbours, whose clients are then in the cache.
func (s Step[P]) order() []int32 {
	const shortShare = 256 // a job under this part of all the work delays no one
	order := space.Count(nil, len(s.Tree.Leaves))
	sizes := make([]int, len(order))
	total := 0
	for region := range sizes {
		sizes[region] = s.Size(region)
		total += sizes[region]
	}
	short := total / shortShare
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(max(sizes[b], short), max(sizes[a], short)) })
	return order
}

func (s Step[P]) job(region int) Job {
	job := Job{Region: region, Centres: s.Tree.Members(s.Tree.Leaves[region]), Low: -mostChange, High: mostChange}
	switch {
	case s.NoMerge && s.Low == s.High:
		job.Low, job.High = 0, 0
	case len(s.Tree.Leaves) == 1:
		job.Low, job.High = s.Low, s.High
		job.Free = s.Low < s.High
	default:
		job.Free = s.Low < s.High && s.High >= len(s.Tree.Members(0))/4
	}
	return job
}

// tabulate keeps the best entry for each change.
func tabulate[P any](entries []Entry[P]) (Table, []P) {
	low, high := 0, 0
	for _, e := range entries {
		low, high = min(low, e.Change), max(high, e.Change)
	}
	table := Table{Low: low, Gains: slices.Repeat([]float64{math.Inf(-1)}, high-low+1)}
	plans := make([]P, len(table.Gains))
	for _, e := range entries {
		if e.Gain > table.Gain(e.Change) {
			table.Gains[e.Change-low] = e.Gain
			plans[e.Change-low] = e.Plan
		}
	}
	return table, plans
}
